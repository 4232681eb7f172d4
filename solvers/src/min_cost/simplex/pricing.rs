//! Choosing the arc that enters the tree: the best of a shortlist, which blocks of arcs refill in turn.

use super::arcs::PricedArc;
use crate::amount::Amount;

/// A block has this many times √m arcs.
const BLOCK_FACTOR: usize = 4;

/// How many arcs may enter between two blocks.
const TURNS: usize = 6;

/// The shortlist is cut back to this many before a block, and whenever it has three times as many.
const KEPT: usize = 64;

pub(super) struct Pricing<A> {
    /// Reduced costs, each with its slot.
    shortlist: Vec<(A, u32)>,
    block: usize,
    /// Where the next block starts.
    cursor: usize,
    /// How many more arcs may enter before the next block is scanned.
    turns: usize,
    /// How many reduced costs it has worked out.
    pub scanned: u64,
}

impl<A: Amount> Pricing<A> {
    pub fn new(slots: usize) -> Self {
        let block = BLOCK_FACTOR * slots.isqrt();
        Self { shortlist: Vec::new(), block, cursor: 0, turns: 0, scanned: 0 }
    }

    /// The slot of an arc with a negative reduced cost, if there is any.
    pub fn choose(&mut self, priced: &[PricedArc<A>], prices: &[A]) -> Option<usize> {
        self.scanned += self.shortlist.len() as u64;
        let mut kept = 0;
        for at in 0..self.shortlist.len() {
            let slot = self.shortlist[at].1;
            let reduced = priced[slot as usize].reduced_cost(prices);
            self.shortlist[kept] = (reduced, slot);
            kept += usize::from(reduced < A::ZERO);
        }
        self.shortlist.truncate(kept);
        if self.turns == 0 || kept == 0 {
            self.refill(priced, prices);
        }
        self.turns -= 1;
        let best = self.shortlist.iter().enumerate().min_by_key(|(_, entry)| entry.0)?.0;
        Some(self.shortlist.swap_remove(best).1 as usize)
    }

    /// Scans a block, and more until the shortlist has an arc or all have been seen.
    #[inline(never)]
    fn refill(&mut self, priced: &[PricedArc<A>], prices: &[A]) {
        let (mut seen, mut bar) = (0, self.trim());
        while seen < priced.len() && (seen == 0 || self.shortlist.is_empty()) {
            let (start, end) = (self.cursor, priced.len().min(self.cursor + self.block));
            let mut rest = priced[start..end].iter();
            while let Some(arc) = rest.find(|arc| arc.reduced_cost(prices) < bar) {
                self.shortlist.push((arc.reduced_cost(prices), (end - rest.len() - 1) as u32));
                if self.shortlist.len() > 3 * KEPT {
                    bar = self.trim();
                }
            }
            (seen, self.cursor) = (seen + end - start, end % priced.len());
        }
        (self.scanned, self.turns) = (self.scanned + seen as u64, TURNS);
    }

    /// Keeps the best, and gives the reduced cost that another must be under to join them.
    #[inline(never)]
    fn trim(&mut self) -> A {
        if self.shortlist.len() <= KEPT {
            return A::ZERO;
        }
        let bar = self.shortlist.select_nth_unstable_by_key(KEPT, |entry| entry.0).1.0;
        self.shortlist.truncate(KEPT);
        bar
    }
}
