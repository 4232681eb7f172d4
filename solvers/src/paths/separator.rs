//! A *separator*: at most 11 disjoint paths without which no component has more than half the vertices.
//!
//! It starts with each vertex as a path, and every *reduction* rids it of a twelfth of its k paths. The
//! longest quarter are *long* and the others *short*. Maximal-Paths extends the long ones to the short ones,
//! and each that arrives takes over the greater half of its short path. No dead vertex then has an idle
//! neighbour, and the dead and the idle cannot both be more than half the vertices.
//!
//! - If the idle are not, the short paths that were not reached can go, since the components that this
//!   enlarges are all idle. Each long path leaves at most three: itself, the rest of its short path, and
//!   what was clipped off it, which can go too unless the dead are more than half.
//! - Otherwise only what was clipped goes, and the call is repeated until enough paths are gone. Until then
//!   more than 7k/60 short paths are halved each time, so it takes at most 7b calls, where b is the number of
//!   bits in n.
//!
//! So there are at most 8b reductions.
//!
//! Source: Aggarwal and Anderson, "A random NC algorithm for depth first search", with Maximal-Paths in place
//! of their paths of least weight, as section 5.3 of Plotkin's thesis proposes. The thesis gives no details,
//! and these are reconstructed. Counting the dead and the idle takes the place of computing components.

use std::cmp::Reverse;
use std::mem::take;

use super::{Adjacency, Path, States};
use crate::Operations;

/// A twelfth of this many paths is less than one.
pub(super) const FEW: usize = 11;

pub(super) fn separator(graph: &Adjacency, operations: &mut Operations) -> Vec<Vec<u32>> {
    let mut paths: Vec<_> = (0..graph.vertex_count() as u32).map(|vertex| vec![vertex]).collect();
    let mut reductions = 0;
    while paths.len() > FEW {
        paths = reduce(graph, paths, operations);
        reductions += 1;
    }
    operations.add("reductions", reductions);
    operations.raise("most_reductions", reductions);
    paths
}

/// A separator with at most 11/12 as many paths.
pub(super) fn reduce(graph: &Adjacency, paths: Vec<Vec<u32>>, operations: &mut Operations) -> Vec<Vec<u32>> {
    let goal = paths.len() * FEW / (FEW + 1);
    let (long, short) = longest_quarter(paths);
    let mut short_count = short.len();
    let mut states = States::new(graph, short);
    let mut long: Vec<_> = long.into_iter().map(|path| states.adopt(path)).collect();
    let mut calls = 0;
    let mut reduced: Vec<_> = loop {
        let counts = states.maximal_paths(&mut long);
        calls += 1;
        operations.add("iterations", counts.iterations);
        operations.raise("most_iterations", counts.iterations);
        operations.add("searches", counts.searches);

        if 2 * idle_count(&states, &long) <= graph.vertex_count() {
            break without_unreached(states, long);
        }
        states.revive();
        long.retain_mut(|path| {
            let Some(sink) = path.sink else { return false };
            states.join(path);
            short_count -= usize::from(states.sinks[sink as usize].is_empty());
            true
        });
        if long.len() + short_count <= goal {
            break long.into_iter().map(|path| path.vertices).chain(states.sinks).collect();
        }
    };
    operations.add("calls", calls);
    operations.raise("most_calls", calls);
    reduced.retain(|path| !path.is_empty());
    reduced
}

/// How many vertices a call has left idle, in sinks or not.
fn idle_count(states: &States<'_>, long: &[Path]) -> usize {
    let active = |path: &Path| Some(states.sinks[path.sink? as usize].len() + path.vertices.len() - 1);
    states.graph.vertex_count() - states.dead.len() - long.iter().filter_map(active).sum::<usize>()
}

/// The paths that the separator needs if it loses the idle sinks. Some may be empty.
fn without_unreached(mut states: States<'_>, long: Vec<Path>) -> Vec<Vec<u32>> {
    let needs_clipped = 2 * states.dead.len() > states.graph.vertex_count();
    let mut kept = Vec::new();
    for mut path in long {
        if needs_clipped {
            kept.push(take(&mut path.clipped));
        }
        if let Some(sink) = path.sink {
            states.join(&mut path);
            kept.extend([path.vertices, take(&mut states.sinks[sink as usize])]);
        }
    }
    kept
}

/// The longest quarter of `paths` and the others, both in their order.
fn longest_quarter(mut paths: Vec<Vec<u32>>) -> (Vec<Vec<u32>>, Vec<Vec<u32>>) {
    // Ties are scattered, so that long paths lie among short ones and soon reach them.
    let rank = |path: &Vec<u32>| (Reverse(path.len() as u32), path[0].wrapping_mul(0x9e37_79b9));
    let mut ranks: Vec<_> = paths.iter().map(rank).collect();
    let first_short = *ranks.select_nth_unstable(paths.len() / 4).1;
    (paths.extract_if(.., |path| rank(path) < first_short).collect(), paths)
}
