//! Peeling a sparse graph into levels of small degree, and coloring each level.
//!
//! A level is all the vertices that have no more neighbours left than the threshold. Invariant: a vertex has
//! at most that many neighbours at its own level or above. A planar graph has O(log n) levels. One thread
//! peels, with the vertices in buckets by degree, so the work is O(n + m) however many levels there are.
//!
//! Source: figure 1.3 of the thesis, and the two remarks after theorem 1.5.1.

use std::fmt;

use graphwire_graph::pseudoforest::PLANAR_THRESHOLD;
use graphwire_graph::{Edge, Topology, VertexId};

use super::color::by_pseudoforests;
use super::{max_degree, neighbours, wire};
use crate::Operations;
use crate::sort::Key;

/// The most neighbours that a vertex may have left when it is peeled. The default is 6, for planar graphs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Threshold {
    /// So many.
    Degree(usize),
    /// So many times the average degree of what is left. A factor c above 1 peels any graph, in at most
    /// 1 + log n / log c levels.
    TimesAverage(f64),
}

impl Default for Threshold {
    fn default() -> Self {
        Self::Degree(PLANAR_THRESHOLD)
    }
}

/// The part of a graph that peeling could not remove.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Core {
    /// Its vertices, in order.
    pub vertices: Vec<VertexId>,
    /// Each has more than this many neighbours among the others.
    pub threshold: usize,
}

impl fmt::Display for Core {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} vertices each have more than {} neighbours among them",
            self.vertices.len(),
            self.threshold
        )
    }
}

impl std::error::Error for Core {}

#[derive(Debug)]
pub(super) struct Levels {
    /// By vertex. It is `None` until the vertex is peeled.
    levels: Vec<Option<u32>>,
    count: u32,
    /// The most neighbours that a vertex had left when it was peeled.
    peeled_degree: usize,
}

impl Levels {
    pub fn peel(topology: &Topology, threshold: Threshold) -> Result<Self, Core> {
        let mut rest = Remainder::new(topology);
        while rest.vertices > 0 {
            let threshold = match threshold {
                Threshold::Degree(degree) => degree,
                Threshold::TimesAverage(factor) => {
                    (factor * rest.ports as f64 / rest.vertices as f64) as usize
                }
            };
            if !rest.peel(threshold, usize::MAX) {
                let vertices =
                    topology.vertices().filter(|&vertex| rest.peeled.of(vertex).is_none()).collect();
                return Err(Core { vertices, threshold });
            }
        }
        Ok(rest.peeled)
    }

    /// Peels as if the graph were planar. Whenever that is stuck, one vertex of least degree is a level.
    pub fn peel_any(topology: &Topology) -> Self {
        let mut rest = Remainder::new(topology);
        while rest.peel(PLANAR_THRESHOLD, usize::MAX) || rest.peel(usize::MAX, 1) {}
        rest.peeled
    }

    pub fn of(&self, vertex: VertexId) -> Option<u32> {
        self.levels[vertex.index()]
    }

    /// Colors all levels at once, and gives each vertex its turn: the last level first, and by color in each.
    pub fn turns(&self, topology: &Topology, operations: &mut Operations) -> Vec<Key> {
        operations.add("levels", self.count.into());
        operations.raise("peeled_degree", self.peeled_degree as u64);
        let within = topology.vertices().flat_map(|tail| {
            let is_level = move |&head: &VertexId| tail < head && self.of(tail) == self.of(head);
            neighbours(topology, tail).filter(is_level).map(move |head| Edge { tail, head })
        });
        let colors = by_pseudoforests(&wire(topology.vertex_count(), within.collect()), operations);
        let from_last = |vertex: usize| self.levels[vertex].map_or(u32::MAX, |level| self.count - level);
        (0..colors.len())
            .map(|vertex| Key::new([0, from_last(vertex), colors[vertex], vertex as u32]))
            .collect()
    }
}

/// What is left of the graph.
struct Remainder<'a> {
    topology: &'a Topology,
    degrees: Vec<usize>,
    /// A vertex is listed under each degree that it has had.
    buckets: Vec<Vec<VertexId>>,
    vertices: usize,
    ports: usize,
    peeled: Levels,
}

impl<'a> Remainder<'a> {
    fn new(topology: &'a Topology) -> Self {
        let degrees: Vec<_> = topology.vertices().map(|vertex| topology.degree(vertex)).collect();
        let mut buckets = vec![Vec::new(); max_degree(topology) + 1];
        topology.vertices().for_each(|vertex| buckets[degrees[vertex.index()]].push(vertex));
        let (vertices, ports) = (degrees.len(), 2 * topology.link_count());
        let peeled = Levels { levels: vec![None; vertices], count: 0, peeled_degree: 0 };
        Self { topology, degrees, buckets, vertices, ports, peeled }
    }

    /// Makes a level of the vertices within the `threshold`, or the `most` of least degree, if there is one.
    fn peel(&mut self, threshold: usize, most: usize) -> bool {
        let Levels { levels, count, peeled_degree } = &mut self.peeled;
        let mut level = Vec::new();
        for (degree, bucket) in (0..=threshold).zip(&mut self.buckets) {
            while level.len() < most
                && let Some(vertex) = bucket.pop()
            {
                if levels[vertex.index()].is_none() {
                    levels[vertex.index()] = Some(*count);
                    *peeled_degree = degree.max(*peeled_degree);
                    self.ports -= degree;
                    level.push(vertex);
                }
            }
            if level.len() == most {
                break;
            }
        }
        for neighbour in level.iter().flat_map(|&vertex| neighbours(self.topology, vertex)) {
            if levels[neighbour.index()].is_none() {
                self.degrees[neighbour.index()] -= 1;
                self.ports -= 1;
                self.buckets[self.degrees[neighbour.index()]].push(neighbour);
            }
        }
        self.vertices -= level.len();
        *count += u32::from(!level.is_empty());
        !level.is_empty()
    }
}
