//! Reading a negative cycle of infinite capacity from the optimum in which such capacities have a stand-in.
//!
//! An infinite arc with a negative reduced cost is full, and so carries more than all finite bounds and
//! supplies can account for. Some of that comes round again over infinite arcs above their lower bounds,
//! and none of those has a positive reduced cost. With no such arc, the prices prove that there is no cycle.

use std::collections::VecDeque;

use graphwire_graph::{BoundedArc, BoundedNetwork, VertexId};

use super::MinCostFlow;
use crate::sort::{Key, sort};

/// Such a cycle, with its first vertex repeated at the end.
pub(super) fn cycle(network: &BoundedNetwork<'_>, found: &MinCostFlow) -> Option<Vec<VertexId>> {
    let is_infinite = |arc: &BoundedArc| arc.capacity == network.infinite();
    let price = |vertex: VertexId| found.prices[vertex.index()];
    let full = (0..found.flow.len()).filter(|&at| found.flow[at] == network.infinite());
    let closing = full.map(|at| network.arc(at)).find(|arc| arc.cost + price(arc.tail) < price(arc.head))?;

    let used =
        network.arcs().zip(&found.flow).filter(|(arc, amount)| is_infinite(arc) && **amount > arc.lower);
    let mut entering: Vec<_> =
        used.map(|(arc, _)| Key::new([arc.head.index() as u32, 0, 0, arc.tail.index() as u32])).collect();
    sort(&mut entering);
    // Each vertex's next on a way to the closing arc.
    let mut next = vec![None; found.prices.len()];
    next[closing.tail.index()] = Some(closing.head);
    let mut queue = VecDeque::from([closing.tail]);
    while let Some(vertex) = queue.pop_front() {
        let head = vertex.index() as u32;
        let first = entering.partition_point(|key| key.first() < head);
        for key in entering[first..].iter().take_while(|key| key.first() == head) {
            let tail = VertexId::new(key.item());
            if next[tail.index()].is_none() {
                next[tail.index()] = Some(vertex);
                queue.push_back(tail);
            }
        }
    }
    let onwards = std::iter::successors(Some(closing.head), |&vertex| {
        next[vertex.index()].filter(|_| vertex != closing.tail)
    });
    Some(std::iter::once(closing.tail).chain(onwards).collect())
}
