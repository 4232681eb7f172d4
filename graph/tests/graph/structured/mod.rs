//! GML, GraphML, node-link JSON, METIS and Matrix Market.

mod gml;
mod graphml;
mod matrix_market;
mod metis;
mod node_link;

use std::io::{self, Read};

use graphwire_graph::read::{self, Format, Loaded, Options};
use graphwire_graph::{Column, Decimal, Edge, Graph, InputError, Names, Number, Quantity, Rng, VertexId};

fn options(format: Format) -> Options {
    let mut options = Options::default();
    options.format = Some(format);
    options
}

fn parse(format: Format, text: &str) -> Result<Loaded, InputError> {
    read::from_reader(text.as_bytes(), &options(format))
}

fn detected(text: &str) -> Option<Format> {
    read::from_reader(text.as_bytes(), &Options::default()).ok()?.format
}

fn names(graph: &Graph) -> Vec<String> {
    graph.names().iter().map(Into::into).collect()
}

/// The edges, as in `a>b b-c`.
fn edges(graph: &Graph) -> String {
    let spell = |(index, edge): (usize, &Edge)| {
        let sign = if graph.is_arc(index) { '>' } else { '-' };
        format!("{}{sign}{}", graph.names().of(edge.tail), graph.names().of(edge.head))
    };
    graph.edges().iter().enumerate().map(spell).collect::<Vec<_>>().join(" ")
}

/// A quantity's numbers, or why there are none.
fn numbers(graph: &Graph, quantity: Quantity) -> String {
    match graph.column(quantity) {
        Ok(column) => column.iter().map(|number| number.to_string()).collect::<Vec<_>>().join(" "),
        Err(flaw) => flaw.to_string(),
    }
}

fn supplies(graph: &Graph) -> Vec<String> {
    graph
        .supplies()
        .iter()
        .map(|&(vertex, amount)| format!("{} {amount}", graph.names().of(vertex)))
        .collect()
}

fn terminals(graph: &Graph) -> [Option<usize>; 2] {
    [graph.source(), graph.sink()].map(|terminal| terminal.map(VertexId::index))
}

#[track_caller]
fn assert_refused(format: Format, text: &str, message: &str) {
    let error = parse(format, text).map(drop).expect_err(text).to_string();
    assert!(error.starts_with(message), "{text:?} gave: {error}");
}

/// A file that goes on with `x` for ever is refused on line 2.
#[track_caller]
fn assert_endless_value_refused(format: Format, start: &str) {
    let error = read::from_reader(start.as_bytes().chain(io::repeat(b'x')), &options(format)).unwrap_err();
    assert_eq!(error.to_string(), "line 2: a value or tag is past the limit of 16 MiB");
}

/// For the formats that mark their end.
fn assert_every_cut_refused(format: Format, text: &str) {
    for (len, _) in text.trim_end().char_indices() {
        let error = parse(format, &text[..len]).map(drop).expect_err(&text[..len]);
        assert!(error.line().is_some(), "{error}");
    }
}

/// Replaces, drops and repeats bytes at random. Each result must be a graph or an error.
fn assert_survives_damage(format: Format, text: &str) {
    let rounds = 300 * crate::scale();
    let mut rng = Rng::new(4);
    let mut refused = 0;
    for round in 0..rounds {
        let mut bytes = text.as_bytes().to_vec();
        for _ in 0..=rng.below(3) {
            let (at, from) = (rng.index(bytes.len()), rng.index(bytes.len()));
            let piece = bytes[from..bytes.len().min(from + rng.index(30))].to_vec();
            match rng.below(4) {
                0 => bytes[at] = rng.bits() as u8,
                1 => bytes[at] = bytes[from],
                2 => drop(bytes.remove(at)),
                _ => drop(bytes.splice(at..at, piece)),
            }
        }
        let options = if round % 2 == 0 { options(format) } else { Options::default() };
        match read::from_reader(&bytes[..], &options) {
            Ok(Loaded { graph, .. }) => {
                let mut columns = graph.numbers().iter().flat_map(|numbers| &numbers.values);
                assert!(columns.all(|column| column.len() == graph.edges().len()));
            }
            Err(_) => refused += 1,
        }
    }
    assert!((1..rounds).contains(&refused));
}

/// Edges with loops and parallels among `vertices`, and exact weights of any size.
fn random_edges(rng: &mut Rng, vertices: usize) -> Vec<(Edge, Number)> {
    let edge = |rng: &mut Rng| {
        let units = (rng.bits() as i64 >> rng.below(64)).max(-i64::MAX);
        let weight = Number::Finite(Decimal::new(units.into(), rng.below(4) as u32));
        (Edge::new(rng.index(vertices), rng.index(vertices)), weight)
    };
    (0..=rng.below(20)).map(|_| edge(rng)).collect()
}

fn weighted(names: Names, edges: &[(Edge, Number)], directed: bool) -> Graph {
    let (edges, weights): (Vec<_>, Vec<_>) = edges.iter().copied().unzip();
    let build = if directed { Graph::directed } else { Graph::undirected };
    build(names, edges).with_column(Quantity::Weight, Column::from_iter(weights))
}

fn awkward_names(rng: &mut Rng) -> Vec<String> {
    let mut names = ["7", "007", "a b", "\"q\"", "R&amp;D", "[#]", "C:\\", "Köln", "東京🗼", "NaN", "x\ny"];
    rng.shuffle(&mut names);
    names[..=rng.index(names.len())].iter().map(|&name| name.into()).collect()
}
