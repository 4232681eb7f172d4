//! A flow of least cost that meets supplies and bounds, with prices that prove it so.
//!
//! The simplex method pivots from one spanning tree to the next. In the others a maximum flow finds some feasible
//! flow, and cost scaling improves it; they differ in how they refine. Below, C is the largest size of a cost.

mod blocking_refine;
mod fixing;
mod phases;
mod price_update;
mod push_refine;
mod scaling;
mod simplex;
mod unbounded;
mod unit_arcs;

use graphwire_graph::BoundedNetwork;

use crate::amount::{Amount, narrowest};
use crate::residual::Residual;
use crate::{NoFlow, Operations, feasible};
use phases::Method;
use scaling::Scaling;
use simplex::Simplex;

/// [`auto`] gives the simplex method this many times s log s steps, where s is m + 4n. Cost scaling seldom takes
/// less time than they do.
const PATIENCE: u64 = 50;

/// A minimum-cost flow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MinCostFlow {
    /// The scaled flow on each arc of the network.
    pub flow: Vec<i128>,
    /// Each vertex's price in the network's scaled unit of cost, as
    /// [`check::min_cost_flow`](graphwire_graph::check::min_cost_flow) takes them. The least is 0.
    pub prices: Vec<i128>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// [`network_simplex`], which is the fastest on most networks, for O((n + m) log(n + m)) steps. If that is not
/// enough it starts again with [`cost_scaling`], and the count of `restarts` is 1 and not 0.
pub fn auto(network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
    let size = (network.arc_count() + 4 * network.graph().vertex_count() + 2) as u64;
    let mut found = pivot(network, PATIENCE * size * u64::from(size.ilog2()))?;
    found.operations.add("restarts", 0);
    Ok(found)
}

/// The primal network simplex method, with no polynomial bound. It fails as [`cost_scaling`] does.
pub fn network_simplex(network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
    pivot(network, u64::MAX)
}

/// Goldberg and Tarjan's cost scaling, refining by pushes and relabels: O(n²m log(nC)).
///
/// A network that is both infeasible and has a negative cycle of infinite capacity is called infeasible.
pub fn cost_scaling(network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
    scale(network, Method::PushRelabel)
}

/// The same scaling, refining by atomic blocking flows: O(n log(nC)) of them. It fails as [`cost_scaling`] does.
pub fn blocking_refine(network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
    scale(network, Method::BlockingFlows)
}

/// Plotkin's scaling over m unit arcs, refining by parallel pushes and relabels and then by shortest paths:
/// O(m^(2/3) log(nC)) of each.
///
/// It fails as [`cost_scaling`] does, and with [`NoFlow::Refused`] if the scaled capacities, less the lower
/// bounds, add up past 100,000.
pub fn zero_one(network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
    NoFlow::rule_out_plain_causes(network)?;
    bounded(network, unit_arcs::minimize(network)?)
}

/// The same prices, shifted so that the least is 0.
fn from_zero(mut prices: Vec<i128>) -> Vec<i128> {
    let least = prices.iter().copied().min().unwrap_or(0);
    prices.iter_mut().for_each(|price| *price -= least);
    prices
}

/// The largest size of a cost, from the one pass that also rules out the plain causes of infeasibility.
fn dearest(network: &BoundedNetwork<'_>) -> Result<i128, NoFlow> {
    let mut dearest = 0;
    NoFlow::rule_out_plain_causes_among(
        network,
        network.arcs().inspect(|arc| dearest = arc.cost.abs().max(dearest)),
    )?;
    Ok(dearest)
}

/// More than the size of any amount, cost or price.
fn largest(network: &BoundedNetwork<'_>, dearest: i128) -> i128 {
    network.volume().max(scaling::price_bound(network.graph().vertex_count(), dearest))
}

fn scale(network: &BoundedNetwork<'_>, method: Method) -> Result<MinCostFlow, NoFlow> {
    let dearest = dearest(network)?;
    bounded(
        network,
        narrowest!(largest(network, dearest), |A| scale_in(network, A::narrow(dearest), method))?,
    )
}

/// The simplex method, or cost scaling if that takes more steps than `allowance`.
fn pivot(network: &BoundedNetwork<'_>, allowance: u64) -> Result<MinCostFlow, NoFlow> {
    let dearest = dearest(network)?;
    let abandoned = narrowest!(largest(network, dearest), |A| {
        let mut simplex = Simplex::<A>::new(network, dearest);
        if simplex.optimize(allowance) {
            return bounded(network, simplex.finish(network)?);
        }
        simplex.operations().get("pivots")
    });
    let mut found = cost_scaling(network)?;
    found.operations.add("restarts", 1);
    found.operations.add("abandoned_pivots", abandoned);
    Ok(found)
}

/// The optimum with stand-ins for infinite capacities, if it is also the one without.
fn bounded(network: &BoundedNetwork<'_>, found: MinCostFlow) -> Result<MinCostFlow, NoFlow> {
    unbounded::cycle(network, &found).map_or(Ok(found), |cycle| Err(NoFlow::NegativeCycle(cycle)))
}

/// With every infinite capacity at its stand-in.
fn scale_in<A: Amount>(
    network: &BoundedNetwork<'_>,
    dearest: A,
    method: Method,
) -> Result<MinCostFlow, NoFlow> {
    let (mut residual, mut excess) = Residual::<A>::at_lower_bounds(network);
    let mut operations = Operations::default();
    feasible::balance(&mut residual, &mut excess, &mut operations)?;
    let scaling = Scaling::new(&mut residual, &|at| A::narrow(network.arc(at).cost), excess, dearest);
    let prices = from_zero(phases::optimize(scaling, method, &mut operations));
    Ok(MinCostFlow { flow: residual.bounded_flow(network), prices, operations })
}

#[cfg(test)]
mod tests {
    use graphwire_graph::generate;

    use super::*;

    #[test]
    fn cost_scaling_takes_over_when_the_allowance_is_spent() {
        let graph = generate::from_spec("netgen:n=100,m=800").unwrap();
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        let (found, scaled) = (pivot(&network, 2000).unwrap(), cost_scaling(&network).unwrap());
        assert_eq!((found.flow, found.prices), (scaled.flow, scaled.prices));
        assert!(found.operations.get("restarts") == 1 && found.operations.get("abandoned_pivots") > 0);
    }
}
