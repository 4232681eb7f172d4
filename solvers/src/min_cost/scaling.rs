//! Cost scaling: each phase refines a feasible flow, so that its error ε falls by [`FACTOR`].
//!
//! Invariant: no arc with room has a reduced cost, `cost + price(tail) - price(head)`, below -ε. Prices only
//! fall, and a deficit's never does. An arc is *admissible* if it has room and a negative reduced cost, and
//! such arcs form no cycle. With integer costs, a flow whose ε is under 1/n is optimal.
//!
//! Source: Goldberg and Tarjan, "Finding minimum-cost circulations by successive approximation" (1990).
//! Multiplying the costs by n + 1 at the start would take prices to n²C, which can pass 128 bits. Here that
//! waits until ε is 1, when only reduced costs up to n still matter.

use std::collections::VecDeque;

use crate::Operations;
use crate::amount::Amount;
use crate::residual::Residual;

/// In a phase, the price of a vertex with excess falls by less than n times one more than this, times ε.
pub(super) const FACTOR: i32 = 16;

/// In a phase, global updates may lower a price by this many times nε more.
pub(super) const UPDATE_ALLOWANCE: usize = 64;

/// The search for exact prices gives up after this many times n scans. Once ε is under 1/n it needs 2n.
const SCANS_PER_VERTEX: usize = 4;

/// More than the size of any price or cost. By [`FACTOR`] and [`UPDATE_ALLOWANCE`], the phases from an error
/// of E down to 1 lower a price by less than n(6E + 2000), and E is first `dearest` and then n + 1.
pub(super) fn price_bound(vertices: usize, dearest: i128) -> i128 {
    let n = vertices as i128;
    8 * (n + 1) * (dearest + n + 256)
}

/// Moves every excess to the deficits, and keeps the invariant. At first no arc is admissible.
pub(super) type Refine<A> = fn(&mut Scaling<'_, A>, &mut Operations);

pub(super) struct Scaling<'a, A> {
    pub residual: &'a mut Residual<A>,
    pub excess: Vec<A>,
    /// Of each residual arc.
    pub costs: Vec<A>,
    pub prices: Vec<A>,
    pub epsilon: A,
    /// Whether some arc has no room either way.
    pub has_shut_arcs: bool,
}

impl<'a, A: Amount> Scaling<'a, A> {
    /// From a feasible flow and the `cost` of the input arc at each position, with prices of 0.
    pub fn new(residual: &'a mut Residual<A>, cost: &dyn Fn(usize) -> A, excess: Vec<A>, epsilon: A) -> Self {
        let (mut costs, mut has_shut_arcs) = (vec![A::ZERO; residual.arcs.len()], false);
        for at in 0..residual.input_count() {
            if let Some(forward) = residual.forward(at) {
                let (arc, cost) = (residual.arcs[forward], cost(at));
                (costs[forward], costs[arc.mate()]) = (cost, -cost);
                has_shut_arcs |= arc.room == A::ZERO && residual.arcs[arc.mate()].room == A::ZERO;
            }
        }
        Self { prices: vec![A::ZERO; excess.len()], residual, excess, costs, epsilon, has_shut_arcs }
    }

    #[inline]
    pub fn reduced_cost(&self, tail: usize, arc: usize) -> A {
        self.costs[arc] + self.prices[tail] - self.prices[self.residual.arcs[arc].head()]
    }

    #[inline]
    pub fn is_admissible(&self, tail: usize, arc: usize) -> bool {
        self.residual.arcs[arc].room > A::ZERO && self.reduced_cost(tail, arc) < A::ZERO
    }

    #[inline]
    pub fn push(&mut self, tail: usize, arc: usize, amount: A) {
        self.residual.push(arc, amount);
        self.excess[tail] -= amount;
        self.excess[self.residual.arcs[arc].head()] += amount;
    }

    /// The vertices with excess.
    pub fn active(&self) -> impl Iterator<Item = usize> {
        (0..self.excess.len()).filter(|&vertex| self.excess[vertex] > A::ZERO)
    }

    /// Fills every admissible arc, and moves the excess that this makes.
    pub fn refine(&mut self, refine: Refine<A>, operations: &mut Operations) {
        for vertex in 0..self.prices.len() {
            for arc in self.residual.leaving(vertex) {
                if self.is_admissible(vertex, arc) {
                    self.push(vertex, arc, self.residual.arcs[arc].room);
                }
            }
        }
        refine(self, operations);
    }

    pub fn is_within_epsilon(&self) -> bool {
        let mut open = (0..self.costs.len()).filter(|&arc| self.residual.arcs[arc].room > A::ZERO);
        open.all(|arc| self.reduced_cost(self.residual.tail(arc), arc) >= -self.epsilon)
    }

    /// At an error of 1, takes the prices out, and makes the reduced costs times `unit` the costs. They are
    /// cut off at `unit`, which is more than the rest of a cycle can win back.
    pub fn magnify(&mut self, unit: A) -> Vec<A> {
        for vertex in 0..self.prices.len() {
            for arc in self.residual.leaving(vertex) {
                self.costs[arc] = self.reduced_cost(vertex, arc).clamp(-unit, unit) * unit;
            }
        }
        self.epsilon = unit;
        std::mem::replace(&mut self.prices, vec![A::ZERO; self.excess.len()])
    }

    /// Multiples of `unit` that leave no arc admissible, if a short search from the rounded prices finds them.
    /// When ε is 1 it does: no path is then a whole `unit` short, so no rounded price falls twice.
    pub fn exact_prices(&self, unit: A) -> Option<Vec<A>> {
        let n = self.prices.len();
        let mut prices: Vec<_> = self.prices.iter().map(|&price| price / unit * unit).collect();
        let (mut queue, mut is_queued) = ((0..n as u32).collect::<VecDeque<_>>(), vec![true; n]);
        for _ in 0..SCANS_PER_VERTEX * n {
            let Some(vertex) = queue.pop_front().map(|vertex| vertex as usize) else { break };
            is_queued[vertex] = false;
            for at in self.residual.leaving(vertex) {
                let (arc, offer) = (&self.residual.arcs[at], prices[vertex] + self.costs[at]);
                if arc.room > A::ZERO && offer < prices[arc.head()] {
                    prices[arc.head()] = offer;
                    if !std::mem::replace(&mut is_queued[arc.head()], true) {
                        queue.push_back(arc.head() as u32);
                    }
                }
            }
        }
        queue.is_empty().then_some(prices)
    }
}
