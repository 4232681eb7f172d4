//! Search trees: one forest grows from the excesses and one from the deficits, and flow goes where they meet.
//!
//! Invariant: each tree arc has room in the direction of the deficits, and an excess's tree can grow only at
//! an active vertex. The trees outlive an augmentation: a vertex that it cuts off is an *orphan*, and looks for a new
//! parent. The paths need not be shortest, so the only bound is O(n^2 m) times the flow's value.
//!
//! Source: Boykov and Kolmogorov, "An experimental comparison of min-cut/max-flow algorithms for energy
//! minimization in vision" (2004). Here the excesses' trees have a head start: where paths are short they finish
//! within it, and that alone proves the flow maximum.

mod adoption;

use std::collections::VecDeque;
use std::hint::select_unpredictable;
use std::ops::Range;

use super::compact::{Arc, Compact};
use crate::Operations;
use crate::amount::Amount;
use crate::residual::NONE;

/// The excesses' trees grow alone for this many steps for each residual arc.
const HEAD_START: u64 = 2;

/// In place of the arc to a parent.
const ROOT: u32 = NONE - 1;
const ORPHAN: u32 = NONE;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Free,
    Excess,
    Deficit,
}

impl Side {
    /// Whether a tree of this side can grow from the arc's tail to its head.
    #[inline]
    fn grows_along<A: Amount>(self, arc: &Arc<A>) -> bool {
        select_unpredictable(self == Self::Excess, arc.has_room(), arc.mate_has_room())
    }

    /// Whether it can grow from the arc's head to its tail.
    #[inline]
    fn grows_against<A: Amount>(self, arc: &Arc<A>) -> bool {
        select_unpredictable(self == Self::Excess, arc.mate_has_room(), arc.has_room())
    }
}

#[derive(Clone, Copy)]
struct Node {
    /// The arc to its parent, and that arc's head.
    up: u32,
    parent: u32,
    /// Its distance from its root, as of the augmentation `seen`.
    depth: u32,
    seen: u64,
    side: Side,
    is_active: bool,
}

struct Forests<'a, A> {
    net: &'a mut Compact<A>,
    nodes: Vec<Node>,
    active: VecDeque<u32>,
    orphans: VecDeque<u32>,
    paths: u64,
    orphaned: u64,
    /// The arcs scanned and the steps taken towards roots.
    steps: u64,
    budget: u64,
}

/// Gives whether the excess that is left can reach each vertex. Past `budget` steps it gives up, and leaves a
/// flow that another algorithm can go on from.
pub(super) fn maximize<A: Amount>(
    net: &mut Compact<A>,
    budget: u64,
    operations: &mut Operations,
) -> Option<Vec<bool>> {
    let nodes = net.balances.iter().map(|balance| {
        let side = [Side::Deficit, Side::Free, Side::Excess][(balance.cmp(&A::ZERO) as i8 + 1) as usize];
        Node { up: ROOT, parent: NONE, depth: 0, seen: 0, side, is_active: false }
    });
    let (nodes, head_start) = (nodes.collect(), net.arcs.len() as u64 * HEAD_START);
    let (active, orphans) = Default::default();
    let mut run = Forests { net, nodes, active, orphans, paths: 0, orphaned: 0, steps: 0, budget };
    run.activate_all(Side::Excess);
    run.grow_until(head_start.min(budget));
    if !run.active.is_empty() {
        run.activate_all(Side::Deficit);
        run.grow_until(budget);
    }
    for (name, count) in [("paths", run.paths), ("orphans", run.orphaned), ("tree_steps", run.steps)] {
        operations.add(name, count);
    }
    (run.steps <= budget).then(|| run.nodes.iter().map(|node| node.side == Side::Excess).collect())
}

impl<A: Amount> Forests<'_, A> {
    #[inline]
    fn activate(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.nodes[vertex].is_active, true) {
            self.active.push_back(vertex as u32);
        }
    }

    fn activate_all(&mut self, side: Side) {
        for vertex in 0..self.nodes.len() {
            if self.nodes[vertex].side == side {
                self.activate(vertex);
            }
        }
    }

    fn grow_until(&mut self, steps: u64) {
        while self.steps <= steps
            && let Some(vertex) = self.active.pop_front()
        {
            self.grow(vertex as usize);
        }
    }

    fn grow(&mut self, vertex: usize) {
        self.nodes[vertex].is_active = false;
        let mut arcs = self.net.leaving(vertex);
        while self.nodes[vertex].side != Side::Free && self.steps <= self.budget {
            let first = arcs.start;
            let bridge = self.scan(vertex, &mut arcs);
            self.steps += (arcs.start - first) as u64 + 1;
            let Some(bridge) = bridge else { return };
            self.augment(bridge);
        }
    }

    /// Takes children over `arcs` up to one that meets the other forest, and gives that in the flow's direction.
    #[inline]
    fn scan(&mut self, vertex: usize, arcs: &mut Range<usize>) -> Option<usize> {
        let (own, nodes) = (self.nodes[vertex], &mut self.nodes[..]);
        for (at, arc) in arcs.clone().zip(&self.net.arcs[arcs.clone()]) {
            let other = &mut nodes[arc.head()];
            let is_nearer = (other.seen <= own.seen) & (other.depth > own.depth + 1);
            if !(own.side.grows_along(arc) & ((other.side != own.side) | is_nearer)) {
                continue;
            }
            if other.side == Side::Free {
                if !std::mem::replace(&mut other.is_active, true) {
                    self.active.push_back(arc.head() as u32);
                }
            } else if other.side != own.side {
                arcs.start = at;
                return Some(if own.side == Side::Excess { at } else { arc.mate() });
            }
            let (up, parent, depth) = (arc.mate() as u32, vertex as u32, own.depth + 1);
            *other = Node { up, parent, depth, is_active: other.is_active, ..own };
        }
        arcs.start = arcs.end;
        None
    }
}
