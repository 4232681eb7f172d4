//! The phases of [cost scaling](super::scaling), from any feasible flow to exact prices.

use super::scaling::{FACTOR, Refine, Scaling};
use super::{blocking_refine, fixing, push_refine};
use crate::Operations;
use crate::amount::Amount;

/// Arcs are fixed on the guess that no price falls this many times more, in units of ε, than any has in a phase.
const FALL_MARGIN: i32 = 6;

/// How a phase does its work.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    /// It first tries to do without the arcs that seem settled.
    PushRelabel,
    BlockingFlows,
}

/// Makes the flow optimal, and returns exact prices.
pub(super) fn optimize<A: Amount>(
    mut scaling: Scaling<'_, A>,
    method: Method,
    operations: &mut Operations,
) -> Vec<i128> {
    let mut fall = None;
    operations.add("phases", 0);
    while scaling.epsilon > A::from(1) {
        phase(&mut scaling, method, &mut fall, operations);
    }
    let unit = A::narrow(scaling.prices.len() as i128 + 1);
    let coarse = scaling.magnify(unit);
    loop {
        if let Some(fine) = scaling.exact_prices(unit) {
            return (0..fine.len()).map(|vertex| (coarse[vertex] + fine[vertex] / unit).into()).collect();
        }
        phase(&mut scaling, method, &mut fall, operations);
    }
}

/// `fall` is the most times ε that a price has fallen in one phase.
fn phase<A: Amount>(
    scaling: &mut Scaling<'_, A>,
    method: Method,
    fall: &mut Option<A>,
    operations: &mut Operations,
) {
    let (error, before) = (scaling.epsilon, scaling.prices.clone());
    scaling.epsilon = (error + A::from(FACTOR - 1)) / A::from(FACTOR);
    operations.add("phases", 1);
    let (refine, reach): (Refine<A>, _) = match method {
        Method::PushRelabel => {
            (push_refine::refine, fall.map(|fall| error + scaling.epsilon * fall * A::from(FALL_MARGIN)))
        }
        Method::BlockingFlows => (blocking_refine::refine, None),
    };
    if !reach.is_some_and(|reach| fixing::refine(scaling, refine, reach, operations)) {
        scaling.refine(refine, operations);
    }
    let falls = before.iter().zip(&scaling.prices).map(|(&before, &after)| before - after);
    *fall = (*fall).max(falls.max().map(|fall| fall / scaling.epsilon));
    debug_assert!(scaling.active().next().is_none() && scaling.is_within_epsilon());
}
