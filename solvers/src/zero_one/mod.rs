//! Maximum and minimum-cost flows over unit arcs, in the two stages that `match-and-push` shares.
//!
//! An arc of capacity u is u unit arcs, and m counts those. They are alike, so they are stored as their number,
//! and every count is of unit arcs. The first stage repeats Push-and-Relabel: all active vertices share their
//! excess out among their admissible arcs at once, and then all vertices relabel. With k = m^(1/3) and
//! l = m^(2/3) it has at most 2m(k + 1)/l rounds, and leaves at most m/k + l paths to the second (lemma 5.4.11).
//! With costs, a phase has at most 4mk/l rounds and 3m/k + l paths. Lemma 5.4.9 has only O(mk/l) rounds, and section
//! 5.5.3 no count, so those three constants are ours: docs/solvers/bounds.md derives them.
//!
//! Source: Plotkin's thesis, sections 5.4.3 and 5.5.3. Its finish-up adds a source whose arcs are saturated at
//! once, so here the stages start again from the excess that is in place. Its costs are those of a maximum
//! flow; here the stages first meet supplies and lower bounds without costs, and scaling improves that flow.

mod parameters;
mod paths;
mod scaling;
mod stages;

use graphwire_graph::{Graph, InputError, Network};

use crate::Operations;
use crate::amount::Amount;
use crate::residual::Residual;
pub(crate) use parameters::Parameters;
pub(crate) use scaling::{height_bound, round_prices};
pub(crate) use stages::{Round, Stages};

/// The most unit arcs of a maximum flow. The work grows as m^(5/3).
const MOST_ARCS: i128 = 1_000_000;

pub(crate) struct PushAndRelabel;

impl<A: Amount> Round<A> for PushAndRelabel {
    fn run(&mut self, stages: &mut Stages<'_, A>, active: &[u32]) {
        stages.share_out(active);
        stages.relabel(0..stages.heights.len(), true);
    }
}

pub(crate) fn within(limit: i128, arcs: i128, other: &str) -> Result<u64, InputError> {
    if arcs > limit {
        return Err(InputError::new(format!(
            "zero-one makes an arc of each unit of capacity, and {arcs} are past its limit of {limit}; {other} takes any capacities"
        )));
    }
    Ok(arcs as u64)
}

/// How many unit arcs `network` has, if that is within the limit.
pub(crate) fn unit_arcs(graph: &Graph, network: &Network) -> Result<u64, InputError> {
    let edges = graph.edges().iter().enumerate().filter(|(_, edge)| !edge.is_loop());
    let units = edges.map(|(at, _)| network.capacity(at) as i128 * if graph.is_arc(at) { 1 } else { 2 });
    within(MOST_ARCS, units.sum(), "push-relabel")
}

/// Turns a residual network of `m` unit arcs and no flow into that of a maximum flow.
pub(crate) fn maximize(
    residual: &mut Residual<i64>,
    [source, sink]: [usize; 2],
    m: u64,
    operations: &mut Operations,
) {
    let n = residual.vertex_count();
    operations.add("unit_arcs", m);
    let parameters = match Parameters::of_dense(n as u64, m).filter(|_| has_no_multiple_arcs(residual)) {
        Some(dense) => {
            operations.add("nodes", n as u64);
            dense
        }
        None => Parameters::of(m),
    };
    parameters.record(operations);
    let mut excess = vec![0; n];
    for arc in residual.leaving(source) {
        let room = residual.arcs[arc].room;
        residual.push(arc, room);
        excess[residual.arcs[arc].head()] += room;
    }
    // More than can ever arrive, so that a terminal stays a deficit.
    let bottomless = -(m as i64) - 1;
    let mut stages = Stages::new(residual, excess, parameters);
    (stages.excess[source], stages.excess[sink]) = (bottomless, bottomless);
    stages.heights[source] = n as i64;
    stages.route(&mut PushAndRelabel, parameters.distance + 1, Some(source), operations);

    (stages.excess[source], stages.excess[sink]) = (bottomless, 0);
    stages.heights.fill(0);
    stages.route(&mut PushAndRelabel, parameters.distance + 1, None, operations);
}

fn has_no_multiple_arcs(residual: &Residual<i64>) -> bool {
    let mut last_tail = vec![usize::MAX; residual.vertex_count()];
    (0..last_tail.len()).all(|tail| {
        let mut open = residual.arcs[residual.leaving(tail)].iter().filter(|arc| arc.room > 0);
        open.all(|arc| arc.room == 1 && std::mem::replace(&mut last_tail[arc.head()], tail) != tail)
    })
}
