//! Three colors on a rooted tree or any pseudoforest.
//!
//! All vertices take each step of [`TreeColor`] at once. Invariant: after every step a vertex differs from
//! its parent. It takes T = O(log* n) steps.
//!
//! Source: section 1.3 of the thesis, theorems 1.3.1 and 1.3.2.

use graphwire_graph::pseudoforest::{TreeColor, id_bits};
use graphwire_graph::{Port, Topology, VertexId};

use super::Coloring;
use crate::Operations;
use crate::parallel::{self, GRAIN};

/// Colors a pseudoforest with 0, 1 and 2. Every link must lead from a vertex to the one of `parents` that
/// it has, as [`orient`](graphwire_graph::pseudoforest::orient) gives them.
pub fn tree(topology: &Topology, parents: &[Option<Port>]) -> Coloring {
    let vertices: Vec<_> = topology.vertices().collect();
    let parent = |(&vertex, port): (&VertexId, &Option<Port>)| {
        port.map(|port| topology.link(vertex, port).neighbour.index() as u32)
    };
    let parents: Vec<_> = vertices.iter().zip(parents).map(parent).collect();
    let (bits, mut operations) = (id_bits(vertices.len()), Operations::default());
    operations.add("tree_steps", TreeColor::steps(bits).into());
    Coloring { colors: three_colors(&vertices, &parents, bits), operations }
}

/// The colors of `members`, whose ids fit in `bits` and whose `parents` are positions among them.
pub(super) fn three_colors(members: &[VertexId], parents: &[Option<u32>], bits: u32) -> Vec<u32> {
    let mut states: Vec<_> = members.iter().map(|id| TreeColor::new(id.index() as u64, bits)).collect();
    let mut colors: Vec<_> = states.iter().map(|state| state.get() as u32).collect();
    let mut next = colors.clone();
    for _ in 0..TreeColor::steps(bits) {
        let mut blocks: Vec<_> = states.chunks_mut(GRAIN).zip(next.chunks_mut(GRAIN)).collect();
        parallel::for_each(&mut blocks, 4, |block, (states, next)| {
            for ((state, next), parent) in states.iter_mut().zip(&mut **next).zip(&parents[block * GRAIN..]) {
                state.step(parent.map(|parent| colors[parent as usize].into()));
                *next = state.get() as u32;
            }
        });
        std::mem::swap(&mut colors, &mut next);
    }
    colors
}
