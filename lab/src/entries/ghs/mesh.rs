//! `mst --algorithm mesh`.

use graphwire_graph::check::require;
use graphwire_graph::{Graph, InputError, Topology, VertexId};
use graphwire_protocols::mesh::{self, Cell, Input, Output};
use graphwire_runtime::Run;

use crate::catalog::wiring_note;
use crate::problems::spanning::{MST, Weights};
use crate::{Answer, Bound, Entry, Error, NoOptions, Site, Variant, Wiring};

pub(super) struct MeshEntry {
    weights: Weights,
    /// For each cell, the lightest edge between the vertices of its row and its column.
    edges: Vec<Option<usize>>,
    /// Says which edges no cell has.
    merged: Option<String>,
}

impl Entry for MeshEntry {
    type Protocol = Cell;
    type Options = NoOptions;
    const ABOUT: &'static str = MST.about;
    const VARIANT: Option<Variant> = Variant::algorithm(
        "mesh",
        "Maggs and Plotkin's minimax paths, on a systolic mesh of n x n actors; up to 256 vertices",
    );

    fn actors(input: &Graph, root: VertexId) -> Result<Option<(Graph, VertexId)>, InputError> {
        let n = input.vertex_count();
        Ok(Some((mesh::graph(n)?, cell(n, root, root))))
    }

    fn prepare(site: &Site, _: NoOptions) -> Result<Self, Error> {
        let graph = site.input_graph();
        let (n, weights) = (graph.vertex_count(), Weights::of(graph)?);
        let simple = Topology::simple_by(graph, |edge| weights.scaled[edge]);
        let mut edges = vec![None; n * n];
        for row in graph.vertices() {
            for link in simple.links(row) {
                edges[cell(n, row, link.neighbour).index()] = Some(link.edge());
            }
        }
        Ok(Self { weights, edges, merged: wiring_note(graph, &simple, Wiring::Lightest, n) })
    }

    fn input(&self, site: &Site, cell: VertexId) -> Input {
        let weight = self.edges[cell.index()].map(|edge| self.weights.scaled[edge]);
        mesh::input(site.input_graph().vertex_count(), cell, weight)
    }

    fn answer(&self, site: &Site, run: &Run<Output>) -> Result<Answer, Error> {
        let graph = site.input_graph();
        let mut chosen = Vec::new();
        for (at, edge) in self.edges.iter().enumerate().filter_map(|(at, &edge)| Some((at, edge?))) {
            let ends = graph.edges()[edge];
            let first = cell(graph.vertex_count(), ends.tail, ends.head).index();
            let is_chosen = run.outputs[at].is_chosen;
            require(is_chosen == run.outputs[first].is_chosen, || {
                format!("the two cells of {} disagree", graph.describe(ends))
            })?;
            chosen.extend((is_chosen && at == first).then_some(edge));
        }
        let answer = self.weights.forest(graph, chosen)?.field("cells", site.n());
        let answer = answer.bounds(bounds(graph.vertex_count() as i128, run)).note(
            "the actors are a mesh of n x n cells: r2c5 holds the edge between the 2nd vertex and the 5th",
        );
        Ok(self.merged.iter().fold(answer, Answer::note))
    }
}

fn cell(n: usize, row: VertexId, column: VertexId) -> VertexId {
    VertexId::new(row.index() * n + column.index())
}

fn bounds(n: i128, Run { outputs, metrics, .. }: &Run<Output>) -> impl Iterator<Item = Bound> {
    // The formulas are negative for a lone cell, which does nothing.
    let [messages, rounds] = [2 * n * n * (n - 1) + n - 2, 6 * n - 8].map(|count| count.max(0));
    let queue = outputs.iter().map(|output| output.longest_queue).max().unwrap_or(0);
    [
        Some(Bound::exactly(
            "messages",
            metrics.layer(MeshEntry::NAME),
            messages,
            "2n^2 (n - 1) + n - 2; ours",
        )),
        metrics.rounds.map(|measured| Bound::at_most("rounds", measured, rounds, "6n - 8; ours").in_rounds()),
        Some(Bound::at_most("longest_queue", queue, 1, "operands that wait at a cell; ours").in_rounds()),
    ]
    .into_iter()
    .flatten()
}
