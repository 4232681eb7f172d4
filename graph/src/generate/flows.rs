//! Networks for maximum flow. In each, the source is the first vertex and the sink the last.

use super::Spec;
use super::sample::{Sampler, pair, pair_count};
use super::shapes::grid_pairs;
use super::spec::LARGEST_NUMBER;
use crate::{Column, Edge, Graph, InputError, Names, Quantity, VertexId};

/// The arcs from a vertex of a random level network to the next level.
const FAN_OUT: u64 = 3;

pub(super) fn network(n: usize, arcs: Vec<Edge>, capacities: Column) -> Graph {
    Graph::directed(Names::numbered(n), arcs)
        .with_column(Quantity::Capacity, capacities)
        .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(n - 1)))
}

/// A network under construction.
#[derive(Default)]
pub(super) struct Arcs(Vec<Edge>, Column);

impl Arcs {
    pub fn add(&mut self, tail: usize, head: usize, capacity: u64) {
        self.0.push(Edge::new(tail, head));
        self.1.push((capacity as i64).into());
    }

    pub fn add_both_ways(&mut self, near: usize, far: usize, capacity: u64) {
        self.add(near, far, capacity);
        self.add(far, near, capacity);
    }

    pub fn into_network(self, n: usize) -> Graph {
        network(n, self.0, self.1)
    }
}

/// The path through all vertices in order, so that none is cut off, and a uniform set of other forward arcs.
pub(super) fn acyclic(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (n, largest) = (spec.size("n", 2)?, spec.largest()?);
    let on_path = n as u64 - 1;
    let m = spec.within("m", on_path..=pair_count(n), None)?;
    spec.check_size(n as u128, m.into(), 32)?;
    let mut arcs: Vec<_> = (1..n).map(|head| Edge::new(head - 1, head)).collect();
    let mut sampler = Sampler::default();
    let shortcuts = sampler.distinct(m - on_path, pair_count(n - 1), &mut spec.rng).map(pair);
    arcs.extend(shortcuts.map(|(low, high)| Edge::new(low, high + 1)));
    let capacities = spec.random_column(arcs.len(), largest);
    Ok(network(n, arcs, capacities))
}

/// The random level graph of the first DIMACS challenge's `washington` generator. Each column is a level, and
/// a terminal's arc can carry all that three others can.
pub(super) fn level(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (rows, cols) = (spec.size("rows", FAN_OUT as usize)?, spec.size("cols", 1)?);
    let largest = spec.largest()?;
    let inner = rows as u128 * cols as u128;
    spec.check_size(inner + 2, inner * u128::from(FAN_OUT), 20)?;
    let ample = times(largest, FAN_OUT)?;
    let sink = rows * cols + 1;

    let (mut arcs, mut sampler, mut heads) = (Arcs::default(), Sampler::default(), Vec::new());
    (1..=rows).for_each(|head| arcs.add(0, head, ample));
    for tail in 1..sink - rows {
        let next_level = 1 + ((tail - 1) / rows + 1) * rows;
        heads.extend(sampler.distinct(FAN_OUT, rows as u64, &mut spec.rng));
        heads.drain(..).for_each(|row| arcs.add(tail, next_level + row as usize, spec.between(1, largest)));
    }
    (sink - rows..sink).for_each(|tail| arcs.add(tail, sink, ample));
    Ok(arcs.into_network(sink + 1))
}

/// Goldfarb and Grigoriadis's RMFGEN: square grids, each joined to the next by a random permutation. An arc
/// within a frame can carry all that passes between two.
pub(super) fn rmf(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let side = spec.size("side", 1)?;
    // The source and the sink must differ.
    let frames = spec.size("frames", if side == 1 { 2 } else { 1 })?;
    let largest = spec.largest()?;
    let least = spec.within("least", 0..=largest, Some(1))?;
    let vertices = side as u128 * side as u128 * frames as u128;
    spec.check_size(vertices, 5 * vertices, 20)?;
    let area = side * side;
    let (n, ample) = (area * frames, times(largest, area as u64)?);

    let mut arcs = Arcs::default();
    let mut permutation: Vec<_> = (0..area).collect();
    for first in (0..n).step_by(area) {
        grid_pairs(side, side).for_each(|(near, far)| arcs.add_both_ways(first + near, first + far, ample));
        if first + area < n {
            spec.rng.shuffle(&mut permutation);
            for (from, to) in permutation.iter().enumerate() {
                arcs.add(first + from, first + area + to, spec.between(least, largest));
            }
        }
    }
    Ok(arcs.into_network(n))
}

fn times(largest: u64, factor: u64) -> Result<u64, InputError> {
    largest.checked_mul(factor).filter(|&product| product <= LARGEST_NUMBER).ok_or_else(|| {
        InputError::new(format!("some capacities are {factor} times weights, which is past 2^63 - 1"))
    })
}
