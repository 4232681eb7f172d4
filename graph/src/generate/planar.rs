//! Random planar graphs. A triangulation grows by putting each vertex into a random face, and is then mixed
//! by random flips. Both steps keep it a simple triangulation of the sphere. The result is not uniform.

use hashbrown::HashMap;

use super::Spec;
use super::shapes::all_pairs;
use crate::{Edge, Graph, InputError, Names, Rng, VertexId};

/// Without flips, removing vertices of degree 3 would take the whole graph apart, which makes it easy.
const FLIPS_PER_EDGE: usize = 2;

pub(super) fn planar(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let n = spec.size("n", 1)?;
    let most = if n < 3 { n as u64 - 1 } else { 3 * n as u64 - 6 };
    let m = spec.within("m", 0..=most, Some(most))?;
    spec.check_size(n as u128, most.into(), 48)?;
    let mut edges =
        if n < 4 { all_pairs(n).collect() } else { Triangulation::random(n, &mut spec.rng).edges };
    spec.rng.shuffle(&mut edges);
    edges.truncate(m as usize);
    Ok(Graph::undirected(Names::numbered(n), edges))
}

struct Triangulation {
    edges: Vec<Edge>,
    /// For each edge, either way round, the third corner of the face on its left. It is only ever asked, so
    /// its order cannot show.
    apex: HashMap<(VertexId, VertexId), VertexId>,
}

impl Triangulation {
    fn random(n: usize, rng: &mut Rng) -> Self {
        let mut graph = Self { edges: all_pairs(3).collect(), apex: HashMap::with_capacity(6 * n) };
        let [a, b, c] = [0, 1, 2].map(VertexId::new);
        graph.set_face(a, b, c);
        graph.set_face(c, b, a);
        (3..n).for_each(|vertex| graph.insert(VertexId::new(vertex), rng));
        let m = graph.edges.len();
        (0..FLIPS_PER_EDGE * m).for_each(|_| graph.flip(rng.index(m)));
        graph
    }

    fn set_face(&mut self, a: VertexId, b: VertexId, c: VertexId) {
        self.apex.extend([((a, b), c), ((b, c), a), ((c, a), b)]);
    }

    /// Joins `center` to the corners of a random face.
    fn insert(&mut self, center: VertexId, rng: &mut Rng) {
        let Edge { tail, head } = self.edges[rng.index(self.edges.len())];
        let (a, b) = if rng.below(2) == 0 { (tail, head) } else { (head, tail) };
        let c = self.apex[&(a, b)];
        for (corner, next) in [(a, b), (b, c), (c, a)] {
            self.set_face(corner, next, center);
            self.edges.push(Edge { tail: corner, head: center });
        }
    }

    /// Trades an edge for the other diagonal of its two faces, unless that is an edge already.
    fn flip(&mut self, at: usize) {
        let Edge { tail, head } = self.edges[at];
        let (left, right) = (self.apex[&(tail, head)], self.apex[&(head, tail)]);
        if self.apex.contains_key(&(left, right)) {
            return;
        }
        self.apex.remove(&(tail, head));
        self.apex.remove(&(head, tail));
        self.set_face(left, tail, right);
        self.set_face(right, head, left);
        self.edges[at] = Edge { tail: left, head: right };
    }
}
