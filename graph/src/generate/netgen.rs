//! Minimum-cost flow problems after Klingman, Napier and Stutz's NETGEN, though not its very instances.
//!
//! A skeleton makes the problem feasible: from each source a chain of transshipment vertices, and from the
//! chain's end arcs to sinks, all wide enough for what they must carry. Its arcs have the highest cost, so
//! that it is a poor solution. The other arcs are random.

use hashbrown::HashSet;

use super::Spec;
use super::sample::Sampler;
use super::spec::LARGEST_NUMBER;
use crate::{Column, Decimal, Edge, Graph, InputError, Names, Quantity, VertexId};

const DEFAULT_SUPPLY_EACH: u64 = 1000;
const DEFAULT_LARGEST_CAPACITY: u64 = 1000;

/// The sources are the first vertices and the sinks the last. No arc enters a source or leaves a sink.
pub(super) fn netgen(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let n = spec.size("n", 2)? as u64;
    let sources = spec.within("sources", 1..=n - 1, Some(n.isqrt()))?;
    let sinks = spec.within("sinks", 1..=n - sources, Some(n.isqrt().min(n - sources)))?;
    let (inner, terminals) = (n - sources - sinks, sources.max(sinks));
    let supply = spec.within("supply", terminals..=LARGEST_NUMBER, Some(DEFAULT_SUPPLY_EACH * terminals))?;
    let widest = spec.within("capacity", 1..=LARGEST_NUMBER, Some(DEFAULT_LARGEST_CAPACITY))?;
    let (dearest, heads) = (spec.largest()?, n - sources);
    let pairs = (n - sinks) * heads;
    let m = spec.within("m", n - 1..=pairs - inner, None)?;
    spec.check_size(n.into(), m.into(), 48)?;

    let (supplies, demands) = (split(supply, sources, spec), split(supply, sinks, spec));
    let mut arcs = skeleton(n as usize, &supplies, &demands, spec);
    // Only ever asked, so its order cannot show.
    let taken: HashSet<_> = arcs.iter().map(|(arc, _)| (arc.tail, arc.head)).collect();
    // Enough are drawn that m remain even if every loop and the whole skeleton are among them.
    let mut others: Vec<_> = Sampler::default()
        .distinct(m + inner, pairs, &mut spec.rng)
        .map(|pair| Edge::new((pair / heads) as usize, (sources + pair % heads) as usize))
        .filter(|arc| !arc.is_loop() && !taken.contains(&(arc.tail, arc.head)))
        .collect();
    spec.rng.shuffle(&mut others);
    arcs.extend(others.into_iter().take(m as usize - taken.len()).map(|arc| (arc, 0)));
    spec.rng.shuffle(&mut arcs);

    let (mut capacities, mut costs) = (Column::default(), Column::default());
    for &(_, load) in &arcs {
        capacities.push((spec.between(1, widest).max(load) as i64).into());
        costs.push((if load > 0 { dearest } else { spec.between(1, dearest) } as i64).into());
    }
    let given = (0..).zip(supplies.into_iter().map(i128::from));
    let wanted = ((n - sinks) as usize..).zip(demands.into_iter().map(|demand| -i128::from(demand)));
    let balances = given.chain(wanted).map(|(vertex, amount)| (VertexId::new(vertex), Decimal::from(amount)));
    Ok(Graph::directed(Names::numbered(n as usize), arcs.into_iter().map(|(arc, _)| arc).collect())
        .with_column(Quantity::Capacity, capacities)
        .with_column(Quantity::Cost, costs)
        .with_supplies(balances.collect()))
}

/// Positive parts that add up to `total`. Each keeps some of an equal share, and a random one gets the rest.
fn split(total: u64, count: u64, spec: &mut Spec<'_>) -> Vec<u64> {
    let (mut parts, share) = (vec![0; count as usize], total / count);
    for at in 0..parts.len() {
        let kept = spec.between(1, share);
        parts[at] += kept;
        parts[spec.rng.below(count) as usize] += share - kept;
    }
    parts[spec.rng.below(count) as usize] += total % count;
    parts
}

/// At most n - 1 arcs, each with its load in a flow that meets every demand.
fn skeleton(n: usize, supplies: &[u64], demands: &[u64], spec: &mut Spec<'_>) -> Vec<(Edge, u64)> {
    let first_sink = n - demands.len();
    let mut inner: Vec<_> = (supplies.len()..first_sink).collect();
    spec.rng.shuffle(&mut inner);
    let mut ends: Vec<_> = (0..supplies.len()).collect();
    let mut arcs = Vec::new();
    for vertex in inner {
        let chain = spec.rng.index(ends.len());
        arcs.push((Edge::new(std::mem::replace(&mut ends[chain], vertex), vertex), supplies[chain]));
    }

    let mut unmet: Vec<_> = (first_sink..).zip(demands.iter().copied()).collect();
    spec.rng.shuffle(&mut unmet);
    for (end, mut unsent) in ends.into_iter().zip(supplies.iter().copied()) {
        while let Some((sink, demand)) = unmet.pop_if(|_| unsent > 0) {
            let load = unsent.min(demand);
            arcs.push((Edge::new(end, sink), load));
            unsent -= load;
            unmet.extend((load < demand).then_some((sink, demand - load)));
        }
    }
    arcs
}
