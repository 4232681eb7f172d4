//! Random regular graphs: a random pairing of edge ends, repaired by switching. The result is close to
//! uniform for small degrees, and not exactly so.

use std::collections::HashSet;

use super::Spec;
use super::shapes::all_pairs;
use crate::{Edge, Graph, InputError, Names, Rng, VertexId};

/// Switches tried for one bad pair before starting over, which only tiny graphs come to.
const ATTEMPTS: usize = 1000;

pub(super) fn regular(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (n, degree) = (spec.size("n", 1)?, spec.size("degree", 0)?);
    if degree >= n || (n % 2 == 1 && degree % 2 == 1) {
        let cause = format!("no simple graph on {n} vertices has every degree {degree}");
        return Err(InputError::new(format!("{cause}: the degree must be below n, and their product even")));
    }
    spec.check_size(n as u128, n as u128 * degree as u128 / 2, 36)?;
    // Switches rarely succeed in a dense graph, so build its sparse complement instead.
    let sparse_degree = degree.min(n - 1 - degree);
    let sparse = loop {
        if let Some(simple) = Simple::paired(n, sparse_degree, &mut spec.rng) {
            break simple;
        }
    };
    let edges = if sparse_degree == degree {
        sparse.edges
    } else {
        all_pairs(n).filter(|&edge| sparse.admits(edge)).collect()
    };
    Ok(Graph::undirected(Names::numbered(n), edges))
}

/// A simple graph under construction. The set is only ever asked, so its order cannot show.
#[derive(Default)]
struct Simple {
    edges: Vec<Edge>,
    present: HashSet<(VertexId, VertexId)>,
}

impl Simple {
    fn paired(n: usize, degree: usize, rng: &mut Rng) -> Option<Self> {
        let mut ends: Vec<_> = (0..n * degree).map(|end| VertexId::new(end / degree)).collect();
        rng.shuffle(&mut ends);
        let mut graph = Self::default();
        let pairs = ends.chunks_exact(2).map(|pair| Edge { tail: pair[0], head: pair[1] });
        let bad: Vec<_> = pairs.filter(|&pair| !graph.add(pair)).collect();
        let repaired = bad.into_iter().all(|pair| (0..ATTEMPTS).any(|_| graph.switch_in(pair, rng)));
        repaired.then_some(graph)
    }

    fn admits(&self, edge: Edge) -> bool {
        !edge.is_loop() && !self.present.contains(&key(edge))
    }

    fn add(&mut self, edge: Edge) -> bool {
        let added = !edge.is_loop() && self.present.insert(key(edge));
        if added {
            self.edges.push(edge);
        }
        added
    }

    /// Tries to trade a random edge and the two loose ends of `pair` for two new edges.
    fn switch_in(&mut self, pair: Edge, rng: &mut Rng) -> bool {
        if self.edges.is_empty() {
            return false;
        }
        let at = rng.index(self.edges.len());
        let old = self.edges[at];
        let (near, far) = if rng.below(2) == 0 { (old.tail, old.head) } else { (old.head, old.tail) };
        let (first, second) = (Edge { tail: pair.tail, head: near }, Edge { tail: pair.head, head: far });
        if !self.admits(first) || !self.admits(second) || key(first) == key(second) {
            return false;
        }
        self.present.remove(&key(self.edges.swap_remove(at)));
        self.add(first) && self.add(second)
    }
}

fn key(edge: Edge) -> (VertexId, VertexId) {
    (edge.tail.min(edge.head), edge.tail.max(edge.head))
}
