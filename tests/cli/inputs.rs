use serde_json::json;

use crate::{graphwire, piped, report};

#[test]
fn decimal_and_infinite_capacities_go_through_every_flow_algorithm() {
    for protocol in ["max-flow", "blocking-flow"] {
        for variant in ["atomic", "merged"] {
            let run = |terminals: &str| {
                graphwire(&format!(
                    "run {protocol} examples/routes.csv --variant {variant} {terminals} --json"
                ))
            };
            assert!(run("--source Genève --sink 042").stdout.contains(r#""value":0.3,"#));
            let unbounded = piped(
                &format!("run {protocol} - --variant {variant} --source a --sink c --json"),
                "a b inf\nb c inf\n",
            );
            assert_eq!(unbounded.report(3)["reason"], "every capacity on the path a -> b -> c is infinite");
        }
    }
}

#[test]
fn an_undirected_edge_among_arcs_carries_flow_either_way() {
    let table = "from,to,capacity,type\nm,s,5,undirected\nm,t,3,directed\nt,s,9,directed\n";
    assert_eq!(
        piped("run max-flow - --source s --sink t --json", table).report(0)["result"]["flow"],
        json!([-3, 3, 0])
    );
    assert_eq!(
        piped("run max-flow - --source s --sink t --undirected --json", table).report(0)["result"]["value"],
        12
    );
}

#[test]
fn a_mistyped_name_gets_the_nearest_as_a_hint() {
    graphwire("run max-flow examples/routes.csv --source geneve --sink 042").assert_refused(
        "examples/routes.csv: the source `geneve` is not a vertex; the nearest name is `Genève`",
    );
}

#[test]
fn options_choose_columns_and_fill_gaps() {
    let table = "a;b;speed\nx;y;1.500\ny;z;\n";
    let options =
        "--from-column a --to-column b --capacity Speed --decimal comma --missing 2000 --delimiter ;";
    assert_eq!(
        piped(&format!("run max-flow - --source x --sink z {options} --json"), table).report(0)["result"]["value"],
        1500
    );
    piped("info - --from-column a --to-column b --capacity sped", table)
        .assert_refused("--capacity sped names no free column or attribute");
}

#[test]
fn info_says_what_was_understood() {
    let table = "Links\nfrom;to;cap;owner\na;b;0,5;x\nb;a;7;y\nc;c;inf;z\nd;;;\n";
    let info = piped("info - --json", table).report(0);
    let figures = ["vertices", "edges", "self_loops", "merged", "isolated", "components", "greatest_degree"];
    assert_eq!(figures.map(|figure| info[figure].as_u64().unwrap()), [4, 3, 1, 1, 2, 3, 1]);
    assert_eq!(
        info["columns"],
        json!([{"quantity": "capacity", "label": "cap", "least": "0.5", "greatest": "inf", "flaw": null}])
    );
    assert_eq!((&info["format"], &info["unused"]), (&json!("csv"), &json!(["owner"])));
    let done = piped("info -", table);
    let summary = done.stdout + &done.stderr;
    assert!(
        ["separated by `;`", "line 1 is skipped as a title", "decimal comma"]
            .iter()
            .all(|part| summary.contains(part)),
        "{summary}"
    );
    assert_eq!(report("info gen:torus:rows=3,cols=4")["least_degree"], 4);
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_cannot_fit_is_refused_with_its_need_and_the_limit() {
    for command in ["run color - --engine sim", "solve color -", "run echo gen:complete:n=40000"] {
        let script = format!("ulimit -v 2097152; echo 'p edge 90000000 0' | \"$0\" {command}");
        let done =
            crate::support::finish(crate::support::command("sh", "-c").args([&script, crate::BINARY]), "");
        done.assert_refused("iB of memory, and the process's limit (ulimit -v) is 2048 MiB");
    }
}

#[test]
fn every_command_says_what_was_guessed() {
    for command in ["info -", "convert - --to csv", "solve mst -", "run echo -", "explore echo -"] {
        let done = piped(command, "4,1,3\n2,7,5\n3,2,9\n");
        assert!(done.stderr.contains("--format csv or --format matrix"), "{command}: {}", done.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn input_past_a_limit_is_refused_under_a_memory_cap() {
    // `source` feeds `info`, which has `cap` KiB of address space.
    let within = |cap: u32, source: &str, format: &str| {
        let script = format!("{{ {source}; }} 2>/dev/null | (ulimit -v {cap}; exec \"$0\" info - {format})");
        crate::support::finish(crate::support::command("sh", "-c").args([&script, crate::BINARY]), "")
    };
    let capped = |source: &str, format: &str| within(300_000, source, format);
    let endless = "yes x | tr -d '\\n'";
    for (source, format, message) in [
        (format!("echo a b; {endless}"), "", "past the limit of 16 MiB"),
        (format!("printf 'from,to\\na,\"'; {endless}"), "", "past the limit of 16 MiB"),
        (format!("printf 'graph [ label \"'; {endless}"), "", "past the limit"),
        (format!("printf '<graphml><graph id=\"'; {endless}"), "", "past the limit"),
        (format!("printf '{{\"graph\": \"'; {endless}"), "", "past the limit"),
        ("yes 'graph ['".into(), "--format gml", "line"),
        ("echo '<graphml><graph><data key=\"k\">'; yes '<a>'".into(), "", "limit"),
        ("echo '{\"a\":'; yes '['".into(), "", "limit"),
        ("yes '# a comment that goes on and on and on and on' | gzip -c".into(), "", "200 times its size"),
        ("echo '4000000000 1'".into(), "--format metis", "past the limit"),
        (
            "printf '%%%%MatrixMarket matrix coordinate real general\\n9 9 4000000000\\n'".into(),
            "",
            "past the limit",
        ),
    ] {
        capped(&source, format).assert_refused(message);
    }
    within(100_000, "yes '1 2 3'", "").assert_refused("there is no memory for more than");
    assert!(capped("printf 'p edge 100000000 1\\ne 1 2\\n'", "").stdout.contains("99999998 isolated"));
}

#[test]
fn missing_is_suggested_exactly_where_it_helps() {
    let labelled = "from,to,label\na,b,fibre\n";
    piped("solve mst -", labelled).assert_refused("`label` with --weight, or --missing 1");
    assert_eq!(piped("solve mst - --missing 1 --json", labelled).report(0)["result"]["weight"], 1);
    let numbered = piped("solve assignment -", "from,to,capacity\na,b,1\n");
    numbered.assert_refused("`capacity` with --cost");
    assert!(!numbered.stderr.contains("--missing"), "{}", numbered.stderr);
}
