//! The edges of a bipartite graph, grouped by their ends on one side. Each side counts its vertices from 0.

use std::ops::{Deref, Range};

pub(super) struct Adjacency {
    starts: Vec<u32>,
    ends: Vec<u32>,
    /// How many vertices the other side has.
    pub others: usize,
}

impl Adjacency {
    /// How many vertices this side has.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The vertices and edges together, as a measure of one pass over them.
    pub fn size(&self) -> usize {
        self.len() + self.others + self.ends.len()
    }

    #[inline]
    pub fn ends(&self, vertex: usize) -> &[u32] {
        &self.ends[self.range(vertex)]
    }

    /// Each edge's end on this side, and its other end.
    pub fn pairs(&self) -> Vec<[u32; 2]> {
        self.edges().map(|(own, end, _)| [own, end]).collect()
    }

    /// Grouped by the other side.
    pub fn transposed(&self) -> Self {
        Weighted::new([self.others, self.len()], self.reversed_edges(), |_| ()).links
    }

    /// Each edge's end on this side, its other end, and its position.
    fn edges(&self) -> impl Iterator<Item = (u32, u32, usize)> + Clone {
        (0..self.len())
            .flat_map(move |vertex| self.range(vertex).map(move |at| (vertex as u32, self.ends[at], at)))
    }

    fn reversed_edges(&self) -> impl Iterator<Item = (u32, u32, usize)> + Clone {
        self.edges().map(|(own, end, at)| (end, own, at))
    }

    #[inline]
    fn range(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }
}

/// With a cost on each edge.
pub(super) struct Weighted<T> {
    pub links: Adjacency,
    pub costs: Vec<T>,
}

impl<T> Deref for Weighted<T> {
    type Target = Adjacency;

    #[inline]
    fn deref(&self) -> &Adjacency {
        &self.links
    }
}

impl<T: Copy + Default> Weighted<T> {
    /// From the sizes of this side and the other, and each edge's ends on them and what gives its `cost`.
    pub fn new<K>(
        [own, others]: [usize; 2],
        edges: impl Iterator<Item = (u32, u32, K)> + Clone,
        cost: impl Fn(K) -> T,
    ) -> Self {
        let mut starts = starts(own, edges.clone());
        let count = starts.pop().unwrap_or(0) as usize;
        let (mut ends, mut costs) = (vec![0; count], vec![T::default(); count]);
        edges.for_each(|(vertex, end, key)| {
            let next = &mut starts[vertex as usize + 1];
            (ends[*next as usize], costs[*next as usize]) = (end, cost(key));
            *next += 1;
        });
        Self { links: Adjacency { starts, ends, others }, costs }
    }

    /// The other end and the cost of each edge at `vertex`.
    #[inline]
    pub fn of(&self, vertex: usize) -> impl Iterator<Item = (usize, T)> + Clone {
        let costs = &self.costs[self.range(vertex)];
        self.ends(vertex).iter().zip(costs).map(|(&end, &cost)| (end as usize, cost))
    }

    /// Grouped by the other side.
    pub fn transposed(&self) -> Self {
        Self::new([self.others, self.len()], self.reversed_edges(), |at| self.costs[at])
    }

    /// With the vertices of this side in this `order`, and those of the other under `count` new `numbers`.
    pub fn renumbered(&self, order: &[usize], numbers: &[u32], count: usize) -> Self {
        let mut starts = vec![0];
        let (mut ends, mut costs) =
            (Vec::with_capacity(self.costs.len()), Vec::with_capacity(self.costs.len()));
        for &vertex in order {
            for at in self.range(vertex) {
                ends.push(numbers[self.links.ends[at] as usize]);
                costs.push(self.costs[at]);
            }
            starts.push(ends.len() as u32);
        }
        Self { links: Adjacency { starts, ends, others: count }, costs }
    }
}

/// Where the edges of each of `count` vertices start: one place late, so that filling them in leaves the next
/// one's start. Last comes the number of edges.
fn starts<K>(count: usize, edges: impl Iterator<Item = (u32, u32, K)>) -> Vec<u32> {
    let mut starts = vec![0_u32; count + 2];
    edges.for_each(|(vertex, ..)| starts[vertex as usize + 2] += 1);
    for vertex in 1..count + 1 {
        starts[vertex + 1] += starts[vertex];
    }
    starts
}
