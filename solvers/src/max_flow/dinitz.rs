//! Dinitz's method: a blocking flow on the shortest paths, again and again.
//!
//! Invariant: the distance from the source to the sink grows with every phase, so there are at most n - 1.
//!
//! Source: Goldberg's slides on the binary blocking flow, and section 2 of Goldberg and Tarjan (1988).

use crate::Operations;
use crate::amount::Amount;
use crate::blocking::pulse;
use crate::residual::{NONE, Residual};

type Block<'a, A> = &'a dyn Fn(&mut Residual<A>, Vec<u32>, &mut Operations);

/// Calls `block` with each vertex's distance to the sink, for as long as the source has one.
fn phases<A: Amount>(
    residual: &mut Residual<A>,
    [source, sink]: [usize; 2],
    operations: &mut Operations,
    block: Block<'_, A>,
) {
    operations.add("phases", 0);
    while let Some(distances) =
        Some(residual.distances_to(sink)).filter(|distances| distances[source] != NONE)
    {
        operations.add("phases", 1);
        block(residual, distances, operations);
    }
}

pub(super) fn by_pulses<A: Amount>(
    residual: &mut Residual<A>,
    source: usize,
    sink: usize,
    operations: &mut Operations,
) {
    phases(residual, [source, sink], operations, &|residual, distances, operations| {
        let leads_down = |tail: usize, _, head: usize| distances[head] == distances[tail] - 1;
        pulse::block(residual, leads_down, source, sink, operations);
    });
}

pub(crate) fn by_paths<A: Amount>(
    residual: &mut Residual<A>,
    source: usize,
    sink: usize,
    operations: &mut Operations,
) {
    phases(residual, [source, sink], operations, &|residual, mut distances, operations| {
        let (mut cursors, mut path, mut augmentations) = (residual.cursors(), Path::from(source), 0);
        loop {
            if path.end == sink {
                path.augment(residual);
                augmentations += 1;
            } else if !path.advance(residual, &distances, &mut cursors) {
                // A dead end, which no other path need try.
                distances[path.end] = NONE;
                if !path.retreat(residual) {
                    return operations.add("augmentations", augmentations);
                }
            }
        }
    });
}

/// A path from the source that grows down the labels.
pub(super) struct Path {
    arcs: Vec<usize>,
    pub end: usize,
}

impl From<usize> for Path {
    fn from(source: usize) -> Self {
        Self { arcs: Vec::new(), end: source }
    }
}

impl Path {
    /// Follows the next arc with room that leads one label down, if there is one.
    #[inline]
    pub fn advance<A: Amount>(
        &mut self,
        residual: &Residual<A>,
        labels: &[u32],
        cursors: &mut [u32],
    ) -> bool {
        let (below, end) = (labels[self.end] - 1, residual.leaving(self.end).end);
        let admissible =
            |&at: &usize| residual.arcs[at].room > A::ZERO && labels[residual.arcs[at].head()] == below;
        let found = (cursors[self.end] as usize..end).find(admissible);
        cursors[self.end] = found.unwrap_or(end) as u32;
        self.arcs.extend(found);
        found.inspect(|&arc| self.end = residual.arcs[arc].head()).is_some()
    }

    /// Drops the last arc, if there is one.
    #[inline]
    pub fn retreat<A: Amount>(&mut self, residual: &Residual<A>) -> bool {
        self.arcs.pop().inspect(|&arc| self.end = residual.tail(arc)).is_some()
    }

    /// Sends all that the path can take, and goes back to before its first arc that is then full.
    pub fn augment<A: Amount>(&mut self, residual: &mut Residual<A>) {
        let narrowest = self.arcs.iter().enumerate().map(|(at, &arc)| (residual.arcs[arc].room, at)).min();
        if let Some((amount, first_full)) = narrowest {
            self.arcs.iter().for_each(|&arc| residual.push(arc, amount));
            self.arcs.truncate(first_full + 1);
            self.retreat(residual);
        }
    }
}
