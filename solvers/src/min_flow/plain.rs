//! The same algorithms with no heuristic beyond the papers': labels are exact at the start, and from then on rise
//! only by relabels. Each gives the same value and cut as its namesake, from the same feasible flow.

use graphwire_graph::{BoundedNetwork, VertexId};

use super::MinFlow;
use super::method::{Method, algorithms, minimize};
use crate::NoFlow;
use crate::labels::Heuristics;

algorithms! { Heuristics::Off;
    /// Examines the deficit with the highest label: at most 8n^2 m^(1/2) pulls that cancel no arc.
    highest_label = HighestLabel;
    /// Examines the deficits in first-in first-out order: at most 4n^3 pulls that cancel no arc.
    fifo = Fifo;
    /// [`deficit_scaling`](super::deficit_scaling) without global relabeling.
    deficit_scaling = DeficitScaling;
    /// [`bipartite`](super::bipartite()) without global relabeling.
    bipartite = Bipartite;
    /// [`parallel_bipartite`](super::parallel_bipartite) without global relabeling.
    parallel_bipartite = ParallelBipartite;
    /// [`decreasing_path`](super::decreasing_path), which goes on past a gap until the sink's label is n.
    decreasing_path = DecreasingPath;
    /// [`reverse_max_flow`](super::reverse_max_flow), which has no heuristic to leave out.
    reverse_max_flow = ReverseMaxFlow;
}
