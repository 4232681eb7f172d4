//! The time of a message on each engine, beside its peers.
//!
//! `cargo bench --bench messages` runs every contest, and `-- gossip`, `token`, `protocols`, `scale` or
//! `delays` one.

mod by_hand;
mod dataflow;
mod ours;
#[path = "../support/mod.rs"]
mod support;
mod tasks;

use std::time::Duration;

use graphwire::Worker;
use graphwire::graph::{Topology, generate};
use serde::{Deserialize, Serialize};
use support::{Result, median, peak_resident_bytes};

const ROUNDS: u64 = 25;
const HOPS: u64 = 50_000;

const TORUS: &str = "torus:rows=316,cols=316";
const RANDOM: &str = "regular:n=99856,degree=4";
const LAYERED: &str = "layered:layers=316,width=316";

/// Timely runs both ways, and is compared at its better.
const TIMELY_THREADS: &[&str] = &["timely threads, spinning", "timely threads, parking"];
const TIMELY_PROCESSES: &[&str] = &["timely processes, spinning", "timely processes, parking"];

/// A contestant, a workload and a graph.
type Heat = [&'static str; 3];

type Contest = fn() -> Result<()>;

struct Outcome {
    time: Duration,
    messages: u64,
    checksum: u64,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Sample {
    nanoseconds: f64,
    bytes: f64,
    checksum: u64,
}

fn main() -> Result<()> {
    if let Some(worker) = Worker::from_environment() {
        return Ok(worker.serve(ours::programs())?);
    }
    if let Some([contestant, workload, graph]) = support::measurement().as_deref() {
        println!("{}", serde_json::to_string(&measure(contestant, workload, graph)?)?);
        return Ok(());
    }
    let chosen: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let contests: [(_, Contest); 5] = [
        ("gossip", gossip),
        ("token", token),
        ("protocols", protocols),
        ("scale", scale),
        ("delays", delays),
    ];
    let mut contests =
        contests.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|one| one == name));
    contests.try_for_each(|(_, contest)| contest())
}

fn gossip() -> Result<()> {
    let pairs = [
        ("channels", TIMELY_THREADS),
        ("channels", &["tokio tasks"]),
        ("tcp", TIMELY_PROCESSES),
        ("sim", &["bare queue"]),
        ("per-vertex", &["tokio tasks"]),
    ];
    beside_peers(&pairs, "gossip", &[TORUS, RANDOM])
}

fn token() -> Result<()> {
    beside_peers(&[("channels", TIMELY_THREADS), ("tcp", TIMELY_PROCESSES)], "token", &["ring:n=1000"])
}

fn beside_peers(
    pairs: &[(&'static str, &[&'static str])],
    workload: &'static str,
    graphs: &[&'static str],
) -> Result<()> {
    let mut contestants: Vec<_> =
        pairs.iter().flat_map(|(ours, peers)| [ours].into_iter().chain(*peers)).copied().collect();
    contestants.sort_unstable();
    contestants.dedup();
    let mut speeds = vec![1.0; pairs.len()];
    for &graph in graphs {
        let heats: Vec<_> = contestants.iter().map(|&contestant| [contestant, workload, graph]).collect();
        let times = race(&heats, 7)?;
        let time = |name| times[contestants.partition_point(|&other| other < name)];
        for (speed, &(ours, peers)) in speeds.iter_mut().zip(pairs) {
            *speed *= peers.iter().map(|&peer| time(peer)).fold(f64::INFINITY, f64::min) / time(ours);
        }
    }
    for (speed, (ours, peers)) in speeds.into_iter().zip(pairs) {
        let (mean, peer) =
            (speed.powf(1.0 / graphs.len() as f64), peers[0].split(',').next().unwrap_or_default());
        println!("{ours} is {mean:.2} times as fast as {peer}");
    }
    Ok(())
}

fn protocols() -> Result<()> {
    let loads = [
        ["gossip", TORUS],
        ["gossip", RANDOM],
        ["color", TORUS],
        ["color", RANDOM],
        ["blocking-flow", LAYERED],
    ];
    let times = race(&loads.map(|[workload, graph]| ["channels", workload, graph]), 7)?;
    let [gossip, color] = [0, 2].map(|at| (times[at] * times[at + 1]).sqrt());
    println!(
        "color takes {:.2} times gossip's time, and blocking-flow {:.2}",
        color / gossip,
        times[4] / gossip
    );
    Ok(())
}

fn scale() -> Result<()> {
    let tori = ["torus:rows=1000,cols=1000", "torus:rows=3163,cols=3163"];
    for sizes in [tori, ["regular:n=1000000,degree=4", "regular:n=10000000,degree=4"]] {
        let times = race(&sizes.map(|graph| ["channels", "gossip", graph]), 5)?;
        println!("the time grows {:.2} times", times[1] / times[0]);
    }
    Ok(())
}

fn delays() -> Result<()> {
    let schedules =
        ["sim", "random", "exponential", "heavy-tailed", "newest-first", "priorities", "starve", "lossy"];
    let times = race(&schedules.map(|schedule| [schedule, "gossip", TORUS]), 3)?;
    for (schedule, time) in schedules.iter().zip(&times).skip(1) {
        println!("{schedule} takes {:.1} times as long as synchronous rounds", time / times[0]);
    }
    Ok(())
}

/// Runs the heats in turn, prints their medians, and returns those of the time.
fn race(heats: &[Heat], repeats: usize) -> Result<Vec<f64>> {
    let mut samples = Vec::new();
    for heat in heats.iter().cycle().take(repeats * heats.len()) {
        samples.push((heat, support::measure::<Sample>(heat)?));
    }
    println!("\n{:<72}{:>13}{:>16}", format!("medians of {repeats}"), "ns a message", "bytes a vertex");
    let summarize = |heat @ [contestant, workload, graph]: &Heat| {
        let own = || samples.iter().filter(|sample| sample.0 == heat).map(|sample| sample.1);
        let mut sums =
            samples.iter().filter(|sample| sample.0[1..] == heat[1..]).map(|sample| sample.1.checksum);
        assert!(sums.all(|sum| own().all(|own| own.checksum == sum)), "{heat:?} has another answer");
        let (time, bytes) = (median(own().map(|own| own.nanoseconds)), median(own().map(|own| own.bytes)));
        let is_alone = *contestant != "tcp" && !contestant.contains("processes") && *workload != "token";
        let bytes = if is_alone { format!("{bytes:.0}") } else { String::new() };
        println!("{contestant:<28}{workload:<15}{graph:<29}{time:>13.2}{bytes:>16}");
        time
    };
    Ok(heats.iter().map(summarize).collect())
}

/// The memory is the process's peak, with the graph and its topology.
fn measure(contestant: &str, workload: &str, graph: &str) -> Result<Sample> {
    let resident_before = peak_resident_bytes();
    let graph = generate::from_spec(graph)?;
    let topology = Topology::simple(&graph);
    let parks = contestant.ends_with("parking");
    let Outcome { time, messages, checksum } = match (contestant.split(',').next(), workload) {
        (Some("bare queue"), "gossip") => by_hand::bare::<by_hand::Gossip>(&topology),
        (Some("tokio tasks"), "gossip") => tasks::gossip(&topology)?,
        (Some("timely threads"), "gossip") => dataflow::threads::<by_hand::Gossip>(topology, parks)?,
        (Some("timely threads"), "token") => dataflow::threads::<by_hand::Token>(topology, parks)?,
        (Some("timely processes"), "gossip") => dataflow::processes::<by_hand::Gossip>(topology, parks)?,
        (Some("timely processes"), "token") => dataflow::processes::<by_hand::Token>(topology, parks)?,
        _ => ours::run(contestant, workload, &graph, &topology)?,
    };
    let bytes = (peak_resident_bytes() - resident_before) / graph.vertex_count() as f64;
    Ok(Sample { nanoseconds: time.as_secs_f64() * 1e9 / messages as f64, bytes, checksum })
}

fn gossip_messages(topology: &Topology) -> u64 {
    2 * topology.link_count() as u64 * ROUNDS
}
