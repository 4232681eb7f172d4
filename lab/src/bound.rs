//! A count beside what theory says of it.

use graphwire_graph::Decimal;

/// A measured quantity and its bound.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound {
    pub(crate) quantity: &'static str,
    pub(crate) measured: Decimal,
    pub(crate) relation: Relation,
    pub(crate) bound: Decimal,
    pub(crate) formula: &'static str,
    pub(crate) needs_rounds: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Exactly,
    AtMost,
    Compared,
}

impl Bound {
    /// A proven upper bound. `formula` says how it is computed and where it is from.
    pub fn at_most(
        quantity: &'static str,
        measured: impl Into<Decimal>,
        bound: impl Into<Decimal>,
        formula: &'static str,
    ) -> Self {
        let (measured, bound) = (measured.into(), bound.into());
        Self { quantity, measured, relation: Relation::AtMost, bound, formula, needs_rounds: false }
    }

    /// A count that is known in advance.
    pub fn exactly(
        quantity: &'static str,
        measured: impl Into<Decimal>,
        count: impl Into<Decimal>,
        formula: &'static str,
    ) -> Self {
        Self { relation: Relation::Exactly, ..Self::at_most(quantity, measured, count, formula) }
    }

    /// Makes it a figure to compare with and no promise: a bound without its constant, or another
    /// variant's.
    #[must_use]
    pub fn for_comparison(self) -> Self {
        Self { relation: Relation::Compared, ..self }
    }

    /// Limits the promise to synchronous rounds. Other runs show the figure for comparison.
    #[must_use]
    pub fn in_rounds(self) -> Self {
        Self { needs_rounds: true, ..self }
    }

    /// What it is a bound on.
    pub fn quantity(&self) -> &'static str {
        self.quantity
    }

    /// What the run came to.
    pub fn measured(&self) -> Decimal {
        self.measured
    }

    /// What theory says.
    pub fn bound(&self) -> Decimal {
        self.bound
    }

    /// How the bound is computed, and where it is from.
    pub fn formula(&self) -> &'static str {
        self.formula
    }

    /// Whether the run kept the bound, or `None` if nothing is promised for such a run.
    pub(crate) fn holds(&self, synchronous: bool) -> Option<bool> {
        match self.relation {
            _ if self.needs_rounds && !synchronous => None,
            Relation::Exactly => Some(self.measured == self.bound),
            Relation::AtMost => Some(self.measured <= self.bound),
            Relation::Compared => None,
        }
    }
}
