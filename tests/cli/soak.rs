//! Runs on loopback, each with a worker killed at a seeded moment.

use std::os::unix::process::CommandExt;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use graphwire::graph::Rng;
use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use serde_json::Value;

use crate::support::{Running, command, seeds};
use crate::{BINARY, report};

const WORKERS: usize = 3;

/// A run that takes this long has hung.
const PATIENCE: Duration = Duration::from_secs(60);

/// Each job, and what its report must share with that of an undisturbed run.
const JOBS: [(&str, &[&str]); 2] = [
    ("run gossip gen:torus:rows=20,cols=20 --rounds 10", &["/result", "/metrics/by_kind", "/metrics/bits"]),
    ("run max-flow examples/pipeline.max", &["/result/value", "/result/cut"]),
];

/// The log event that opens each stage, and the most microseconds between it and the kill.
const STAGES: [(&str, u64); 5] = [
    ("started a worker", 5_000),
    ("a worker has joined", 5_000),
    ("sending a part", 2_000),
    ("the workers are running", 20_000),
    ("the network is quiet", 500),
];

#[test]
fn a_worker_killed_at_any_moment_never_spoils_the_run() {
    let calm = JOBS.map(|(job, _)| report(job));
    let mut recovered = [0; STAGES.len()];
    let runs = seeds(20).count();
    for seed in 0..runs {
        let (job, stage) = (seed % JOBS.len(), seed % STAGES.len());
        let shaken = shake(JOBS[job].0, STAGES[stage], seed as u64);
        for field in JOBS[job].1 {
            assert_eq!(shaken.pointer(field).unwrap(), calm[job].pointer(field).unwrap(), "seed {seed}");
        }
        // A kill can come too late to matter.
        let recoveries = shaken["metrics"]["recoveries"].as_u64().unwrap();
        assert!(recoveries <= 1, "seed {seed}: one kill made {recoveries} recoveries");
        recovered[stage] += recoveries as usize;
    }
    println!("recoveries by stage: {recovered:?}");
    assert!(recovered.iter().sum::<usize>() >= runs / 2, "recoveries by stage: {recovered:?}");
}

/// The report of a run that loses a worker soon after `cue`. It must blame no other, and leave no process.
fn shake(job: &str, (cue, most_delay): (&str, u64), seed: u64) -> Value {
    let mut rng = Rng::new(seed);
    let arguments = format!("{job} --workers {WORKERS} --json");
    let mut run = Running::start(command(BINARY, &arguments).process_group(0));
    let group = pid(run.coordinator.id());
    let (_alive, ended) = channel::<()>();
    thread::spawn(move || {
        if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            let _ = kill_process_group(group, Signal::KILL);
        }
    });

    run.await_line(cue);
    let victim = rng.index(WORKERS);
    while run.workers.len() <= victim {
        run.await_line("started a worker");
    }
    // The delay is part of the fault, and nothing waits for it to pass.
    thread::sleep(Duration::from_micros(rng.below(most_delay)));
    let _ = kill_process(pid(run.workers[victim]), Signal::KILL);

    run.coordinator.wait().unwrap();
    let had_strays = kill_process_group(group, Signal::KILL).is_ok();
    let done = run.end();
    assert_eq!(done.code, Some(0), "seed {seed} hung or failed: {}", done.stderr);
    assert!(!had_strays, "seed {seed} left a process");
    let blamed = format!("worker {} was lost", victim + 1);
    let report = done.report(0);
    assert_eq!(report["metrics"]["recoveries"], done.stderr.matches(&blamed).count(), "{}", done.stderr);
    report
}

fn pid(id: u32) -> Pid {
    Pid::from_raw(id as i32).unwrap()
}
