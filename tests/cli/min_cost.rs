use serde_json::json;

use crate::piped;
use crate::support::ENGINES;

/// Parallel and opposite arcs, a lower bound, a self-loop, a negative cycle apart from the rest, and a lone vertex.
const MIXED: &str = "p min 6 7\nn 1 5\nn 3 -5\na 1 2 0 3 1\na 1 2 0 9 4\na 2 1 1 9 2\na 2 3 0 inf 1\n\
                     a 3 3 0 2 -1\na 4 5 0 4 -3\na 5 4 0 inf 0.5\n";

fn every_form_and_engine() -> impl Iterator<Item = String> {
    ["atomic", "lean"]
        .into_iter()
        .flat_map(|variant| ENGINES.map(|engine| format!("--variant {variant} {engine}")))
}

#[test]
fn every_engine_finds_the_cheapest_flow() {
    for engine in every_form_and_engine() {
        let report = piped(&format!("run min-cost-flow - {engine} --json"), MIXED).report(0);
        assert_eq!(report["result"]["cost"].as_f64(), Some(10.0), "{engine}");
        assert_eq!(report["result"]["flow"], json!([3, 3, 1, 5, 2, 4, 4]), "{engine}");
        let mut promised =
            report["bounds"].as_array().unwrap().iter().filter(|row| row["relation"] != "compared");
        assert!(promised.all(|bound| bound["holds"] == true), "{report}");
        assert!(report["metrics"]["by_layer"]["elect"].as_u64() > Some(0));
    }
}

#[test]
fn every_engine_says_why_there_is_no_optimum() {
    for (text, status, cause) in [
        ("p min 2 1\nn 1 3\nn 2 -2\na 1 2 0 9 1\n", "infeasible", "the supplies exceed the demands by 1"),
        ("p min 3 2\nn 1 3\nn 3 -3\na 1 2 0 9 1\na 2 3 0 2 1\n", "infeasible", "the cut around {1, 2}"),
        ("p min 3 1\nn 1 3\nn 3 -3\na 1 2 0 9 1\n", "infeasible", "the cut around {1, 2}"),
        ("p min 2 2\na 1 2 0 inf 1\na 2 1 0 inf -2\n", "unbounded", "the cycle 1 -> 2 -> 1"),
    ] {
        for engine in every_form_and_engine() {
            let report = piped(&format!("run min-cost-flow - {engine} --json"), text).report(3);
            assert!(report["status"] == status && report.to_string().contains(cause), "{report}");
        }
    }
}
