//! A flow between the components of the admissible graph, and its routes through them.
//!
//! The contracted network is acyclic, so at most Delta enters a component. An in-tree gathers that at one
//! vertex and an out-tree spreads it. No arc carries more than 2 Delta, for which every arc there has room.

use std::collections::VecDeque;

use super::components::Components;
use crate::Operations;
use crate::amount::Amount;
use crate::blocking::dynamic_trees;
use crate::residual::{NONE, Residual};

/// Sends `delta`, or less that blocks the admissible graph, and gives the amount.
pub(super) fn send<A: Amount>(
    delta: A,
    residual: &mut Residual<A>,
    admissible: &[bool],
    components: &Components,
    [source, sink]: [usize; 2],
    operations: &mut Operations,
) -> A {
    let mut excess = vec![A::ZERO; residual.vertex_count()];
    let ends = [source, sink].map(|vertex| components.of[vertex] as usize);
    let sent = if ends[0] == ends[1] {
        delta
    } else {
        send_between(delta, residual, admissible, components, ends, &mut excess, operations)
    };
    excess[source] += sent;
    excess[sink] -= sent;
    operations.add("contractions", components.contracted);
    operations.add("routing_pushes", route_within(residual, admissible, components, &excess));
    sent
}

/// Sends the flow on the arcs between components, and records the `excess` that it leaves at their ends.
fn send_between<A: Amount>(
    delta: A,
    residual: &mut Residual<A>,
    admissible: &[bool],
    components: &Components,
    ends: [usize; 2],
    excess: &mut [A],
    operations: &mut Operations,
) -> A {
    let of = &components.of;
    let mut crossing = Vec::new();
    for tail in 0..of.len() {
        if of[tail] != NONE {
            for arc in residual.leaving(tail) {
                if admissible[arc] && of[tail] != of[residual.arcs[arc].head()] {
                    crossing.push((tail, arc));
                }
            }
        }
    }
    let mut contracted = Residual::new(components.count, crossing.len(), &|at| {
        let (tail, arc) = (crossing[at].0, &residual.arcs[crossing[at].1]);
        (of[tail] as usize, of[arc.head()] as usize, arc.room, A::ZERO)
    });
    let leads_down = |tail: usize, _, head: usize| head < tail;
    let sent = dynamic_trees::block_up_to(delta, &mut contracted, leads_down, ends, operations);
    for (at, (tail, arc)) in crossing.into_iter().enumerate() {
        let room = residual.arcs[arc].room;
        let amount = contracted.forward(at).map_or(A::ZERO, |image| room - contracted.arcs[image].room);
        if amount > A::ZERO {
            residual.push(arc, amount);
            excess[tail] -= amount;
            excess[residual.arcs[arc].head()] += amount;
        }
    }
    sent
}

#[derive(Clone, Copy, PartialEq)]
enum Tree {
    In,
    Out,
}

/// Moves each component's excesses to its deficits, and gives the number of pushes.
fn route_within<A: Amount>(
    residual: &mut Residual<A>,
    admissible: &[bool],
    components: &Components,
    excess: &[A],
) -> u64 {
    if components.contracted == 0 {
        return 0;
    }
    let mut has_root = vec![false; components.count];
    let roots: Vec<_> = (0..excess.len())
        .filter(|&vertex| excess[vertex] != A::ZERO)
        .filter(|&vertex| !std::mem::replace(&mut has_root[components.of[vertex] as usize], true))
        .collect();
    let mut pushes = 0;
    for tree in [Tree::In, Tree::Out] {
        let load = |&excess: &A| (if tree == Tree::In { excess } else { -excess }).max(A::ZERO);
        let mut loads: Vec<_> = excess.iter().map(load).collect();
        for (vertex, parent, arc) in grow(tree, residual, admissible, components, &roots).into_iter().rev() {
            let load = loads[vertex];
            if load > A::ZERO {
                debug_assert!(load <= residual.arcs[arc].room, "an arc is too narrow for its component");
                residual.push(arc, load);
                loads[parent] += load;
                pushes += 1;
            }
        }
    }
    pushes
}

/// A tree in the component of each root: every other vertex, its parent and their arc, with parents first.
fn grow<A: Amount>(
    tree: Tree,
    residual: &Residual<A>,
    admissible: &[bool],
    components: &Components,
    roots: &[usize],
) -> Vec<(usize, usize, usize)> {
    let (mut branches, mut reached) = (Vec::new(), vec![false; residual.vertex_count()]);
    roots.iter().for_each(|&root| reached[root] = true);
    let mut queue = VecDeque::from(roots.to_vec());
    while let Some(parent) = queue.pop_front() {
        for at in residual.leaving(parent) {
            let vertex = residual.arcs[at].head();
            let arc = if tree == Tree::In { residual.arcs[at].mate() } else { at };
            if !reached[vertex] && admissible[arc] && components.of[vertex] == components.of[parent] {
                reached[vertex] = true;
                branches.push((vertex, parent, arc));
                queue.push_back(vertex);
            }
        }
    }
    branches
}
