//! The primal network simplex method. Every arc outside a spanning tree is at a bound, and every arc in it has
//! a reduced cost of 0. A pivot sends flow round the cycle of an arc with a negative one, and swaps that arc for
//! one that fills.
//!
//! Invariant: the tree is *strongly feasible*, with room from every vertex to the root. So no tree comes twice,
//! though no polynomial bounds the pivots. The root is an extra vertex, and the way through it costs more than
//! any path, so flow is left on it only if the network is infeasible.
//!
//! Source: Dantzig's method, with Cunningham's rule for the arc that leaves.

mod arcs;
mod pricing;
mod start;
mod tree;

use graphwire_graph::BoundedNetwork;

use super::MinCostFlow;
use crate::amount::Amount;
use crate::residual::NONE;
use crate::{NoFlow, Operations, feasible};
use arcs::{Arcs, PricedArc};
use pricing::Pricing;
use tree::{Branch, Tree};

/// The vertices are renumbered each time the steps in the tree come to this many times the cost of doing so.
const RENUMBERING_PASSES: u64 = 5;

/// More price changes than this for each arc of a cycle are the sign of a hub.
const HUB_CHANGES: u64 = 100;

pub(super) struct Simplex<A> {
    arcs: Arcs<A>,
    tree: Tree<A>,
    pricing: Pricing<A>,
    /// The cost of the way through the root.
    penalty: A,
    /// From the entering arc's tail and from its head, up to just below their common ancestor.
    paths: [Vec<u32>; 2],
    pivots: u64,
    cycle_arcs: u64,
    price_changes: u64,
}

impl<A: Amount> Simplex<A> {
    /// No price will be larger than three times n times one more than `dearest`.
    pub fn new(network: &BoundedNetwork<'_>, dearest: i128) -> Self {
        let (arcs, excess) = Arcs::at_bounds(network);
        let penalty = A::narrow(excess.len() as i128 * (dearest + 1));
        let tree = start::tree(&arcs, &excess, A::narrow(network.volume()), penalty);
        let (pricing, paths) = (Pricing::new(arcs.priced.len()), Default::default());
        Self { arcs, tree, pricing, penalty, paths, pivots: 0, cycle_arcs: 0, price_changes: 0 }
    }

    /// Pivots until the tree is optimal, or else returns false once it has taken more [`steps`](Self::steps) than
    /// `allowance`.
    pub fn optimize(&mut self, allowance: u64) -> bool {
        let interval = RENUMBERING_PASSES * (self.arcs.priced.len() + 4 * self.tree.prices.len()) as u64;
        let mut due = interval / 4;
        while let Some(slot) = self.pricing.choose(&self.arcs.priced, &self.tree.prices) {
            if self.steps() > allowance {
                return false;
            }
            self.pivot(slot);
            if 4 * self.cycle_arcs + self.price_changes / 2 > due {
                self.arcs.renumber(&self.tree.renumber());
                due += interval;
            }
        }
        true
    }

    /// The work so far, weighted by how well cost scaling would do instead. It too is slow where cycles are long,
    /// so their arcs count for less than they take. It is quick around a hub, where short cycles move huge
    /// subtrees, so such price changes count for more.
    fn steps(&self) -> u64 {
        let around_hubs = self.price_changes.saturating_sub(HUB_CHANGES * self.cycle_arcs);
        self.pricing.scanned + self.cycle_arcs + self.price_changes / 2 + 8 * around_hubs
    }

    pub fn operations(&self) -> Operations {
        let mut operations = Operations::default();
        operations.add("pivots", self.pivots);
        operations.add("arcs_priced", self.pricing.scanned);
        operations.add("cycle_arcs", self.cycle_arcs);
        operations.add("price_changes", self.price_changes);
        operations
    }

    /// The flow and prices of an optimal tree, or the cut that the flow left on the root shows.
    pub fn finish(self, network: &BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow> {
        let (operations, Self { arcs, tree, .. }) = (self.operations(), self);
        let (flow, root) = (arcs.into_flow(network, &tree), network.graph().vertex_count());
        if tree.branches.iter().any(|branch| branch.parent as usize == root && branch.down > A::ZERO) {
            feasible::rule_out_unmet::<A>(network, &flow)?;
        }
        let mut prices = vec![0; root + 1];
        tree.names.iter().zip(&tree.prices).for_each(|(&name, &price)| prices[name as usize] = price.into());
        prices.pop();
        let prices = super::from_zero(prices);
        Ok(MinCostFlow { flow, prices, operations })
    }

    fn pivot(&mut self, slot: usize) {
        let (arc, width) = (self.arcs.priced[slot], self.arcs.widths[slot]);
        let [(falling, before), (rising, after)] = self.trace(arc);
        let amount = width.min(falling).min(rising);
        let [down, up] = &self.paths;
        if amount > A::ZERO {
            for (path, amount) in [(down, -amount), (up, amount)] {
                for &vertex in path {
                    let branch = &mut self.tree.branches[vertex as usize];
                    (branch.up, branch.down) = (branch.up - amount, branch.down + amount);
                }
            }
        }
        (self.pivots, self.cycle_arcs) = (self.pivots + 1, self.cycle_arcs + (down.len() + up.len()) as u64);

        // Of the arcs that fill, the last on the way round from the common ancestor leaves.
        let reduced = arc.reduced_cost(&self.tree.prices);
        let (path, cut, other, branch, rise) = if rising == amount {
            (up, after, down, Branch { parent: arc.tail, size: 0, up: amount, down: width - amount }, reduced)
        } else if width == amount {
            return self.arcs.face_from(slot, arc.head);
        } else {
            (
                down,
                before,
                up,
                Branch { parent: arc.head, size: 0, up: width - amount, down: amount },
                -reduced,
            )
        };
        let (top, leaving) = (self.tree.branches[path[cut] as usize], self.tree.slots[path[cut] as usize]);
        if leaving != NONE {
            self.arcs.face_from(leaving as usize, if top.up > A::ZERO { path[cut] } else { top.parent });
        }
        self.tree.rehang(path, cut, other, branch, slot as u32);
        debug_assert!(
            path.iter().chain(other).all(|&vertex| self.tree.branches[vertex as usize].up > A::ZERO)
        );
        self.price_changes += self.tree.reprice(path[0] as usize, rise, self.penalty) as u64;
    }

    /// Finds the paths. Gives the least room down the first and up the second, and the last place that has it.
    #[inline(never)]
    fn trace(&mut self, arc: PricedArc<A>) -> [(A, usize); 2] {
        let ([down, up], branches) = (&mut self.paths, &self.tree.branches[..]);
        down.clear();
        up.clear();
        let (mut tail, mut head) = (arc.tail, arc.head);
        let (mut falling, mut rising) = ((A::MAX, 0), (A::MAX, 0));
        while tail != head {
            let (left, right) = (&branches[tail as usize], &branches[head as usize]);
            if left.size < right.size {
                falling =
                    std::hint::select_unpredictable(left.down < falling.0, (left.down, down.len()), falling);
                down.push(std::mem::replace(&mut tail, left.parent));
            } else {
                rising = std::hint::select_unpredictable(right.up <= rising.0, (right.up, up.len()), rising);
                up.push(std::mem::replace(&mut head, right.parent));
            }
        }
        [falling, rising]
    }
}
