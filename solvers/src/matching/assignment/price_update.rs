//! The global price update: what many bids would do, by one search backwards from where a chain of bids can end.
//!
//! An edge's length is how far its ends' values are below the most that the invariant allows. Each bidder gains,
//! and its good loses, its distance to a free good or the ceiling, or the distance at which the search met the
//! last active bidder. Without it, bids along a chain take time quadratic in its length.
//!
//! Source: Goldberg, "An efficient implementation of a scaling minimum-cost flow algorithm" (1997), with exact
//! lengths in place of multiples of ε.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::auction::{Bidding, limit};
use crate::amount::Amount;
use crate::matching::Weighted;
use crate::residual::NONE;

impl<P: Amount> Bidding<'_, P> {
    /// `back` has the edges by their goods. Fails if a value passes the [`limit`].
    pub fn update_prices(&mut self, back: &Weighted<P>) -> Option<()> {
        let (distances, far) = self.search(back)?;
        let (mut is_within, limit) = (true, limit::<P>());
        for ((value, &good), distance) in
            self.bidders.values.iter_mut().zip(&self.bidders.mates).zip(distances)
        {
            *value += distance.min(far);
            if good != NONE {
                self.goods.values[good as usize] -= distance.min(far);
                is_within &= self.goods.values[good as usize] > -limit;
            }
            is_within &= *value < limit;
        }
        is_within.then_some(())
    }

    /// Each bidder's distance or more, and the distance at which the search stopped.
    fn search(&self, back: &Weighted<P>) -> Option<(Vec<P>, P)> {
        let (bidders, goods) = (&*self.bidders, &*self.goods);
        let mut distances: Vec<_> = bidders.values.iter().map(|&value| self.ceiling - value).collect();
        let offers = |good: usize, distance: P| {
            let base = distance + self.epsilon - goods.values[good];
            back.of(good).map(move |(bidder, cost)| (bidder, base + cost - bidders.values[bidder]))
        };
        for free in (0..back.len()).filter(|&good| goods.mates[good] == NONE) {
            offers(free, P::ZERO)
                .for_each(|(bidder, offer)| distances[bidder] = offer.min(distances[bidder]));
        }
        let limit = limit::<P>();
        let is_near = |&at: &usize| bidders.values[at] < self.ceiling || bidders.mates[at] != NONE;
        let near =
            (0..distances.len()).filter(is_near).filter(|&at| bidders.values[at] + distances[at] < limit);
        let mut heap: BinaryHeap<_> = near.map(|at| Reverse((distances[at], at as u32))).collect();
        let mut unmet = (0..distances.len()).filter(|&at| self.is_active(at)).count();
        let mut far = P::ZERO;
        while unmet > 0 {
            let Reverse((distance, bidder)) = heap.pop()?;
            far = distance;
            match bidders.mates[bidder as usize] {
                _ if distance > distances[bidder as usize] => {}
                NONE => unmet -= 1,
                good => {
                    for (next, offer) in offers(good as usize, distance) {
                        if offer < distances[next] {
                            distances[next] = offer;
                            heap.push(Reverse((offer, next as u32)));
                        }
                    }
                }
            }
        }
        Some((distances, far))
    }
}
