//! The label-correcting search behind every best path here.
//!
//! A vertex is scanned again whenever its label improves, so the order of the scans decides only the time. With
//! equal priorities it is Bellman and Ford's search, in O(nm). With priorities from earlier labels under which
//! no arc gains, it is Dijkstra's, in O(m log n).

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::flow::Arcs;

/// For each vertex, the arc that last improved it.
pub(super) type Tree = Vec<Option<usize>>;

/// Scans from `starts` until no label improves, or else gives a cycle that would improve them for ever.
/// `improve` says whether an arc has bettered its head's label, by giving the head's new priority.
pub(super) fn search(
    arcs: &Arcs,
    starts: Range<usize>,
    mut improve: impl FnMut(usize, &Tree) -> Option<i64>,
) -> Result<Tree, Vec<usize>> {
    let count = arcs.leaving.len();
    let (mut via, mut waiting, mut queue) = (vec![None; count], vec![None; count], BinaryHeap::new());
    for start in starts {
        waiting[start] = Some(0);
        queue.push((0, Reverse(0), start));
    }
    let mut improvements = 0;
    while let Some((_, _, vertex)) = queue.pop() {
        if waiting[vertex].take().is_none() {
            continue;
        }
        for &arc in &arcs.leaving[vertex] {
            let Some(priority) = improve(arc, &via) else { continue };
            let head = arcs.head(arc);
            via[head] = Some(arc);
            improvements += 1;
            if waiting[head].replace(priority) != Some(priority) {
                queue.push((priority, Reverse(improvements), head));
            }
            if improvements % count == 0
                && let Some(cycle) = cycle(arcs, &via)
            {
                return Err(cycle);
            }
        }
    }
    Ok(via)
}

/// The arcs of `via` from `vertex` back towards the root, last first.
pub(super) fn back(arcs: &Arcs, via: &Tree, vertex: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(via[vertex], move |&arc| via[arcs.tail(arc)])
}

fn cycle(arcs: &Arcs, via: &Tree) -> Option<Vec<usize>> {
    let mut walked_from = vec![None; via.len()];
    let on_cycle = arcs.vertices().find_map(|start| {
        let mut tails = back(arcs, via, start).map(|arc| arcs.tail(arc));
        let met =
            tails.find(|&tail| walked_from[tail].is_some() || walked_from[tail].replace(start).is_some())?;
        (walked_from[met] == Some(start)).then_some(met)
    })?;
    let length = back(arcs, via, on_cycle).position(|arc| arcs.tail(arc) == on_cycle)? + 1;
    let mut cycle: Vec<_> = back(arcs, via, on_cycle).take(length).collect();
    cycle.reverse();
    Some(cycle)
}
