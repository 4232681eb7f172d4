//! The global price update: many relabels at once, by a search backwards from the deficits.
//!
//! An arc's length is how many times its tail's price must fall by ε to make it admissible. Each price falls
//! by ε times the vertex's distance to a deficit, or times the distance at which the search stopped, which
//! keeps the invariant and makes no admissible cycle.
//!
//! Source: Goldberg, "An efficient implementation of a scaling minimum-cost flow algorithm" (1997).

use super::scaling::{Scaling, UPDATE_ALLOWANCE};
use crate::amount::Amount;
use crate::labels::Levels;

/// The updates of one phase.
pub(super) struct PriceUpdate {
    distances: Vec<u32>,
    waiting: Levels,
    /// How many more times ε a price may fall. Without a limit, one far from every deficit could overflow.
    allowance: usize,
}

impl PriceUpdate {
    pub fn new(n: usize) -> Self {
        Self { distances: vec![0; n], waiting: Levels::new(n), allowance: UPDATE_ALLOWANCE * n }
    }

    /// Returns false, and does nothing, once the allowance is spent.
    pub fn lower_prices<A: Amount>(&mut self, scaling: &mut Scaling<'_, A>) -> bool {
        if self.allowance == 0 {
            return false;
        }
        let stop = self.search(scaling, self.allowance.min(self.distances.len()) as u32);
        self.allowance -= stop as usize;
        for (price, &distance) in scaling.prices.iter_mut().zip(&self.distances) {
            *price -= scaling.epsilon * A::from(distance.min(stop) as i32);
        }
        true
    }

    /// Finds distances until it has met every excess or come to `far`, and returns where it stopped.
    fn search<A: Amount>(&mut self, scaling: &Scaling<'_, A>, far: u32) -> u32 {
        let Self { distances, waiting, .. } = self;
        let Scaling { residual, excess, epsilon, has_shut_arcs, .. } = scaling;
        distances.fill(far);
        waiting.clear();
        for deficit in (0..excess.len()).filter(|&vertex| excess[vertex] < A::ZERO) {
            distances[deficit] = 0;
            waiting.insert(deficit, 0);
        }
        let mut unmet = scaling.active().count();
        for level in 0..far {
            while let Some(vertex) = waiting.pop(level) {
                unmet -= usize::from(excess[vertex] > A::ZERO);
                if unmet == 0 {
                    return level;
                }
                for at in residual.leaving(vertex) {
                    let (tail, inward) = (residual.arcs[at].head(), residual.arcs[at].mate());
                    let known = distances[tail];
                    if known <= level {
                        continue;
                    }
                    // The length of the inward arc is this over ε, rounded down.
                    let span = *epsilon - scaling.reduced_cost(vertex, at);
                    let is_shorter = A::ZERO <= span && span < *epsilon * A::from((known - level) as i32);
                    // This saves fetching the inward arc, which is far away in memory.
                    let is_surely_open = residual.arcs[at].room == A::ZERO && !has_shut_arcs;
                    if is_shorter && (is_surely_open || residual.arcs[inward].room > A::ZERO) {
                        if known < far {
                            waiting.remove(tail, known);
                        }
                        distances[tail] = level + (span / *epsilon).into() as u32;
                        waiting.insert(tail, distances[tail]);
                    }
                }
            }
        }
        far
    }
}
