//! The best matching of a whole smaller side, with prices that prove it so, or else a Hall violator.
//!
//! A maximum matching first shows whether there is one, and cost scaling then finds the best. Below, C is the
//! difference between the largest cost and the smallest.

mod auction;
mod costs;
mod locality;
mod price_update;

use graphwire_graph::{Decimal, InputError, VertexId};

use super::{Adjacency, Assigned, Bipartite, Maximize, alternating_reach, free_rows, push_relabel};
use crate::Operations;
use crate::amount::{Amount, narrowest};
use crate::residual::NONE;
pub use costs::{Costs, Goal};

/// An optimal assignment.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assignment {
    /// The positions of its edges in the graph, in order.
    pub edges: Vec<usize>,
    /// The price of each matched vertex, in order, as [`check::assignment`](graphwire_graph::check::assignment)
    /// takes them. Any other's is 0.
    pub prices: Vec<(VertexId, Decimal)>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// Why an algorithm gives no assignment.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoAssignment {
    /// These vertices of the smaller side have one neighbour too few between them.
    #[error("some vertices of the smaller side have too few neighbours")]
    Crowded(Vec<VertexId>),
    /// The costs would take the algorithm's prices past 128 bits.
    #[error(transparent)]
    Refused(InputError),
}

/// Cost scaling by double pushes, with global price updates: O(nm log(nC)).
///
/// # Panics
/// If `costs` are those of another graph.
pub fn cost_scaling(bipartite: &Bipartite<'_>, costs: &Costs<'_>) -> Result<Assignment, NoAssignment> {
    let unit = bipartite.smaller_side().len() as i128 + 1;
    let too_wide = || NoAssignment::Refused(InputError::new("the prices pass 124 bits: round the costs"));
    let dearest =
        unit.checked_mul(costs.range()).filter(|dearest| dearest >> 122 == 0).ok_or_else(too_wide)?;
    // Prices are seldom many times the dearest cost, so the narrow type is tried on that hope.
    let hoped = narrowest!(dearest.saturating_mul(64), |P| bid_in::<P>(bipartite, costs, unit))?;
    let found = hoped.map_or_else(|| bid_in::<i128>(bipartite, costs, unit), |found| Ok(Some(found)))?;
    found.ok_or_else(too_wide)
}

/// Gives `None` if the prices outgrow `P`.
fn bid_in<P: Amount>(
    bipartite: &Bipartite<'_>,
    costs: &Costs<'_>,
    unit: i128,
) -> Result<Option<Assignment>, NoAssignment> {
    let rows = bipartite.adjacency(|at| P::narrow(costs.above_least(at) * unit));
    rule_out_crowding(bipartite, &rows, push_relabel::maximize)?;
    let mut operations = Operations::default();
    let assigned = locality::assign(&rows, P::narrow(costs.range() * unit), &mut operations);
    Ok(assigned.map(|assigned| finish(bipartite, costs, &assigned, rows.others, operations)))
}

/// Plotkin's scaling, refining by parallel rounds of Match-and-Push and then by shortest paths:
/// O(n^(2/3) log(nC)) of each.
///
/// # Panics
/// If `costs` are those of another graph.
pub fn match_and_push(bipartite: &Bipartite<'_>, costs: &Costs<'_>) -> Result<Assignment, NoAssignment> {
    let (rows, mut operations) = (bipartite.adjacency(|at| costs.above_least(at)), Operations::default());
    rule_out_crowding(bipartite, &rows, super::match_and_push::maximize)?;
    let assigned = super::match_and_push::assign(&rows, costs.range(), &mut operations)
        .map_err(NoAssignment::Refused)?;
    Ok(finish(bipartite, costs, &assigned, rows.others, operations))
}

fn rule_out_crowding(
    bipartite: &Bipartite<'_>,
    rows: &Adjacency,
    maximize: Maximize,
) -> Result<(), NoAssignment> {
    let owners = maximize(rows, &mut Operations::default());
    // The row with the fewest edges tends to give the smallest set to name.
    let free = free_rows(rows, &owners).into_iter().min_by_key(|&row| rows.ends(row as usize).len());
    free.map_or(Ok(()), |row| {
        let [crowd, _] = alternating_reach(rows, &owners, vec![row]);
        Err(NoAssignment::Crowded(bipartite.members(&crowd)))
    })
}

fn finish(
    bipartite: &Bipartite<'_>,
    costs: &Costs<'_>,
    assigned: &[Assigned],
    columns: usize,
    operations: Operations,
) -> Assignment {
    let (mut owners, mut prices) = (vec![NONE; columns], Vec::with_capacity(2 * assigned.len()));
    assigned.iter().zip(0..).for_each(|(assigned, row)| owners[assigned.column as usize] = row);
    let lowest = assigned.iter().map(|assigned| assigned.price).min().unwrap_or(0);
    for (vertex, place) in bipartite.places() {
        let price = match assigned.get(place) {
            Some(own) => costs.least() + own.cost + own.price - lowest,
            None => match owners[place - assigned.len()] {
                NONE => continue,
                row => lowest - assigned[row as usize].price,
            },
        };
        prices.push((vertex, costs.unscale(price)));
    }
    let edges = bipartite.edges_of(owners, |at, row| costs.above_least(at) == assigned[row].cost);
    Assignment { edges, prices, operations }
}
