use graphwire_graph::{Rng, Topology};
use graphwire_protocols::layers::synchronizer::{Rounds, Synchronizer};
use graphwire_protocols::layers::{Termination, WakeUp};
use graphwire_runtime::{Context, Port};

use super::{Case, assert_rounds};
use crate::support::{connected, every_engine, first_is_root, random, seeds};

/// All that it hears, and when and in what order, decides what it sends and when it halts.
#[derive(Debug)]
struct Chatter {
    state: u64,
    rounds: u64,
}

impl Chatter {
    fn hear(&mut self, inbox: &[(Port, u64)]) {
        self.rounds += 1;
        let mix =
            |state: u64, &(port, value): &(Port, u64)| Rng::new(state ^ value).bits() ^ port.index() as u64;
        self.state = inbox.iter().fold(Rng::new(self.state).bits(), mix);
    }

    fn say(&self, degree: usize) -> Vec<(Port, u64)> {
        let mut rng = Rng::new(self.state);
        (0..rng.index(degree + degree.min(1) + 1))
            .map(|_| (Port::new(rng.index(degree)), rng.bits()))
            .collect()
    }
}

impl Rounds for Chatter {
    const NAME: &'static str = "chatter";
    type Input = u64;
    type Message = u64;
    type Output = (u64, u64);

    fn start(state: u64, ctx: &mut impl Context<u64>) -> Self {
        let vertex = Self { state, rounds: 0 };
        vertex.say(ctx.degree()).into_iter().for_each(|(to, value)| ctx.send(to, value));
        vertex
    }

    fn round(&mut self, inbox: &[(Port, u64)], ctx: &mut impl Context<u64>) {
        self.hear(inbox);
        self.say(ctx.degree()).into_iter().for_each(|(to, value)| ctx.send(to, value));
    }

    fn has_halted(&self) -> bool {
        self.state.is_multiple_of(7)
    }

    fn finish(self) -> (u64, u64) {
        (self.state, self.rounds)
    }
}

/// The outputs and the number of messages when all vertices move together.
fn lock_step(topology: &Topology, seed: u64) -> (Vec<(u64, u64)>, u64) {
    let mut states =
        Vec::from_iter(topology.vertices().map(|at| Chatter { state: seed + at.index() as u64, rounds: 0 }));
    let (mut running, mut sent) = (Vec::from_iter(topology.vertices()), 0);
    while !running.is_empty() {
        let mut inboxes = vec![Vec::new(); states.len()];
        for &vertex in &running {
            for (port, value) in states[vertex.index()].say(topology.degree(vertex)) {
                let link = topology.link(vertex, port);
                inboxes[link.neighbour.index()].push((link.back, value));
                sent += 1;
            }
        }
        running.retain(|vertex| !states[vertex.index()].has_halted());
        for vertex in running.iter().map(|vertex| vertex.index()) {
            inboxes[vertex].sort_by_key(|&(port, _)| port);
            states[vertex].hear(&inboxes[vertex]);
        }
    }
    (states.into_iter().map(Chatter::finish).collect(), sent)
}

#[test]
fn every_schedule_gives_the_lock_step_run_at_one_pulse_a_port_and_round() {
    for seed in seeds(20) {
        let topology = Case::any(&mut Rng::new(seed)).topology;
        let (expected, sent) = lock_step(&topology, seed);
        // A vertex pulses at the start and after each round, until it or the neighbour has halted.
        let rounds = |at: usize| expected[at].1;
        let pulses: u64 = topology
            .vertices()
            .flat_map(|at| topology.links(at).iter().map(move |link| (at.index(), link.neighbour.index())))
            .map(|(from, to)| rounds(from).min(rounds(to)) + 1)
            .sum();
        for runner in every_engine(seed).into_iter().chain((1..=10).map(|more| random(seed + 100 * more))) {
            let run = runner.run::<Synchronizer<Chatter>>(&topology, |at| seed + at.index() as u64).unwrap();
            assert_eq!(run.outputs, expected, "seed {seed}");
            assert_eq!((run.metrics.layer("chatter"), run.metrics.layer("synchronizer")), (sent, pulses));
            assert_rounds(&run.metrics, (0..expected.len()).map(rounds).max().unwrap() + 1);
        }
    }
}

#[test]
fn it_runs_under_termination_detection() {
    for seed in seeds(10) {
        let topology = connected(&mut Rng::new(seed), 20);
        for runner in every_engine(seed) {
            let run = runner.run::<Termination<WakeUp<Synchronizer<Chatter>>>>(&topology, |at| {
                (first_is_root(at), (first_is_root(at), seed + at.index() as u64))
            });
            assert_eq!(run.unwrap().outputs, lock_step(&topology, seed).0, "seed {seed}");
        }
    }
}
