//! Choosing the vertices that a level removes.
//!
//! The *candidates*, S in the thesis, are those with enough small neighbours to merge. At least one vertex
//! in 301 is a candidate (lemma 1.5.2). Two are *rivals* if they are neighbours or share a small one. The
//! rivals make a graph G* of bounded degree, and the choice is a maximal independent set of that.

use graphwire_graph::{Edge, VertexId};

use crate::Operations;
use crate::lists::Lists;
use crate::sort::{Key, sort};
use crate::symmetry::color::{Coloring, by_pseudoforests};
use crate::symmetry::{Embedding, independent_set, wire};

/// Whether a vertex may be merged. The others are the thesis's Q.
pub(super) fn is_small(graph: &Embedding, vertex: VertexId) -> bool {
    graph.around(vertex).len() <= 42
}

fn is_candidate(graph: &Embedding, vertex: VertexId) -> bool {
    let large = || graph.around(vertex).iter().filter(|&&neighbour| !is_small(graph, neighbour)).count();
    match graph.around(vertex).len() {
        0..=4 => true,
        5 => large() <= 1,
        6 => large() == 0,
        _ => false,
    }
}

/// Candidates of which no two are rivals. The graph must have a vertex.
pub(super) fn centers(graph: &Embedding, operations: &mut Operations) -> Vec<VertexId> {
    let n = graph.vertex_count();
    let candidates: Vec<_> =
        (0..n).map(VertexId::new).filter(|&vertex| is_candidate(graph, vertex)).collect();
    operations.raise("candidate_ratio", n.div_ceil(candidates.len()) as u64);
    let mut places = vec![None; n];
    (0_u32..).zip(&candidates).for_each(|(place, vertex)| places[vertex.index()] = Some(place));

    let rivalries = Lists::filled(candidates.len(), &|place, edges| {
        let near = graph.around(candidates[place]);
        let far = near
            .iter()
            .filter(|&&between| is_small(graph, between))
            .flat_map(|&between| graph.around(between));
        let rivals = near.iter().chain(far).filter_map(|rival| places[rival.index()]);
        let mut later: Vec<_> = rivals
            .filter(|&rival| rival as usize > place)
            .map(|rival| Key::ranked(0, rival as usize))
            .collect();
        sort(&mut later);
        later.dedup();
        edges.extend(later.iter().map(|rival| Edge::new(place, rival.item())));
    });
    let rivals = wire(candidates.len(), rivalries.into_items());
    let colors = by_pseudoforests(&rivals, operations);
    let chosen = independent_set(&rivals, Coloring { colors, operations: std::mem::take(operations) });
    *operations = chosen.operations;
    chosen.vertices.iter().map(|place| candidates[place.index()]).collect()
}
