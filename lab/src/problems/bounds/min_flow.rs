//! Ciupală and Ciurea's minimum flows. Theorem 3 is in the paper on the highest label, and the others are in that
//! on deficit scaling.

use graphwire_graph::{BoundedNetwork, VertexId};
use graphwire_solvers::Operations;

use super::{Counted, bits};
use crate::Bound;

/// What the bounds of a minimum flow are made of.
pub(crate) struct Run<'a> {
    counted: Counted<'a>,
    network: &'a BoundedNetwork<'a>,
    sink: VertexId,
    is_plain: bool,
}

impl<'a> Run<'a> {
    pub fn new(
        counts: &'a Operations,
        network: &'a BoundedNetwork<'a>,
        sink: VertexId,
        is_plain: bool,
    ) -> Self {
        let vertices = network.graph().vertex_count() + counts.get("added_vertices") as usize;
        Self { counted: Counted::new(counts, vertices, network.arc_count()), network, sink, is_plain }
    }

    /// These, after the bounds that every preflow algorithm has.
    fn with_labels(&self, own: &[Bound]) -> Vec<Bound> {
        let label = self.counted.at_most(
            "highest_label",
            2 * self.counted.n - 1,
            "2n - 1, theorem 4 on deficit scaling",
        );
        [&[label, self.counted.relabels()], own].concat()
    }

    fn scaling_phases(&self) -> Bound {
        let mut widths = vec![0; self.network.graph().vertex_count()];
        for arc in self.network.arcs().filter(|arc| (arc.tail == self.sink) != (arc.head == self.sink)) {
            widths[if arc.tail == self.sink { arc.head } else { arc.tail }.index()] +=
                arc.capacity - arc.lower;
        }
        // An added vertex can gather the arcs of many neighbours.
        let largest = match self.counted.get("added_vertices") {
            0 => widths.iter().copied().fold(1, i128::max),
            _ => widths.iter().sum::<i128>().max(1),
        };
        self.counted.at_most(
            "scaling_phases",
            1 + bits(largest - 1),
            "1 + log2 C for the capacity C at the sink, theorem 2",
        )
    }

    /// The bounds of both bipartite forms, where the count of this `name` may pass the noncanceling by `others`.
    fn bipartite(&self, name: &'static str, others: i128, formula: &'static str) -> Vec<Bound> {
        let (counted, most) = (self.counted, 16 * self.counted.get("small_side").pow(2));
        self.with_labels(&[
            self.scaling_phases(),
            counted.at_most("most_noncanceling", most, "16k^2 in a phase, ours; section 4 has O(k^2)"),
            counted.at_most(name, others + most * counted.get("scaling_phases"), formula),
        ])
    }
}

pub(crate) fn highest_label(run: &Run<'_>) -> Vec<Bound> {
    let (counted, headline) = (run.counted, run.counted.n_squared_root_m());
    if !run.is_plain {
        return run
            .with_labels(&[counted.at_most("pulls", headline, "O(n^2 sqrt m), theorem 3").for_comparison()]);
    }
    run.with_labels(&[
        counted.at_most("noncanceling", 8 * headline, "8n^2 sqrt m, ours; theorem 3 has O(n^2 sqrt m)"),
        counted.at_most(
            "pulls",
            8 * headline + 2 * counted.n * counted.m,
            "those, and 2nm that cancel an arc, ours",
        ),
    ])
}

pub(crate) fn fifo(run: &Run<'_>) -> Vec<Bound> {
    let (counted, headline) = (run.counted, run.counted.n.pow(3));
    if !run.is_plain {
        return run.with_labels(&[counted
            .at_most("pulls", headline, "O(n^3), as the paper has it")
            .for_comparison()]);
    }
    run.with_labels(&[
        counted.at_most("noncanceling", 4 * headline, "4n^3, ours; the paper has O(n^3)"),
        counted.at_most(
            "pulls",
            4 * headline + 2 * counted.n * counted.m,
            "those, and 2nm that cancel an arc, ours",
        ),
    ])
}

pub(crate) fn deficit_scaling(run: &Run<'_>) -> Vec<Bound> {
    let counted @ Counted { n, m, .. } = run.counted;
    let pulls = 2 * n * m + 8 * n * n * counted.get("scaling_phases");
    run.with_labels(&[
        run.scaling_phases(),
        counted.at_most("most_noncanceling", 8 * n * n, "8n^2 in a phase, the proof of theorem 5"),
        counted.at_most("pulls", pulls, "2nm, and 8n^2 a phase, ours; theorem 6 has O(nm + n^2 log C)"),
    ])
}

pub(crate) fn bipartite(run: &Run<'_>) -> Vec<Bound> {
    let canceling = 4 * run.counted.get("small_side") * (run.counted.m + 1);
    run.bipartite("bipulls", canceling, "4k(m + 1), and 16k^2 a phase, ours; theorem 9 has O(km + k^2 log C)")
}

pub(crate) fn parallel_bipartite(run: &Run<'_>) -> Vec<Bound> {
    let relabeling = 4 * run.counted.get("small_side").pow(2);
    run.bipartite(
        "parallel_bipulls",
        relabeling,
        "4k^2, and 16k^2 a phase, ours; theorem 11 has O(k^2 log C)",
    )
}

pub(crate) fn decreasing_path(run: &Run<'_>) -> Vec<Bound> {
    run.counted.labeled_paths("decreasing_paths")
}

pub(crate) fn reverse_max_flow(run: &Run<'_>) -> Vec<Bound> {
    run.counted.shortest_path_phases("decreasing_paths")
}
