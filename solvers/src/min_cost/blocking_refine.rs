//! Refining by blocking flows from the excesses to the deficits, over the admissible arcs.
//!
//! Before each, the vertices that an excess can reach include no deficit, and their prices fall by ε. No
//! admissible arc then enters them, so there is still no cycle. Some vertex has excess throughout and falls
//! every time, which limits a phase to 17n blocking flows.
//!
//! Source: the method that Goldberg and Tarjan's "A parallel algorithm for finding a blocking flow in an
//! acyclic network" (1988) was written for.

use super::scaling::Scaling;
use crate::Operations;
use crate::amount::Amount;
use crate::blocking::atomic;

pub(super) fn refine<A: Amount>(scaling: &mut Scaling<'_, A>, operations: &mut Operations) {
    while scaling.active().next().is_some() {
        for vertex in within_reach(scaling) {
            scaling.prices[vertex] -= scaling.epsilon;
        }
        let Scaling { residual, excess, costs, prices, .. } = scaling;
        let admissible = |tail: usize, arc: usize, head: usize| costs[arc] + prices[tail] < prices[head];
        atomic::route(residual, admissible, excess, operations);
        operations.add("blocking_flows", 1);
    }
}

/// The vertices with excess, and those that admissible arcs lead to from them.
fn within_reach<A: Amount>(scaling: &Scaling<'_, A>) -> Vec<usize> {
    let mut is_reached: Vec<_> = scaling.excess.iter().map(|&excess| excess > A::ZERO).collect();
    let (mut reached, mut next) = (scaling.active().collect::<Vec<_>>(), 0);
    while let Some(&vertex) = reached.get(next) {
        debug_assert!(scaling.excess[vertex] >= A::ZERO, "the flow was not blocking");
        next += 1;
        for arc in scaling.residual.leaving(vertex).filter(|&arc| scaling.is_admissible(vertex, arc)) {
            let head = scaling.residual.arcs[arc].head();
            if !std::mem::replace(&mut is_reached[head], true) {
                reached.push(head);
            }
        }
    }
    reached
}
