//! A maximal matching, from a coloring.
//!
//! The colors take turns. In each round of a turn, every free vertex of that color proposes to its first
//! free neighbour, which accepts the smallest id. Invariant: after its turn a vertex is matched or has no
//! free neighbour. Whoever gets a proposal is matched in that round, so there are at most m proposals, and
//! D rounds in a turn.
//!
//! A planar graph is peeled first, and its levels take their turns from last to first. A vertex proposes only
//! at its own level or above, where it has at most 6 neighbours, so a level takes at most 7 x 6 rounds.
//!
//! Source: theorem 1.5.4 of the thesis. Its proof gives each color one step, but vertices of one color can
//! want the same neighbour, hence the rounds.

use graphwire_graph::{Port, Topology, VertexId};

use super::color::{self, Coloring};
use super::peel::{Core, Levels, Threshold};
use super::turns::by_color;
use crate::Operations;
use crate::parallel::{self, GRAIN};
use crate::sort::{Key, sort};

/// Links with no end in common, to which no other could be added.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MaximalMatching {
    /// For each vertex, the port of its mate.
    pub mates: Vec<Option<Port>>,
    /// The coloring's counts, `proposals` and `proposal_rounds`.
    pub operations: Operations,
}

/// A maximal matching of any graph, in at most D(D + 1) rounds after a [degree coloring](color::degree).
pub fn maximal_matching(topology: &Topology) -> MaximalMatching {
    let Coloring { colors, operations } = color::degree(topology);
    propose(topology, by_color(&colors), |_, _| true, operations)
}

/// A maximal matching in O(log n) rounds of a planar graph, or of any other that peels as quickly.
pub fn planar_matching(topology: &Topology, threshold: Threshold) -> Result<MaximalMatching, Core> {
    let levels = Levels::peel(topology, threshold)?;
    let mut operations = Operations::default();
    let queue = levels.turns(topology, &mut operations);
    Ok(propose(topology, queue, |vertex, neighbour| levels.of(neighbour) >= levels.of(vertex), operations))
}

/// Lets the vertices propose in the order of their keys, to the neighbours that they `may_ask`.
fn propose(
    topology: &Topology,
    mut queue: Vec<Key>,
    may_ask: impl Fn(VertexId, VertexId) -> bool + Sync,
    mut operations: Operations,
) -> MaximalMatching {
    sort(&mut queue);
    let mut mates = vec![None; topology.vertex_count()];
    let (mut proposals, mut rounds) = (0, 0);
    for turn in queue.chunk_by(Key::ties) {
        // Each has the first port that it has not ruled out.
        let mut suitors: Vec<_> = turn
            .iter()
            .filter(|key| mates[key.item()].is_none())
            .map(|key| (VertexId::new(key.item()), 0))
            .collect();
        loop {
            parallel::for_each(&mut suitors, GRAIN, |_, (vertex, port)| {
                let is_out = |to: VertexId| mates[to.index()].is_some() || !may_ask(*vertex, to);
                let rest = &topology.links(*vertex)[*port..];
                *port += rest.iter().take_while(|link| is_out(link.neighbour)).count();
            });
            suitors.retain(|&(vertex, port)| port < topology.degree(vertex));
            if suitors.is_empty() {
                break;
            }
            proposals += suitors.len() as u64;
            rounds += 1;
            suitors.retain(|&(vertex, port)| {
                let link = topology.links(vertex)[port];
                let is_refused = mates[link.neighbour.index()].is_some();
                if !is_refused {
                    mates[vertex.index()] = Some(Port::new(port));
                    mates[link.neighbour.index()] = Some(link.back);
                }
                is_refused
            });
        }
    }
    operations.add("proposals", proposals);
    operations.add("proposal_rounds", rounds);
    MaximalMatching { mates, operations }
}
