//! Steps, and the registers that are not sticky. Every access to shared memory is counted here first, which
//! is also where a test or an experiment can hold a processor up.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

/// The part of an operation that a step belongs to, in the order in which they come.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Getting a free cell, and one for each processor that is looking for one.
    Allocating,
    /// Appending the cell to the list, and the cell of each processor that is trying to.
    Appending,
    /// Computing the state and the response.
    Computing,
    /// Marking older cells, and freeing those that nobody needs.
    Freeing,
}

pub(super) type Observer<'a> = Option<&'a mut dyn FnMut(Stage)>;

/// One processor's steps in one call.
pub(super) struct Steps<'a> {
    pub processor: usize,
    pub taken: u64,
    pub stage: Stage,
    observer: Observer<'a>,
}

impl<'a> Steps<'a> {
    pub fn new(processor: usize, observer: Observer<'a>) -> Self {
        Self { processor, taken: 0, stage: Stage::Allocating, observer }
    }

    /// Comes before each access. Unoptimized, a call would cost as much as the access.
    #[inline(always)]
    pub fn take(&mut self) {
        self.taken += 1;
        if let Some(observer) = &mut self.observer {
            observer(self.stage);
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Flag(AtomicBool);

impl Flag {
    pub fn get(&self, steps: &mut Steps<'_>) -> bool {
        steps.take();
        self.0.load(SeqCst)
    }

    pub fn set(&self, value: bool, steps: &mut Steps<'_>) {
        steps.take();
        self.0.store(value, SeqCst);
    }
}

#[derive(Debug, Default)]
pub(super) struct Register(AtomicUsize);

impl Register {
    pub fn get(&self, steps: &mut Steps<'_>) -> usize {
        steps.take();
        self.0.load(SeqCst)
    }

    pub fn set(&self, value: usize, steps: &mut Steps<'_>) {
        steps.take();
        self.0.store(value, SeqCst);
    }
}

pub(super) fn defaults<T: Default>(count: usize) -> Box<[T]> {
    (0..count).map(|_| T::default()).collect()
}
