//! What a shard keeps that does not depend on its protocol: counts, claims, timers and the journal.

use std::collections::VecDeque;

use super::Announcement;
use super::timers::Timers;
use crate::metrics::{RoundMeter, Tally};
use crate::{Cause, Step, VertexId};

/// Other crates cannot name it.
#[derive(Debug)]
pub struct ShardCore {
    /// The vertex whose handler runs or ran last: its position in the shard, and its id.
    pub(crate) current: (u32, VertexId),
    pub(crate) tally: Tally,
    /// The positions of the vertices to resume.
    pub(crate) deferred: VecDeque<u32>,
    pub(crate) timers: Timers,
    pub(crate) announcement: Option<Announcement>,
    pub(crate) exhausted: bool,
    /// A route's count has 32 bits. It is listed here each time that it wraps.
    pub(crate) wrapped_routes: Vec<usize>,
    pub(crate) max_bits: Option<u64>,
    /// The first message past that limit.
    pub(crate) oversized: Option<Cause>,
    /// Generations that delivered a message, the most that one began with, and the size of each.
    pub(crate) generations: u64,
    pub(crate) largest_generation: u64,
    pub(crate) rounds: Option<RoundMeter>,
    /// Every step after the start, if the run is recorded.
    pub(crate) journal: Option<Vec<Step>>,
}

impl ShardCore {
    pub(crate) fn new(kinds: usize) -> Self {
        Self {
            current: (0, VertexId::new(0)),
            tally: Tally { by_kind: vec![0; kinds], ..Tally::default() },
            deferred: VecDeque::new(),
            timers: Timers::default(),
            announcement: None,
            exhausted: false,
            wrapped_routes: Vec::new(),
            max_bits: None,
            oversized: None,
            generations: 0,
            largest_generation: 0,
            rounds: None,
            journal: None,
        }
    }

    #[cold]
    pub(crate) fn note_largest(&mut self, bytes: u64, describe: &dyn std::fmt::Debug) {
        self.tally.largest_bytes = bytes;
        if let Some(limit) = self.max_bits.filter(|&limit| 8 * bytes > limit) {
            let message = format!("{describe:?}").chars().take(80).collect();
            self.oversized.get_or_insert(Cause::Oversized {
                vertex: self.current.1,
                message,
                bits: 8 * bytes,
                limit,
            });
        }
    }

    #[cold]
    pub(crate) fn note_wrapped(&mut self, route: usize) {
        self.wrapped_routes.push(route);
    }

    #[inline]
    pub(crate) fn note_generation(&mut self, size: u64) {
        if size > 0 {
            self.generations += 1;
            self.largest_generation = self.largest_generation.max(size);
            if let Some(rounds) = &mut self.rounds {
                rounds.add(self.generations, size);
            }
        }
    }
}
