//! Refining by pushes and relabels, with partial augmentation: excess moves only once a few admissible arcs
//! in a row are found, so that little is pushed into a vertex that would push it back.
//!
//! A relabel lowers a price by at least ε, and no further than if the excess had come, so a phase has fewer
//! than 17n for each vertex. Vertices take their turns first in, first out.
//!
//! Source: Goldberg and Tarjan (1990), with Goldberg's "The partial augment-relabel algorithm for the maximum
//! flow problem" (2008).

use std::collections::VecDeque;

use super::price_update::PriceUpdate;
use super::scaling::Scaling;
use crate::Operations;
use crate::amount::Amount;

/// The most arcs that excess moves at once.
const PATH_ARCS: usize = 4;

/// A global update follows a relabel for every so many residual arcs, but at least n relabels and at most 2n.
const ARCS_PER_RELABEL: usize = 8;

pub(super) fn refine<A: Amount>(scaling: &mut Scaling<'_, A>, operations: &mut Operations) {
    let n = scaling.prices.len();
    let mut run = Pushing {
        cursors: scaling.residual.cursors(),
        queue: scaling.active().map(|vertex| vertex as u32).collect(),
        is_queued: scaling.excess.iter().map(|&excess| excess > A::ZERO).collect(),
        path: Vec::with_capacity(PATH_ARCS),
        pushes: 0,
        relabels: 0,
        scaling,
    };
    let (mut update, mut updates) = (PriceUpdate::new(n), 0);
    let interval = (run.scaling.costs.len() / ARCS_PER_RELABEL).clamp(n, 2 * n) as u64;
    let mut due = interval;
    while let Some(vertex) = run.queue.pop_front().map(|vertex| vertex as usize) {
        while run.scaling.excess[vertex] > A::ZERO {
            if run.relabels >= due && update.lower_prices(run.scaling) {
                run.cursors = run.scaling.residual.cursors();
                (due, updates) = (run.relabels + interval, updates + 1);
            }
            run.find_path(vertex);
            run.augment(vertex);
        }
        run.is_queued[vertex] = false;
    }
    operations.add("pushes", run.pushes);
    operations.add("relabels", run.relabels);
    operations.add("price_updates", updates);
}

struct Pushing<'a, 'b, A> {
    scaling: &'a mut Scaling<'b, A>,
    /// No arc before a vertex's cursor is admissible.
    cursors: Vec<u32>,
    queue: VecDeque<u32>,
    is_queued: Vec<bool>,
    /// Admissible arcs in a row, each after its tail.
    path: Vec<(usize, usize)>,
    pushes: u64,
    relabels: u64,
}

impl<A: Amount> Pushing<'_, '_, A> {
    /// Extends the path until it is long enough or meets a deficit. At a dead end it relabels and steps back.
    fn find_path(&mut self, start: usize) {
        let mut tip = start;
        self.path.clear();
        while self.path.len() < PATH_ARCS && self.scaling.excess[tip] >= A::ZERO {
            match self.advance_or_relabel(tip) {
                Some(arc) => {
                    self.path.push((tip, arc));
                    tip = self.scaling.residual.arcs[arc].head();
                }
                None => tip = self.path.pop().map_or(start, |(tail, _)| tail),
            }
        }
    }

    /// The next admissible arc from the path's `tip`. If there is none, lowers its price.
    #[inline]
    fn advance_or_relabel(&mut self, tip: usize) -> Option<usize> {
        let Scaling { residual, costs, prices, epsilon, .. } = &mut *self.scaling;
        let (all, cursor, price) = (residual.leaving(tip), self.cursors[tip] as usize, prices[tip]);
        // An arc is admissible once its tail's price is below this.
        let thresholds = |range: std::ops::Range<usize>| {
            let arcs = residual.arcs[range.clone()].iter().zip(&costs[range]);
            arcs.map(|(arc, &cost)| {
                let threshold = prices[arc.head()] - cost;
                std::hint::select_unpredictable(arc.room > A::ZERO, threshold, -A::MAX)
            })
        };
        let mut highest = -A::MAX;
        for (arc, threshold) in (cursor..).zip(thresholds(cursor..all.end)) {
            if price < threshold {
                self.cursors[tip] = arc as u32;
                return Some(arc);
            }
            highest = highest.max(threshold);
        }
        // The way back counts as open, as it would be if the excess had come.
        let back = self.path.last().map(|&(tail, arc)| prices[tail] + costs[arc]);
        prices[tip] = thresholds(all.start..cursor).chain(back).fold(highest, A::max) - *epsilon;
        self.cursors[tip] = all.start as u32;
        self.relabels += 1;
        None
    }

    /// Pushes as much as possible along each arc of the path in turn.
    fn augment(&mut self, start: usize) {
        let mut end = start;
        for step in 0..self.path.len() {
            let (tail, at) = self.path[step];
            let arc = self.scaling.residual.arcs[at];
            self.scaling.push(tail, at, arc.room.min(self.scaling.excess[tail]));
            self.enqueue(tail);
            end = arc.head();
        }
        self.enqueue(end);
        self.pushes += self.path.len() as u64;
    }

    #[inline]
    fn enqueue(&mut self, vertex: usize) {
        if self.scaling.excess[vertex] > A::ZERO && !std::mem::replace(&mut self.is_queued[vertex], true) {
            self.queue.push_back(vertex as u32);
        }
    }
}
