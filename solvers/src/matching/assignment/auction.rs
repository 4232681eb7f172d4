//! Cost scaling by double pushes, which are the bids of an auction. Each phase divides ε by [`FACTOR`].
//!
//! Every vertex has a *value*. Invariant: the values of an edge's ends add up to at most its cost plus ε, and to
//! exactly its cost if it is matched; no column's is positive. A free row takes the column that leaves it the
//! most, and lowers that column's value until its next choice is better by ε. When all rows are matched, each
//! free column with a negative value bids for rows in the same way, until it is matched or at 0. Costs are
//! multiplied by one more than the number of rows, so that the matching is optimal when ε is 1.
//!
//! Source: Goldberg and Kennedy, "An efficient cost scaling algorithm for the assignment problem" (1995), with the
//! reverse bids of Bertsekas and Castañon's "A forward/reverse auction algorithm for asymmetric assignment
//! problems" (1992).

use std::cell::LazyCell;
use std::collections::VecDeque;

use crate::Operations;
use crate::amount::Amount;
use crate::matching::{Assigned, Weighted};
use crate::residual::NONE;
use crate::zero_one::round_prices;

const FACTOR: i32 = 12;

/// A bid counts as this many edges more than it scans.
const BID_WORK: usize = 8;

/// A global update follows this many passes' worth of such work: at first, and once bids have proved slow.
const PASSES: [usize; 2] = [8, 2];

pub(super) struct Side<P> {
    pub values: Vec<P>,
    pub mates: Vec<u32>,
}

/// One side's bidding for the other.
pub(super) struct Bidding<'a, P> {
    pub edges: &'a Weighted<P>,
    pub bidders: &'a mut Side<P>,
    pub goods: &'a mut Side<P>,
    pub epsilon: P,
    /// The most that a bidder's value may be. There it can stay free.
    pub ceiling: P,
    /// The most by which a bidder can prefer its first choice, as one with no other does.
    margin: P,
}

/// No value may be this large, so that sums of a few fit.
pub(super) fn limit<P: Amount>() -> P {
    P::MAX / P::from(8)
}

/// The cheapest matching of all `rows`, which must exist, unless the values pass the [`limit`].
pub(super) fn assign<P: Amount>(
    rows: &Weighted<P>,
    dearest: P,
    operations: &mut Operations,
) -> Option<Vec<Assigned>> {
    let side = |count| Side { values: vec![P::ZERO; count], mates: vec![NONE; count] };
    let (mut own, mut other) = (side(rows.len()), side(rows.others));
    let columns = LazyCell::new(|| rows.transposed());
    let (mut epsilon, margin) = (dearest.max(P::from(1)), dearest);
    loop {
        epsilon = (epsilon + P::from(FACTOR - 1)) / P::from(FACTOR);
        operations.add("phases", 1);
        own.mates.fill(NONE);
        other.mates.fill(NONE);
        let (bidders, goods) = (&mut own, &mut other);
        Bidding { edges: rows, bidders, goods, epsilon, ceiling: limit(), margin }
            .run(&|| &columns, operations)?;

        // Only differences matter to the rows, and this leaves the free columns the least to do.
        let highest = own.mates.iter().map(|&column| other.values[column as usize]).max().unwrap_or(P::ZERO);
        own.values.iter_mut().for_each(|value| *value += highest);
        other.values.iter_mut().for_each(|value| *value = P::ZERO.min(*value - highest));
        if other.mates.iter().zip(&other.values).any(|(&mate, &value)| mate == NONE && value < P::ZERO) {
            let (bidders, goods) = (&mut other, &mut own);
            Bidding { edges: &columns, bidders, goods, epsilon, ceiling: P::ZERO, margin }
                .run(&|| rows, operations)?;
        }
        if epsilon <= P::narrow(rows.len() as i128 + 1) {
            let assigned = exact(rows, &own, &other);
            if assigned.is_some() {
                return assigned;
            }
            assert!(epsilon > P::from(1), "rounding is exact when ε is 1");
        }
    }
}

/// The matching with the columns' values rounded to whole costs, if those prove it optimal. They do when ε is 1,
/// and where costs tie they do much sooner.
fn exact<P: Amount>(rows: &Weighted<P>, own: &Side<P>, other: &Side<P>) -> Option<Vec<Assigned>> {
    let (mut prices, unit) = (vec![P::ZERO; rows.others], P::narrow(rows.len() as i128 + 1));
    let columns = own.mates.iter().map(|&column| column as usize);
    let mut rounded: Vec<_> = columns.clone().map(|column| -other.values[column]).collect();
    round_prices(&mut rounded, rows.len() + 1);
    for row in 0..rounded.len() {
        prices[own.mates[row] as usize] = rounded[row] * unit;
    }
    let assigned = |(row, column): (usize, usize)| {
        let (cost, price) = (own.values[row] + other.values[column], prices[column]);
        let is_best = rows.of(row).all(|(next, next_cost)| cost + price <= next_cost + prices[next]);
        is_best.then(|| Assigned {
            column: column as u32,
            cost: (cost / unit).into(),
            price: (price / unit).into(),
        })
    };
    columns.enumerate().map(assigned).collect()
}

impl<'a, P: Amount> Bidding<'a, P> {
    /// Goes on until every bidder is matched or at the ceiling. `back` gives the edges by their goods.
    fn run(mut self, back: &dyn Fn() -> &'a Weighted<P>, operations: &mut Operations) -> Option<()> {
        let mut waiting: VecDeque<_> =
            (0..self.edges.len() as u32).filter(|&at| self.is_active(at as usize)).collect();
        let (mut bids, mut updates, mut work) = (0, 0, 0);
        let pass = self.edges.size() + BID_WORK * self.edges.len().min(self.edges.others);
        let floor = -limit::<P>();
        while let Some(bidder) = waiting.pop_front().map(|bidder| bidder as usize) {
            if work > pass * PASSES[usize::from(updates > 0)] {
                self.update_prices(back())?;
                (updates, work) = (updates + 1, 0);
            }
            (bids, work) = (bids + 1, work + BID_WORK + self.edges.ends(bidder).len());
            let Some(good) = self.bid(bidder) else { continue };
            if self.goods.values[good] <= floor || self.bidders.values[bidder] >= -floor {
                return None;
            }
            self.bidders.mates[bidder] = good as u32;
            let outbid = std::mem::replace(&mut self.goods.mates[good], bidder as u32);
            if outbid != NONE {
                self.bidders.mates[outbid as usize] = NONE;
                waiting.push_back(outbid);
            }
        }
        operations.add("double_pushes", bids);
        operations.add("price_updates", updates);
        Some(())
    }

    #[inline]
    pub fn is_active(&self, bidder: usize) -> bool {
        self.bidders.mates[bidder] == NONE && self.bidders.values[bidder] < self.ceiling
    }

    /// Sets the values of `bidder` and the good that it takes, unless it does as well at the ceiling.
    #[inline]
    fn bid(&mut self, bidder: usize) -> Option<usize> {
        let (mut best, mut second, mut choice) = (P::MAX, P::MAX, 0);
        for (good, cost) in self.edges.of(bidder) {
            let left = cost - self.goods.values[good];
            choice = std::hint::select_unpredictable(left < best, good, choice);
            (best, second) = (best.min(left), second.min(best.max(left)));
        }
        if self.ceiling == P::ZERO && best + self.epsilon >= P::ZERO {
            self.bidders.values[bidder] = P::ZERO;
            return None;
        }
        let value = self.ceiling.min(second.min(best + self.margin) + self.epsilon);
        self.bidders.values[bidder] = value;
        self.goods.values[choice] -= value - best;
        Some(choice)
    }
}
