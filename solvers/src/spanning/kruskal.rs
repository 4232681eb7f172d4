//! A minimum spanning forest, by taking each edge in order of weight unless it closes a cycle.
//!
//! Invariant: the edges taken are the minimum spanning forest of the edges examined. Its trees are disjoint
//! sets with union by rank and path halving, so after the sort the time is O(m α(n)).
//!
//! Source: Kruskal, "On the shortest spanning subtree of a graph and the traveling salesman problem" (1956).

use super::{Forest, Ranked};
use crate::Operations;

pub(super) fn grow(n: usize, ordered: &[Ranked]) -> Forest {
    let mut sets = DisjointSets { parents: (0..n as u32).collect(), ranks: vec![0; n] };
    let (mut is_taken, mut unions, mut examined) = (vec![false; ordered.len()], 0, 0);
    for edge in ordered {
        if unions + 1 == n {
            break;
        }
        examined += 1;
        if sets.unite(edge.low, edge.high) {
            (is_taken[edge.position as usize], unions) = (true, unions + 1);
        }
    }
    let mut operations = Operations::default();
    operations.add("edges_examined", examined);
    operations.add("unions", unions as u64);
    Forest::new(&is_taken, operations)
}

struct DisjointSets {
    parents: Vec<u32>,
    ranks: Vec<u8>,
}

impl DisjointSets {
    #[inline]
    fn find(&mut self, vertex: u32) -> usize {
        let mut at = vertex as usize;
        while self.parents[at] as usize != at {
            self.parents[at] = self.parents[self.parents[at] as usize];
            at = self.parents[at] as usize;
        }
        at
    }

    /// Returns whether the two were in different sets.
    #[inline]
    fn unite(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.find(one), self.find(other));
        if one == other {
            return false;
        }
        let (lower, higher) = if self.ranks[one] < self.ranks[other] { (one, other) } else { (other, one) };
        self.parents[lower] = higher as u32;
        self.ranks[higher] += u8::from(self.ranks[lower] == self.ranks[higher]);
        true
    }
}
