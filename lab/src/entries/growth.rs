//! Bounds that are known only up to a constant factor.

use graphwire_graph::Decimal;

use crate::Bound;

/// The logarithm to base 2 as bounds use it: never below 1.
pub(super) fn log(value: f64) -> f64 {
    value.log2().max(1.0)
}

/// A count beside the `growth` that an O(...) allows it, which promises nothing for one run.
pub(super) fn compared(
    quantity: &'static str,
    measured: impl Into<Decimal>,
    growth: f64,
    formula: &'static str,
) -> Bound {
    Bound::at_most(quantity, measured, growth.ceil() as i128, formula).for_comparison()
}
