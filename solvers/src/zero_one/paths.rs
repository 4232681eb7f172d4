//! The second stage: each unit of excess goes to the nearest deficit, if it can reach one.
//!
//! An arc's length is its reduced cost plus ε, which is never negative, and is 1 less the fall in label where
//! there are no costs. The vertices nearer than the deficit rise until the path's arcs have length 0, which
//! keeps the invariant (lemma 5.5.3). What a failed search saw can never reach a deficit, and is not seen again.
//!
//! Source: Plotkin's thesis, figures 5.4, 5.6 and 5.12. Its searches take polylogarithmic time on up to n³
//! processors; these are Dijkstra's, on one thread. Figure 5.12 stops when no vertex is active, which must be
//! when none has excess.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Stages;
use crate::amount::Amount;
use crate::sort::{Key, sort};

/// Returns how many paths of unit arcs it took.
pub(super) fn augment_all<A: Amount>(stages: &mut Stages<'_, A>, barred: Option<usize>) -> u64 {
    let n = stages.heights.len();
    let mut search =
        Search { distances: vec![A::MAX; n], entries: vec![0; n], seen: Vec::new(), heap: BinaryHeap::new() };
    barred.into_iter().for_each(|barred| search.distances[barred] = -A::MAX);
    let (mut paths, mut path) = (0, Vec::new());
    for start in scattered(&stages.with_excess(0..n, false)) {
        while stages.excess[start] > A::ZERO && search.distances[start] == A::MAX {
            let Some(end) = search.nearest_deficit(stages, start) else {
                search.seen.drain(..).for_each(|vertex| search.distances[vertex as usize] = -A::MAX);
                break;
            };
            let far = search.distances[end];
            for vertex in search.seen.drain(..).map(|vertex| vertex as usize) {
                stages.heights[vertex] +=
                    far - std::mem::replace(&mut search.distances[vertex], A::MAX).min(far);
            }
            let entry = |vertex: usize| (vertex != start).then(|| search.entries[vertex] as usize);
            path.extend(std::iter::successors(entry(end), |&arc| entry(stages.residual.tail(arc))));
            // Unit arcs beside those of the path make paths that are as short.
            let rooms = path.iter().map(|&arc| stages.residual.arcs[arc].room);
            let units = rooms.fold(stages.excess[start].min(-stages.excess[end]), A::min);
            path.drain(..).for_each(|arc| stages.push(arc, units));
            paths += units.into() as u64;
        }
    }
    paths
}

/// Going along a long network in order, each search would cover the ground of all before it.
fn scattered(starts: &[u32]) -> Vec<usize> {
    let mut keys: Vec<_> =
        starts.iter().map(|&start| Key::ranked(start.reverse_bits(), start as usize)).collect();
    sort(&mut keys);
    keys.iter().map(|key| key.item()).collect()
}

struct Search<A> {
    /// `MAX` for a vertex not yet seen, and `-MAX` for one that no path may use.
    distances: Vec<A>,
    /// The arc by which each vertex was reached.
    entries: Vec<u32>,
    seen: Vec<u32>,
    /// Among equally near vertices the latest comes first, which follows one path of length 0 to its end.
    heap: BinaryHeap<(Reverse<A>, u32, u32)>,
}

impl<A: Amount> Search<A> {
    fn nearest_deficit(&mut self, stages: &Stages<'_, A>, start: usize) -> Option<usize> {
        let Self { distances, entries, seen, heap } = self;
        let (mut nearest, mut far) = (None, A::MAX);
        distances[start] = A::ZERO;
        seen.push(start as u32);
        heap.clear();
        heap.push((Reverse(A::ZERO), 0, start as u32));
        while let Some((Reverse(distance), _, tail)) = heap.pop().filter(|&(Reverse(near), ..)| near < far) {
            let tail = tail as usize;
            if distance > distances[tail] {
                continue;
            }
            for arc in stages.residual.leaving(tail).filter(|&arc| stages.residual.arcs[arc].room > A::ZERO) {
                let head = stages.residual.arcs[arc].head();
                let onward = distance + stages.reduced_cost(tail, arc) + stages.epsilon;
                if onward < far.min(distances[head]) {
                    seen.extend((distances[head] == A::MAX).then_some(head as u32));
                    (distances[head], entries[head]) = (onward, arc as u32);
                    if stages.excess[head] < A::ZERO {
                        (nearest, far) = (Some(head), onward);
                    } else {
                        heap.push((Reverse(onward), seen.len() as u32, head as u32));
                    }
                }
            }
        }
        nearest
    }
}
