//! The maximum flows of Goldberg's slides, which give only orders of growth, and the blocking flows.

use graphwire_graph::{Graph, Network};

use super::{Counted, bits, two_stage};
use crate::Bound;

/// What the bounds of a maximum flow are made of.
pub(crate) struct Run<'a> {
    pub counted: Counted<'a>,
    pub graph: &'a Graph,
    pub network: &'a Network,
}

pub(crate) fn none(_: &Run<'_>) -> Vec<Bound> {
    Vec::new()
}

pub(crate) fn highest_label(&Run { counted, .. }: &Run<'_>) -> Vec<Bound> {
    let pushes = counted.at_most("pushes", counted.n_squared_root_m(), "O(n^2 sqrt m), with the constant 1");
    vec![counted.relabels(), pushes.for_comparison()]
}

pub(crate) fn fifo(&Run { counted, .. }: &Run<'_>) -> Vec<Bound> {
    let pushes = counted.at_most("pushes", counted.n.pow(3), "O(n^3), with the constant 1");
    vec![counted.relabels(), pushes.for_comparison()]
}

pub(crate) fn dinitz(run: &Run<'_>) -> Vec<Bound> {
    run.counted.shortest_path_phases("augmentations")
}

pub(crate) fn atomic(&Run { counted, .. }: &Run<'_>) -> Vec<Bound> {
    let pulses = (counted.n - 1) * (2 * counted.n - 3);
    vec![
        counted.phases(),
        counted.at_most("pulses", pulses, "(n - 1)(2n - 3), ours: corollary 3.3 in each phase"),
    ]
}

pub(crate) fn augment_relabel(run: &Run<'_>) -> Vec<Bound> {
    run.counted.labeled_paths("augmentations")
}

pub(crate) fn binary_blocking(&Run { counted, graph, network }: &Run<'_>) -> Vec<Bound> {
    let (Counted { n, m, .. }, mut lambda) = (counted, 1);
    while lambda * lambda < m && lambda * lambda * lambda < n * n {
        lambda += 1;
    }
    let (source, mut supply) = (network.source(), 0);
    for (at, edge) in graph.edges().iter().enumerate() {
        if !edge.is_loop() && (edge.tail == source || edge.head == source && !graph.is_arc(at)) {
            supply += network.capacity(at) as i128;
        }
    }
    vec![
        counted.at_most("phases", bits(supply), "the bits of the source's capacity F, ours"),
        counted.at_most(
            "longest_phase",
            13 * lambda,
            "13L for L = min(n^(2/3), sqrt m), ours; the slides have O(L)",
        ),
        counted.at_most(
            "iterations",
            13 * lambda * bits(supply),
            "13L for each bit of F, ours; the slides have O(L log U)",
        ),
    ]
}

pub(crate) fn zero_one(run: &Run<'_>) -> Vec<Bound> {
    two_stage::of_max_flow(run.counted.counts)
}

pub(crate) fn of_blocking_flow(counted: Counted<'_>) -> Vec<Bound> {
    let Counted { counts, n, m } = counted;
    let bound = |(name, _)| match name {
        "atoms" => Some(counted.at_most(name, m, "m, lemma 3.1")),
        "longest_trace" => Some(counted.at_most(name, 2 * n - 3, "2n - 3, lemma 3.2")),
        "pulses" => Some(counted.at_most(name, 2 * n - 3, "2n - 3, corollary 3.3")),
        "links" => Some(counted.at_most(name, m, "m, ours, as no arc is linked twice")),
        _ => None,
    };
    counts.iter().filter_map(bound).collect()
}

/// Of a minimum-cost flow that refines by blocking flows.
pub(crate) fn of_blocking_refine(counted: Counted<'_>) -> Vec<Bound> {
    let (most, formula) = (17 * counted.n * counted.get("phases"), "17n in each phase, ours");
    vec![counted.at_most("blocking_flows", most, formula)]
}
