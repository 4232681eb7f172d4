//! A blocking flow in an acyclic network: one that saturates an arc on every path from source to sink.
//!
//! The arcs of positive capacity must form no cycle: ask [`Network::cycle`] first.

pub(crate) mod atomic;
pub(crate) mod dynamic_trees;
mod link_cut;
pub(crate) mod pulse;

use graphwire_graph::{Graph, Network};

use crate::Operations;
use crate::amount::{Amount, narrowest};
use crate::residual::Residual;

/// A blocking flow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockingFlow {
    /// The scaled flow on each edge.
    pub flow: Vec<i128>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// Says of a tail, an arc and its head whether flow may go that way while the arc has room. The arcs that
/// it allows must form no cycle, and so never include an arc's mate.
pub(crate) trait Admissible: Fn(usize, usize, usize) -> bool + Sync {}

impl<F: Fn(usize, usize, usize) -> bool + Sync> Admissible for F {}

/// Is told which arcs have room at the start, and the source and the sink.
type Block<A> = fn(&mut Residual<A>, &[bool], [usize; 2], &mut Operations);

fn solve<A: Amount>(graph: &Graph, network: &Network, block: Block<A>) -> BlockingFlow {
    let (mut residual, mut operations) = (Residual::<A>::of_network(graph, network), Operations::default());
    let has_room: Vec<_> = residual.arcs.iter().map(|arc| arc.room > A::ZERO).collect();
    block(&mut residual, &has_room, [network.source().index(), network.sink().index()], &mut operations);
    BlockingFlow { flow: residual.flow(network), operations }
}

macro_rules! algorithms {
    ($($(#[$doc:meta])* $name:ident = $block:path;)*) => {$(
        $(#[$doc])*
        pub fn $name(graph: &Graph, network: &Network) -> BlockingFlow {
            narrowest!(network.volume(), |A| solve::<A>(graph, network, |residual, has_room, [source, sink], operations| {
                $block(residual, move |_, arc: usize, _| has_room[arc], source, sink, operations)
            }))
        }
    )*};
}

algorithms! {
    /// Goldberg and Tarjan's atoms, one at a time, with persistent stacks: O(nm).
    atomic = atomic::block;
    /// The same atoms, all moving at once in parallel: at most 2n - 3 pulses.
    pulse = pulse::block;
    /// Sleator and Tarjan's dynamic trees: O(m log n).
    dynamic_trees = dynamic_trees::block;
}
