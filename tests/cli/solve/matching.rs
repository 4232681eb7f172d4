use serde_json::{Value, json};

use super::solved;
use crate::{piped, report};

const JOBS: &str = "from,to,cost\nAnn,saw,1.5\nAnn,saw,7\nAnn,drill,2\nBo,saw,-3\nBo,glue,4.25\n";

fn bounds(report: &Value) -> Vec<&str> {
    let rows = report["bounds"].as_array().unwrap();
    assert!(rows.iter().all(|row| row["holds"] == true), "{rows:?}");
    rows.iter()
        .map(|row| row["formula"].as_str().unwrap().split(' ').find(|word| word.starts_with("5.")).unwrap())
        .collect()
}

#[test]
fn the_best_of_parallel_edges_counts() {
    let [least, most] =
        ["", " --maximize"].map(|goal| solved(&format!("assignment - --algorithm all{goal}"), JOBS, 0));
    assert_eq!([&least["result"]["cost"], &most["result"]["cost"]], [&json!(-1), &json!(11.25)]);
    assert_eq!(least["result"]["edges"], json!([["Ann", "drill"], ["Bo", "saw"]]));
    assert!(least["agree"] == true && most["agree"] == true);
    assert_eq!(solved("matching -", JOBS, 0)["result"]["cover"], json!(["Ann", "Bo"]));
}

#[test]
fn a_hall_violator_is_named() {
    let cases = [
        (
            "p asn 6 4\nn 1\nn 2\nn 3\na 1 4 1\na 2 4 2\na 3 5 1\na 3 6 1\n",
            "{1, 2} have only the neighbour 4",
        ),
        ("p asn 5 2\nn 1\nn 2\nn 3\na 1 4 1\na 2 4 2\n", "5 has no neighbour"),
    ];
    for (input, reason) in cases {
        let report = solved("assignment - --algorithm all", input, 3);
        assert!(report["status"] == "infeasible" && report["agree"] == true);
        assert!(report["reason"].as_str().unwrap().ends_with(reason), "{}", report["reason"]);
    }
}

#[test]
fn a_square_matrix_is_rows_against_columns() {
    let matrix =
        "%%MatrixMarket matrix coordinate integer symmetric\n2 2 3\n1 1 9223372036854775807\n2 1 0\n2 2 5\n";
    assert_eq!(solved("assignment -", matrix, 0)["result"]["edges"], json!([["r2", "c1"], ["r1", "c2"]]));
    let most = piped("solve assignment - --maximize --json", matrix).stdout;
    assert!(most.contains("9223372036854775812"), "{most}");
}

#[test]
fn a_name_in_both_columns_is_one_vertex_unless_told_otherwise() {
    let table = "from,to,cost\n1,1,9\n1,2,5\n2,1,4\n2,3,1\n3,1,2\n";
    for words in ["odd cycle", "maximal-matching", "--bipartite"] {
        piped("solve matching -", table).assert_refused(words);
    }
    let result = &solved("assignment - --bipartite", table, 0)["result"];
    assert_eq!(
        (&result["cost"], &result["edges"]),
        (&json!(8), &json!([["1", "2"], ["2", "3"], ["3", "1"]]))
    );
    assert_eq!(["left_prices", "right_prices"].map(|side| result[side].as_object().unwrap().len()), [3, 3]);
    assert_eq!(solved("matching - --bipartite", table, 0)["result"]["left_cover"], json!(["1", "2", "3"]));
    let path = piped("solve matching gen:path:n=5", "").stdout;
    assert!(path.contains("the sides are a 2-coloring; --bipartite"), "{path}");
}

#[test]
fn what_is_no_assignment_problem_is_refused() {
    piped("solve assignment -", "from,to\na,x\n").assert_refused("no cost");
    assert_eq!(
        piped("solve assignment - --json", "from,to,weight\na,x,inf\n").report(3)["status"],
        "infeasible"
    );
    let graph = "graph [ node [ id 1 bipartite 0 ] node [ id 2 bipartite 0 ] edge [ source 1 target 2 ] ]";
    piped("solve matching -", graph).assert_refused("on one side");
}

#[test]
fn a_graph_without_edges_has_the_empty_answer() {
    for problem in ["matching", "assignment"] {
        let all = solved(&format!("{problem} - --algorithm all"), "p edge 1 0\n", 0);
        assert!(all["result"]["size"] == 0 && all["agree"] == true);
    }
}

#[test]
fn the_thesis_s_bounds_stand_beside_the_counts() {
    let pairs = "gen:bipartite:left=30,right=40,degree=3,weights=9 --algorithm match-and-push";
    let cases = [
        (format!("matching {pairs}"), &["5.4.3", "5.4.5"][..]),
        (format!("assignment {pairs}"), &["5.5.1", "5.5.5", "5.5.4"]),
        ("max-flow examples/pipeline.max --algorithm zero-one".into(), &["5.4.9", "5.4.11"]),
        ("max-flow gen:acyclic:n=40,m=700,weights=1 --algorithm zero-one".into(), &["5.4.9", "5.4.14"]),
        ("min-cost-flow examples/depots.min --algorithm zero-one".into(), &["5.5.1", "5.4.9", "5.5.4"]),
    ];
    for (arguments, lemmas) in cases {
        assert_eq!(bounds(&report(&format!("solve {arguments}"))), lemmas);
    }
}

#[test]
fn zero_one_refuses_wide_arcs() {
    let cases = [
        ("max-flow", "p max 2 1\nn 1 s\nn 2 t\na 1 2 9000000000000\n", "limit of 1000000;"),
        ("min-cost-flow", "p min 2 1\na 1 2 0 9000000000000 1\n", "limit of 100000;"),
    ];
    for (problem, input, words) in cases {
        piped(&format!("solve {problem} - --algorithm zero-one"), input).assert_refused(words);
        let all = solved(&format!("{problem} - --algorithm all"), input, 0);
        assert_eq!(all["algorithms"].as_array().unwrap().last().unwrap()["status"], "not-applicable");
    }
}

#[test]
fn a_table_or_drawing_shows_the_very_edges_that_were_chosen() {
    let written =
        |arguments: &str, input| piped(&format!("solve assignment - --output - {arguments}"), input).stdout;
    assert!(written("--to csv --maximize", JOBS).contains("\nAnn,saw,7,"));
    assert!(written("--to dot --maximize", JOBS).contains(r#"penwidth="2.5", label="7""#));
    let opposite = written("--to csv --bipartite", "from,to,cost\n1,2,5\n2,1,4\n");
    assert!(opposite.contains("\n1,2,5,") && opposite.contains("\n2,1,4,"), "{opposite}");
}

#[test]
fn a_table_gives_each_end_the_figure_of_its_own_column() {
    let table = "from,to,cost\n1,1,3\n1,2,1\n2,1,2\n2,2,9\n";
    let written = piped("solve assignment - --bipartite --output - --to csv", table).stdout;
    let rows: Vec<_> = written.lines().collect();
    assert_eq!((rows[0], rows.len()), ("from,to,cost,from_prices,to_prices", 3));
    for row in &rows[1..] {
        let cells: Vec<i64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(cells[2], cells[3] + cells[4], "a chosen edge costs its two prices");
    }
}

#[test]
fn sides_that_both_count_from_1_are_not_misread_and_the_report_names_its_options() {
    let table = "worker,task,cost\n1,1,3\n1,2,1\n2,1,2\n2,2,9\n";
    let refused = piped("solve assignment -", table);
    assert!(refused.stderr.contains("1 -> 1 pairs a vertex with itself; --bipartite"), "{}", refused.stderr);
    let report = piped("solve assignment - --bipartite --maximize --json", table).report(0);
    assert_eq!(report["result"]["cost"], 12);
    assert_eq!(report["arguments"], serde_json::json!(["--algorithm=cost-scaling", "--maximize"]));
}
