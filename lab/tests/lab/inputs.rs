//! Options about the input, and what is said when one has no effect.

use std::sync::{Arc, Mutex};

use graphwire_graph::read::{self, Format};
use graphwire_graph::{Column, Decimal, Edge, Graph, Names, Quantity, Rng, VertexId};
use graphwire_lab::{
    Environment, Experiment, Input, InputOptions, Instance, Options, Report, Status, Value, run, solve,
};

use crate::CATALOG;

const LABELLED: &str = r#"graph [ directed 1 node [ id 0 label "1" ] node [ id 1 label "2" ] node [ id 2 label "town" ]
    edge [ source 0 target 1 capacity 5 cost 1 ] edge [ source 1 target 2 capacity 2 cost 3 ] ]"#;

fn graph(text: &str) -> Graph {
    read::from_reader(text.as_bytes(), &Default::default()).unwrap().graph
}

/// A file that holds `text`, under a name of the test's own.
fn file(name: &str, text: &str) -> Input {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, text).unwrap();
    path.into()
}

fn watched(act: impl FnOnce(&Environment) -> Report) -> (Report, Vec<String>) {
    let (mut environment, warnings) = (Environment::default(), Arc::new(Mutex::new(Vec::new())));
    let sink = Arc::clone(&warnings);
    environment.on_warning = Arc::new(move |warning| sink.lock().unwrap().push(warning.to_owned()));
    let report = act(&environment);
    (report, warnings.lock().unwrap().clone())
}

fn solved(
    problem: &str,
    input: impl Into<Input>,
    own: Options,
    set: fn(&mut InputOptions),
) -> (Report, Vec<String>) {
    let mut instance = Instance::new(problem, input);
    instance.options = own;
    set(&mut instance.input.options);
    watched(|environment| solve(instance, environment).unwrap())
}

fn ran(protocol: &str, input: impl Into<Input>, options: Options) -> (Report, Vec<String>) {
    let experiment =
        Experiment::from_options(&CATALOG, protocol, input, options.with("engine", "sim")).unwrap();
    watched(|environment| run(&CATALOG, experiment, environment).unwrap())
}

fn number(report: &Report, field: &str) -> Decimal {
    match report.field(field) {
        Some(Value::Number(number)) => *number,
        other => panic!("{field} is {other:?}"),
    }
}

#[test]
fn a_name_finds_its_label_and_a_clash_is_told() {
    let set =
        |options: &mut InputOptions| (options.source, options.sink) = (Some("1".into()), Some("town".into()));
    let (report, warnings) = solved("max-flow", graph(LABELLED), Options::default(), set);
    assert_eq!((number(&report, "value"), warnings.len()), (2.into(), 1));
    assert!(warnings[0].contains("the source `1` is taken as an id"), "{warnings:?}");

    let by_label = Options::default().with("names", "label").with("source", "1").with("sink", "2");
    let (report, warnings) = ran("max-flow", file("labelled.gml", LABELLED), by_label);
    assert_eq!((number(&report, "value"), warnings), (5.into(), vec![]));
    for warnings in [
        ran("echo", graph(LABELLED), Options::default().with("root", "2")).1,
        solved("dfs", graph(LABELLED), Options::default().with("root", "2"), |_| ()).1,
        solved(
            "disjoint-paths",
            graph(LABELLED),
            Options::default().with("sources", "0,2").with("sinks", "town"),
            |_| (),
        )
        .1,
    ] {
        assert!(warnings.len() == 1 && warnings[0].contains("also the label of vertex `1`"), "{warnings:?}");
    }
}

#[test]
fn an_option_with_no_effect_gets_a_warning() {
    let source = |options: &mut InputOptions| options.source = Some("0".into());
    let none = Options::default;
    for (warnings, words) in [
        (solved("dfs", graph(LABELLED), none(), source).1, "--source has no effect on dfs; --root"),
        (solved("min-cost-flow", graph(LABELLED), none(), source).1, "--max-flow"),
        (
            solved("mis", "gen:path:n=3", none(), |options| options.unit = true).1,
            "--unit has no effect on mis",
        ),
        (
            solved("mst", "gen:path:n=3", none(), |options| options.bipartite = true).1,
            "--bipartite has no effect",
        ),
        (
            solved("mst", file("idle.gml", LABELLED), none(), |options| {
                options.capacity = Some("inf".into())
            })
            .1,
            "--capacity has no",
        ),
        (ran("gossip", "gen:path:n=3", none().with("root", "2")).1, "--root has no effect on gossip"),
        (ran("echo", "gen:tree:n=3", none().with("seed", "2")).1, "--seed has no effect"),
        (ran("echo", "gen:path:n=3", none().with("retries", "1")).1, "--retries has no effect"),
    ] {
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{words}: {warnings:?}");
    }
    let used = none().with("root", "2").with("seed", "2").with("schedule", "random").with("budget", "99");
    assert_eq!(ran("gossip", "gen:path:n=3", used.with("rounds", "1")).1, [""; 0]);
}

/// The greatest value and its least cost, by trying every flow.
fn best_by_search(edges: &[(usize, usize, i64, i64, i64)], n: usize) -> Option<(i64, i64)> {
    let mut flows = vec![(vec![0; n], 0)];
    for &(tail, head, lower, capacity, cost) in edges {
        let more = |(excess, total): &(Vec<i64>, i64), amount: i64| {
            let mut excess = excess.clone();
            excess[tail] -= amount;
            excess[head] += amount;
            (excess, total + amount * cost)
        };
        flows =
            flows.iter().flat_map(|flow| (lower..=capacity).map(move |amount| more(flow, amount))).collect();
    }
    let conserving = flows.iter().filter(|(excess, _)| excess[1..n - 1].iter().all(|&left| left == 0));
    conserving.map(|(excess, cost)| (excess[n - 1], -cost)).max().map(|(value, cost)| (value, -cost))
}

#[test]
fn the_cheapest_maximum_flow_is_what_a_search_finds() {
    for seed in 0..40 {
        let (mut rng, n) = (Rng::new(seed), 4);
        let mut edge = || {
            (
                rng.index(n),
                rng.index(n),
                i64::from(seed % 2 == 0 && rng.below(4) == 0),
                1 + rng.below(2) as i64,
                rng.below(9) as i64 - 2,
            )
        };
        let edges = [(); 7].map(|()| edge());
        let column = |pick: fn(&(usize, usize, i64, i64, i64)) -> i64| {
            edges.iter().map(|edge| pick(edge).into()).collect::<Column>()
        };
        // Some networks are mostly isolated vertices, which a run leaves out.
        let names = Names::numbered(if seed % 5 == 0 { 2000 } else { n });
        let mut graph = Graph::directed(names, edges.iter().map(|edge| Edge::new(edge.0, edge.1)).collect())
            .with_column(Quantity::Capacity, column(|edge| edge.3))
            .with_column(Quantity::Cost, column(|edge| edge.4))
            .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(n - 1)));
        if seed % 2 == 0 {
            graph = graph.with_column(Quantity::Lower, column(|edge| edge.2));
        }
        let own = || Options::default().with("max-flow", true);
        let variant = ["atomic", "lean"][seed as usize / 2 % 2];
        for (report, _) in [
            solved("min-cost-flow", graph.clone(), own(), |_| ()),
            ran("min-cost-flow", graph, own().with("variant", variant)),
        ] {
            let found =
                (report.status() == Status::Ok).then(|| (number(&report, "value"), number(&report, "cost")));
            assert_eq!(
                found,
                best_by_search(&edges, n).map(|(value, cost)| (value.into(), cost.into())),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn an_assignment_takes_forbidden_pairs_zeros_and_the_residue_of_floats() {
    let cost = |input: Input| {
        let (report, _) = solved("assignment", input, Options::default(), |_| ());
        (report.status() == Status::Ok).then(|| number(&report, "cost").to_string())
    };
    let table = |rows: &str| Input::from(graph(&format!("from,to,cost\n{rows}")));
    assert_eq!(cost(table("a,x,inf\na,y,1\nb,x,2\nb,y,inf\n")).as_deref(), Some("3"));
    assert_eq!(cost(table("a,x,inf\na,y,inf\nb,x,2\nb,y,1\n")), None);
    let residue = table("a,x,2.220446049250313e-16\na,y,750.75\nb,x,0.5\nb,y,0.25\n");
    assert_eq!(cost(residue).as_deref(), Some("0.2500000000000002220446049250313"));

    let mut grid = file("grid.csv", "4,1,3\n2,0,5\n3,2,2\n");
    grid.options.format = Some(Format::Matrix);
    assert_eq!(cost(grid).as_deref(), Some("5"));
    let zeros = ",x,y\na,0,1\nb,0,1\n";
    assert_eq!(cost(file("zeros.csv", zeros)).as_deref(), Some("1"));
    assert_eq!(
        number(&solved("matching", file("zeros.csv", zeros), Options::default(), |_| ()).0, "size"),
        1.into()
    );
}
