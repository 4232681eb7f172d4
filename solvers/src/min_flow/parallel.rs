//! Bipulls in parallel: one vertex pulls half the scale from many neighbours, which all pull it on at once.
//!
//! Invariant: each vertex of the large side has a sum tree over the rooms of its admissible arcs, and is
//! never handed more than the total, its *effective* room. So it keeps no deficit. A step moves half the
//! scale or ends in a relabel, so there are O(k^2 log C) of them, and splitting keeps every degree within
//! about m / k. The effective rooms, the neighbours' pulls and their relabels are parallel; the chosen
//! vertex's shares are worked out, and the flows written back, by one thread.
//!
//! Source: Ciupală and Ciurea on deficit scaling, section 5. A pool of threads stands in for its allocation of
//! processors. The chosen vertex's tree is built for each step, since other steps outdate its leaves.

use super::bipartite;
use super::scaling::{Preflow, Rule};
use super::sides::Sides;
use super::sum_tree::SumTree;
use crate::Operations;
use crate::amount::Amount;
use crate::labels::Heuristics;
use crate::parallel;
use crate::residual::Residual;

/// Fewer neighbours than this are not worth waking another thread for.
const GRAIN: usize = 512;

pub(super) fn minimize<A: Amount>(
    residual: &mut Residual<A>,
    terminals: [usize; 2],
    small: Vec<bool>,
    heuristics: Heuristics,
    operations: &mut Operations,
) {
    let mut sides = Sides::new(residual, terminals, small);
    operations.add("degree_limit", sides.split() as u64);
    let mut rule = ParallelBipull::new(sides.small.clone());
    bipartite::run(sides, &mut rule, residual, heuristics, operations);
    operations.add("parallel_bipulls", rule.steps);
    operations.raise("widest_bipull", rule.widest as u64);
}

pub(super) struct ParallelBipull<A> {
    small: Vec<bool>,
    /// Those of the small side are never used.
    trees: Vec<SumTree<A>>,
    steps: u64,
    /// The most neighbours that pulled at once.
    widest: usize,
}

impl<A: Amount> Rule<A> for ParallelBipull<A> {
    fn step(&mut self, preflow: &mut Preflow<'_, A>, vertex: usize) {
        let wanted = preflow.half_scale().max(A::from(1));
        let arcs = preflow.residual.leaving(vertex);
        let effective = |arc| self.effective_room(preflow, vertex, arc);
        let rooms = parallel::map(arcs, GRAIN, effective);
        let mut tree = SumTree::new(rooms.into_iter());
        let is_enough = tree.total() >= wanted;
        self.steps += 1;
        self.pull(preflow, vertex, tree.take(wanted));
        if is_enough {
            preflow.counts.noncanceling += 1;
        } else {
            self.relabel(preflow, vertex);
        }
    }

    fn refresh(&mut self, preflow: &Preflow<'_, A>) {
        self.trees = parallel::map(0..self.small.len(), GRAIN, |vertex| {
            if self.small[vertex] {
                SumTree::default()
            } else {
                tree_of(preflow, vertex, preflow.labels[vertex])
            }
        });
    }
}

impl<A: Amount> ParallelBipull<A> {
    pub fn new(small: Vec<bool>) -> Self {
        Self { small, trees: Vec::new(), steps: 0, widest: 0 }
    }

    /// How much `vertex` can pull on `arc` without leaving a deficit at its other end.
    fn effective_room(&self, preflow: &Preflow<'_, A>, vertex: usize, arc: usize) -> A {
        let (room, middle) = (preflow.residual.arcs[arc].room, preflow.residual.arcs[arc].head());
        if !preflow.is_admissible(preflow.labels[vertex], arc) {
            A::ZERO
        } else if preflow.is_terminal(middle) {
            room
        } else {
            room.min(self.trees[middle].total())
        }
    }

    /// Pulls each share on the arc of `vertex` at that position, and on from its other end.
    fn pull(&mut self, preflow: &mut Preflow<'_, A>, vertex: usize, shares: Vec<(usize, A)>) {
        let mut middles = Vec::with_capacity(shares.len());
        for (leaf, share) in shares {
            let arc = preflow.residual.leaving(vertex).start + leaf;
            let middle = preflow.residual.arcs[arc].head();
            preflow.pull(arc, share);
            if preflow.is_terminal(middle) {
                preflow.hand_over(vertex, middle, share);
            } else {
                middles.push((middle, share, std::mem::take(&mut self.trees[middle]), Vec::new()));
            }
        }
        self.widest = self.widest.max(middles.len());
        parallel::for_each(&mut middles, GRAIN, |_, (_, share, tree, onward)| *onward = tree.take(*share));
        for (middle, _, tree, shares) in middles {
            self.trees[middle] = tree;
            for (leaf, share) in shares {
                let arc = preflow.residual.leaving(middle).start + leaf;
                preflow.pull(arc, share);
                preflow.hand_over(vertex, preflow.residual.arcs[arc].head(), share);
            }
        }
    }

    /// Relabels `vertex`, which has no effective room left, after the neighbours that are the cause.
    fn relabel(&mut self, preflow: &mut Preflow<'_, A>, vertex: usize) {
        let arcs = preflow.residual.leaving(vertex);
        let raised = parallel::collect(arcs.clone(), GRAIN, &|arcs, raised| {
            for arc in arcs {
                if preflow.is_admissible(preflow.labels[vertex], arc) {
                    let middle = preflow.residual.arcs[arc].head();
                    let label = preflow.next_label(middle);
                    raised.push((middle, label, tree_of(preflow, middle, label)));
                }
            }
        });
        for (middle, label, tree) in raised {
            preflow.relabel(middle, label);
            self.trees[middle] = tree;
        }
        preflow.relabel(vertex, preflow.next_label(vertex));
        // No arc towards a vertex that has just risen is admissible.
        for arc in &preflow.residual.arcs[arcs] {
            self.trees[arc.head()].clear(arc.mate() - preflow.residual.leaving(arc.head()).start);
        }
    }
}

/// The rooms of the arcs of `vertex` that are admissible at `label`.
fn tree_of<A: Amount>(preflow: &Preflow<'_, A>, vertex: usize, label: u32) -> SumTree<A> {
    let room =
        |arc| if preflow.is_admissible(label, arc) { preflow.residual.arcs[arc].room } else { A::ZERO };
    SumTree::new(preflow.residual.leaving(vertex).map(room))
}
