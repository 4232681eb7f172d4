use serde_json::Value;

use crate::{graphwire, report};

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

#[test]
fn the_running_threads_finish_both_objects_within_the_bounds() {
    let report = report("wait-free --threads 5 --stalled 3 --operations 200 --seed 7");
    assert_eq!((number(&report["schema"]), report["status"].as_str()), (1, Some("ok")));
    for object in ["queue", "counter"] {
        let (stalls, metrics) =
            (report["result"][object]["stalls"].as_array().unwrap(), &report["metrics"][object]);
        assert_eq!(stalls.len(), 3);
        let before_stalling: u64 = stalls.iter().map(|stall| number(&stall["operation"])).sum();
        assert_eq!(number(&metrics["operations"]), 2 * 200 + before_stalling);
        assert!(metrics["mean_steps"].as_f64() <= metrics["most_steps"].as_f64());
        assert!(number(&metrics["most_cells"]) > 5 + 3, "each stalled thread keeps cells from reuse");
    }
    let bounds = report["bounds"].as_array().unwrap();
    assert!(bounds.len() == 4 && bounds.iter().all(|row| number(&row["measured"]) <= number(&row["bound"])));
    assert_eq!((bounds[1]["quantity"].as_str(), number(&bounds[1]["bound"])), (Some("most_cells"), 120));
    let queue = &report["result"]["queue"];
    assert!((1..=number(&queue["enqueued"])).contains(&number(&queue["dequeued"])));
}

#[test]
fn all_threads_but_one_can_stall_in_their_only_operation_at_every_stage() {
    let report = report("wait-free --object counter --threads 16 --stalled 15 --operations 1");
    let stalls = report["result"]["counter"]["stalls"].as_array().unwrap();
    assert!(stalls.len() == 15 && stalls.iter().all(|stall| number(&stall["step"]) > 1));
    for stage in ["allocating", "appending", "computing", "freeing"] {
        assert!(stalls.iter().any(|stall| stall["stage"] == stage), "{stage}");
    }
    assert!(report["result"]["queue"].is_null());
}

#[test]
fn the_seed_fixes_the_operations() {
    let sum = |seed| {
        let report = report(&format!("wait-free --object counter --operations 100 --seed {seed}"));
        number(&report["result"]["counter"]["value"])
    };
    assert_eq!(sum(1), sum(1));
    assert_ne!(sum(1), sum(2));
}

#[test]
fn the_summary_sets_steps_and_cells_beside_their_bounds() {
    let done = graphwire("wait-free --threads 1 --operations 20");
    let words = done.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in [
        "0 stalled",
        "object queue verified",
        "object counter",
        "mean steps",
        "most cells 2 <= 4",
        "ours; the thesis has none",
        "sticky bits 55,",
    ] {
        assert!(words.contains(part), "{part} in {words}");
    }
    assert_eq!((done.code, done.stderr.as_str()), (Some(0), ""));
}

#[test]
fn options_past_their_limits_are_refused() {
    for (options, message) in [
        ("--object stack", "queue, counter"),
        ("--threads 0", "1..=64"),
        ("--threads 65", "1..=64"),
        ("--operations 0", "1..=10000000"),
        ("--stalled -1", "--stalled"),
        ("--stalled 4", "must be less than --threads, which is 4"),
        ("--threads 64 --operations 10000000", "640,000,000 operations, and the limit is 10,000,000"),
    ] {
        graphwire(&format!("wait-free {options}")).assert_refused(message);
    }
}

#[test]
#[cfg(unix)]
fn ctrl_c_ends_a_long_run_with_no_report() {
    use crate::support::{Running, signal};
    let run =
        Running::until(crate::BINARY, "wait-free --threads 2 --operations 5000000", "starting the threads");
    signal(run.coordinator.id(), rustix::process::Signal::INT);
    let done = run.end();
    assert_eq!((done.code, done.stdout.as_str()), (Some(130), ""));
}

#[test]
fn the_summary_counts_what_went_through_the_queue() {
    let summary = graphwire("wait-free --object queue --threads 1 --operations 1").stdout;
    assert!(summary.contains("1, with 1 enqueued and 0 dequeued"), "{summary}");
}
