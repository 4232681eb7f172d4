//! A maximal independent set, from any coloring.
//!
//! The colors take turns, and a vertex joins unless a neighbour has. Invariant: the members are independent,
//! and every vertex that has declined is next to one. It adds a turn for each color, and O(m) work.
//!
//! Source: theorem 1.4.2 of the thesis, and the remarks after theorem 1.5.1.

use graphwire_graph::{Topology, VertexId};

use super::color::Coloring;
use super::neighbours;
use super::turns::{by_color, take_turns};
use crate::Operations;

/// Vertices of which no two are neighbours, and to which no other could be added.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IndependentSet {
    /// The members, in order.
    pub vertices: Vec<VertexId>,
    /// The coloring's counts, and `joining_turns`.
    pub operations: Operations,
}

/// The maximal independent set that a `coloring` of this topology leads to.
pub fn independent_set(topology: &Topology, coloring: Coloring) -> IndependentSet {
    let Coloring { colors, mut operations } = coloring;
    let mut joined = vec![false; topology.vertex_count()];
    let turns = take_turns(by_color(&colors), &mut joined, |vertex, joined| {
        !neighbours(topology, vertex).any(|neighbour| joined[neighbour.index()])
    });
    operations.add("joining_turns", turns);
    IndependentSet {
        vertices: topology.vertices().filter(|vertex| joined[vertex.index()]).collect(),
        operations,
    }
}
