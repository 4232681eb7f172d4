//! A minimum flow between lower bounds and capacities, and the tight cut that proves it.
//!
//! Every algorithm starts from a feasible flow and cancels as much of it as the bounds allow. The value,
//! the net flow out of the source, can be negative. The network must have no supplies: make it
//! with [`BoundedNetwork::new`]. The terminals are the source and the sink, in that order.
//!
//! To *pull* on an arc (i, j) is to cancel flow from i to j, which moves a *deficit* from j to i. In the
//! crate's residual network that is a push from j to i, so the rules that have a twin among the maximum
//! flows share its code, with the terminals exchanged. All but one add gap or global relabeling to the
//! papers' algorithms, and [`plain`] has them without.
//!
//! Source: Ciupală and Ciurea's papers on the highest-label preflow algorithm and on deficit scaling.
//!
//! # Panics
//!
//! If the terminals are not two different vertices of the network. Those of
//! [`Graph::terminals`](graphwire_graph::Graph::terminals) always are.

mod bipartite;
mod examination;
mod method;
mod parallel;
pub mod plain;
mod scaling;
mod sides;
mod start;
mod sum_tree;
#[cfg(test)]
mod tests;

use graphwire_graph::{BoundedNetwork, VertexId};

use self::method::{Method, algorithms, minimize};
use crate::labels::Heuristics;
use crate::{NoFlow, Operations};

/// A flow and the cut that proves it minimum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MinFlow {
    /// The scaled flow on each arc of the network.
    pub flow: Vec<i128>,
    /// The source's side of a cut: the arcs out of it are at their lower bounds, and those into it full.
    pub cut: Vec<VertexId>,
    /// The algorithm's counts.
    pub operations: Operations,
}

algorithms! { Heuristics::On;
    /// Pulls at the deficit with the highest label, with gap and global relabeling: O(n^2 m^(1/2)).
    highest_label = HighestLabel;
    /// Pulls in first-in first-out order, with the same heuristics: O(n^3).
    fifo = Fifo;
    /// Pulls at the large deficit with the lowest label, as "large" halves: O(nm + n^2 log C).
    deficit_scaling = DeficitScaling;
    /// Deficit scaling by bipulls, where the small side has k vertices: O(km + k^2 log C).
    ///
    /// Fails with [`NoFlow::OddCycle`] unless the network is bipartite. A self-loop is an odd cycle.
    bipartite = Bipartite;
    /// As [`bipartite()`], over many arcs at once: O(k^2 log C) parallel bipulls.
    parallel_bipartite = ParallelBipartite;
    /// Cancels flow along shortest decreasing paths, which labels guide: O(n^2 m).
    decreasing_path = DecreasingPath;
    /// Takes away a maximum flow from the sink to the source, found by Dinitz's method: O(n^2 m).
    reverse_max_flow = ReverseMaxFlow;
}
