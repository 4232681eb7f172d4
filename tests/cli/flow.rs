use graphwire::graph::Rng;
use petgraph::graph::{DiGraph, NodeIndex};
use serde_json::json;

use crate::support::{ENGINES, seeds};
use crate::{graphwire, piped, report};

/// A DIMACS file from vertex 1 to vertex `n`.
fn dimacs(n: usize, arcs: &[(usize, usize, impl std::fmt::Display)]) -> String {
    let lines: String =
        arcs.iter().map(|(tail, head, capacity)| format!("a {tail} {head} {capacity}\n")).collect();
    format!("p max {n} {}\nn 1 s\nn {n} t\n{lines}", arcs.len())
}

#[test]
fn the_main_job_prints_the_answer_the_counts_and_the_bounds() {
    let done = graphwire("run max-flow examples/pipeline.max --workers 3");
    assert_eq!((done.code, done.stderr.as_str()), (Some(0), ""));
    let words = done.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "value 72",
        "cut {1, 2, 3, 4, 5, 6, 7}",
        "termination",
        "search",
        "bits",
        "causal depth",
        "lemma 3.1",
    ] {
        assert!(words.contains(part), "{part} is missing from {}", done.stdout);
    }
}

#[test]
fn every_engine_agrees_with_the_oracle() {
    for seed in seeds(9) {
        let mut rng = Rng::new(seed);
        let n = 2 + rng.index(20);
        let arcs: Vec<_> =
            (0..rng.index(8 * n)).map(|_| (1 + rng.index(n), 1 + rng.index(n), rng.below(50))).collect();
        let mut oracle = DiGraph::<(), u64>::new();
        (0..=n).for_each(|_| _ = oracle.add_node(()));
        oracle.extend_with_edges(
            arcs.iter().map(|&(tail, head, capacity)| (tail as u32, head as u32, capacity)),
        );
        let (value, _) = petgraph::algo::ford_fulkerson(&oracle, NodeIndex::new(1), NodeIndex::new(n));

        let variant = ["atomic", "merged", "lean", "push-relabel"][seed as usize % 4];
        for engine in ENGINES {
            let report =
                piped(&format!("run max-flow - {engine} --variant {variant} --json"), dimacs(n, &arcs))
                    .report(0);
            assert_eq!(report["result"]["value"], value, "seed {seed} with {engine}");
            assert!(
                report["bounds"].as_array().unwrap().iter().all(|bound| bound["holds"] != false),
                "{report}"
            );
        }
    }
}

#[test]
fn blocking_flows_keep_their_bounds_on_every_engine() {
    for (seed, engine) in (0..4).flat_map(|seed| ENGINES.map(|engine| (seed, engine))) {
        let report = report(&format!("run blocking-flow gen:layered:layers=8,width=6,seed={seed} {engine}"));
        assert!(report["result"]["atoms"].as_u64() <= report["input"]["edges"].as_u64());
        assert!(report["bounds"].as_array().unwrap().iter().all(|bound| bound["holds"] != false), "{report}");
    }
}

#[test]
fn numbers_are_exact_past_64_bits_and_after_the_point() {
    let value = |arcs: &[(usize, usize, &str)]| {
        let done = piped("run max-flow - --workers 2 --json", dimacs(3, arcs));
        done.stdout.split("\"value\":").nth(1).unwrap().split(',').next().unwrap().to_owned()
    };
    assert_eq!(value(&[(1, 3, "9223372036854775807"); 3]), "27670116110564327421");
    assert_eq!(value(&[(1, 2, "0.1"), (1, 2, "0.2"), (2, 3, "inf")]), "0.3");
}

#[test]
fn an_infinite_path_is_unbounded_and_named() {
    let report = piped("run max-flow - --json", dimacs(3, &[(1, 2, "inf"), (2, 3, "inf")])).report(3);
    assert_eq!(report["status"], "unbounded");
    assert_eq!(report["reason"], "every capacity on the path 1 -> 2 -> 3 is infinite");
}

#[test]
fn an_unreachable_sink_gets_no_flow() {
    let result =
        &piped("run max-flow - --json", dimacs(3, &[(1, 2, 5), (3, 2, 5), (2, 2, 5)])).report(0)["result"];
    assert_eq!(
        [&result["value"], &result["cut"], &result["flow"]],
        [&json!(0), &json!(["1", "2"]), &json!([0, 0, 0])]
    );
}

#[test]
fn a_chain_of_100_000_vertices_needs_no_stack() {
    for protocol in ["max-flow", "max-flow --variant lean", "blocking-flow"] {
        assert_eq!(
            report(&format!("run {protocol} gen:layered:layers=100000,width=1 --engine sim"))["result"]["value"],
            1
        );
    }
}

#[test]
fn vertices_that_only_the_header_mentions_cost_nothing() {
    let report =
        piped("run max-flow - --json", dimacs(100_000_000, &[(1, 777, 9), (777, 100_000_000, 4)])).report(0);
    assert_eq!(
        (&report["input"]["vertices"], &report["result"]["cut"]),
        (&json!(100_000_000), &json!(["1", "777"]))
    );
}

#[test]
fn options_override_the_terminals_of_the_file() {
    assert_eq!(report("run max-flow examples/pipeline.max --source 7 --sink 9")["result"]["value"], 33);
    assert_eq!(report("run max-flow gen:torus:rows=4,cols=5 --source 1 --sink 13")["result"]["value"], 4);
}

#[test]
fn a_cycle_is_named_and_sent_to_max_flow() {
    let done =
        piped("run blocking-flow -", dimacs(5, &[(1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 2, 1), (4, 5, 1)]));
    done.assert_refused("the cycle 2 -> 3 -> 4 -> 2; max-flow takes any network");
}

#[test]
fn arcs_that_can_carry_nothing_make_no_cycle() {
    let report =
        piped("run blocking-flow - --json", dimacs(3, &[(1, 2, 4), (2, 1, 0), (2, 2, 9), (2, 3, 3)]))
            .report(0);
    assert_eq!(report["result"]["flow"], json!([3, 0, 0, 3]));
}

#[test]
fn lean_runs_under_a_budget_and_over_lossy_links() {
    for (run, answer) in
        [("max-flow gen:rmf:side=3,frames=3", "value"), ("min-cost-flow gen:netgen:n=6,m=10", "cost")]
    {
        let expected = report(&format!("run {run} --engine sim"));
        for layers in ["--budget 100000 --schedule random", "--reliable --drop 0.3 --duplicate 0.2 --reorder"]
        {
            let report = report(&format!("run {run} --variant lean {layers}"));
            assert_eq!(report["result"][answer], expected["result"][answer], "{run} {layers}");
            assert!(
                report["bounds"].as_array().unwrap().iter().all(|bound| bound["holds"] != false),
                "{report}"
            );
        }
    }
}
