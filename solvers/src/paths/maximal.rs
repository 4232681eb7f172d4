//! Maximal-Paths: extends disjoint paths to sinks, so that nothing it clips off them could reach another sink.
//!
//! While n^(1/2) paths or more are active, each *iteration* matches their ends to idle neighbours, maximally.
//! A matched end is extended, and any other is clipped and dies. The paths that remain are then finished one
//! by one, each by a search. No dead vertex has an idle neighbour, which gives lemma 5.3.1. A vertex goes
//! only from idle to active to dead, so there are at most 2n such *moves*, and 2 n^(1/2) iterations (lemma
//! 5.3.2, whose potential starts at no more than 2n, where the thesis says 3n).
//!
//! Source: Plotkin's thesis, section 5.3 and figure 5.1. It takes Israeli and Shiloach's matching, for its
//! O(log^3 n) time on m processors. Here the ends propose in parallel, to sinks first, and one thread accepts
//! in order. That may take as many rounds as an end has neighbours, but all iterations together do O(n + m)
//! work.

use super::{Path, States};
use crate::parallel::{self, GRAIN};

/// What one call did.
#[derive(Default)]
pub(super) struct Counts {
    pub iterations: u64,
    /// Extensions and clips in the first stage.
    pub moves: u64,
    /// Paths left to the second stage.
    pub searches: u64,
}

impl States<'_> {
    /// Leaves each path either in a sink or empty.
    pub fn maximal_paths(&mut self, paths: &mut [Path]) -> Counts {
        let mut counts = Counts::default();
        let mut active: Vec<_> = paths.iter_mut().filter(|path| path.is_active()).collect();
        while !active.is_empty() && (active.len() as u64).pow(2) >= self.graph.vertex_count() as u64 {
            counts.iterations += 1;
            counts.moves += active.len() as u64;
            self.iterate(&mut active);
            active.retain(|path| path.is_active());
        }
        counts.searches = active.len() as u64;
        active.into_iter().for_each(|path| self.finish(path));
        for path in paths {
            let ends = &path.vertices[path.given.saturating_sub(1)..];
            ends.iter().for_each(|&end| self.cursors[end as usize] = 0);
        }
        counts
    }

    /// Extends or clips every path by one vertex.
    fn iterate(&mut self, active: &mut [&mut Path]) {
        let mut unmatched: Vec<_> =
            active.iter().enumerate().filter_map(|(at, path)| Some((at, *path.vertices.last()?))).collect();
        while !unmatched.is_empty() {
            let proposals = parallel::map(0..unmatched.len(), GRAIN, |at| self.propose(unmatched[at].1));
            let mut proposals = proposals.into_iter();
            unmatched.retain(|&(at, end)| {
                let Some((cursor, next)) = proposals.next().flatten() else {
                    self.clip(active[at]);
                    return false;
                };
                self.cursors[end as usize] = cursor + 1;
                let is_accepted = self.is_idle(next);
                if is_accepted {
                    self.extend(active[at], next);
                }
                !is_accepted
            });
        }
    }

    /// The next idle neighbour of `end`, and its cursor. That passes the neighbours twice, first for sinks.
    fn propose(&self, end: u32) -> Option<(u32, u32)> {
        let neighbours = self.graph.of(end);
        let (cursor, degree) = (self.cursors[end as usize], neighbours.len() as u32);
        let mut first = (cursor..degree).map(|at| (at, neighbours[at as usize]));
        let mut second = (cursor.max(degree)..2 * degree).map(|at| (at, neighbours[(at - degree) as usize]));
        first
            .find(|&(_, next)| self.is_idle_sink(next))
            .or_else(|| second.find(|&(_, next)| self.is_idle(next)))
    }
}
