//! Algorithm MCF: relabel, meet the deficits by an ordinary minimum-cost flow at the costs -log gain, and take
//! that as a generalized flow, whose losses are the next deficits.
//!
//! Invariant: from the first iteration on, no residual cycle generates flow, only the source has an excess, and
//! labels only fall. There are O(n log T) iterations, where T bounds the gain of a path.
//!
//! Source: section 6.6 and figure 6.2 of the thesis, with two departures. The minimum-cost flows are by the
//! primal-dual method in place of Orlin's. It is not polynomial, but it can multiply gains where another would add
//! their irrational logarithms. And each iteration ends by making the flow basic, or else its numbers would grow by
//! a label's length each time.

use graphwire_graph::Rational;

use super::flow::Flow;
use super::labels::{Direction, Labels};
use super::restricted::Restricted;
use super::{basic, simple};
use crate::Operations;

pub(super) fn maximize(problem: &mut Restricted<'_>, operations: &mut Operations) {
    let Restricted { flow, source, .. } = problem;
    let mut labels = Labels::new(flow, *source, Direction::FromRoot, None);
    operations.add("iterations", 0);
    while labels.best_cycles(flow).is_some() || has_deficit(flow, *source) {
        let mut ordinary = relabeled(flow, &labels);
        let before = ordinary.room.clone();
        let prices = cheapest(&mut ordinary, *source, labels.clone(), operations);
        for (arc, (before, after)) in before.iter().zip(&ordinary.room).enumerate() {
            if let Some(label) = labels.of(flow.arcs.tail(arc)).filter(|_| after != before && after < before)
            {
                flow.push(arc, &((before - after) * label));
            }
        }
        operations.add("iterations", 1);
        operations.raise("longest_bits", flow.bits());
        debug_assert!(prices.best_cycles(flow).is_none(), "corollary 6.6.2");
        debug_assert!(
            flow.arcs.vertices().all(|at| at == *source || !flow.excess[at].is_positive()),
            "lemma 6.6.3"
        );
        basic::simplify(flow, *source);
        labels = Labels::new(flow, *source, Direction::FromRoot, Some(&prices));
    }
}

fn has_deficit(flow: &Flow<'_>, source: usize) -> bool {
    flow.arcs.vertices().any(|vertex| vertex != source && flow.excess[vertex].is_negative())
}

/// The residual network in the units of `labels`, as an ordinary one.
fn relabeled<'a>(flow: &Flow<'a>, labels: &Labels<'_>) -> Flow<'a> {
    let convert =
        |amount: &Rational, vertex| labels.of(vertex).map_or(Rational::ZERO, |label| amount / label);
    Flow {
        arcs: flow.arcs,
        room: flow.arcs.all().map(|arc| convert(&flow.room[arc], flow.arcs.tail(arc))).collect(),
        excess: flow.arcs.vertices().map(|vertex| convert(&flow.excess[vertex], vertex)).collect(),
        has_gains: false,
    }
}

/// Meets every deficit from the source at the least cost, and gives the optimal prices as labels.
fn cheapest<'a>(
    flow: &mut Flow<'a>,
    source: usize,
    labels: Labels<'a>,
    operations: &mut Operations,
) -> Labels<'a> {
    // Only the first iteration has negative cycles, and they all pass through the source.
    let mut prices = simple::by_max_flows(flow, source, Some(labels), "max_flows", operations);
    while has_deficit(flow, source) {
        let (is_tight, augmentations) = (prices.tight_arcs(), operations.get("augmentations"));
        while let Some(path) = flow.path(
            source,
            |arc| is_tight[arc],
            |vertex| vertex != source && flow.excess[vertex].is_negative(),
        ) {
            let deficit = -&flow.excess[flow.arcs.head(path[path.len() - 1])];
            flow.augment(&path, None, Some(deficit));
            operations.add("augmentations", 1);
        }
        assert!(operations.get("augmentations") > augmentations, "by lemma 6.6.4 every deficit can be met");
        operations.add("max_flows", 1);
        prices = Labels::new(flow, source, Direction::FromRoot, Some(&prices));
    }
    prices
}
