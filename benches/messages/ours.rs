//! The workloads on graphwire, with every meter on.

use graphwire::graph::{Graph, Network, Topology};
use graphwire::protocols::flow::{self, BlockingFlow};
use graphwire::protocols::gossip::Gossip;
use graphwire::protocols::layers::Reliable;
use graphwire::protocols::symmetry::{DegreeColoring, Identity};
use graphwire::protocols::token::Token;
use graphwire::{Cluster, Conditions, Engine, Partition, Program, Run, Runner, Schedule, Shards, VertexId};

use crate::by_hand::checksum;
use crate::support::Result;
use crate::{HOPS, Outcome, ROUNDS};

/// What the `tcp` engine's workers run.
pub fn programs() -> Vec<Program> {
    vec![Program::of::<Gossip>(), Program::of::<Token>()]
}

pub fn run(engine: &str, workload: &str, graph: &Graph, topology: &Topology) -> Result<Outcome> {
    let runner = Runner::new(match engine {
        "channels" => Engine::Channels(Shards::Count(2.try_into()?)),
        "per-vertex" => Engine::Channels(Shards::PerVertex),
        "sim" | "lossy" => Engine::Sim(Schedule::Sync),
        "random" => Engine::Sim(Schedule::Random { seed: 0 }),
        "exponential" => Engine::Sim(Schedule::Exponential { seed: 0 }),
        "heavy-tailed" => Engine::Sim(Schedule::HeavyTailed { seed: 0 }),
        "newest-first" => Engine::Sim(Schedule::NewestFirst),
        "priorities" => Engine::Sim(Schedule::Priorities { seed: 0 }),
        "starve" => Engine::Sim(Schedule::StarveVertex(VertexId::new(0))),
        "tcp" => Engine::Tcp(Cluster::local(2.try_into()?, std::env::current_exe()?, ["worker"])),
        other => return Err(format!("{other} cannot run {workload}").into()),
    });
    Ok(match workload {
        "gossip" if engine == "lossy" => {
            let mut conditions = Conditions::default();
            conditions.drop = 0.1;
            outcome(runner.conditions(conditions).run::<Reliable<Gossip>>(topology, |_| ROUNDS)?, |value| {
                value
            })
        }
        "gossip" => outcome(runner.run::<Gossip>(topology, |_| ROUNDS)?, |value| value),
        "token" => {
            let runner = runner.partition(Partition::RoundRobin);
            outcome(runner.run::<Token>(topology, |vertex| (vertex.index() == 0).then_some(HOPS))?, u64::from)
        }
        "color" => {
            let bits = topology.vertex_count().next_power_of_two().ilog2();
            let run =
                runner.run::<DegreeColoring>(topology, |vertex| Identity::new(vertex.index() as u64, bits));
            outcome(run?, u64::from)
        }
        _ => {
            let network = Network::new(graph)?;
            let run =
                runner.run::<BlockingFlow>(topology, |vertex| flow::input(graph, topology, &network, vertex));
            // Which blocking flow it finds depends on the timing.
            outcome(run?, |_| 0)
        }
    })
}

fn outcome<O>(run: Run<O>, digest: impl Fn(O) -> u64) -> Outcome {
    let checksum = checksum(run.outputs.into_iter().map(digest));
    Outcome { time: run.metrics.run_time, messages: run.metrics.messages, checksum }
}
