//! An augmentation, and the adoption of the orphans that it leaves.

use super::{Forests, Node, ORPHAN, ROOT, Side};
use crate::amount::Amount;
use crate::residual::NONE;

impl<A: Amount> Forests<'_, A> {
    /// The arc between `node` and its parent that the flow takes.
    #[inline]
    fn carrier(&self, node: Node) -> usize {
        if node.side == Side::Excess { self.net.arcs[node.up as usize].mate() } else { node.up as usize }
    }

    /// Fills the path from one root, over `bridge`, to another, and mends the trees.
    pub(super) fn augment(&mut self, bridge: usize) {
        let arc = self.net.arcs[bridge];
        let ends = [(self.net.arcs[arc.mate()].head(), A::from(1)), (arc.head(), A::from(-1))];
        let mut amount = arc.room;
        for (mut vertex, sign) in ends {
            while self.nodes[vertex].up != ROOT {
                amount = amount.min(self.net.arcs[self.carrier(self.nodes[vertex])].room);
                (vertex, self.steps) = (self.nodes[vertex].parent as usize, self.steps + 1);
            }
            amount = amount.min(sign * self.net.balances[vertex]);
        }
        self.net.push(bridge, amount);
        for (mut vertex, sign) in ends {
            while self.nodes[vertex].up != ROOT {
                let at = self.carrier(self.nodes[vertex]);
                self.net.push(at, amount);
                if !self.net.arcs[at].has_room() {
                    self.nodes[vertex].up = ORPHAN;
                    self.orphans.push_front(vertex as u32);
                }
                vertex = self.nodes[vertex].parent as usize;
            }
            self.net.balances[vertex] -= sign * amount;
            if self.net.balances[vertex] == A::ZERO {
                self.nodes[vertex].up = ORPHAN;
                self.orphans.push_front(vertex as u32);
            }
        }
        self.paths += 1;
        while let Some(orphan) = self.orphans.pop_front().filter(|_| self.steps <= self.budget) {
            self.adopt(orphan as usize);
        }
    }

    /// Gives `orphan` the parent that is nearest to a root, or else frees it and orphans its children.
    fn adopt(&mut self, orphan: usize) {
        let (side, arcs) = (self.nodes[orphan].side, self.net.leaving(orphan));
        (self.orphaned, self.steps) = (self.orphaned + 1, self.steps + arcs.len() as u64);
        let mut best = (NONE, 0);
        for at in arcs.clone() {
            let arc = self.net.arcs[at];
            if side.grows_against(&arc) & (self.nodes[arc.head()].side == side) {
                best = best.min((self.depth(arc.head()), at));
            }
        }
        let (depth, at) = best;
        if depth != NONE {
            let (node, parent) = (&mut self.nodes[orphan], self.net.arcs[at].head() as u32);
            *node = Node { up: at as u32, parent, depth: depth + 1, seen: self.paths, ..*node };
            return;
        }
        self.nodes[orphan].side = Side::Free;
        for at in arcs {
            let arc = self.net.arcs[at];
            let other = &mut self.nodes[arc.head()];
            if other.side == side {
                if other.up == arc.mate() as u32 {
                    other.up = ORPHAN;
                    self.orphans.push_back(arc.head() as u32);
                }
                if side.grows_against(&arc) {
                    self.activate(arc.head());
                }
            }
        }
    }

    /// The distance from `start` to its root, or [`NONE`] below an orphan. The way there remembers its own.
    fn depth(&mut self, start: usize) -> u32 {
        let (mut top, mut climbed) = (start, 0);
        while self.nodes[top].up < ROOT && self.nodes[top].seen != self.paths {
            (top, climbed) = (self.nodes[top].parent as usize, climbed + 1);
        }
        self.steps += u64::from(climbed);
        if self.nodes[top].up == ORPHAN {
            return NONE;
        }
        self.nodes[top].seen = self.paths;
        let (base, mut vertex) = (self.nodes[top].depth, start);
        for depth in (base + 1..=base + climbed).rev() {
            let node = &mut self.nodes[vertex];
            (node.depth, node.seen, vertex) = (depth, self.paths, node.parent as usize);
        }
        base + climbed
    }
}
