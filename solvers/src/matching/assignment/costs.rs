//! The edges' costs as integers, of which the least sum is wanted.

use graphwire_graph::{Column, Decimal, Graph, InputError, Number, Quantity};

/// Which total is best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The least.
    Minimize,
    /// The greatest.
    Maximize,
}

/// A view of a graph's costs, or else its weights, and what to do with their sum.
#[derive(Clone, Debug)]
pub struct Costs<'a> {
    column: &'a Column,
    places: u32,
    goal: Goal,
    least: i128,
    range: i128,
}

impl<'a> Costs<'a> {
    /// Refuses a cost that is missing, infinite, or past 120 bits once scaled to an integer.
    pub fn new(graph: &'a Graph, goal: Goal) -> Result<Self, InputError> {
        let column = graph.column(Quantity::Cost)?;
        let mut costs = Self { column, places: column.places(), goal, least: 0, range: 0 };
        let mut ends = None;
        for (at, &edge) in graph.edges().iter().enumerate().filter(|(_, edge)| !edge.is_loop()) {
            let Some(cost) = costs.scaled(at).filter(|cost| cost.unsigned_abs() >> 120 == 0) else {
                let (edge, places) = (graph.describe(edge), costs.places);
                return Err(InputError::new(match column.get(at) {
                    Number::Infinite => {
                        format!("{edge} has an infinite cost; to forbid a pair, leave it out")
                    }
                    _ => {
                        format!("{edge} has a cost past 120 bits at {places} decimal places: round the costs")
                    }
                }));
            };
            ends = Some(ends.map_or((cost, cost), |(least, most)| (cost.min(least), cost.max(most))));
        }
        (costs.least, costs.range) = ends.map_or((0, 0), |(least, most)| (least, most - least));
        Ok(costs)
    }

    #[inline]
    fn scaled(&self, edge: usize) -> Option<i128> {
        let Number::Finite(cost) = self.column.get(edge) else { return None };
        cost.scaled(self.places).map(|cost| self.signed(cost))
    }

    #[inline]
    fn signed(&self, cost: i128) -> i128 {
        if self.goal == Goal::Maximize { cost.saturating_neg() } else { cost }
    }

    /// Of an edge that is no self-loop: from 0 to the [`range`](Self::range).
    #[inline]
    pub(super) fn above_least(&self, edge: usize) -> i128 {
        self.scaled(edge).unwrap_or_default() - self.least
    }

    pub(super) fn least(&self) -> i128 {
        self.least
    }

    pub(super) fn range(&self) -> i128 {
        self.range
    }

    /// In the input's own unit and sign.
    pub(super) fn unscale(&self, price: i128) -> Decimal {
        Decimal::new(self.signed(price), self.places)
    }
}
