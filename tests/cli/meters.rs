use crate::support::ENGINES;
use crate::{piped, report};

#[test]
fn every_engine_counts_alike() {
    for (run, messages) in [
        ("gossip gen:torus:rows=20,cols=30 --rounds 7", 2 * 1200 * 7),
        ("token gen:ring:n=9 --hops 500", 500),
        ("echo gen:tree:n=60", 2 * 59),
    ] {
        let reports = ENGINES.map(|engine| report(&format!("run {run} {engine}")));
        for report in &reports {
            assert_eq!(report["result"], reports[0]["result"]);
            assert_eq!(report["metrics"]["messages"], messages);
            for meter in ["by_layer", "by_kind", "bits", "largest_message_bits"] {
                assert_eq!(report["metrics"][meter], reports[0]["metrics"][meter], "{meter} of {run}");
            }
            assert_eq!(report["metrics"]["wire_bytes"] != 0, report["engine"]["name"] == "tcp");
            assert_eq!(report["metrics"]["rounds"].is_number(), report["engine"]["name"] == "sim");
        }
    }
}

#[test]
fn causal_depth_crosses_processes() {
    assert_eq!(report("run token gen:ring:n=3 --hops 300 --workers 3")["metrics"]["depth"], 300);
    assert_eq!(report("run echo gen:path:n=50 --workers 4")["metrics"]["depth"], 98);
}

#[test]
fn a_seed_fixes_the_run() {
    let run = |seed| {
        let report =
            report(&format!("run max-flow gen:layered:layers=6,width=6 --schedule random --seed {seed}"));
        [&report["result"], &report["metrics"]["by_kind"], &report["metrics"]["rounds"]].map(Clone::clone)
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn workers_may_outnumber_vertices() {
    for protocol in ["echo", "gossip", "token --hops 0"] {
        assert_eq!(report(&format!("run {protocol} gen:path:n=1 --workers 3"))["metrics"]["messages"], 0);
    }
    assert_eq!(report("run echo gen:ring:n=5 --workers 1")["metrics"]["messages"], 10);
}

#[test]
fn parts_batches_and_outputs_may_be_larger_than_a_frame() {
    let run = |engine| {
        report(&format!("run gossip gen:torus:rows=3,cols=100000 --rounds 1 {engine}"))["result"].clone()
    };
    assert_eq!(run("--workers 2"), run("--engine sim"));
}

#[test]
fn what_was_merged_or_not_reached_is_noted() {
    let done = piped("run echo - --json", "p edge 4 9\ne 1 2\ne 2 1\ne 2 2\ne 3 4\n");
    let report = done.report(0);
    assert_eq!(report["metrics"]["messages"], 2);
    assert_eq!(report["notes"][0], "parallel or opposite edges merged: 1; self-loops left unused: 1");
    assert_eq!(report["notes"][1], "vertices that the root cannot reach: 2");
    assert_eq!(done.stderr, "warning: standard input: the header declares 9 edges, and the file has 4\n");
}

/// Any change in the order of delivery, or in what is drawn for it, moves these figures.
#[test]
fn a_seed_gives_the_run_that_it_gave_in_the_first_release() {
    for (schedule, expected) in [
        ("--schedule sync", [(484, 140, "140"), (1638, 231, "869")]),
        ("--schedule random", [(500, 151, "78.92"), (1699, 247, "668.855")]),
        ("--schedule exponential", [(642, 188, "27.992"), (1835, 274, "386.639")]),
        ("--schedule heavy-tailed", [(514, 165, "2.678"), (1821, 278, "438.946")]),
        ("--schedule newest-first", [(630, 248, "121"), (1905, 331, "517")]),
        ("--schedule priorities", [(518, 186, "117"), (1816, 294, "622")]),
        ("--starve 3", [(510, 156, "102"), (1983, 350, "674")]),
        ("--starve-link 1 2", [(526, 168, "100"), (1994, 318, "323")]),
    ] {
        for (faults, (messages, depth, rounds)) in
            ["", "--drop 0.2 --duplicate 0.2 --reorder --reliable"].iter().zip(expected)
        {
            let metrics = &report(&format!(
                "run max-flow gen:rmf:side=2,frames=3 --seed 5 {schedule} {faults}"
            ))["metrics"];
            let found = (&metrics["messages"], &metrics["depth"], metrics["rounds"].to_string());
            assert_eq!(found, (&messages.into(), &depth.into(), rounds.into()), "{schedule} {faults}");
        }
    }
}
