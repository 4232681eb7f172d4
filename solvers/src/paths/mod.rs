//! Vertex-disjoint paths, and depth-first trees that are built from them.

mod adjacency;
mod depth_first;
mod maximal;
mod search;
mod separator;
mod states;
#[cfg(test)]
mod tests;

use adjacency::Adjacency;
use graphwire_graph::{Graph, VertexId};
use states::{Path, States};

use crate::Operations;

/// Paths from sources to sinks that share no vertex, and leave no room for another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DisjointPaths {
    /// The vertices of each path, in the order of the sources. Only the first is a source, and only the last
    /// a sink.
    pub paths: Vec<Vec<VertexId>>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// A tree on the root's component, in which every edge of the graph joins a vertex to one of its ancestors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DepthFirstTree {
    /// Each vertex's parent. The root has none, nor has a vertex of another component.
    pub parents: Vec<Option<VertexId>>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// The thesis's Maximal-Paths: at most 2 n^(1/2) parallel iterations, and then fewer than n^(1/2) searches.
///
/// An arc is followed forwards, and an undirected edge either way. A vertex that is listed twice counts once,
/// and one that is both a source and a sink is a path by itself.
///
/// # Panics
/// If a source or a sink is no vertex of `graph`.
pub fn maximal_paths(graph: &Graph, sources: &[VertexId], sinks: &[VertexId]) -> DisjointPaths {
    let adjacency = Adjacency::new(graph, |edge| !graph.is_arc(edge));
    let mut states = States::new(&adjacency, sinks.iter().map(|sink| vec![sink.index() as u32]).collect());
    let mut paths: Vec<Path> =
        sources.iter().filter_map(|source| states.start(source.index() as u32)).collect();
    let counts = states.maximal_paths(&mut paths);

    let mut operations = Operations::default();
    operations.add("iterations", counts.iterations);
    operations.add("moves", counts.moves);
    operations.add("searches", counts.searches);
    let finished = paths.iter().filter(|path| path.sink.is_some());
    DisjointPaths { paths: finished.map(|path| path.vertices.iter().map(id).collect()).collect(), operations }
}

/// Aggarwal and Anderson's depth-first tree, by separators that Maximal-Paths reduces: O(log n) levels, each
/// of O(log^2 n) calls. Directions play no part.
///
/// # Panics
/// If `root` is no vertex of `graph`.
pub fn separator_dfs(graph: &Graph, root: VertexId) -> DepthFirstTree {
    depth_first::by_separators(Adjacency::new(graph, |_| true), root.index() as u32)
}

/// The depth-first tree of a search that takes each vertex's edges in input order: O(n + m). Directions play
/// no part.
///
/// # Panics
/// If `root` is no vertex of `graph`.
pub fn sequential_dfs(graph: &Graph, root: VertexId) -> DepthFirstTree {
    let adjacency = Adjacency::new(graph, |_| true);
    let (mut parents, mut scans) = (vec![None; graph.vertex_count()], 0);
    let mut stack = vec![(root, adjacency.of(root.index() as u32).iter())];
    while let Some((vertex, untried)) = stack.last_mut() {
        let Some(next) = untried.next() else {
            stack.pop();
            continue;
        };
        scans += 1;
        if id(next) != root && parents[*next as usize].is_none() {
            parents[*next as usize] = Some(*vertex);
            stack.push((id(next), adjacency.of(*next).iter()));
        }
    }
    let mut operations = Operations::default();
    operations.add("scans", scans);
    DepthFirstTree { parents, operations }
}

fn id(vertex: &u32) -> VertexId {
    VertexId::new(*vertex as usize)
}
