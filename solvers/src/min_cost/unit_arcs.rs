//! Minimum-cost flows by the [two stages](crate::zero_one) over unit arcs.

use graphwire_graph::BoundedNetwork;

use super::MinCostFlow;
use crate::amount::{Amount, narrowest};
use crate::residual::Residual;
use crate::zero_one::{Parameters, PushAndRelabel, Stages, height_bound, within};
use crate::{NoFlow, Operations, feasible};

/// A maximum flow's work grows as m^(5/3), and this does such work for each bit of nC.
const MOST_ARCS: i128 = 100_000;

/// With every infinite capacity at its stand-in. No arc's lower bound may be above its capacity.
pub(super) fn minimize(network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
    let arcs = network.arcs().filter(|arc| arc.tail != arc.head);
    let units = arcs.clone().map(|arc| arc.capacity - arc.lower).sum();
    let m = within(MOST_ARCS, units, "cost-scaling").map_err(NoFlow::Refused)?;
    let dearest = arcs.map(|arc| arc.cost.abs()).max().unwrap_or(0);
    let bound = height_bound(network.graph().vertex_count(), Parameters::of(m), dearest);
    let bound = bound.map_err(NoFlow::Refused)?;
    narrowest!(network.volume().max(bound), |A| minimize_in::<A>(network, m))
}

fn minimize_in<A: Amount>(network: &BoundedNetwork<'_>, m: u64) -> Result<MinCostFlow, NoFlow> {
    let (mut residual, excess) = Residual::<A>::at_lower_bounds(network);
    let (parameters, mut operations) = (Parameters::of(m), Operations::default());
    operations.add("unit_arcs", m);
    parameters.record(&mut operations);
    let (mut stages, mut own) = (Stages::<A>::new(&mut residual, excess, parameters), Operations::default());
    stages.route(&mut PushAndRelabel, parameters.distance + 1, None, &mut own);
    operations.add("feasibility_rounds", own.get("rounds"));
    operations.add("feasibility_paths", own.get("paths"));
    feasible::rule_out_stranded(stages.residual, &stages.excess)?;

    let heights = stages.optimize(&|at| network.arc(at).cost, &mut PushAndRelabel, &mut operations);
    let highest = heights.iter().copied().max().unwrap_or(0);
    let prices = heights.iter().map(|height| highest - height).collect();
    Ok(MinCostFlow { flow: residual.bounded_flow(network), prices, operations })
}
