//! A flow problem in integers.

use crate::{Decimal, Graph, InputError, Link, Number, Quantity, Topology, VertexId};

/// A graph's terminals and capacities, scaled to integers so that flow algorithms are exact.
///
/// An infinite capacity stands as one more than all finite ones together, which no flow of bounded
/// value needs. Twice the sum of all capacities fits an `i128`, so no excess or residual can overflow.
#[derive(Clone, Debug)]
pub struct Network {
    source: VertexId,
    sink: VertexId,
    /// The capacities' low halves, and their high halves unless all of those are 0.
    low: Vec<u64>,
    high: Vec<u64>,
    infinite: u128,
    places: u32,
}

impl Network {
    /// The flow problem that `graph` poses.
    pub fn new(graph: &Graph) -> Result<Self, InputError> {
        let [source, sink] = graph.terminals()?;
        let column = graph.column(Quantity::Capacity)?;
        if let Some(at) = column.iter().position(Number::is_negative) {
            let edge = graph.describe(graph.edges()[at]);
            return Err(InputError::new(format!("the capacity {} of {edge} is negative", column.get(at))));
        }

        let places = column.places();
        let scale = |infinite: i128| {
            column.iter().map(move |number| match number {
                Number::Finite(decimal) => decimal.scaled(places),
                Number::Fraction(_) => None,
                Number::Infinite => Some(infinite),
            })
        };
        let total = |infinite| scale(infinite).try_fold(1_i128, |sum, amount| sum.checked_add(amount?));
        let fits = |&infinite: &i128| total(infinite).is_some_and(|sum| sum < i128::MAX / 2);
        let infinite = total(0).filter(fits).ok_or_else(|| {
            InputError::new(format!(
                "at {places} decimal places the capacities add up past 126 bits: round them"
            ))
        })?;
        let half = |shift: u32| scale(infinite).flatten().map(move |amount| (amount >> shift) as u64);
        let mut low = Vec::with_capacity(column.len());
        low.extend(half(0));
        let high = if half(64).any(|high| high > 0) { half(64).collect() } else { Vec::new() };
        Ok(Self { source, sink, low, high, infinite: infinite.unsigned_abs(), places })
    }

    /// Where flow starts.
    pub fn source(&self) -> VertexId {
        self.source
    }

    /// Where flow ends.
    pub fn sink(&self) -> VertexId {
        self.sink
    }

    /// The scaled capacity of the edge at this position.
    #[inline]
    pub fn capacity(&self, edge: usize) -> u128 {
        u128::from(self.high.get(edge).copied().unwrap_or(0)) << 64 | u128::from(self.low[edge])
    }

    /// The scaled capacity for leaving `vertex` by `link`, which is 0 against an arc's direction.
    pub fn capacity_from(&self, graph: &Graph, vertex: VertexId, link: Link) -> u128 {
        let forward = !graph.is_arc(link.edge()) || graph.edges()[link.edge()].tail == vertex;
        if forward { self.capacity(link.edge()) } else { 0 }
    }

    /// The sum of the scaled capacities. No excess is larger, and no residual is more than twice as large.
    pub fn volume(&self) -> i128 {
        (0..self.low.len()).map(|edge| self.capacity(edge)).sum::<u128>() as i128
    }

    /// A cycle of arcs that can carry flow, with its first vertex repeated at the end.
    pub fn cycle(&self, graph: &Graph, topology: &Topology) -> Option<Vec<VertexId>> {
        topology.find_cycle(|vertex, link| self.capacity_from(graph, vertex, link) > 0)
    }

    /// The scaled capacity that stands for an infinite one: the sum of the finite ones, plus 1.
    pub fn infinite(&self) -> u128 {
        self.infinite
    }

    /// Whether some capacity is infinite.
    pub fn has_infinite(&self) -> bool {
        (0..self.low.len()).any(|edge| self.capacity(edge) == self.infinite)
    }

    /// A scaled amount in the input's own unit.
    pub fn unscale(&self, amount: i128) -> Decimal {
        Decimal::new(amount, self.places)
    }

    /// A path of infinite capacities from the source to the sink, which leaves the flow unbounded.
    pub fn unbounded_path(&self, graph: &Graph, topology: &Topology) -> Option<Vec<VertexId>> {
        let infinite = |vertex, link| self.capacity_from(graph, vertex, link) == self.infinite;
        topology.reach(self.source, infinite).path_to(self.sink)
    }
}
