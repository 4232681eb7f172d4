//! Augmenting along the cycles of the highest gain: one at a time (Onaga), or all at once (Truemper).
//!
//! Invariant: the flow is a circulation, every generating cycle passes through the source, and the highest gain
//! never rises. After a maximum flow it falls, so there are no more of those than cycles have different gains.
//! Neither method is polynomial.
//!
//! Source: section 6.5 and figure 6.1 of the thesis. The maximum flows are by shortest augmenting paths. On tight
//! arcs an ordinary flow in relabeled units is a generalized one in the given units, so no capacity is converted.

use super::NoOptimum;
use super::flow::Flow;
use super::labels::{Direction, Labels};
use super::restricted::Restricted;
use crate::Operations;

pub(super) fn by_cycles(
    problem: &mut Restricted<'_>,
    limit: u64,
    operations: &mut Operations,
) -> Result<(), NoOptimum> {
    let Restricted { flow, source, .. } = problem;
    let mut labels = Labels::new(flow, *source, Direction::FromRoot, None);
    operations.add("augmentations", 0);
    while let Some((_, closing)) = labels.best_cycles(flow) {
        if operations.get("augmentations") >= limit {
            return Err(NoOptimum::Limit(limit));
        }
        flow.augment(&labels.cycle(closing[0]), None, None);
        operations.add("augmentations", 1);
        labels = Labels::new(flow, *source, Direction::FromRoot, Some(&labels));
    }
    Ok(())
}

/// Gives the last labels, and counts the maximum flows under the name `counted`.
pub(super) fn by_max_flows<'a>(
    flow: &mut Flow<'a>,
    source: usize,
    labels: Option<Labels<'a>>,
    counted: &'static str,
    operations: &mut Operations,
) -> Labels<'a> {
    let mut labels = labels.unwrap_or_else(|| Labels::new(flow, source, Direction::FromRoot, None));
    let mut last_gain = None;
    operations.add(counted, 0);
    while let Some((gain, closing)) = labels.best_cycles(flow) {
        debug_assert!(last_gain.is_none_or(|last| gain < last), "theorem 6.5.2");
        last_gain = Some(gain);
        let mut is_usable = labels.tight_arcs();
        flow.arcs.leaving[source].iter().for_each(|&arc| is_usable[arc ^ 1] = false);
        closing.into_iter().for_each(|arc| is_usable[arc] = true);
        while let Some(cycle) = flow.path(source, |arc| is_usable[arc], |vertex| vertex == source) {
            flow.augment(&cycle, None, None);
            operations.add("augmentations", 1);
        }
        operations.add(counted, 1);
        labels = Labels::new(flow, source, Direction::FromRoot, Some(&labels));
    }
    labels
}
