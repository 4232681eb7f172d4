use crate::support::{command, finish};
use crate::{BINARY, graphwire, piped, report};

#[test]
fn bad_input_names_the_file_the_line_and_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("bad.max");
    std::fs::write(&path, "p max 2 1\nn 1 s\nn 2 t\na 1 2 -4\n").unwrap();
    finish(command(BINARY, "run max-flow").arg(&path), "")
        .assert_refused("bad.max: line 4: the capacity -4 is negative");
    finish(command(BINARY, "run max-flow").arg(folder.path()), "").assert_refused("cannot be read");
    graphwire("run max-flow absent.max").assert_refused("absent.max: cannot be read");
    piped("run max-flow -", "p max 2 0\nn 1 s\n").assert_refused("standard input: no sink is named");
    piped("run echo -", "p edge 0 0\n").assert_refused("it has no vertex");
    piped("run max-flow - --source 1 --sink 2", "p edge 2 1\ne 1 2\n")
        .assert_refused("the edges have no capacity");
}

#[test]
fn meaningless_options_are_refused_with_the_cause() {
    for (arguments, message) in [
        ("run echo gen:ring:n=3 --root 4", "the root `4` is not a vertex"),
        ("run max-flow examples/pipeline.max --sink 1", "the source and the sink are both vertex 1"),
        ("run token gen:path:n=1", "the root 1 has no neighbour"),
        ("run echo gen:ring:n=3 --workers 0", "expected a number from 1 to 256"),
        ("run echo gen:ring:n=3 --shards many", "or per-vertex"),
        ("run echo gen:ring:n=3 --engine sim --workers 2", "--workers belongs to the tcp engine"),
        ("run echo gen:ring:n=3 --shards 2 --schedule sync", "--shards belongs to the channels engine"),
        ("run echo gen:ring:n=3 --hops 2", "--hops"),
        ("run max-flow gen:ring:n=3 --variant fast", "atomic, merged"),
        ("run max-flw gen:ring:n=3", "max-flow"),
    ] {
        graphwire(arguments).assert_refused(message);
    }
}

#[test]
fn list_shows_protocols_variants_and_generators() {
    let text = graphwire("list").stdout;
    assert!(
        ["blocking-flow", "--variant merged", "gen:torus:rows=R,cols=C"]
            .iter()
            .all(|part| text.contains(part))
    );
    assert_eq!(report("list")["protocols"][0]["variants"][1]["name"], "merged");
}

#[test]
fn the_help_and_the_list_show_the_wait_free_objects() {
    assert!(graphwire("--help").stdout.contains("wait-free"));
    assert!(graphwire("list").stdout.contains("graphwire wait-free --object NAME"));
    assert_eq!(report("list")["objects"][1]["name"], "counter");
}

#[test]
fn logs_go_to_standard_error_by_flag_or_variable() {
    let run = "run echo gen:ring:n=3 --workers 2 --json";
    for done in [graphwire(&format!("{run} -vv")), finish(command(BINARY, run).env("RUST_LOG", "debug"), "")]
    {
        done.report(0);
        assert_eq!(done.stderr.matches("received a part").count(), 2, "{}", done.stderr);
    }
}

#[test]
fn a_reader_that_leaves_early_is_no_failure() {
    let mut child = command(BINARY, "run echo gen:path:n=20000 --json").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

/// Making the script builds every command, which is also when clap checks that no two options clash.
#[test]
fn a_shell_completes_protocols_and_their_options() {
    let script = graphwire("completions fish").stdout;
    assert!(script.contains("blocking-flow") && script.contains("-l hops"), "{script}");
}
