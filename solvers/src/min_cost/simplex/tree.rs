//! The spanning tree of a basis, with the room on its arcs and the prices that make their reduced costs 0.
//!
//! The vertices are threaded on a ring in preorder, so a subtree is one stretch of it.

use crate::amount::Amount;
use crate::residual::NONE;

/// What joins a vertex to its parent.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch<A> {
    pub parent: u32,
    /// How many vertices hang from it.
    pub size: u32,
    /// The room towards the root, which is never 0.
    pub up: A,
    pub down: A,
}

pub(super) struct Tree<A> {
    /// Of each vertex, and last of the root.
    pub branches: Vec<Branch<A>>,
    /// The slot of each branch's arc, or [`NONE`] for an artificial one.
    pub slots: Vec<u32>,
    pub prices: Vec<A>,
    /// Each vertex's number in the network.
    pub names: Vec<u32>,
    next: Vec<u32>,
    previous: Vec<u32>,
    /// Where each subtree's stretch ends.
    last: Vec<u32>,
    /// The stretches of a subtree that is being turned over.
    pieces: Vec<[u32; 2]>,
}

impl<A: Amount> Tree<A> {
    /// From branches of size 1, and an `order` of all but the root in which parents come first.
    pub fn new(mut branches: Vec<Branch<A>>, slots: Vec<u32>, prices: Vec<A>, order: &[u32]) -> Self {
        let mut last: Vec<_> = (0..branches.len() as u32).collect();
        let (mut next, mut previous, names) = (last.clone(), last.clone(), last.clone());
        for &vertex in order.iter().rev() {
            let Branch { parent, size, .. } = branches[vertex as usize];
            branches[parent as usize].size += size;
            let end = last[parent as usize];
            (next[end as usize], previous[vertex as usize]) = (vertex, end);
            last[parent as usize] = last[vertex as usize];
        }
        let root = order.len();
        (next[last[root] as usize], previous[root]) = (root as u32, last[root]);
        Self { branches, slots, prices, names, next, previous, last, pieces: Vec::new() }
    }

    /// Numbers the vertices in preorder, with the root still last, and returns the new number of each. Paths
    /// and subtrees then lie close together in memory, and stay so for many pivots.
    pub fn renumber(&mut self) -> Vec<u32> {
        fn arrange<T: Copy>(items: &mut Vec<T>, order: &[u32]) {
            *items = order.iter().map(|&old| items[old as usize]).collect();
        }
        let all = self.next.len();
        let (mut order, mut numbers, mut vertex) = (vec![0; all], vec![0; all], all - 1);
        for (number, old) in (0..).zip(&mut order) {
            vertex = self.next[vertex] as usize;
            (*old, numbers[vertex]) = (vertex as u32, number);
        }
        arrange(&mut self.branches, &order);
        arrange(&mut self.prices, &order);
        for items in [&mut self.slots, &mut self.names, &mut self.last] {
            arrange(items, &order);
        }
        for (branch, last) in self.branches.iter_mut().zip(&mut self.last) {
            branch.parent = numbers.get(branch.parent as usize).copied().unwrap_or(NONE);
            *last = numbers[*last as usize];
        }
        (1..all as u32).for_each(|vertex| self.link(vertex - 1, vertex));
        self.link(all as u32 - 1, 0);
        numbers
    }

    /// Cuts the branch of `path[cut]`, and hangs what it held by `path[0]`, from `branch` in `slot`. The `path`
    /// and the `other` one, which is from the new parent, lead up to just below their common ancestor.
    pub fn rehang(&mut self, path: &[u32], cut: usize, other: &[u32], mut branch: Branch<A>, mut slot: u32) {
        let (stem, top) = (&path[..=cut], path[cut] as usize);
        let Branch { parent, size: moved, .. } = self.branches[top];
        path[cut + 1..].iter().for_each(|&vertex| self.branches[vertex as usize].size -= moved);
        other.iter().for_each(|&vertex| self.branches[vertex as usize].size += moved);

        let (before, old_end) = (self.previous[top], self.last[top]);
        self.link(before, self.next[old_end as usize]);
        self.move_ends(parent, old_end, before);
        let end = self.turn_over(stem);
        self.link(end, self.next[branch.parent as usize]);
        self.link(branch.parent, stem[0]);
        self.move_ends(branch.parent, branch.parent, end);

        branch.size = moved;
        for &vertex in stem {
            let old = std::mem::replace(&mut self.branches[vertex as usize], branch);
            branch = Branch { parent: vertex, size: moved - old.size, up: old.down, down: old.up };
            slot = std::mem::replace(&mut self.slots[vertex as usize], slot);
            self.last[vertex as usize] = end;
        }
    }

    /// Threads the subtree at the top of `stem` as one with its root at the bottom, and returns its end.
    fn turn_over(&mut self, stem: &[u32]) -> u32 {
        self.pieces.clear();
        for pair in stem.windows(2) {
            let (child, vertex) = (pair[0] as usize, pair[1] as usize);
            self.pieces.push([pair[1], self.previous[child]]);
            if self.last[vertex] != self.last[child] {
                self.pieces.push([self.next[self.last[child] as usize], self.last[vertex]]);
            }
        }
        (0..self.pieces.len()).fold(self.last[stem[0] as usize], |end, at| {
            let [first, last] = self.pieces[at];
            self.link(end, first);
            last
        })
    }

    #[inline]
    fn link(&mut self, first: u32, second: u32) {
        (self.next[first as usize], self.previous[second as usize]) = (second, first);
    }

    /// Makes the subtrees that end at `old`, from `vertex` upwards, end at `new`.
    fn move_ends(&mut self, mut vertex: u32, old: u32, new: u32) {
        while vertex != NONE && self.last[vertex as usize] == old {
            self.last[vertex as usize] = new;
            vertex = self.branches[vertex as usize].parent;
        }
    }

    /// Raises the prices in the subtree of `top` against the rest, and returns how many it changed. It lowers
    /// the rest if they are fewer, unless that takes the root's price further than `drift` from 0.
    pub fn reprice(&mut self, top: usize, rise: A, drift: A) -> usize {
        let (inside, all) = (self.branches[top].size as usize, self.prices.len());
        let (end, root_price) = (self.last[top] as usize, self.prices[all - 1] - rise);
        let (mut front, mut back, count, rise) = if 2 * inside > all && root_price.max(-root_price) <= drift {
            (self.next[end] as usize, self.previous[top] as usize, all - inside, -rise)
        } else {
            (top, end, inside, rise)
        };
        // From both ends, so that two loads are under way at once.
        for _ in 0..count / 2 {
            self.prices[front] += rise;
            self.prices[back] += rise;
            (front, back) = (self.next[front] as usize, self.previous[back] as usize);
        }
        if count % 2 == 1 {
            self.prices[front] += rise;
        }
        count
    }
}
