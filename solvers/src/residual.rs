//! The residual network that every flow algorithm works on. Vertices and arcs are plain indices here.

use std::ops::Range;

use graphwire_graph::{BoundedNetwork, Graph, Network, VertexId};

use crate::amount::Amount;

/// The distance of a vertex that no search reached, and the place of a self-loop.
pub(crate) const NONE: u32 = u32::MAX;

/// One direction of an input arc.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Arc<A> {
    /// How much more it can take.
    pub room: A,
    head: u32,
    mate: u32,
}

impl<A> Arc<A> {
    #[inline]
    pub fn head(&self) -> usize {
        self.head as usize
    }

    /// The arc in the opposite direction.
    #[inline]
    pub fn mate(&self) -> usize {
        self.mate as usize
    }
}

/// A tail, a head, and the room forwards and backwards.
pub(crate) type InputArc<A> = (usize, usize, A, A);

/// Arcs grouped by their tails. A self-loop has none, since no flow needs it.
#[derive(Clone, Debug)]
pub(crate) struct Residual<A> {
    starts: Vec<u32>,
    pub arcs: Vec<Arc<A>>,
    /// Where each input arc's forward direction is.
    places: Vec<u32>,
}

impl<A: Amount> Residual<A> {
    /// From the `count` arcs that `input` gives by their positions.
    pub fn new(vertices: usize, count: usize, input: &dyn Fn(usize) -> InputArc<A>) -> Self {
        let mut starts = vec![0_u32; vertices + 1];
        for at in 0..count {
            let (tail, head, ..) = input(at);
            if tail != head {
                starts[tail + 1] += 1;
                starts[head + 1] += 1;
            }
        }
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let (mut arcs, mut next) = (vec![Arc::default(); starts[vertices] as usize], starts.clone());
        let mut places = Vec::with_capacity(count);
        for at in 0..count {
            let (tail, head, forwards, backwards) = input(at);
            if tail == head {
                places.push(NONE);
                continue;
            }
            let (there, back) = (next[tail], next[head]);
            (next[tail], next[head]) = (there + 1, back + 1);
            arcs[there as usize] = Arc { room: forwards, head: head as u32, mate: back };
            arcs[back as usize] = Arc { room: backwards, head: tail as u32, mate: there };
            places.push(there);
        }
        Self { starts, arcs, places }
    }

    /// With no flow yet. An undirected edge has room both ways.
    pub fn of_network(graph: &Graph, network: &Network) -> Self {
        Self::new(graph.vertex_count(), graph.edges().len(), &|at| {
            let (edge, capacity) = (graph.edges()[at], A::narrow(network.capacity(at) as i128));
            (
                edge.tail.index(),
                edge.head.index(),
                capacity,
                if graph.is_arc(at) { A::ZERO } else { capacity },
            )
        })
    }

    /// The flow on each edge, of a residual network that [`of_network`](Self::of_network) made.
    pub fn flow(&self, network: &Network) -> Vec<i128> {
        let used =
            |at| self.forward(at).map_or(0, |arc| network.capacity(at) as i128 - self.arcs[arc].room.into());
        (0..self.places.len()).map(used).collect()
    }

    /// With every arc at its lower bound, which none may have above its capacity. Also gives the excess
    /// that this and the supplies leave at each vertex.
    pub fn at_lower_bounds(network: &BoundedNetwork<'_>) -> (Self, Vec<A>) {
        Self::at_lower_bounds_with(network, None)
    }

    /// The same, with an `extra` input arc after the network's own.
    pub fn at_lower_bounds_with(network: &BoundedNetwork<'_>, extra: Option<InputArc<A>>) -> (Self, Vec<A>) {
        let mut excess = vec![A::ZERO; network.graph().vertex_count()];
        network.supplies().iter().for_each(|&(vertex, supply)| excess[vertex.index()] = A::narrow(supply));
        for arc in network.arcs().filter(|arc| arc.lower != 0) {
            excess[arc.tail.index()] -= A::narrow(arc.lower);
            excess[arc.head.index()] += A::narrow(arc.lower);
        }
        let count = network.arc_count();
        let input = |at: usize| match extra {
            Some(extra) if at == count => extra,
            _ => {
                let arc = network.arc(at);
                (arc.tail.index(), arc.head.index(), A::narrow(arc.capacity - arc.lower), A::ZERO)
            }
        };
        (Self::new(excess.len(), count + usize::from(extra.is_some()), &input), excess)
    }

    /// The flow on each arc, of one that [`at_lower_bounds`](Self::at_lower_bounds) made. A self-loop is
    /// full if that lowers the cost.
    pub fn bounded_flow(&self, network: &BoundedNetwork<'_>) -> Vec<i128> {
        let amounts = network.arcs().enumerate().map(|(at, arc)| match self.forward(at) {
            Some(forward) => arc.capacity - self.arcs[forward].room.into(),
            None if arc.cost < 0 => arc.capacity,
            None => arc.lower,
        });
        amounts.collect()
    }

    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn input_count(&self) -> usize {
        self.places.len()
    }

    /// The arcs that leave `vertex`.
    #[inline]
    pub fn leaving(&self, vertex: usize) -> Range<usize> {
        self.starts[vertex] as usize..self.starts[vertex + 1] as usize
    }

    /// The first arc of each vertex, as cursors to advance.
    pub fn cursors(&self) -> Vec<u32> {
        self.starts[..self.vertex_count()].into()
    }

    #[inline]
    pub fn tail(&self, arc: usize) -> usize {
        self.arcs[self.arcs[arc].mate()].head()
    }

    /// The forward direction of the input arc at this position, unless it is a self-loop.
    #[inline]
    pub fn forward(&self, input: usize) -> Option<usize> {
        Some(self.places[input]).filter(|&place| place != NONE).map(|place| place as usize)
    }

    /// Sends `amount` along `arc`, or takes it back if it is negative.
    #[inline]
    pub fn push(&mut self, arc: usize, amount: A) {
        self.arcs[arc].room -= amount;
        let mate = self.arcs[arc].mate();
        self.arcs[mate].room += amount;
    }

    /// Each vertex's distance to `target` over arcs with room, or [`NONE`].
    pub fn distances_to(&self, target: usize) -> Vec<u32> {
        self.search(vec![target as u32], |arc| self.arcs[arc.mate()].room > A::ZERO)
    }

    fn search(&self, mut queue: Vec<u32>, is_open: impl Fn(&Arc<A>) -> bool) -> Vec<u32> {
        let mut distances = vec![NONE; self.vertex_count()];
        for &start in &queue {
            distances[start as usize] = 0;
        }
        let mut next = 0;
        while let Some(&vertex) = queue.get(next) {
            next += 1;
            for arc in &self.arcs[self.leaving(vertex as usize)] {
                if distances[arc.head()] == NONE && is_open(arc) {
                    distances[arc.head()] = distances[vertex as usize] + 1;
                    queue.push(arc.head);
                }
            }
        }
        distances
    }

    /// The vertices that `starts` can reach over arcs with room.
    pub fn reachable(&self, starts: Vec<u32>) -> Vec<VertexId> {
        reached(&self.search(starts, |arc| arc.room > A::ZERO))
    }
}

/// The vertices to which a search has given `distances`.
pub(crate) fn reached(distances: &[u32]) -> Vec<VertexId> {
    (0..distances.len()).filter(|&vertex| distances[vertex] != NONE).map(VertexId::new).collect()
}

/// The vertices whose `excess` is above 0.
pub(crate) fn with_excess<A: Amount>(excess: &[A]) -> Vec<u32> {
    (0..excess.len() as u32).filter(|&vertex| excess[vertex as usize] > A::ZERO).collect()
}
