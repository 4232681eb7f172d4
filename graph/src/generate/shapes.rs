//! Families with a fixed shape, and random trees.

use super::Spec;
use crate::limits;
use crate::{Edge, Graph, InputError, Names};

pub(super) fn path(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    Ok(with_parents(size(spec)?, 1, &mut |vertex| vertex - 1))
}

pub(super) fn ring(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let n = size(spec)?;
    Ok(with_parents(n, 0, &mut |vertex| (vertex + n - 1) % n))
}

pub(super) fn star(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    Ok(with_parents(size(spec)?, 1, &mut |_| 0))
}

/// Each vertex picks its parent uniformly among the earlier ones.
pub(super) fn tree(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    Ok(with_parents(size(spec)?, 1, &mut |vertex| spec.rng.index(vertex)))
}

/// The `n` of a family that has an arc for each vertex.
fn size(spec: &Spec<'_>) -> Result<usize, InputError> {
    let n = spec.size("n", 1)?;
    spec.check_size(n as u128, n as u128, 8).map(|()| n)
}

/// An arc from each vertex to its parent, but for the first `roots`.
fn with_parents(n: usize, roots: usize, parent: &mut dyn FnMut(usize) -> usize) -> Graph {
    let arcs = (roots..n).map(|vertex| Edge::new(vertex, parent(vertex)));
    Graph::directed(Names::numbered(n), arcs.collect())
}

pub(super) fn complete(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let n = spec.size("n", 1)?;
    spec.check_size(n as u128, n as u128 * (n as u128 - 1) / 2, 12)?;
    Ok(Graph::undirected(Names::numbered(n), all_pairs(n).collect()))
}

pub(super) fn all_pairs(n: usize) -> impl Iterator<Item = Edge> {
    (0..n).flat_map(move |low| (low + 1..n).map(move |high| Edge::new(low, high)))
}

/// Row by row, an edge to the right and an edge down. A side below 3 gives parallel edges or self-loops.
pub(super) fn torus(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (rows, cols) = (spec.size("rows", 1)?, spec.size("cols", 1)?);
    spec.check_size(rows as u128 * cols as u128, 2 * rows as u128 * cols as u128, 8)?;
    let n = rows * cols;
    let mut edges = Vec::with_capacity(2 * n);
    for vertex in 0..n {
        edges.push(Edge::new(vertex, vertex - vertex % cols + (vertex + 1) % cols));
        edges.push(Edge::new(vertex, (vertex + cols) % n));
    }
    Ok(Graph::undirected(Names::numbered(n), edges))
}

pub(super) fn grid(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (rows, cols) = (spec.size("rows", 1)?, spec.size("cols", 1)?);
    spec.check_size(rows as u128 * cols as u128, 2 * rows as u128 * cols as u128, 12)?;
    let edges = grid_pairs(rows, cols).map(|(near, far)| Edge::new(near, far));
    Ok(Graph::undirected(Names::numbered(rows * cols), edges.collect()))
}

/// Row by row, each cell with the one to its right and the one below.
pub(super) fn grid_pairs(rows: usize, cols: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows * cols).flat_map(move |cell| {
        let right = (cell % cols + 1 < cols).then_some((cell, cell + 1));
        right.into_iter().chain((cell / cols + 1 < rows).then_some((cell, cell + cols)))
    })
}

/// Vertices are adjacent if their positions differ in one bit.
pub(super) fn hypercube(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let dim = spec.size("dim", 0)?;
    if dim > limits::VERTICES.ilog2() as usize {
        return Err(InputError::new(format!("2^{dim} vertices are past the limit of {}", limits::VERTICES)));
    }
    let n = 1_usize << dim;
    spec.check_size(n as u128, n as u128 * dim as u128 / 2, 12)?;
    let edges = (0..n).flat_map(|low| (0..dim).map(move |bit| Edge::new(low, low | 1 << bit)));
    Ok(Graph::undirected(Names::numbered(n), edges.filter(|edge| !edge.is_loop()).collect()))
}
