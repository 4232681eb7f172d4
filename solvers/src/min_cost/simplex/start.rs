//! The first tree. Artificial arcs carry each excess to the root and each deficit from it. Any other vertex
//! hangs by its shortest path to a deficit if it has one, which saves the pivots that would find those paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arcs::{Arcs, PricedArc};
use super::tree::{Branch, Tree};
use crate::amount::Amount;
use crate::residual::NONE;

/// An artificial arc has the capacity `ample`, and costs `penalty` if it is from the root.
pub(super) fn tree<A: Amount>(arcs: &Arcs<A>, excess: &[A], ample: A, penalty: A) -> Tree<A> {
    let root = excess.len() as u32;
    let (mut slots, mut order) = shortest_paths(&arcs.priced, excess);
    order.extend((0..root).filter(|&at| slots[at as usize] == NONE && excess[at as usize] >= A::ZERO));
    slots.push(NONE);
    let mut branches = vec![Branch { parent: NONE, size: 1, up: ample, down: ample }; slots.len()];
    let mut prices = vec![A::ZERO; slots.len()];
    for vertex in order.iter().map(|&vertex| vertex as usize) {
        let (slot, excess) = (slots[vertex] as usize, excess[vertex]);
        let (parent, up, down, price) = match arcs.priced.get(slot) {
            Some(arc) => (arc.head, arcs.widths[slot], A::ZERO, prices[arc.head as usize] - arc.cost),
            None if excess < A::ZERO => (root, -excess, ample + excess, penalty),
            None => (root, ample - excess, excess, A::ZERO),
        };
        (branches[vertex], prices[vertex]) = (Branch { parent, size: 1, up, down }, price);
    }
    Tree::new(branches, slots, prices, &order)
}

/// By Dijkstra's search, over vertices with no excess and with a negative cost taken as 0. Gives the slot of
/// each path's first arc, and the vertices that were reached, nearest first.
fn shortest_paths<A: Amount>(priced: &[PricedArc<A>], excess: &[A]) -> (Vec<u32>, Vec<u32>) {
    let n = excess.len();
    let is_usable = |arc: &PricedArc<A>| arc.tail != arc.head && excess[arc.tail as usize] == A::ZERO;
    let usable = priced.iter().zip(0_u32..).filter(|(arc, _)| is_usable(arc));
    let mut starts = vec![0_u32; n + 1];
    usable.clone().for_each(|(arc, _)| starts[arc.head as usize] += 1);
    (0..n).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
    let mut entering = vec![0; starts[n] as usize];
    for (arc, slot) in usable {
        starts[arc.head as usize] -= 1;
        entering[starts[arc.head as usize] as usize] = slot;
    }

    let mut distances: Vec<_> =
        excess.iter().map(|&own| if own < A::ZERO { A::ZERO } else { A::MAX }).collect();
    let deficits = (0..n as u32).filter(|&vertex| excess[vertex as usize] < A::ZERO);
    let mut heap: BinaryHeap<_> = deficits.map(|vertex| Reverse((A::ZERO, vertex))).collect();
    let (mut slots, mut order) = (vec![NONE; n], Vec::with_capacity(n));
    while let Some(Reverse((distance, vertex))) = heap.pop() {
        if distance > distances[vertex as usize] {
            continue;
        }
        order.push(vertex);
        for &slot in &entering[starts[vertex as usize] as usize..starts[vertex as usize + 1] as usize] {
            let PricedArc { tail, cost, .. } = priced[slot as usize];
            let further = distance + cost.max(A::ZERO);
            if further < distances[tail as usize] {
                (distances[tail as usize], slots[tail as usize]) = (further, slot);
                heap.push(Reverse((further, tail)));
            }
        }
    }
    (slots, order)
}
