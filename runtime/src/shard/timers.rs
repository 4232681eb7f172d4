//! The timers of one shard. The engine sets the clock, and fires what is due.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use serde::{Deserialize, Serialize};

/// A clock counts thousandths of a round, so that a time is an exact decimal.
pub const TICKS_PER_ROUND: u64 = 1000;

/// One setting of a timer. No two of one vertex are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Timer(pub(crate) u64);

impl Timer {
    /// The lowest bit tells a layer's timer from the protocol's, and the rest count the vertex's timers.
    pub(crate) fn trails(self) -> bool {
        self.0 & 1 == 1
    }
}

#[derive(Debug, Default)]
struct Owner {
    set: u64,
    /// When each running timer is due, and how many of them do not trail.
    running: BTreeMap<Timer, u64>,
    active: u64,
}

/// The timers of one tick. Most are cancelled, so those stay in the heap until they are in the way.
#[derive(Debug, Default)]
struct Tick {
    timers: BinaryHeap<Reverse<(u32, Timer)>>,
    running: usize,
}

/// Vertices go by their position in the shard.
#[derive(Debug, Default)]
pub(crate) struct Timers {
    pub now: u64,
    owners: Vec<Owner>,
    /// Only ticks with a running timer.
    ticks: BTreeMap<u64, Tick>,
}

impl Timers {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ticks.is_empty()
    }

    pub fn set(&mut self, vertex: u32, rounds: u32, trails: bool) -> Timer {
        self.owners.resize_with(self.owners.len().max(vertex as usize + 1), Owner::default);
        let owner = &mut self.owners[vertex as usize];
        let (timer, due) =
            (Timer(2 * owner.set + u64::from(trails)), self.now + u64::from(rounds) * TICKS_PER_ROUND);
        owner.set += 1;
        owner.active += u64::from(!trails);
        owner.running.insert(timer, due);
        let tick = self.ticks.entry(due).or_default();
        tick.timers.push(Reverse((vertex, timer)));
        tick.running += 1;
        timer
    }

    /// Stops a timer, and returns whether it was running.
    pub fn cancel(&mut self, vertex: u32, timer: Timer) -> bool {
        let Some(owner) = self.owners.get_mut(vertex as usize) else { return false };
        let Some(due) = owner.running.remove(&timer) else { return false };
        owner.active -= u64::from(!timer.trails());
        let tick = self.ticks.get_mut(&due).expect("a running timer has its tick");
        tick.running -= 1;
        if tick.running == 0 {
            self.ticks.remove(&due);
        }
        true
    }

    pub fn cancel_all(&mut self, vertex: u32) {
        while let Some(&timer) =
            self.owners.get(vertex as usize).and_then(|owner| owner.running.keys().next())
        {
            self.cancel(vertex, timer);
        }
    }

    pub fn is_running(&self, vertex: u32, timer: Timer) -> bool {
        is_running(&self.owners, (vertex, timer))
    }

    /// Whether the protocol at `vertex` has a timer running.
    pub fn keep_active(&self, vertex: u32) -> bool {
        self.owners.get(vertex as usize).is_some_and(|owner| owner.active > 0)
    }

    /// When the first timer is due.
    pub fn alarm(&self) -> Option<u64> {
        self.ticks.keys().next().copied()
    }

    /// The first timer, after its vertex.
    pub fn first(&mut self) -> Option<(u32, Timer)> {
        let Tick { timers, running } = self.ticks.values_mut().next()?;
        if timers.len() > 2 * *running {
            timers.retain(|&Reverse(timer)| is_running(&self.owners, timer));
        }
        while !is_running(&self.owners, timers.peek()?.0) {
            timers.pop();
        }
        Some(timers.peek()?.0)
    }

    /// The running timers that are due by `time`, earliest first, each after its time and vertex.
    pub fn until(&self, time: u64) -> impl Iterator<Item = (u64, u32, Timer)> {
        self.ticks.range(..=time).flat_map(|(&due, tick)| {
            let mut timers = tick.timers.clone();
            let sorted = std::iter::from_fn(move || timers.pop());
            sorted
                .filter(|timer| is_running(&self.owners, timer.0))
                .map(move |Reverse((vertex, timer))| (due, vertex, timer))
        })
    }

    /// Moves the clock and every timer on by `ticks`.
    pub fn shift(&mut self, ticks: u64) {
        self.now += ticks;
        self.owners.iter_mut().flat_map(|owner| owner.running.values_mut()).for_each(|due| *due += ticks);
        for (due, tick) in std::mem::take(&mut self.ticks) {
            self.ticks.insert(due + ticks, tick);
        }
    }
}

fn is_running(owners: &[Owner], (vertex, timer): (u32, Timer)) -> bool {
    owners.get(vertex as usize).is_some_and(|owner| owner.running.contains_key(&timer))
}
