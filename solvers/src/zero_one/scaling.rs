//! Cost scaling by the two stages: each phase halves ε, saturates the arcs that break the invariant, and routes
//! the excess that this makes.
//!
//! Costs are multiplied by n + 1, so that the flow is optimal when ε is 1, after log(nC) phases (lemma 5.5.1).
//!
//! Source: Plotkin's thesis, figures 5.11 and 5.12. Supplies and demands stand for its source and sink. It gives
//! no exact prices; [`round_prices`] makes them.

use graphwire_graph::InputError;

use super::{Parameters, Round, Stages};
use crate::Operations;
use crate::amount::Amount;

/// More than the size of any height or distance, on `vertices` with costs of sizes up to `dearest`. There are
/// under 128 phases, and each lifts the highest vertex by kε and two paths' lengths at most.
pub(crate) fn height_bound(
    vertices: usize,
    parameters: Parameters,
    dearest: i128,
) -> Result<i128, InputError> {
    let n = vertices as i128;
    let bound = (512 * (n + 1) * (n + i128::from(parameters.distance) + 2)).checked_mul(dearest.max(1));
    bound.filter(|&bound| bound < i128::MAX / 4).ok_or_else(|| {
        InputError::new(format!(
            "costs of {} bits on {n} vertices could take this algorithm's prices past 125 bits: round them, or use cost-scaling",
            dearest.max(1).ilog2() + 1
        ))
    })
}

impl<A: Amount> Stages<'_, A> {
    /// From a flow that is feasible or can be made so, and the `cost` of each input arc, finds the cheapest.
    /// Returns heights in the unit of the costs, under which no arc is admissible.
    pub fn optimize(
        mut self,
        cost: &dyn Fn(usize) -> i128,
        round: &mut dyn Round<A>,
        operations: &mut Operations,
    ) -> Vec<i128> {
        let unit = self.heights.len() + 1;
        let mut sizes = 0;
        for at in 0..self.residual.input_count() {
            if let Some(forward) = self.residual.forward(at) {
                let cost = cost(at);
                sizes |= cost.unsigned_abs();
                self.costs[forward] = A::narrow(cost * unit as i128);
                self.costs[self.residual.arcs[forward].mate()] = -self.costs[forward];
            }
        }
        operations.add("cost_bits", (u128::BITS - sizes.leading_zeros()).into());
        self.heights.fill(A::ZERO);
        self.epsilon = self.costs.iter().copied().fold(A::from(2), A::max);
        while self.epsilon > A::from(1) {
            self.epsilon = (self.epsilon + A::from(1)) / A::from(2);
            round.prepare(&mut self);
            for vertex in 0..self.heights.len() {
                for arc in self.residual.leaving(vertex) {
                    if self.reduced_cost(vertex, arc) < -self.epsilon {
                        self.push(arc, self.residual.arcs[arc].room);
                    }
                }
            }
            operations.add("phases", 1);
            self.route(round, self.parameters.distance, None, operations);
            debug_assert!(self.is_within_epsilon() && self.excess.iter().all(|&left| left == A::ZERO));
        }
        round_prices(&mut self.heights, unit);
        self.heights.iter().map(|&height| height.into()).collect()
    }
}

/// Turns fewer than `unit` prices that are not negative into numbers of whole `unit`s.
///
/// If one exceeded another by at most some whole `unit`s and 1, it now does by at most those `unit`s. Rounding
/// down could break that only for a multiple of `unit`, so all are first shifted until none is one. The shift is
/// into the widest gap, which forgives the most beyond that 1.
pub(crate) fn round_prices<A: Amount>(prices: &mut [A], unit: usize) {
    let (mut is_taken, unit) = (vec![false; unit], A::narrow(unit as i128));
    prices.iter().for_each(|&price| is_taken[(price - price / unit * unit).into() as usize] = true);
    let (mut gap, mut widest) = (0, (0, 0));
    for (remainder, &is_taken) in is_taken.iter().enumerate() {
        gap = if is_taken { 0 } else { gap + 1 };
        widest = widest.max((gap, remainder));
    }
    let shift = if widest.1 == 0 { A::ZERO } else { unit - A::narrow(widest.1 as i128) };
    prices.iter_mut().for_each(|price| *price = (*price + shift) / unit);
}
