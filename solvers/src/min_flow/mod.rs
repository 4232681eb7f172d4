//! A minimum flow between lower bounds and capacities, and the tight cut that proves it.
//!
//! Every algorithm starts from a feasible flow and cancels as much of it as the bounds allow. The value,
//! the net flow out of the source, can be negative. The network must have no supplies: make it
//! with [`BoundedNetwork::new`]. The terminals are the source and the sink, in that order.
//!
//! To *pull* on an arc (i, j) is to cancel flow from i to j, which moves a *deficit* from j to i. In the
//! crate's residual network that is a push from j to i, so the rules that have a twin among the maximum
//! flows share its code, with the terminals exchanged.
//!
//! Source: Ciupală and Ciurea's papers on the highest-label preflow algorithm and on deficit scaling.
//!
//! # Panics
//!
//! If the terminals are not two different vertices of the network. Those of
//! [`Graph::terminals`](graphwire_graph::Graph::terminals) always are.

mod bipartite;
mod parallel;
mod scaling;
mod sides;
mod start;
mod sum_tree;
#[cfg(test)]
mod tests;

use graphwire_graph::{BoundedNetwork, VertexId};

use crate::amount::{Amount, narrowest};
use crate::labels::{Fifo, HighestLabel};
use crate::max_flow::{Maximize, augment_relabel, dinitz};
use crate::residual::{Residual, reached};
use crate::two_coloring::small_side;
use crate::{NoFlow, Operations, preflow};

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

/// Turns the residual network of a feasible flow into that of a minimum one.
type Minimize<'a, A> = &'a dyn Fn(&mut Residual<A>, [usize; 2], &mut Operations);

fn solve<A: Amount>(
    network: &BoundedNetwork<'_>,
    terminals: [VertexId; 2],
    minimize: Minimize<'_, A>,
) -> Result<MinFlow, NoFlow> {
    let ([source, sink], mut operations) = (terminals.map(VertexId::index), Operations::default());
    assert_ne!(source, sink, "the source and the sink must differ");
    let mut residual = start::feasible_flow(network, [source, sink], &mut operations)?;
    start::rule_out_return_path(network, terminals)?;
    minimize(&mut residual, [source, sink], &mut operations);
    let cut = reached(&residual.distances_to(source));
    Ok(MinFlow { flow: residual.bounded_flow(network), cut, operations })
}

/// Runs `maximize` from the sink to the source, and gives its counts the names that they have here.
fn backwards<A: Amount>(maximize: Maximize<'_, A>) -> impl Fn(&mut Residual<A>, [usize; 2], &mut Operations) {
    move |residual, [source, sink], operations| {
        let mut own = Operations::default();
        maximize(residual, sink, source, &mut own);
        for (name, count) in own.iter() {
            let name = match name {
                "pushes" => "pulls",
                "augmentations" => "decreasing_paths",
                same => same,
            };
            operations.add(name, count);
        }
    }
}

macro_rules! algorithms {
    ($($(#[$doc:meta])* $name:ident = $minimize:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(network: &BoundedNetwork<'_>, terminals: [VertexId; 2]) -> Result<MinFlow, NoFlow> {
            narrowest!(network.volume(), |A| solve::<A>(network, terminals, &$minimize))
        }
    )*};
}

algorithms! {
    /// Pulls at the deficit with the highest label, with gap and global relabeling: O(n^2 m^(1/2)).
    highest_label = backwards(&preflow::maximize::<A, HighestLabel>);
    /// Pulls in first-in first-out order, with the same heuristics: O(n^3).
    fifo = backwards(&preflow::maximize::<A, Fifo>);
    /// Pulls at the large deficit with the lowest label, as "large" halves: O(nm + n^2 log C).
    deficit_scaling = scaling::minimize;
    /// Cancels flow along shortest decreasing paths, which labels guide: O(n^2 m).
    decreasing_path = backwards(&augment_relabel::maximize);
    /// Takes away a maximum flow from the sink to the source, found by Dinitz's method: O(n^2 m).
    reverse_max_flow = backwards(&dinitz::by_paths);
}

/// Deficit scaling by bipulls, where the small side has k vertices: O(km + k^2 log C).
///
/// Fails with [`NoFlow::OddCycle`] unless the network is bipartite. A self-loop is an odd cycle.
pub fn bipartite(network: &BoundedNetwork<'_>, terminals: [VertexId; 2]) -> Result<MinFlow, NoFlow> {
    let small = small_side(network.graph(), terminals[1]).map_err(NoFlow::OddCycle)?;
    narrowest!(network.volume(), |A| solve::<A>(network, terminals, &|residual, terminals, operations| {
        bipartite::minimize(residual, terminals, small.clone(), operations)
    }))
}

/// As [`bipartite()`], over many arcs at once: O(k^2 log C) parallel bipulls.
pub fn parallel_bipartite(network: &BoundedNetwork<'_>, terminals: [VertexId; 2]) -> Result<MinFlow, NoFlow> {
    let small = small_side(network.graph(), terminals[1]).map_err(NoFlow::OddCycle)?;
    narrowest!(network.volume(), |A| solve::<A>(network, terminals, &|residual, terminals, operations| {
        parallel::minimize(residual, terminals, small.clone(), operations)
    }))
}
