//! Random graphs in every layout, read back by detection alone: the same graph or a message.

use std::collections::BTreeSet;

use graphwire_graph::read::{self, Loaded, Options};
use graphwire_graph::{Graph, InputError, Quantity, Rng};

const WORDS: [&str; 12] = ["Oslo", "Köln", "a", "b", "c", "p", "graph", "x1", "Lyon", "東京", "dl", "n_7"];

/// A simple graph. An undirected edge is listed once, with its lower end first.
struct Case {
    names: Vec<String>,
    edges: Vec<(usize, usize, usize)>,
    directed: bool,
}

/// What a layout keeps of a case.
#[derive(Debug, PartialEq)]
struct Content {
    vertices: BTreeSet<String>,
    /// An undirected edge is two of them.
    arcs: Vec<(String, String, String)>,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let (n, directed) = (3 + rng.index(8), rng.below(2) == 0);
        let mut names: Vec<_> = match rng.index(3) {
            first @ ..2 => (first..first + n).map(|number| number.to_string()).collect(),
            _ => WORDS.map(String::from).into(),
        };
        if names.len() > n {
            rng.shuffle(&mut names);
            names.truncate(n);
        }
        let (mut edges, sparseness) = (Vec::new(), 2 + rng.below(3));
        for (tail, head) in (0..n * n).map(|at| (at / n, at % n)) {
            if (tail, head) == (0, 1)
                || (tail < head || directed && tail > head) && rng.below(sparseness) == 0
            {
                edges.push((tail, head, 1 + rng.index(12)));
            }
        }
        Self { names, edges, directed }
    }

    fn with(&self, first: Option<usize>, directed: Option<bool>) -> Self {
        let n = self.names.len();
        let names =
            first.map_or(self.names.clone(), |first| (first..first + n).map(|id| id.to_string()).collect());
        let directed = directed.unwrap_or(self.directed);
        Self {
            names,
            edges: self.edges.iter().copied().filter(|edge| directed || edge.0 < edge.1).collect(),
            directed,
        }
    }

    fn weight(&self, tail: usize, head: usize) -> Option<usize> {
        let joins = |&&(from, to, _): &&(_, _, _)| {
            (from, to) == (tail, head) || !self.directed && (to, from) == (tail, head)
        };
        self.edges.iter().find(joins).map(|edge| edge.2)
    }

    /// `pattern` for each edge, with `{u}`, `{v}` and `{w}` filled in, and `{k}` counting from 1.
    fn each_edge(&self, pattern: &str) -> String {
        let fill = |(&(tail, head, weight), count): (&(usize, usize, usize), usize)| {
            let ends = pattern.replace("{u}", &self.names[tail]).replace("{v}", &self.names[head]);
            ends.replace("{w}", &weight.to_string()).replace("{k}", &count.to_string())
        };
        self.edges.iter().zip(1..).map(fill).collect()
    }

    fn each_vertex(&self, line: &dyn Fn(usize, &str) -> String) -> String {
        self.names.iter().enumerate().map(|(at, name)| line(at, name)).collect()
    }

    fn neighbours(&self, tail: usize, before: &str, after: &str) -> String {
        self.each_vertex(&|head, name| {
            self.weight(tail, head).map_or(String::new(), |_| [before, name, after].concat())
        })
    }

    fn cells(&self, row: usize, apart: &str, gap: &str) -> String {
        let cell = |column| self.weight(row, column).map_or(gap.into(), |weight| weight.to_string());
        (0..self.names.len()).map(cell).collect::<Vec<_>>().join(apart)
    }

    fn content(&self, keeps: Keeps) -> Content {
        let mut arcs = Vec::new();
        for &(tail, head, weight) in &self.edges {
            let (tail, head) = (&self.names[tail], &self.names[head]);
            let weight = if keeps.weights { weight.to_string() } else { String::new() };
            arcs.extend((!self.directed).then(|| (head.clone(), tail.clone(), weight.clone())));
            arcs.push((tail.clone(), head.clone(), weight));
        }
        arcs.sort();
        let is_kept =
            |name: &&String| keeps.isolated || arcs.iter().any(|arc| arc.0 == **name || arc.1 == **name);
        Content { vertices: self.names.iter().filter(is_kept).cloned().collect(), arcs }
    }

    /// The same edges as arcs from a first side to a second, whose names start with `r` and `c`.
    fn with_sides(&self) -> Self {
        let n = self.names.len();
        let names = ["r", "c"].iter().flat_map(|side| (1..=n).map(move |id| format!("{side}{id}"))).collect();
        Self {
            names,
            edges: self.edges.iter().map(|&(tail, head, weight)| (tail, n + head, weight)).collect(),
            directed: false,
        }
    }
}

fn content(graph: &Graph, keeps: Keeps) -> Content {
    let weights = graph.column(Quantity::Weight).ok().filter(|_| keeps.weights);
    let mut arcs = Vec::new();
    for (at, edge) in graph.edges().iter().enumerate() {
        let [tail, head] = [edge.tail, edge.head].map(|end| graph.names().of(end).into_owned());
        let weight = weights.map_or(String::new(), |weights| weights.get(at).to_string());
        arcs.extend((!graph.is_arc(at)).then(|| (head.clone(), tail.clone(), weight.clone())));
        arcs.push((tail, head, weight));
    }
    arcs.sort();
    Content { vertices: graph.names().iter().map(Into::into).collect(), arcs }
}

#[derive(Clone, Copy)]
struct Keeps {
    weights: bool,
    isolated: bool,
}

const ALL: Keeps = Keeps { weights: true, isolated: true };
const EDGES: Keeps = Keeps { weights: true, isolated: false };
const BARE: Keeps = Keeps { weights: false, isolated: true };
const PAIRS: Keeps = Keeps { weights: false, isolated: false };

/// Six bits to a character, after the number of vertices.
fn six_bits(n: usize, mut bits: Vec<bool>, padding: bool) -> String {
    bits.resize(bits.len().next_multiple_of(6), padding);
    let codes = bits.chunks(6).map(|six| six.iter().fold(0, |code, &bit| code << 1 | u8::from(bit)));
    [n as u8].into_iter().chain(codes).map(|code| char::from(code + 63)).collect()
}

fn sparse6(case: &Case) -> String {
    let n = case.names.len();
    let (width, mut bits, mut current) = ((n - 1).ilog2() as usize + 1, Vec::new(), 0);
    let mut item = |moves_on: bool, vertex: usize| {
        bits.extend([moves_on].into_iter().chain((0..width).rev().map(|bit| vertex >> bit & 1 == 1)))
    };
    for (low, high) in (0..n * n)
        .map(|at| (at % n, at / n))
        .filter(|&(low, high)| low < high && case.weight(low, high).is_some())
    {
        if high > current + 1 {
            item(true, high);
        }
        item(high == current + 1, low);
        current = high;
    }
    if n == 1 << width && current == n - 2 && bits.len().next_multiple_of(6) - bits.len() > width {
        bits.push(false);
    }
    format!(":{}\n", six_bits(n, bits, true))
}

/// A layout's extension, and the case as it has it, its text and what that keeps. `None` past the last.
fn written(layout: usize, any: &Case) -> Option<(&'static str, Case, String, Keeps)> {
    let (first, directed) = match layout {
        0..=6 | 9 => (None, Some(true)),
        7 | 8 | 10..=17 => (None, None),
        18 | 19 => (None, Some(false)),
        20..=25 => (Some(1), None),
        26..=29 => (Some(1), Some(false)),
        30 | 31 => (Some(1), Some(true)),
        32 | 33 => (Some(0), Some(false)),
        _ => (Some(0), Some(true)),
    };
    let case = any.with(first, directed);
    let (n, m, is_directed) = (case.names.len(), case.edges.len(), case.directed);
    let (edges, choose) =
        (|pattern: &str| case.each_edge(pattern), |arc, edge| if is_directed { arc } else { edge });
    let vertices = |pattern: &str| case.each_vertex(&|_, name| pattern.replace("{u}", name));
    let lists = |after: &str, apart: &str| {
        case.each_vertex(&|at, name| format!("{name}{after}{}\n", case.neighbours(at, apart, "")))
    };
    let grid = |apart: &str, gap: &str| case.each_vertex(&|at, _| case.cells(at, apart, gap) + "\n");
    let headed = |corner: &str, apart: &str, gap: &str| {
        let rows = case.each_vertex(&|at, name| format!("{name}{apart}{}\n", case.cells(at, apart, gap)));
        format!("{corner}{}\n{rows}", case.names.join(apart))
    };
    let json = |nodes: String, links: String| {
        format!(r#"{{"directed": {is_directed}, "nodes": [{}], "links": [{}]}}"#, &nodes[1..], &links[1..])
    };
    let (extension, text, keeps) = match layout {
        0 => ("txt", edges("{u} {v} {w}\n"), EDGES),
        1 => ("csv", edges("{u},{v},{w}\n"), EDGES),
        2 => ("txt", edges("{u}\t{v}\n"), PAIRS),
        3 => {
            ("txt", format!("\"from\" \"to\" \"weight\"\n{}", edges("\"{k}\" \"{u}\" \"{v}\" {w}\n")), EDGES)
        }
        4 => ("txt", format!("\"V1\" \"V2\"\n{}", edges("\"{k}\" \"{u}\" \"{v}\"\n")), PAIRS),
        5 => ("sif", edges("{u}\tbinds\t{v}\n") + &vertices("{u}\n"), BARE),
        6 => {
            let case =
                Case { names: case.names.iter().map(|name| format!("{name},+Norway")).collect(), ..case };
            let text = case.each_edge("{u} {v} {w}\n");
            return Some(("intra", case, text, EDGES));
        }
        7 => (
            "csv",
            format!(
                "from,to,weight,directed\n{}",
                edges(choose("{u},{v},{w},TRUE\n", "{u},{v},{w},FALSE\n"))
            ),
            EDGES,
        ),
        8 => ("adjlist", lists("", " "), BARE),
        9 => ("adjlist", format!("#make.py\n# GMT Mon Jan  5 08:00:00 2026\n# \n{}", lists("", " ")), BARE),
        10 => ("txt", lists(":", " "), BARE),
        11 => ("csv", headed(",", ",", "0"), ALL),
        12 => ("csv", headed(";", ";", ""), ALL),
        13 => ("txt", headed("", " ", "inf"), ALL),
        14 => {
            let statements = vertices("\"{u}\";\n")
                + &edges(choose("\"{u}\" -> \"{v}\" [weight={w}]\n", "\"{u}\" -- \"{v}\" [weight={w}]\n"));
            ("gv", format!("{} {{\n{statements}}}\n", choose("digraph", "strict graph G")), ALL)
        }
        15 => {
            let (nodes, links) = (
                vertices("<node id=\"{u}\"/>"),
                edges("<edge source=\"{u}\" target=\"{v}\" weight=\"{w}\"/>\n"),
            );
            let kind = choose("directed", "undirected");
            (
                "gexf",
                format!(
                    "<gexf><graph defaultedgetype=\"{kind}\"><nodes>{nodes}</nodes><edges>{links}</edges></graph></gexf>"
                ),
                ALL,
            )
        }
        16 => (
            "json",
            json(
                vertices(r#",{"name": "{u}"}"#),
                edges(r#",{"source": "{u}", "target": "{v}", "value": {w}}"#),
            ),
            ALL,
        ),
        17 => {
            let ids = Case {
                names: case.names.iter().map(|name| format!("v{name}")).collect(),
                ..case.with(None, None)
            };
            let links =
                case.with(Some(0), None).each_edge(r#",{"source": {u}, "target": {v}, "weight": {w}}"#);
            return Some(("json", ids, json(vertices(r#",{"id": "v{u}"}"#), links), ALL));
        }
        18 => {
            let (nodes, links) =
                (vertices("  {u} ( 1.5 2 )\n"), edges("  L{k} ( {u} {v} ) 40 0 {w} 0 ( 10 3 )\n"));
            (
                "txt",
                format!(
                    "?SNDlib native format; type: network; version: 1.0\nNODES (\n{nodes})\nLINKS (\n{links})\n"
                ),
                ALL,
            )
        }
        19 => {
            ("txt", format!("% sym posweighted\n% {m} {n} {n}\n{}", edges("{u} {v} {w} 1262304000\n")), EDGES)
        }
        20 => ("txt", grid(" ", "0"), ALL),
        21 => ("csv", grid(",", ""), ALL),
        22 => ("tsv", grid("\t", ""), ALL),
        23 => (
            "net",
            format!(
                "*Vertices {n}\n{}{}\n{}",
                vertices("{u} \"v {u}\"\n"),
                choose("*Arcs", "*Edges"),
                edges("{u} {v} {w}\n")
            ),
            ALL,
        ),
        24 => ("net", format!("*vertices {n}\n*matrix\n{}", grid(" ", "0")), ALL),
        25 => {
            return Some((
                "txt",
                case.with_sides(),
                format!("% bip posweighted\n{}", edges("{u} {v} {w}\n")),
                EDGES,
            ));
        }
        26 => ("gr", format!("c PACE\np tw {n} {m}\n{}", edges("{u} {v}\n")), BARE),
        27 => (
            "col",
            format!("p edge {n} {m}\nd 2 L2\n{}{}", vertices("v 0 {u}\n"), edges("e {u} {v}\n")),
            BARE,
        ),
        28 => (
            "cch",
            case.each_vertex(&|at, id| {
                format!(
                    "{id} @Oslo,+Norway + bb (2) ->{} =r{id}.example r0\n",
                    case.neighbours(at, " <", ">")
                )
            }),
            BARE,
        ),
        29 => ("txt", format!("{n}\n{}", grid(" ", "0")), ALL),
        30 => (
            "tntp",
            format!(
                "<NUMBER OF NODES> {n}\n<NUMBER OF LINKS> {m}\n<END OF METADATA>\n{}",
                edges("\t{u}\t{v}\t900\t{w}\t;\n")
            ),
            ALL,
        ),
        31 => ("net", format!("*Vertices {n}\n*Arcslist\n{}", lists("", " ")), BARE),
        32 => (
            "g6",
            six_bits(
                n,
                (0..n)
                    .flat_map(|high| (0..high).map(move |low| (low, high)))
                    .map(|(low, high)| case.weight(low, high).is_some())
                    .collect(),
                false,
            ),
            BARE,
        ),
        33 => ("s6", sparse6(&case), BARE),
        34 => (
            "d6",
            format!(
                "&{}",
                six_bits(n, (0..n * n).map(|at| case.weight(at / n, at % n).is_some()).collect(), false)
            ),
            BARE,
        ),
        _ => return None,
    };
    Some((extension, case, text, keeps))
}

#[test]
fn every_layout_gives_the_same_graph_or_a_message() {
    const SEEDS: u64 = 40;
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    let mut silent = Vec::new();
    for seed in 0..SEEDS {
        let any = Case::random(&mut Rng::new(seed));
        for (layout, (extension, case, text, keeps)) in
            (0..).map_while(|layout| written(layout, &any)).enumerate()
        {
            let text = if seed % 4 == 0 && !text.starts_with('%') {
                format!("# saved for a test\n{text}")
            } else {
                text
            };
            let path = folder.join(format!("layout-{}.{extension}", std::process::id()));
            std::fs::write(&path, &text).unwrap();
            let readings: [Result<Loaded, InputError>; 2] = [
                read::load(&path, &Options::default()),
                read::from_reader(text.as_bytes(), &Options::default()),
            ];
            std::fs::remove_file(path).unwrap();
            silent.resize(silent.len().max(layout + 1), 0);
            for loaded in readings.into_iter().flatten().filter(|loaded| loaded.warnings.is_empty()) {
                assert_eq!(
                    content(&loaded.graph, keeps),
                    case.content(keeps),
                    "seed {seed}, layout {layout}:\n{text}"
                );
                silent[layout] += 1;
            }
        }
    }
    // Many readings need no message, though graphs this small often fit two layouts.
    // R's `V1` and `V2` always get one, which says that they are the ends.
    for (layout, count) in silent.into_iter().enumerate() {
        assert!(
            layout == 4 || count >= SEEDS * 3 / 4,
            "layout {layout} was read without a message {count} times"
        );
    }
}
