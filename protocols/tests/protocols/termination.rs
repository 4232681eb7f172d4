//! The engine fails a run whose announcement is early or missing, so a run that ends well had neither.

use graphwire_graph::Rng;
use graphwire_protocols::echo::Echo;
use graphwire_protocols::gossip::Gossip;
use graphwire_protocols::layers::termination::Phases;
use graphwire_protocols::layers::{Termination, WakeUp};
use graphwire_runtime::{Cause, Context, Message, Port, Protocol, Role};
use serde::{Deserialize, Serialize};

use crate::support::{connected, every_engine, first_is_root, random, seeds, sync, topology};

const PHASES: u32 = 3;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Spark {
    phase: u32,
    fuel: u32,
}

impl Message for Spark {}

/// A random branching process, some of whose sends are deferred. Its output is the phases that it saw.
#[derive(Debug)]
struct Fire {
    rng: Rng,
    smouldering: Vec<Spark>,
    seen: Vec<u32>,
    started: u32,
}

impl Fire {
    fn spread(&mut self, Spark { phase, fuel }: Spark, ctx: &mut impl Context<Spark>) {
        if fuel > 0 && ctx.degree() > 0 {
            for _ in 0..1 + self.rng.below(2) {
                let fuel = self.rng.below(fuel.into()) as u32;
                ctx.send(Port::new(self.rng.index(ctx.degree())), Spark { phase, fuel });
            }
        }
    }
}

impl Protocol for Fire {
    const NAME: &'static str = "fire";
    type Input = u64;
    type Message = Spark;
    type Output = (u32, Vec<u32>);

    fn start(seed: u64, ctx: &mut impl Context<Spark>) -> Self {
        let rng = Rng::new(seed << 8 | ctx.id().index() as u64);
        Self { rng, smouldering: Vec::new(), seen: Vec::new(), started: 0 }
    }

    fn receive(&mut self, _: Port, spark: Spark, ctx: &mut impl Context<Spark>) {
        self.seen.push(spark.phase);
        if self.rng.below(3) == 0 {
            self.smouldering.push(spark);
            ctx.defer();
        } else {
            self.spread(spark, ctx);
        }
    }

    fn resume(&mut self, ctx: &mut impl Context<Spark>) {
        std::mem::take(&mut self.smouldering).into_iter().for_each(|spark| self.spread(spark, ctx));
    }

    fn finish(self) -> (u32, Vec<u32>) {
        (self.started, self.seen)
    }
}

impl Phases<Self> for Fire {
    fn next(initiator: &mut Self, ctx: &mut impl Context<Spark>) {
        if initiator.started < PHASES {
            initiator.started += 1;
            initiator.spread(Spark { phase: initiator.started, fuel: 200 }, ctx);
        }
    }
}

#[test]
fn detection_is_never_early_or_missing_phase_after_phase() {
    for seed in seeds(400) {
        let graph = connected(&mut Rng::new(seed), 12);
        let runners = if seeds(20).contains(&seed) { every_engine(seed) } else { vec![random(seed)] };
        for runner in runners {
            let run = runner
                .run::<Termination<Fire, Fire>>(&graph, |vertex| (first_is_root(vertex), seed))
                .unwrap();
            assert_eq!(run.metrics.layer("termination"), run.metrics.layer("fire"), "seed {seed}");
            assert!(run.outputs.iter().all(|(_, seen)| seen.is_sorted()), "seed {seed}: phases overlapped");
            assert!(graph.link_count() == 0 || run.outputs[0].0 == PHASES, "seed {seed}: a phase is missing");
        }
    }
}

#[test]
fn it_wraps_a_protocol_that_announces_for_itself() {
    for runner in every_engine(1) {
        let roles = |vertex| (first_is_root(vertex), first_is_root(vertex));
        let run = runner.run::<Termination<Echo>>(&topology("complete:n=6"), roles).unwrap();
        assert_eq!(run.metrics.by_layer, [("echo".into(), 30), ("termination".into(), 30)].into());
    }
}

#[test]
fn with_a_wake_up_it_wraps_a_protocol_that_starts_everywhere() {
    for seed in seeds(10) {
        let graph = connected(&mut Rng::new(seed), 12);
        let bare = sync().run::<Gossip>(&graph, |_| 4).unwrap();
        for runner in every_engine(seed) {
            let input = |vertex| (first_is_root(vertex), (first_is_root(vertex), 4));
            let run = runner.run::<Termination<WakeUp<Gossip>>>(&graph, input).unwrap();
            assert_eq!((&run.outputs, run.metrics.layer("gossip")), (&bare.outputs, bare.metrics.messages));
            assert_eq!(
                run.metrics.layer("wake-up") as usize,
                2 * graph.link_count() + 1 - graph.vertex_count()
            );
        }
    }
}

#[test]
fn a_second_initiator_is_refused() {
    let failure =
        sync().run::<Termination<Gossip>>(&topology("path:n=2"), |vertex| (first_is_root(vertex), 1));
    assert!(
        matches!(failure.unwrap_err().cause, Cause::Panicked { message, .. } if message.contains("WakeUp"))
    );
}

#[test]
fn without_an_initiator_the_run_stalls() {
    let failure = sync().run::<Termination<Fire>>(&topology("path:n=2"), |_| (Role::Member, 0));
    assert_eq!(failure.unwrap_err().cause, Cause::Stalled { waiting: Vec::new() });
}
