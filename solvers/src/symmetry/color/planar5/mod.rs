//! Five colors on an embedded planar graph.
//!
//! Each level removes an independent set of vertices of degree at most 6, and merges some neighbours of
//! each, so that it will see at most four colors when it is put back. Invariant: the graph stays simple, and
//! embedded in the plane. A level removes a constant fraction of the vertices, so there are O(log n) of
//! them, each of one degree coloring.
//!
//! Source: section 1.5 of the thesis, lemma 1.5.2 and theorem 1.5.3. The recursion is two loops here.

mod choose;
mod contract;
mod removal;

use graphwire_graph::VertexId;
use graphwire_graph::pseudoforest::smallest_free;
use removal::Removal;

use super::Coloring;
use crate::Operations;
use crate::parallel::{self, GRAIN};
use crate::symmetry::Embedding;

/// Colors a planar graph with 0 to 4, given the embedding that [`embed`](crate::symmetry::embed) finds.
pub fn planar5(embedding: &Embedding) -> Coloring {
    let mut operations = Operations::default();
    // For each vertex of the present level, the one of the input that it stands for.
    let mut originals: Vec<_> = (0..embedding.vertex_count()).map(VertexId::new).collect();
    let (mut reduced, mut levels) = (None, Vec::new());
    while !originals.is_empty() {
        let (smaller, kept, mut removals) = reduce(reduced.as_ref().unwrap_or(embedding), &mut operations);
        removals.iter_mut().for_each(|removal| removal.rename(&originals));
        originals = kept.iter().map(|vertex| originals[vertex.index()]).collect();
        reduced = Some(smaller);
        levels.push(removals);
    }

    let mut colors = vec![0; embedding.vertex_count()];
    for level in levels.iter().rev() {
        let free =
            |removal: &Removal| smallest_free(removal.ring.iter().map(|spoke| colors[spoke.leader.index()]));
        let chosen = parallel::map(0..level.len(), GRAIN, |at| free(&level[at]));
        for (removal, color) in level.iter().zip(chosen) {
            colors[removal.center.index()] = color;
            removal.merged().for_each(|spoke| colors[spoke.end.index()] = colors[spoke.leader.index()]);
        }
    }
    Coloring { colors, operations }
}

/// One level: the smaller graph, the vertices that its own stand for, and what became of the others.
fn reduce(graph: &Embedding, operations: &mut Operations) -> (Embedding, Vec<VertexId>, Vec<Removal>) {
    operations.add("levels", 1);
    let centers = choose::centers(graph, operations);
    let removals = parallel::map(0..centers.len(), GRAIN, |at| Removal::new(graph, centers[at]));
    operations.add("merged_vertices", removals.iter().flat_map(Removal::merged).count() as u64);
    let (smaller, kept) = contract::contract(graph, &removals);
    (smaller, kept, removals)
}

#[cfg(test)]
mod tests {
    use graphwire_graph::{Edge, Names, Topology, check, generate};

    use super::*;
    use crate::symmetry::{embed, wire};

    #[test]
    fn every_level_is_simple_and_embedded_in_the_plane() {
        // How many removals merged no vertex, a pair, a triple and two pairs.
        let mut kinds = [0; 4];
        for seed in 0..12 {
            let spec = format!("planar:n=120,m={},seed={seed}", 354 - 4 * seed);
            let mut graph = embed(&Topology::simple(&generate::from_spec(&spec).unwrap())).unwrap();
            while graph.vertex_count() > 0 {
                let (smaller, _, removals) = reduce(&graph, &mut Operations::default());
                for removal in &removals {
                    kinds[match removal.merged().collect::<Vec<_>>()[..] {
                        [a, b] if a.leader != b.leader => 3,
                        ref merged => merged.len(),
                    }] += 1;
                }
                graph = smaller;
                let n = graph.vertex_count();
                let ends = |tail| graph.around(tail).iter().map(move |&head| Edge { tail, head });
                let edges = (0..n).map(VertexId::new).flat_map(ends).filter(|edge| edge.tail < edge.head);
                let topology = wire(n, edges.collect());
                check::planar_embedding(&Names::numbered(n), &topology, |vertex| graph.around(vertex))
                    .unwrap();
            }
        }
        assert!(!kinds.contains(&0), "{kinds:?}");
    }
}
