//! A lost message stalls the run, unless it made no difference.

use graphwire_graph::pseudoforest::orient;
use graphwire_graph::{Rng, VertexId};
use graphwire_protocols::symmetry::{
    DegreeColoring, MaximalMatching, Mis, PlanarColoring, PlanarMatching, PlanarMis, TreeColoring,
};
use graphwire_runtime::{Cause, Director, Protocol, World};

use super::Case;
use super::sets::assert_matching;
use crate::support::{seeds, sync};

/// Delivers in a random order that keeps each link's, and loses the message that reaches `deaf` when the
/// countdown is 0.
struct Loss {
    deaf: Option<VertexId>,
    countdown: i64,
}

impl Director for Loss {
    fn direct(&mut self, world: &mut World<'_>) -> Result<(), Cause> {
        let (mut rng, mut flights) = (Rng::new(1), Vec::new());
        loop {
            while let Some(vertex) = { world.deferred().next() } {
                world.resume(vertex)?;
            }
            world.take_sent(&mut flights);
            if flights.is_empty() {
                return Ok(());
            }
            let channel = flights[rng.index(flights.len())].channel;
            let flight = flights.remove(flights.iter().position(|flight| flight.channel == channel).unwrap());
            let is_deaf = Some(flight.to) == self.deaf;
            if is_deaf && self.countdown == 0 {
                world.discard(flight);
            } else {
                world.deliver(flight)?;
            }
            self.countdown -= i64::from(is_deaf);
        }
    }
}

/// The outputs of a run with no loss, and then of each run that lost a message of one vertex and ended.
fn survivors<P: Protocol>(case: &Case, input: &dyn Fn(VertexId) -> P::Input) -> Vec<Vec<P::Output>> {
    let deaf = case.graph.vertices().rfind(|at| (1..=8).contains(&case.degree(at.index())));
    let mut outputs = Vec::new();
    for lost in -1..60 {
        let mut loss = Loss { deaf, countdown: lost };
        match sync().direct::<P>(&case.topology, input, &mut loss) {
            Ok(run) => outputs.push(run.outputs),
            Err(failure) if lost >= 0 && matches!(failure.cause, Cause::Stalled { .. }) => {}
            Err(failure) => panic!("{failure}"),
        }
        // The vertex gets no more messages than that.
        if loss.countdown >= 0 {
            break;
        }
    }
    outputs
}

#[track_caller]
fn assert_alike<T: PartialEq>(outputs: &[T]) {
    assert!(outputs.iter().all(|output| *output == outputs[0]));
}

#[test]
fn a_lost_message_never_gives_a_wrong_answer() {
    for seed in seeds(2) {
        let case = Case::pseudoforest(&mut Rng::new(seed));
        let parents = orient(&case.graph, &case.topology).unwrap();
        assert_alike(&survivors::<TreeColoring>(&case, &|at| (case.identity(at), parents[at.index()])));

        let case = Case::any(&mut Rng::new(seed));
        assert_alike(&survivors::<DegreeColoring>(&case, &|at| case.identity(at)));
        assert_alike(&survivors::<Mis>(&case, &|at| case.identity(at)));
        assert_alike(&survivors::<PlanarColoring>(&case, &|at| (case.identity(at), case.n())));
        for mates in survivors::<MaximalMatching>(&case, &|at| case.identity(at)) {
            assert_matching(&case, &mates);
        }
        if seed == 0 {
            let case = Case::wheel(&mut Rng::new(seed), 8, 1);
            assert_alike(&survivors::<PlanarMis>(&case, &|at| (case.identity(at), case.n())));
            for mates in survivors::<PlanarMatching>(&case, &|at| (case.identity(at), case.n())) {
                assert_matching(&case, &Vec::from_iter(mates.into_iter().map(Option::unwrap)));
            }
        }
    }
}
