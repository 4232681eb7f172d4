//! The bounds in the solvers' reports.

use graphwire_graph::{Edge, Graph, Names, Number, Quantity, Rng, VertexId, generate};
use graphwire_lab::{Environment, Input, Instance, Options, Report, Status, solve};
use serde_json::Value;

const MIN_FLOWS: [(&str, &str); 7] = [
    ("highest-label", "pulls"),
    ("fifo", "pulls"),
    ("deficit-scaling", "pulls"),
    ("bipartite", "bipulls"),
    ("parallel-bipartite", "parallel_bipulls"),
    ("decreasing-path", "decreasing_paths"),
    ("reverse-max-flow", "phases"),
];

fn solved(problem: &str, algorithm: &str, input: impl Into<Input>, options: Options) -> Report {
    let mut instance = Instance::new(problem, input);
    (instance.algorithm, instance.options) = (Some(algorithm.into()), options);
    let report = solve(instance, &Environment::default()).unwrap();
    assert_eq!(Vec::from_iter(report.broken_bounds()), [""; 0], "{problem} {algorithm}");
    report
}

fn json(report: &Report) -> Value {
    let mut out = Vec::new();
    report.write_json(&mut out).unwrap();
    serde_json::from_slice(&out).unwrap()
}

fn row(report: &Value, quantity: &str) -> Value {
    report["bounds"]
        .as_array()
        .unwrap()
        .iter()
        .find(|row| row["quantity"] == quantity)
        .expect(quantity)
        .clone()
}

/// From vertex 0 to vertex 1, with each arc's capacity.
fn network(n: usize, arcs: &[(usize, usize, i64)]) -> Graph {
    Graph::directed(Names::numbered(n), arcs.iter().map(|arc| Edge::new(arc.0, arc.1)).collect())
        .with_column(Quantity::Capacity, arcs.iter().map(|arc| Number::from(arc.2)).collect())
        .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(1)))
}

/// With parallel and opposite arcs, and its terminals on any sides.
fn bipartite(seed: u64) -> Graph {
    let mut rng = Rng::new(seed);
    let (k, n) = (1 + rng.index(4), 6 + rng.index(8));
    let arcs = (0..rng.index(6 * n)).map(|_| {
        let mut ends = [rng.index(k), k + rng.index(n - k)];
        rng.shuffle(&mut ends);
        (ends[0], ends[1], rng.below(1000) as i64)
    });
    network(n, &Vec::from_iter(arcs))
}

#[test]
fn every_minimum_flow_has_its_headline_and_a_plain_one_is_held_to_it() {
    for seed in 0..40 {
        let graph = bipartite(seed);
        for (algorithm, headline) in MIN_FLOWS {
            let [usual, plain] = [false, true].map(|plain| {
                json(&solved("min-flow", algorithm, graph.clone(), Options::default().with("plain", plain)))
            });
            for field in ["value", "cut"] {
                assert_eq!(usual["result"][field], plain["result"][field]);
            }
            assert_ne!(row(&usual, headline)["holds"], false);
            assert_eq!(row(&plain, headline)["holds"], true);
            assert!(
                ["gaps", "global_relabels"].iter().all(|name| plain["metrics"]["operations"][name].is_null())
            );
        }
    }
}

#[test]
fn the_figures_are_those_of_the_formulas() {
    let graph = network(4, &[(1, 2, 5), (1, 2, 4), (2, 3, 7), (3, 0, 6), (0, 2, 12), (3, 1, 2)]);
    let bounds = |problem, algorithm, options| -> Vec<_> {
        let report = solved(problem, algorithm, graph.clone(), options);
        report.bounds().iter().map(|bound| bound.bound().to_string()).collect()
    };
    let plain = || Options::default().with("plain", true);
    assert_eq!(bounds("min-flow", "highest-label", plain()), ["7", "32", "384", "432"]);
    assert_eq!(bounds("min-flow", "fifo", plain()), ["7", "32", "256", "304"]);
    assert_eq!(bounds("min-flow", "deficit-scaling", plain()), ["7", "32", "5", "128", "688"]);
    assert_eq!(bounds("max-flow", "binary-blocking", Options::default()), ["4", "39", "156"]);
}

#[test]
fn the_maximum_flows_of_the_slides_keep_their_bounds() {
    let algorithms =
        ["push-relabel", "fifo-push-relabel", "dinitz", "atomic", "augment-relabel", "binary-blocking"];
    for graph in (0..20).map(bipartite).chain([generate::from_spec("level:rows=6,cols=8").unwrap()]) {
        for algorithm in algorithms {
            assert!(solved("max-flow", algorithm, graph.clone(), Options::default()).bounds().len() >= 2);
        }
    }
}

#[test]
fn a_constant_of_ours_is_not_credited_to_a_paper() {
    let cases = [
        ("max-flow", "zero-one", "gen:acyclic:n=9,m=20,weights=2", "most_rounds", true),
        ("max-flow", "zero-one", "gen:acyclic:n=9,m=20,weights=2", "most_paths", false),
        ("min-cost-flow", "zero-one", "gen:netgen:n=9,m=30,capacity=3,supply=5", "most_rounds", true),
        ("min-cost-flow", "blocking-refine", "gen:netgen:n=9,m=30", "blocking_flows", true),
        ("blocking-flow", "dynamic-trees", "gen:layered:layers=2,width=2", "links", true),
        ("blocking-flow", "atomic", "gen:layered:layers=2,width=2", "atoms", false),
        ("dfs", "separator", "gen:ring:n=20", "most_iterations", true),
        ("color", "degree", "gen:ring:n=20", "turns", true),
    ];
    for (problem, algorithm, input, quantity, is_ours) in cases {
        let row = row(&json(&solved(problem, algorithm, input, Options::default())), quantity);
        assert_eq!(row["formula"].as_str().unwrap().contains(", ours"), is_ours, "{row}");
    }
}

#[test]
fn mcf_is_compared_with_theorems_6_6_14_and_6_6_15() {
    let gains = ["2", "3/4", "1"].iter().map(|gain| gain.parse().unwrap()).collect();
    let edges = vec![Edge::new(0, 1), Edge::new(1, 2), Edge::new(2, 0)];
    let graph = Graph::directed(Names::numbered(3), edges)
        .with_column(Quantity::Capacity, [9, 9, 5].map(Number::from).into_iter().collect())
        .with_column(Quantity::Gain, gains)
        .with_terminals(Some(VertexId::new(0)), None);
    let report = json(&solved("generalized-flow", "mcf", graph, Options::default()));
    let rows = ["iterations", "longest_bits"].map(|quantity| row(&report, quantity));
    assert!(rows.iter().all(|row| row["relation"] == "compared" && row["measured"].as_u64() > Some(0)));
    assert_eq!([&rows[0]["bound"], &rows[1]["bound"]], [3 * (2 + 3 + 3), 3 * 4]);
}

#[test]
fn a_verdict_says_what_was_checked() {
    let mut summary = Vec::new();
    solved("color", "all", "gen:ring:n=5", Options::default()).write_summary(&mut summary).unwrap();
    assert!(String::from_utf8(summary).unwrap().contains("in status alone: right answers differ in count"));

    let unlimited = [Number::Infinite; 2].into_iter().collect();
    let graph = Graph::undirected(Names::numbered(3), vec![Edge::new(0, 2), Edge::new(2, 1)])
        .with_column(Quantity::Capacity, unlimited)
        .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(1)));
    assert_eq!(solved("min-flow", "fifo", graph, Options::default()).status(), Status::Unbounded);
}
