//! Two operations that cross: the second starts during the first, and outlasts it. So it is held up in the
//! middle of helping, while the cell that it helps is reused.

use std::cell::Cell;
use std::rc::Rc;

use graphwire_solvers::wait_free::{Stage, Universal};

use super::history::History;
use super::objects::{Digest, assert_within_limits};
use super::scheduler::Thread;

/// A thread with one operation, which takes only the steps that it is given, counted from the start of a stage.
struct SteppedThread {
    left: Rc<Cell<u64>>,
    thread: Thread,
}

impl SteppedThread {
    fn new(mut handle: Universal<Digest>, from: Stage, history: &History) -> Self {
        let (left, history) = (Rc::new(Cell::new(0)), history.clone());
        let given = Rc::clone(&left);
        let thread = Thread::new(Box::new(move |switch| {
            let before_step = |stage| {
                if stage >= from {
                    while given.get() == 0 {
                        switch();
                    }
                    given.set(given.get() - 1);
                }
            };
            history.record(1, || handle.apply_observed(1, before_step));
            assert_within_limits(&handle);
        }));
        Self { left, thread }
    }

    /// Returns whether the operation is still unfinished.
    fn advance(&mut self, steps: u64) -> bool {
        self.left.set(steps);
        self.thread.resume()
    }

    fn finish(mut self) {
        assert!(!self.advance(u64::MAX));
    }
}

/// The first operation lets the second take some steps of a stage, after taking some of its own. Returns the
/// first's handle when it has finished, and the second as it was left.
fn cross(
    stage: Stage,
    earlier: u32,
    steps: [u64; 2],
    history: &History,
) -> (Universal<Digest>, SteppedThread) {
    let [mut first, second] = Universal::handles(Digest::default(), 2).unwrap().try_into().unwrap();
    (0..earlier).for_each(|_| history.record(0, || first.apply(0)));
    let (mut second, mut taken) = (SteppedThread::new(second, stage, history), 0);
    let before_step = |current| {
        if current >= stage {
            if taken == steps[0] {
                second.advance(steps[1]);
            }
            taken += 1;
        }
    };
    history.record(2, || first.apply_observed(2, before_step));
    (first, second)
}

#[test]
fn appends_that_cross_at_any_two_steps_are_linearizable() {
    // Enough for an append alone, and for one that helps.
    const STEPS: [u64; 2] = [60, 90];
    for case in 0..STEPS[0] * STEPS[1] {
        let history = History::default();
        let steps = [case / STEPS[1], case % STEPS[1]];
        // These vary which cells are where, and what has become of them when the second goes on.
        let (earlier, later) = (steps[0] as u32 % 4, 2 + steps[0] as u32 % 5);
        let (mut first, second) = cross(Stage::Appending, earlier, steps, &history);
        (0..later).for_each(|operation| history.record(operation, || first.apply(operation)));
        second.finish();
        history.record(3, || first.apply(3));
        history.assert_linearizable::<Digest>();
    }
}

/// Each cell that the helper wins is claimed at once, so a search for one that stays unclaimed would never end.
#[test]
fn a_helper_that_is_overtaken_at_every_step_finishes() {
    // The first has only announced, and the second is partway through its search on the first's behalf.
    let (mut first, mut second) = cross(Stage::Allocating, 0, [1, 150], &History::default());
    let mut steps = 0..first.limits().steps;
    while second.advance(1) {
        assert!(steps.next().is_some(), "the helper starves");
        first.apply(0);
    }
    second.finish();
}
