//! The embedded graph that is left after a level's removals.
//!
//! Merging a group is contracting its links to the removed vertex. So the merged vertex has the neighbours
//! of each member in turn, starting from the gap that the removed one leaves. No vertex is in two groups,
//! since the removed ones share no small neighbour. Of links that become parallel, both ends keep the one
//! whose old ends are least.

use graphwire_graph::VertexId;

use super::removal::Removal;
use crate::lists::Lists;
use crate::sort::{Key, sort};
use crate::symmetry::Embedding;

/// The smaller graph, and for each of its vertices the one of `graph` that it was.
pub(super) fn contract(graph: &Embedding, removals: &[Removal]) -> (Embedding, Vec<VertexId>) {
    let n = graph.vertex_count();
    // By vertex: whether it is gone, and the removal in which it leads a group.
    let (mut is_gone, mut leads) = (vec![false; n], vec![None; n]);
    for removal in removals {
        is_gone[removal.center.index()] = true;
        for spoke in removal.merged() {
            (is_gone[spoke.end.index()], leads[spoke.leader.index()]) = (true, Some(removal));
        }
    }
    let kept: Vec<_> = (0..n).filter(|&vertex| !is_gone[vertex]).map(VertexId::new).collect();
    let mut renamed = vec![None; n];
    kept.iter().enumerate().for_each(|(new, old)| renamed[old.index()] = Some(VertexId::new(new)));
    for spoke in removals.iter().flat_map(Removal::merged) {
        renamed[spoke.end.index()] = renamed[spoke.leader.index()];
    }

    let around = Lists::filled(kept.len(), &|new, around| {
        let vertex = kept[new];
        // Each is the new neighbour, the old ends, and the place round the vertex.
        let mut links = Vec::with_capacity(graph.around(vertex).len());
        let mut add = |from: VertexId, ends: &[VertexId]| {
            for &to in ends {
                if let Some(neighbour) = renamed[to.index()] {
                    let [neighbour, low, high] =
                        [neighbour, from.min(to), from.max(to)].map(|at| at.index() as u32);
                    links.push(Key::new([neighbour, low, high, links.len() as u32]));
                }
            }
        };
        match leads[vertex.index()] {
            None => add(vertex, graph.around(vertex)),
            Some(removal) => {
                for spoke in removal.ring.iter().filter(|spoke| spoke.leader == vertex) {
                    let sides = graph.around(spoke.end).rsplit(|&end| end == removal.center);
                    sides.for_each(|side| add(spoke.end, side));
                }
            }
        }
        sort(&mut links);
        links.dedup_by_key(|link| link.first());
        links.iter_mut().for_each(|link| *link = Key::ranked(link.item() as u32, link.first() as usize));
        sort(&mut links);
        around.extend(links.iter().map(|link| VertexId::new(link.item())));
    });
    (Embedding(around), kept)
}
