//! Deficit scaling by *bipulls*: over two admissible arcs in a row, from the small side to the small side.
//!
//! Invariant: only the k vertices of the small side ever have deficits. No path has more than 2k arcs, so
//! labels stay within 4k, and a phase has at most 16k^2 bipulls that cancel no arc. Both constants are ours.
//!
//! Source: Ciupală and Ciurea on deficit scaling, section 4. Here the terminals may be on either side, a
//! pull that meets one ends there, and the sink's label is at most 2k + 1, which the bound needs.

use super::scaling::{Preflow, Rule};
use super::sides::Sides;
use crate::Operations;
use crate::amount::Amount;
use crate::labels::Heuristics;
use crate::residual::Residual;

pub(super) fn minimize<A: Amount>(
    residual: &mut Residual<A>,
    terminals: [usize; 2],
    small: Vec<bool>,
    heuristics: Heuristics,
    operations: &mut Operations,
) {
    let mut rule = Bipull::default();
    run(Sides::new(residual, terminals, small), &mut rule, residual, heuristics, operations);
    operations.add("bipulls", rule.bipulls);
}

/// Scales the deficits of `sides` away by `rule`, and changes the flow of `given` to match.
pub(super) fn run<A: Amount>(
    sides: Sides<A>,
    rule: &mut dyn Rule<A>,
    given: &mut Residual<A>,
    heuristics: Heuristics,
    operations: &mut Operations,
) {
    let mut residual = sides.residual();
    operations.add("small_side", sides.small_count() as u64);
    operations.add("added_vertices", (residual.vertex_count() - given.vertex_count()) as u64);
    Preflow::new(&mut residual, sides.terminals, sides.sink_label(), heuristics).run(rule, operations);
    sides.write_back(&residual, given);
}

#[derive(Default)]
pub(super) struct Bipull {
    bipulls: u64,
}

impl<A: Amount> Rule<A> for Bipull {
    fn step(&mut self, preflow: &mut Preflow<'_, A>, vertex: usize) {
        let Some(first) = preflow.admissible_or_relabel(vertex) else { return };
        let middle = preflow.residual.arcs[first].head();
        if preflow.is_terminal(middle) {
            preflow.pull_along(vertex, &[first]);
        } else if let Some(second) = preflow.admissible_or_relabel(middle) {
            preflow.pull_along(vertex, &[first, second]);
            self.bipulls += 1;
        }
    }
}
