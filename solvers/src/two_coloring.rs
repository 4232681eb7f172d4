//! The two sides of a bipartite network, or an odd cycle.

use graphwire_graph::{Graph, Topology, VertexId};

/// Whether each vertex is on the smaller side of its component. In a tie `sink` is not. Fails with
/// an odd cycle, whose first vertex is repeated at the end.
pub(crate) fn small_side(graph: &Graph, sink: VertexId) -> Result<Vec<bool>, Vec<VertexId>> {
    if let Some(edge) = graph.edges().iter().find(|edge| edge.is_loop()) {
        return Err(vec![edge.tail; 2]);
    }
    let topology = Topology::per_edge(graph);
    let (mut small, mut parents) = (vec![false; graph.vertex_count()], vec![None; graph.vertex_count()]);
    for root in std::iter::once(sink).chain(graph.vertices()) {
        if parents[root.index()].is_some() {
            continue;
        }
        parents[root.index()] = Some(root);
        let (mut component, mut next) = (vec![root], 0);
        while let Some(&vertex) = component.get(next) {
            next += 1;
            for neighbour in topology.links(vertex).iter().map(|link| link.neighbour) {
                if parents[neighbour.index()].is_none() {
                    parents[neighbour.index()] = Some(vertex);
                    small[neighbour.index()] = !small[vertex.index()];
                    component.push(neighbour);
                } else if small[neighbour.index()] == small[vertex.index()] {
                    return Err(cycle(&parents, vertex, neighbour));
                }
            }
        }
        if 2 * component.iter().filter(|vertex| small[vertex.index()]).count() > component.len() {
            component.iter().for_each(|vertex| small[vertex.index()] ^= true);
        }
    }
    Ok(small)
}

/// The cycle that an edge closes between two vertices at one depth of a search tree.
fn cycle(parents: &[Option<VertexId>], one: VertexId, other: VertexId) -> Vec<VertexId> {
    let ancestors = |start| std::iter::successors(Some(start), |vertex: &VertexId| parents[vertex.index()]);
    let height = ancestors(one).zip(ancestors(other)).take_while(|(left, right)| left != right).count();
    let mut cycle: Vec<_> = ancestors(one).take(height + 1).collect();
    cycle.reverse();
    cycle.extend(ancestors(other).take(height + 1));
    cycle
}
