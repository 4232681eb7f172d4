//! A minimum-cost flow by cost scaling, with every refine done by atomic blocking flows.
//!
//! The topology is simple: one link stands for all the arcs between two neighbours. A vertex knows its
//! supply, its own arcs, and for the election its neighbours' ids. Each component elects a leader, which
//! counts it and then sends orders down the tree, each when termination detection finds the last carried out.
//!
//! A flow is *ε-optimal* if no residual arc has a reduced cost below -ε, and an arc whose reduced cost is
//! negative is *admissible*. A *refine* halves ε and saturates the admissible arcs. While excess is left,
//! it lowers by ε the price of every vertex that excess can reach over admissible arcs, and finds a
//! blocking flow on them from the excesses to the deficits.
//!
//! Invariant: the flow is ε-optimal, the admissible arcs form no cycle, and no deficit's price falls. So a
//! refine takes at most 3(n - 1) blocking flows. Costs are multiplied by n + 1, which makes a 1-optimal
//! flow optimal after log2((n + 1)C) refines, rounded up, where C is the largest size of a cost.
//!
//! Before those, a refine with all costs 0 finds a feasible flow or a cut, and rounds of Bellman and Ford's
//! method look for a negative cycle of infinite capacity. After them, the same rounds find exact prices.
//!
//! Source: Goldberg and Tarjan, "Finding minimum-cost circulations by successive approximation" (1990),
//! distributed as section 5 of their blocking flow paper (1988) outlines.

mod blocking;
mod detected;
mod elected;
mod leader;
mod lean;
mod message;
mod multi_arc;
mod pseudoflow;
mod solution;
mod vertex;

use graphwire_graph::{BoundedNetwork, InputError, Topology, VertexId};
use graphwire_runtime::Port;
use serde::{Deserialize, Serialize};

pub use elected::ELECTION;
pub use solution::{Obstacle, Output, Solution, Work};

use crate::ghs;

/// One vertex of a minimum-cost flow. It does not announce, since no leader knows of other components, but
/// the run stalls unless every leader has finished.
pub type MinCostFlow = elected::Elected<detected::Detected>;

/// [`MinCostFlow`] with far fewer messages: it refines by pushes and relabels, which need no acknowledgements.
pub type LeanMinCostFlow = elected::Elected<lean::Lean>;

/// An arc as one of its ends knows it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Incident {
    /// The link to its other end. A self-loop has none.
    port: Option<Port>,
    leaves: bool,
    lower: i128,
    /// `None` is infinite.
    capacity: Option<i128>,
    cost: i128,
}

impl Incident {
    fn has_crossed_bounds(&self) -> bool {
        self.capacity.is_some_and(|capacity| capacity < self.lower)
    }
}

/// What one vertex knows of a network.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Input {
    election: ghs::Input<()>,
    supply: i128,
    /// In the network's order, so that both ends of a link break ties alike.
    arcs: Vec<Incident>,
}

/// Each vertex's input for [`MinCostFlow`] or [`LeanMinCostFlow`], on [`Topology::simple`]. It refuses costs
/// so large that a price could overflow.
pub fn inputs(network: &BoundedNetwork<'_>, topology: &Topology) -> Result<Vec<Input>, InputError> {
    // All refines together lower a price by less than 3n times twice the first ε.
    let n = topology.vertex_count() as i128;
    let largest = network.arcs().map(|arc| arc.cost.abs()).max().unwrap_or(0);
    if largest.checked_mul(16 * (n + 1) * (n + 1)).is_none() {
        return Err(InputError::new(format!(
            "with {n} vertices, costs this large could take prices past 127 bits: round the costs"
        )));
    }

    let mut touching = vec![Vec::new(); topology.vertex_count()];
    for (index, arc) in network.arcs().enumerate() {
        touching[arc.tail.index()].push(index);
        touching[arc.head.index()].extend((arc.head != arc.tail).then_some(index));
    }
    let mut port_to = vec![Port::new(0); topology.vertex_count()];
    let input = |(vertex, indices): (VertexId, Vec<usize>)| {
        for (port, link) in topology.links(vertex).iter().enumerate() {
            port_to[link.neighbour.index()] = Port::new(port);
        }
        let arcs = indices.into_iter().map(|index| network.arc(index)).map(|arc| {
            let leaves = arc.tail == vertex;
            let other = if leaves { arc.head } else { arc.tail };
            let port = (other != vertex).then(|| port_to[other.index()]);
            let capacity = (arc.capacity != network.infinite()).then_some(arc.capacity);
            Incident { port, leaves, lower: arc.lower, capacity, cost: arc.cost }
        });
        Input { election: ghs::input(topology, vertex, |_| ()), supply: 0, arcs: arcs.collect() }
    };
    let mut inputs: Vec<_> = topology.vertices().zip(touching).map(input).collect();
    network.supplies().iter().for_each(|&(vertex, supply)| inputs[vertex.index()].supply += supply);
    Ok(inputs)
}
