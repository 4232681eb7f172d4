//! A minimum spanning tree of each component.
//!
//! Directions are ignored. Edges are ordered by weight, then by their ends, then by position. No two tie, so
//! the forest is unique, and every algorithm finds the same one.

mod kruskal;
mod minimax;

use graphwire_graph::{Graph, InputError};
use rayon::slice::ParallelSliceMut;

use crate::parallel::{self, GRAIN};
use crate::{Operations, sort};

/// The most vertices that [`minimax()`] takes: a matrix of 32 MiB, and 34 billion updates.
const MINIMAX_VERTICES: usize = 4096;

/// A minimum spanning forest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forest {
    /// The positions of its edges in the graph, in order.
    pub edges: Vec<usize>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// Kruskal's algorithm after a parallel sort: O(m log m).
///
/// # Panics
/// Unless there is one weight for each edge.
pub fn kruskal(graph: &Graph, weights: &[i128]) -> Forest {
    kruskal::grow(graph.vertex_count(), &ordered(graph, weights))
}

/// Maggs and Plotkin's recurrence for minimax paths: n parallel steps of O(n^2) work. A graph of more than
/// 4,096 vertices is refused.
///
/// # Panics
/// Unless there is one weight for each edge.
pub fn minimax(graph: &Graph, weights: &[i128]) -> Result<Forest, InputError> {
    match graph.vertex_count() {
        n if n > MINIMAX_VERTICES => Err(InputError::new(format!(
            "{n} vertices are past minimax's limit of {MINIMAX_VERTICES}, since its work grows as n^3; \
             `solve mst --algorithm kruskal` and `run mst --algorithm ghs` take larger graphs"
        ))),
        n => Ok(minimax::close(n, &ordered(graph, weights))),
    }
}

/// An edge, with its fields in the order in which they rank it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Ranked {
    weight: i64,
    low: u32,
    high: u32,
    position: u32,
}

/// Every edge, with the lightest first.
fn ordered(graph: &Graph, weights: &[i128]) -> Vec<Ranked> {
    assert_eq!(weights.len(), graph.edges().len(), "there is one weight for each edge");
    if weights.iter().any(|&weight| i64::try_from(weight).is_err()) {
        return ordered(graph, &sort::ranks(weights));
    }
    let mut edges = vec![Ranked::default(); weights.len()];
    parallel::for_each(&mut edges, 16 * GRAIN, |position, ranked| {
        let (edge, weight) = (graph.edges()[position], weights[position] as i64);
        let [low, high] = [edge.tail.min(edge.head), edge.tail.max(edge.head)].map(|end| end.index() as u32);
        *ranked = Ranked { weight, low, high, position: position as u32 };
    });
    edges.par_sort_unstable();
    edges
}

impl Forest {
    /// From whether the edge at each position is in it.
    fn new(is_taken: &[bool], operations: Operations) -> Self {
        Self { edges: (0..is_taken.len()).filter(|&at| is_taken[at]).collect(), operations }
    }
}
