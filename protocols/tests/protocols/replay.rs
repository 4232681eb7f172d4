use graphwire_graph::{Network, Topology, generate};
use graphwire_protocols::flow::{self, MaxFlow, Merged};
use graphwire_protocols::layers::Reliable;
use graphwire_protocols::token::Token;
use graphwire_runtime::{Cause, Protocol, Recorder, Replay, Role, Runner};

use crate::support::{every_engine, every_schedule, hostile, seeds, sync, topology};

fn repeats<P: Protocol<Input = (Role, flow::Input), Output = flow::Output>>(runner: Runner, seed: u64) {
    let graph = generate::from_spec(&format!("layered:layers=4,width=4,seed={seed}")).unwrap();
    let (topology, network) = (Topology::per_edge(&graph), Network::new(&graph).unwrap());
    let input = |vertex| flow::input(&graph, &topology, &network, vertex);
    let recorder = Recorder::default();
    let live = runner.clone().record(recorder.clone()).run::<P>(&topology, input).unwrap();
    let recording = recorder.take().unwrap();
    let again = sync().direct::<P>(&topology, input, &mut Replay::new(&recording)).unwrap();
    let essence = |run: graphwire_runtime::Run<_>| {
        let metrics = run.metrics;
        (
            run.outputs,
            metrics.by_kind,
            metrics.bits,
            metrics.depth,
            metrics.loads,
            metrics.rounds.filter(|_| recording.timed),
        )
    };
    assert_eq!(essence(again), essence(live.clone()), "{runner:?}");
    if recording.timed {
        assert_eq!(
            essence(runner.run::<P>(&topology, input).unwrap()),
            essence(live),
            "recording changed the run"
        );
    }
}

#[test]
fn a_run_on_any_engine_repeats_exactly() {
    for seed in seeds(2) {
        every_engine(seed)
            .into_iter()
            .chain(every_schedule(seed))
            .for_each(|runner| repeats::<MaxFlow<Merged>>(runner, seed));
    }
}

#[test]
fn so_does_one_with_timers_losses_and_copies() {
    for seed in seeds(1) {
        let faulty = every_schedule(seed).map(|runner| runner.conditions(hostile(seed)));
        faulty
            .into_iter()
            .chain(every_engine(seed))
            .for_each(|runner| repeats::<Reliable<MaxFlow<Merged>>>(runner, seed));
    }
}

#[test]
fn a_protocol_that_has_changed_diverges_at_its_first_different_step() {
    let (ring, recorder) = (topology("ring:n=3"), Recorder::default());
    let from = |root: usize, hops: u64| {
        move |vertex: graphwire_graph::VertexId| (vertex.index() == root).then_some(hops)
    };
    sync().record(recorder.clone()).run::<Token>(&ring, from(0, 9)).unwrap();
    let recording = recorder.take().unwrap();
    for (input, reason) in [
        (from(0, 8), "is now sent another message: Hop(7)"),
        (from(1, 9), "waits for a message that is no longer sent"),
    ] {
        let cause = sync().direct::<Token>(&ring, input, &mut Replay::new(&recording)).unwrap_err().cause;
        assert!(
            matches!(&cause, Cause::Diverged { step: 0, reason: found, .. } if found == reason),
            "{cause}"
        );
    }
}
