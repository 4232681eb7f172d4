//! The universal construction under seeded schedules.

use graphwire_graph::Rng;
use graphwire_solvers::wait_free::{Stage, Universal};

use super::history::History;
use super::objects::{Digest, Object, Queue, assert_within_limits};
use super::scheduler::{Priorities, Random, Scheduler, Thread, explore, interleave};

/// A thread that makes `operations` calls. A switch costs far more than a step, so it offers one at
/// random steps only, more or less often in each stage. Now and then it sleeps through many of them, since
/// a cell is reused under a processor only while the others get through several operations.
fn start<S: Object>(mut handle: Universal<S>, operations: u32, seed: u64, history: &History) -> Thread {
    let (mut rng, history) = (Rng::new(seed), history.clone());
    let gaps = [[64, 256], [4, 32], [4, 32], [8, 64]].map(|gaps| gaps[rng.index(2)]);
    Thread::new(Box::new(move |switch| {
        let (mut current, mut left) = (Stage::Freeing, 0);
        for count in 0..operations {
            let operation = (count * 64 + handle.processor() as u32) * 2 + rng.below(2) as u32;
            let before_step = |stage| {
                if stage != current || left == 0 {
                    (current, left) = (stage, 1 + rng.below(2 * gaps[stage as usize]));
                }
                left -= 1;
                if left == 0 {
                    (0..if rng.below(64) == 0 { rng.below(128) } else { 1 }).for_each(|_| switch());
                }
            };
            history.record(operation, || handle.apply_observed(operation, before_step));
        }
        assert_within_limits(&handle);
    }))
}

/// All processors make their calls at once, with other seeds in each schedule.
fn contend<S: Object>(scheduler: &mut dyn Scheduler, processors: usize, operations: u32) {
    explore(scheduler, &|scheduler, number| {
        let history = History::default();
        let handles = Universal::handles(S::default(), processors).unwrap().into_iter();
        let seeded = handles.zip(number * processors as u64..);
        interleave(
            seeded.map(|(handle, seed)| start(handle, operations, seed, &history)).collect(),
            scheduler,
        );
        history.assert_linearizable::<S>();
    });
}

#[test]
fn histories_are_linearizable_under_random_schedules() {
    contend::<Digest>(&mut Random::new(1, 200), 2, 12);
    contend::<Queue>(&mut Random::new(2, 100), 3, 6);
    contend::<Digest>(&mut Random::new(3, 40), 4, 6);
}

#[test]
fn histories_are_linearizable_under_pct_schedules() {
    contend::<Queue>(&mut Priorities::new(1, 8, 200), 2, 10);
    contend::<Digest>(&mut Priorities::new(2, 20, 100), 3, 8);
}

/// Stops the last processor at this step of an operation, while the others make enough calls to reuse cells.
/// Only when they have finished and been checked does it go on. Returns whether there was such a step.
fn stop_at(stop: u64, processors: usize, earlier: u32) -> bool {
    let history = History::default();
    let mut others = Universal::handles(Digest::default(), processors).unwrap();
    let mut stopped = others.pop().unwrap();
    (0..earlier).for_each(|operation| history.record(operation, || stopped.apply(operation)));
    let mut step = 0;
    history.record(u32::MAX, || {
        stopped.apply_observed(u32::MAX, |_| {
            if step == stop {
                let threads: Vec<_> = others.drain(..).map(|other| start(other, 4, stop, &history)).collect();
                interleave(threads, &mut Random::new(stop, 1));
                history.assert_linearizable::<Digest>();
            }
            step += 1;
        })
    });
    history.record(0, || stopped.apply(0));
    history.assert_linearizable::<Digest>();
    assert_within_limits(&stopped);
    step > stop
}

#[test]
fn the_others_finish_whichever_step_one_is_stopped_at() {
    // With earlier operations, the stopped one also has a cell to free.
    for (processors, earlier) in [(2, 0), (2, 4), (3, 5)] {
        let mut alone = Universal::handles(Digest::default(), processors).unwrap().pop().unwrap();
        (0..earlier).for_each(|operation| _ = alone.apply(operation));
        let mut steps = 0;
        alone.apply_observed(0, |_| steps += 1);

        assert!((0..steps).all(|stop| stop_at(stop, processors, earlier)));
    }
}
