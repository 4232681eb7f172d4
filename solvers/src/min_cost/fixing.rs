//! Speculative arc fixing: a phase on a copy of the arcs whose reduced costs are near 0, as few are once ε is
//! small. The flow that the phase starts from shows that the copy is feasible.
//!
//! The result is kept only if the other arcs are still within ε, so a phase has the same invariant either way.
//!
//! Source: Goldberg, "An efficient implementation of a scaling minimum-cost flow algorithm" (1997). Here a wrong
//! guess is discarded and not repaired, so it can at most double the work of a phase.

use super::scaling::{Refine, Scaling};
use crate::Operations;
use crate::amount::Amount;
use crate::residual::Residual;

/// Tries the phase with the arcs fixed whose reduced costs are further than `reach` from 0, which must be at
/// least the last phase's ε. Changes nothing, and returns false, if they are too few or one was needed.
pub(super) fn refine<A: Amount>(
    whole: &mut Scaling<'_, A>,
    refine: Refine<A>,
    reach: A,
    operations: &mut Operations,
) -> bool {
    let Some(near) = near_arcs(whole, reach) else { return false };
    let (n, arcs) = (whole.prices.len(), &whole.residual.arcs);
    let mut residual = Residual::new(n, near.len(), &|input| {
        let (tail, arc) = (near[input][0], arcs[near[input][1] as usize]);
        (tail as usize, arc.head(), arc.room, arcs[arc.mate()].room)
    });
    let cost = |input: usize| whole.costs[near[input][1] as usize];
    let mut part = Scaling::new(&mut residual, &cost, vec![A::ZERO; n], whole.epsilon);
    part.prices.copy_from_slice(&whole.prices);
    part.refine(refine, operations);

    let mut fallen = (0..n).filter(|&vertex| whole.prices[vertex] - part.prices[vertex] > reach);
    let is_needed = |tail: usize, at: usize| {
        let reduced = whole.costs[at] + part.prices[tail] - part.prices[arcs[at].head()];
        reduced < -whole.epsilon && arcs[at].room > A::ZERO && whole.reduced_cost(tail, at) > reach
    };
    if fallen.any(|tail| whole.residual.leaving(tail).any(|at| is_needed(tail, at))) {
        operations.add("discarded_phases", 1);
        return false;
    }
    whole.prices = part.prices;
    for (input, &[_, at]) in near.iter().enumerate() {
        let room = residual.forward(input).map_or(A::ZERO, |copy| residual.arcs[copy].room);
        let sent = whole.residual.arcs[at as usize].room - room;
        if sent != A::ZERO {
            whole.residual.push(at as usize, sent);
        }
    }
    operations.add("fixed_arcs", (whole.costs.len() / 2 - near.len()) as u64);
    true
}

/// One direction of each arc within `reach`, after its tail, unless they are over two thirds of all.
fn near_arcs<A: Amount>(whole: &Scaling<'_, A>, reach: A) -> Option<Vec<[u32; 2]>> {
    let (mut near, mut count) = (vec![[0; 2]; whole.costs.len() / 3 + 1], 0);
    for tail in 0..whole.prices.len() {
        for at in whole.residual.leaving(tail) {
            let reduced = whole.reduced_cost(tail, at);
            *near.get_mut(count)? = [tail as u32, at as u32];
            count += usize::from((tail < whole.residual.arcs[at].head()) & (reduced.max(-reduced) <= reach));
        }
    }
    near.truncate(count);
    Some(near)
}

#[cfg(test)]
mod tests {
    use graphwire_graph::{BoundedNetwork, generate};

    use super::*;
    use crate::min_cost::push_refine;

    #[test]
    fn a_wrong_guess_changes_nothing_and_a_right_one_keeps_the_invariant() {
        let graph = generate::from_spec("netgen:n=200,m=1600,weights=10000").unwrap();
        let (network, mut operations) = (BoundedNetwork::with_costs(&graph).unwrap(), Operations::default());
        let (mut residual, excess) = Residual::<i64>::at_lower_bounds(&network);
        let mut whole = Scaling::new(&mut residual, &|at| network.arc(at).cost as i64, excess, 100);
        whole.refine(push_refine::refine, &mut operations);
        whole.epsilon = 7;
        let before = (whole.prices.clone(), whole.residual.bounded_flow(&network));

        assert!(!refine(&mut whole, push_refine::refine, 100, &mut operations));
        assert_eq!(operations.get("discarded_phases"), 1);
        assert_eq!((whole.prices.clone(), whole.residual.bounded_flow(&network)), before);
        assert!(!whole.is_within_epsilon());
        assert!(refine(&mut whole, push_refine::refine, 3000, &mut operations) && whole.is_within_epsilon());
    }
}
