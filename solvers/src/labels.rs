//! Vertices by their labels, for the algorithms that push or pull along labels.

use std::collections::VecDeque;

use crate::residual::NONE;

/// Whether an algorithm may use gaps in the labels, and searches that make them exact again.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Heuristics {
    On,
    Off,
}

/// The live vertices at each label, in doubly linked lists.
pub(crate) struct Levels {
    first: Vec<u32>,
    links: Vec<[u32; 2]>,
    highest: u32,
}

impl Levels {
    pub fn new(n: usize) -> Self {
        Self { first: vec![NONE; n], links: vec![[NONE; 2]; n], highest: 0 }
    }

    #[inline]
    pub fn insert(&mut self, vertex: usize, label: u32) {
        let next = std::mem::replace(&mut self.first[label as usize], vertex as u32);
        self.links[vertex] = [NONE, next];
        if next != NONE {
            self.links[next as usize][0] = vertex as u32;
        }
        self.highest = self.highest.max(label);
    }

    /// Returns whether that leaves a gap.
    #[inline]
    pub fn remove(&mut self, vertex: usize, label: u32) -> bool {
        let [previous, next] = self.links[vertex];
        if next != NONE {
            self.links[next as usize][0] = previous;
        }
        *if previous == NONE {
            &mut self.first[label as usize]
        } else {
            &mut self.links[previous as usize][1]
        } = next;
        previous == NONE && next == NONE
    }

    /// Takes out any vertex at `label`.
    #[inline]
    pub fn pop(&mut self, label: u32) -> Option<usize> {
        let vertex = Some(self.first[label as usize]).filter(|&first| first != NONE)? as usize;
        self.remove(vertex, label);
        Some(vertex)
    }

    /// Takes out every vertex at `label`.
    #[inline]
    pub fn drain(&mut self, label: u32, mut take: impl FnMut(usize)) {
        let mut vertex = std::mem::replace(&mut self.first[label as usize], NONE);
        while vertex != NONE {
            take(vertex as usize);
            vertex = self.links[vertex as usize][1];
        }
    }

    pub fn clear_above(&mut self, gap: u32, mut lose: impl FnMut(usize)) {
        for label in gap + 1..=std::mem::replace(&mut self.highest, gap) {
            self.drain(label, &mut lose);
        }
    }

    pub fn clear(&mut self) {
        self.first
            .iter_mut()
            .take(std::mem::take(&mut self.highest) as usize + 1)
            .for_each(|first| *first = NONE);
    }
}

/// The order in which vertices with excess take their turns.
pub(crate) trait Order {
    /// For vertices and labels below `n`.
    fn new(n: usize) -> Self
    where
        Self: Sized;
    fn push(&mut self, vertex: usize, label: u32);
    fn pop(&mut self) -> Option<usize>;
    fn clear(&mut self);
}

/// A stack for each label, threaded through the vertices.
pub(crate) struct HighestLabel {
    first: Vec<u32>,
    next: Vec<u32>,
    /// No stack from here up holds a vertex.
    end: usize,
}

impl Order for HighestLabel {
    fn new(n: usize) -> Self {
        Self { first: vec![NONE; n], next: vec![NONE; n], end: 0 }
    }

    #[inline]
    fn push(&mut self, vertex: usize, label: u32) {
        self.next[vertex] = std::mem::replace(&mut self.first[label as usize], vertex as u32);
        self.end = self.end.max(label as usize + 1);
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        self.end =
            self.first[..self.end].iter().rposition(|&first| first != NONE).map_or(0, |label| label + 1);
        let first = &mut self.first[self.end.checked_sub(1)?];
        Some(std::mem::replace(first, self.next[*first as usize]) as usize)
    }

    fn clear(&mut self) {
        self.first[..std::mem::take(&mut self.end)].fill(NONE);
    }
}

pub(crate) struct Fifo(VecDeque<u32>);

impl Order for Fifo {
    fn new(_: usize) -> Self {
        Self(VecDeque::new())
    }

    #[inline]
    fn push(&mut self, vertex: usize, _: u32) {
        self.0.push_back(vertex as u32);
    }

    #[inline]
    fn pop(&mut self) -> Option<usize> {
        self.0.pop_front().map(|vertex| vertex as usize)
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}
