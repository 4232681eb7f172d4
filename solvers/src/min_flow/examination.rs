//! The preflow algorithms with no heuristic. An *examination* pulls at one deficit until that is gone or its
//! vertex is relabeled, and an order chooses the next: the highest label, or first in, first out.
//!
//! Invariant: labels are valid and under 2n, so there are fewer than 2n^2 relabels and 2nm pulls that cancel an
//! arc. Of the others there are at most 8n^2 m^(1/2) at the highest label, and 4n^3 first in, first out. The
//! paper gives only their orders of growth. The constants are ours, and docs/solvers/bounds.md derives them.
//!
//! Source: Ciupală and Ciurea on the highest-label preflow algorithm, section 3. Here the first pulls also fill
//! the arcs that leave the sink.

use super::scaling::Preflow;
use crate::Operations;
use crate::amount::Amount;
use crate::labels::{Heuristics, Order};
use crate::residual::Residual;

pub(super) fn minimize<A: Amount, O: Order>(
    residual: &mut Residual<A>,
    terminals: [usize; 2],
    operations: &mut Operations,
) {
    let n = residual.vertex_count();
    examine_all(Preflow::new(residual, terminals, n, Heuristics::Off), &mut O::new(2 * n), operations);
}

fn examine_all<A: Amount>(mut preflow: Preflow<'_, A>, active: &mut dyn Order, operations: &mut Operations) {
    for vertex in 0..preflow.deficits.len() {
        if preflow.deficits[vertex] > A::ZERO {
            active.push(vertex, preflow.labels[vertex]);
        }
    }
    let mut highest = 0;
    while let Some(vertex) = active.pop() {
        highest = highest.max(preflow.labels[vertex]);
        while preflow.deficits[vertex] > A::ZERO {
            let Some(arc) = preflow.admissible_or_relabel(vertex) else {
                active.push(vertex, preflow.labels[vertex]);
                break;
            };
            let (room, other) = (preflow.residual.arcs[arc].room, preflow.residual.arcs[arc].head());
            let amount = room.min(preflow.deficits[vertex]);
            preflow.pull(arc, amount);
            preflow.counts.noncanceling += u64::from(amount < room);
            preflow.deficits[vertex] -= amount;
            if !preflow.is_terminal(other) {
                if preflow.deficits[other] == A::ZERO {
                    active.push(other, preflow.labels[other]);
                }
                preflow.deficits[other] += amount;
            }
        }
    }
    preflow.counts.record(operations);
    operations.raise("highest_label", highest.into());
}
