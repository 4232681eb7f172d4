//! The reduction to the restricted problem, in which every generating cycle passes through the source.
//!
//! It fills the arcs that gain. New arcs from and to the source then stand for the excesses and deficits that this
//! leaves, with a gain so high that an optimum fills them if it can. The result has no deficit and no generating
//! cycle that could reach the source, but may have excesses that cannot.
//!
//! Source: theorem 6.3.4 of the thesis. Arcs at the source stay empty here, since their cycles are allowed, and the
//! high gain is a power of two that fits the network, in place of B^n + 1. The thesis assumes strong connection,
//! so the restricted problem is only the source's strong component, outside which no flow can change.

use graphwire_graph::Rational;

use super::flow::{Arcs, Flow, Link};
use super::labels::Direction;
use super::{NoOptimum, basic};
use crate::Operations;

/// A restricted problem with no self-loops, and how much of it is strongly connected. The rest has no room.
pub(super) struct Restricted<'a> {
    pub flow: Flow<'a>,
    pub source: usize,
    pub vertices: usize,
    pub arcs: usize,
}

/// Turns no flow into an optimal circulation.
pub(super) type Method<'m> = &'m dyn Fn(&mut Restricted<'_>, &mut Operations) -> Result<(), NoOptimum>;

/// Turns no flow into an optimal circulation with some flow to spare.
pub(super) fn solve(
    flow: &mut Flow<'_>,
    source: usize,
    method: Method<'_>,
    operations: &mut Operations,
) -> Result<(), NoOptimum> {
    let arcs = flow.arcs;
    let returns = Direction::ToRoot.reach(flow, source);
    close_outside(flow, &returns);
    for arc in arcs.given().filter(|&arc| *arcs.gain(arc) > Rational::ONE) {
        if (arcs.tail(arc) == source) == (arcs.head(arc) == source) {
            flow.push(arc, &flow.room[arc].clone());
        }
    }
    let kept: Vec<_> =
        arcs.all().filter(|&arc| flow.is_open(arc) && arcs.tail(arc) != arcs.head(arc)).collect();
    let mut links: Vec<_> =
        kept.iter().map(|&arc| (arcs.tail(arc), arcs.head(arc), arcs.gain(arc).clone())).collect();
    let mut capacities: Vec<_> = kept.iter().map(|&arc| flow.room[arc].clone()).collect();
    let high = beyond_any_path(arcs.leaving.len(), source, &links);
    for (vertex, excess) in
        flow.excess.iter().enumerate().filter(|&(at, excess)| at != source && !excess.is_zero())
    {
        let (tail, head, capacity) =
            if excess.is_positive() { (source, vertex, excess / &high) } else { (vertex, source, -excess) };
        links.push((tail, head, high.clone()));
        capacities.push(capacity);
    }

    let extended = Arcs::new(arcs.leaving.len(), links);
    let mut problem = Restricted::new(Flow::new(&extended, capacities), source);
    operations.raise("restricted_n", problem.vertices as u64);
    operations.raise("restricted_m", problem.arcs as u64);
    method(&mut problem, operations)?;
    operations.raise("longest_bits", problem.flow.bits());
    basic::simplify(&mut problem.flow, source);
    kept.into_iter().zip(extended.given()).for_each(|(arc, copy)| flow.push(arc, &problem.flow.on(copy)));
    Ok(())
}

impl<'a> Restricted<'a> {
    fn new(mut flow: Flow<'a>, source: usize) -> Self {
        let returns = Direction::ToRoot.reach(&flow, source);
        close_outside(&mut flow, &returns);
        let component = Direction::FromRoot.reach(&flow, source);
        close_outside(&mut flow, &component);
        let vertices = component.into_iter().filter(|&is_inside| is_inside).count();
        Self { source, vertices, arcs: flow.arcs.given().filter(|&arc| flow.is_open(arc)).count(), flow }
    }
}

fn close_outside(flow: &mut Flow<'_>, is_inside: &[bool]) {
    let arcs = flow.arcs;
    let outside = arcs.all().filter(|&arc| !is_inside[arcs.tail(arc)] || !is_inside[arcs.head(arc)]);
    outside.for_each(|arc| flow.room[arc] = Rational::ZERO);
}

/// A power of two above the gain, and the inverse gain, of every simple path that does not pass through `source`.
pub(super) fn beyond_any_path(vertices: usize, source: usize, links: &[Link]) -> Rational {
    let mut steepest = vec![0.0; vertices];
    for (tail, head, gain) in links {
        for &end in [tail, head].into_iter().filter(|&&end| end != source) {
            steepest[end] = gain.log2().abs().max(steepest[end]);
        }
    }
    // The bit to spare is far more than the logarithms can be off by.
    Rational::power_of_two(steepest.iter().sum::<f64>().ceil() as i64 + 1)
}
