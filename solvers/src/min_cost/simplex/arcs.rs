//! The arcs as the simplex method scans them: each in a slot, and facing the way in which it has room.

use graphwire_graph::BoundedNetwork;

use super::tree::Tree;
use crate::amount::Amount;
use crate::residual::NONE;

/// All that a scan reads of an arc. An empty slot has a loop of no cost, which never enters the tree.
#[derive(Clone, Copy, Default)]
pub(super) struct PricedArc<A> {
    pub tail: u32,
    pub head: u32,
    pub cost: A,
}

impl<A: Amount> PricedArc<A> {
    #[inline]
    pub fn reduced_cost(&self, prices: &[A]) -> A {
        self.cost + prices[self.tail as usize] - prices[self.head as usize]
    }
}

pub(super) struct Arcs<A> {
    pub priced: Vec<PricedArc<A>>,
    /// Each arc's capacity less its lower bound.
    pub widths: Vec<A>,
    /// Whether it faces backwards, as a full one does.
    is_turned: Vec<bool>,
    /// The input is dealt into this many piles, so that a block has arcs of many vertices however it is sorted.
    piles: usize,
}

impl<A: Amount> Arcs<A> {
    /// With every arc at a bound, and the excess that this and the supplies leave at each vertex.
    pub fn at_bounds(network: &BoundedNetwork<'_>) -> (Self, Vec<A>) {
        let mut excess = vec![A::ZERO; network.graph().vertex_count()];
        network.supplies().iter().for_each(|&(vertex, supply)| excess[vertex.index()] = A::narrow(supply));
        let piles = (network.arc_count() / excess.len().max(1)).max(3);
        let count = network.arc_count().next_multiple_of(piles);
        let (priced, widths) = (vec![PricedArc::default(); count], vec![A::ZERO; count]);
        let mut arcs = Self { priced, widths, is_turned: vec![false; count], piles };
        let mut negative = Vec::new();
        for (arc, slot) in network.arcs().zip(slots(count, piles)) {
            let (tail, head) = (arc.tail.index(), arc.head.index());
            if arc.lower != 0 {
                excess[tail] -= A::narrow(arc.lower);
                excess[head] += A::narrow(arc.lower);
            }
            if tail == head {
                arcs.is_turned[slot] = arc.cost < 0;
            } else if arc.lower < arc.capacity {
                arcs.priced[slot] =
                    PricedArc { tail: tail as u32, head: head as u32, cost: A::narrow(arc.cost) };
                negative.extend((arc.cost < 0 && arc.capacity != network.infinite()).then_some(slot as u32));
            }
            arcs.widths[slot] = A::narrow(arc.capacity - arc.lower);
        }
        arcs.fill_runs(&negative, &mut excess);
        (arcs, excess)
    }

    /// Fills each of the `negative` arcs that lies between two others, and so may be on a cycle of them. Most
    /// such arcs end up full, and would each take a pivot.
    fn fill_runs(&mut self, negative: &[u32], excess: &mut [A]) {
        let (mut is_entered, mut is_left) = (vec![false; excess.len()], vec![false; excess.len()]);
        for arc in negative.iter().map(|&slot| self.priced[slot as usize]) {
            (is_left[arc.tail as usize], is_entered[arc.head as usize]) = (true, true);
        }
        for slot in negative.iter().map(|&slot| slot as usize) {
            let (PricedArc { tail, head, .. }, width) = (self.priced[slot], self.widths[slot]);
            if is_entered[tail as usize] && is_left[head as usize] {
                self.face_from(slot, head);
                excess[tail as usize] -= width;
                excess[head as usize] += width;
            }
        }
    }

    /// Gives the ends their new `numbers`.
    pub fn renumber(&mut self, numbers: &[u32]) {
        for arc in &mut self.priced {
            (arc.tail, arc.head) = (numbers[arc.tail as usize], numbers[arc.head as usize]);
        }
    }

    /// Makes the arc in `slot` face away from `tail`, which is one of its ends.
    #[inline]
    pub fn face_from(&mut self, slot: usize, tail: u32) {
        let arc = &mut self.priced[slot];
        if arc.tail != tail {
            *arc = PricedArc { tail, head: arc.tail, cost: -arc.cost };
            self.is_turned[slot] ^= true;
        }
    }

    /// The flow on each arc of the `network`.
    pub fn into_flow(mut self, network: &BoundedNetwork<'_>, tree: &Tree<A>) -> Vec<i128> {
        // From here on, an arc that is turned carries its width, and any other nothing.
        for (vertex, (&slot, branch)) in tree.slots.iter().zip(&tree.branches).enumerate() {
            if slot != NONE {
                let slot = slot as usize;
                let points_up = (self.priced[slot].tail as usize == vertex) != self.is_turned[slot];
                self.widths[slot] = if points_up { branch.down } else { branch.up };
                self.is_turned[slot] = true;
            }
        }
        let above = |slot: usize| if self.is_turned[slot] { self.widths[slot].into() } else { 0 };
        let mut flow = Vec::with_capacity(network.arc_count());
        flow.extend(
            network
                .arcs()
                .zip(slots(self.priced.len(), self.piles))
                .map(|(arc, slot)| arc.lower + above(slot)),
        );
        flow
    }
}

/// The slot of each input arc in turn, among `count`.
fn slots(count: usize, piles: usize) -> impl Iterator<Item = usize> {
    let height = count / piles;
    (0..height).flat_map(move |level| (0..piles).map(move |pile| pile * height + level))
}
