//! Watching and stopping a run from another thread.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// A handle on a run. Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    delivered: AtomicU64,
    cancelled: AtomicBool,
    parent: Option<Monitor>,
}

impl Monitor {
    /// A monitor for some of the runs that `parent` watches. Cancelling it leaves the others be.
    pub fn below(parent: &Self) -> Self {
        Self(Arc::new(State { parent: Some(parent.clone()), ..State::default() }))
    }

    /// About how many messages have been delivered so far.
    pub fn delivered(&self) -> u64 {
        self.0.delivered.load(Relaxed)
    }

    /// Ends the run at its next batch, with [`Cause::Cancelled`](crate::Cause::Cancelled).
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub(crate) fn is_cancelled(&self) -> bool {
        self.0.cancelled.load(Relaxed) || self.0.parent.as_ref().is_some_and(Self::is_cancelled)
    }

    pub(crate) fn advance(&self, delivered: u64) {
        self.0.delivered.fetch_add(delivered, Relaxed);
        self.0.parent.iter().for_each(|parent| parent.advance(delivered));
    }
}
