//! The Fat-Path algorithm. A phase cancels all generating cycles, which leaves excesses; sends the source what the
//! tight arcs can take; and then augments along best paths that could bring it Delta or more. Delta then halves.
//!
//! Invariant: no vertex has a deficit, and after a phase the source lacks at most m Delta of the optimum. So a
//! phase has at most n + 2m fat augmentations, and there are O(m log B) phases.
//!
//! Source: sections 6.7.1 and 6.7.2 of the thesis, figures 6.3 and 6.4. Delta starts at B^2 there, which is too low
//! after the reduction to the restricted problem. Here it is never above 2/m of what the excesses are worth at the
//! source, which bounds what the source lacks too, and skips the phases that would find no path.

use graphwire_graph::Rational;

use super::basic;
use super::cancel_cycles::cancel_cycles;
use super::flow::{Flow, Gain};
use super::labels::{Direction, Labels};
use super::restricted::Restricted;
use crate::Operations;

pub(super) fn maximize(problem: &mut Restricted<'_>, operations: &mut Operations) {
    let source = problem.source;
    let (mut labels, mut exponent) = (Labels::new(&problem.flow, source, Direction::ToRoot, None), i64::MAX);
    loop {
        operations.add("phases", 1);
        labels = cancel_cycles(problem, &labels, operations);
        let flow = &mut problem.flow;
        let is_tight = labels.tight_arcs();
        for vertex in flow.arcs.vertices().filter(|&vertex| vertex != source) {
            while flow.excess[vertex].is_positive()
                && let Some(path) = flow.path(vertex, |arc| is_tight[arc], |end| end == source)
            {
                flow.augment(&path, Some(flow.excess[vertex].clone()), None);
            }
        }
        basic::simplify(flow, source);
        debug_assert!(flow.excess.iter().all(|excess| !excess.is_negative()), "no stage makes a deficit");
        if flow.arcs.vertices().all(|vertex| vertex == source || flow.excess[vertex].is_zero()) {
            return;
        }

        let worth: Rational =
            holders(flow, &labels, source).map(|(at, gain)| &flow.excess[at] * &gain.exact).sum();
        exponent = (exponent - 1).min((worth.log2() - (problem.arcs as f64).log2()).ceil() as i64);
        let (delta, mut tree, mut augmentations) =
            (Rational::power_of_two(exponent).into(), labels.clone(), 0);
        while fat_augmentation(flow, source, &delta, &mut tree) {
            augmentations += 1;
        }
        operations.add("fat_augmentations", augmentations);
        operations.raise("most_augmentations", augmentations);
    }
}

/// The vertices with an excess that `labels` lead to the source, and the gain on the way.
fn holders<'a>(
    flow: &'a Flow<'_>,
    labels: &'a Labels<'_>,
    source: usize,
) -> impl Iterator<Item = (usize, &'a Gain)> {
    let holding =
        flow.arcs.vertices().filter(move |&vertex| vertex != source && flow.excess[vertex].is_positive());
    holding.filter_map(|vertex| Some((vertex, labels.gains[vertex].as_ref()?)))
}

/// Grows the tree of the best `delta`-fat paths to the source, and augments from an excess in it, if it has one.
fn fat_augmentation<'a>(flow: &mut Flow<'a>, source: usize, delta: &Gain, tree: &mut Labels<'a>) -> bool {
    let is_fat = |arc: usize, onward: &Gain| {
        Gain::compare([&flow.room[arc].clone().into(), &flow.arcs.gains[arc], onward], delta).is_ge()
    };
    *tree = Labels::along(flow, source, Direction::ToRoot, Some(tree), &is_fat)
        .expect("by lemma 6.7.8 no cycle of fat arcs generates flow");
    let worth = |&(vertex, gain): &(usize, &Gain)| flow.excess[vertex].log2() + gain.log;
    let richest = holders(flow, tree, source).max_by(|a, b| worth(a).total_cmp(&worth(b)));
    let Some((vertex, _)) = richest else { return false };
    let [_, arrived] = flow.augment(&tree.path(vertex), Some(flow.excess[vertex].clone()), None);
    debug_assert!(flow.excess[vertex].is_zero() || arrived >= delta.exact, "lemma 6.7.4");
    true
}
