//! Deterministic symmetry breaking: colorings, maximal independent sets and maximal matchings.
//!
//! Every function takes a [simple](Topology::simple) topology, and a vertex's id is its position. A *turn*
//! is one parallel step of vertices that are not neighbours; a turn that nobody has is skipped. In the
//! bounds, D is the maximum degree, and T is the number of
//! [steps](graphwire_graph::pseudoforest::TreeColor::steps) that 3-color a pseudoforest: at most 10.
//!
//! Source: Plotkin, "Graph-theoretic techniques for parallel, distributed, and sequential computation"
//! (thesis, 1988), chapter 1.

pub mod color;
mod matching;
mod mis;
mod peel;
mod planarity;
mod turns;

use graphwire_graph::{Edge, Graph, Names, Topology, VertexId};
pub use matching::{MaximalMatching, maximal_matching, planar_matching};
pub use mis::{IndependentSet, independent_set};
pub use peel::{Core, Threshold};
pub use planarity::{Embedding, embed};

fn neighbours(topology: &Topology, vertex: VertexId) -> impl Iterator<Item = VertexId> + Clone {
    topology.links(vertex).iter().map(|link| link.neighbour)
}

fn max_degree(topology: &Topology) -> usize {
    topology.vertices().map(|vertex| topology.degree(vertex)).max().unwrap_or(0)
}

/// The topology of `edges`, no two of which may join the same vertices.
fn wire(vertex_count: usize, edges: Vec<Edge>) -> Topology {
    Topology::per_edge(&Graph::undirected(Names::numbered(vertex_count), edges))
}
