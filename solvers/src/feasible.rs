//! Finding any flow within the bounds, by a maximum flow, or the reason that there is none.

use graphwire_graph::{BoundedArc, BoundedNetwork, InputError, VertexId};

use crate::Operations;
use crate::amount::Amount;
use crate::labels::HighestLabel;
use crate::preflow;
use crate::residual::{Residual, with_excess};

/// Why a problem with bounds has no optimum.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoFlow {
    /// The arc at this position has a lower bound above its capacity.
    #[error("the arc at position {0} has a lower bound above its capacity")]
    Bounds(usize),
    /// The supplies add up to this, and not to 0.
    #[error("the supplies do not add up to 0")]
    Imbalance(i128),
    /// More must enter these vertices than can leave them.
    #[error("more must enter a cut than can leave it")]
    Overfull(Vec<VertexId>),
    /// A cycle of negative cost and infinite capacity, with its first vertex repeated at the end.
    #[error("a cycle has a negative cost and an infinite capacity")]
    NegativeCycle(Vec<VertexId>),
    /// A path of infinite capacity from the sink to the source.
    #[error("a path from the sink to the source has an infinite capacity")]
    ReturnPath(Vec<VertexId>),
    /// A cycle of odd length, whichever way its arcs point, with its first vertex repeated at the end. The
    /// algorithm is for bipartite networks only.
    #[error("the network is not bipartite")]
    OddCycle(Vec<VertexId>),
    /// The network is past a limit of the algorithm, and another may take it.
    #[error(transparent)]
    Refused(InputError),
}

impl NoFlow {
    /// Fails for what shows without a search: an arc's own bounds, and the sum of the supplies.
    pub fn rule_out_plain_causes(network: &BoundedNetwork<'_>) -> Result<(), Self> {
        Self::rule_out_plain_causes_among(network, network.arcs())
    }

    /// The same, for a caller that looks at the network's `arcs` as they pass.
    pub(crate) fn rule_out_plain_causes_among(
        network: &BoundedNetwork<'_>,
        mut arcs: impl Iterator<Item = BoundedArc>,
    ) -> Result<(), Self> {
        if let Some(arc) = arcs.position(|arc| arc.lower > arc.capacity) {
            return Err(Self::Bounds(arc));
        }
        match network.supplies().iter().map(|&(_, supply)| supply).sum() {
            0 => Ok(()),
            imbalance => Err(Self::Imbalance(imbalance)),
        }
    }
}

/// Moves every `excess`, which must add up to 0, to the deficits.
pub(crate) fn balance<A: Amount>(
    residual: &mut Residual<A>,
    excess: &mut [A],
    operations: &mut Operations,
) -> Result<(), NoFlow> {
    let mut own = Operations::default();
    preflow::route::<A, HighestLabel>(residual, excess, None, &mut own);
    operations.add("feasibility_pushes", own.get("pushes"));
    rule_out_stranded(residual, excess)
}

/// Fails if a `flow` within the bounds leaves any excess, none of which can reach a deficit.
pub(crate) fn rule_out_unmet<A: Amount>(network: &BoundedNetwork<'_>, flow: &[i128]) -> Result<(), NoFlow> {
    let (mut residual, mut excess) = Residual::<A>::at_lower_bounds(network);
    for (at, (arc, &amount)) in network.arcs().zip(flow).enumerate() {
        if let Some(forward) = residual.forward(at) {
            let sent = A::narrow(amount - arc.lower);
            residual.push(forward, sent);
            excess[arc.tail.index()] -= sent;
            excess[arc.head.index()] += sent;
        }
    }
    rule_out_stranded(&residual, &excess)
}

/// Fails if any `excess` is left, once none can reach a deficit.
pub(crate) fn rule_out_stranded<A: Amount>(residual: &Residual<A>, excess: &[A]) -> Result<(), NoFlow> {
    let side = residual.reachable(with_excess(excess));
    if side.is_empty() { Ok(()) } else { Err(NoFlow::Overfull(side)) }
}
