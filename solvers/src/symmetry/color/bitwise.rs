//! A number of colors that depends on D alone, by the tree's step taken against every neighbour.
//!
//! A vertex's next color has D fields. Each holds the position of a bit in which its color differs from one
//! neighbour's, and that bit. Invariant: neighbours differ. A step takes colors of b bits to D(⌈log b⌉ + 1)
//! bits, and is repeated while that is fewer: O(log* n) times. What is left is exponential in D, and is
//! the ids themselves unless they are wider than that.
//!
//! Source: the opening of section 1.4 of the thesis. A vertex fills its spare fields as a root would.

use graphwire_graph::pseudoforest::{cole_vishkin, id_bits};
use graphwire_graph::{Topology, VertexId};

use super::Coloring;
use crate::Operations;
use crate::parallel::{self, GRAIN};
use crate::symmetry::max_degree;

/// Colors any graph in O(log* n) steps, with numbers of as many bits as the count `color_bits` says.
pub fn bitwise(topology: &Topology) -> Coloring {
    let (n, fields) = (topology.vertex_count(), max_degree(topology));
    let mut colors: Vec<_> = (0..n as u32).collect();
    let (mut bits, mut steps) = (id_bits(n) as usize, 0);
    loop {
        let width = id_bits(bits) as usize + 1;
        if fields * width >= bits {
            break;
        }
        let step = |vertex: usize| {
            let links = topology.links(VertexId::new(vertex));
            (0..fields).fold(0, |color, field| {
                let other = links.get(field).map(|link| colors[link.neighbour.index()].into());
                color << width | cole_vishkin(colors[vertex].into(), other) as u32
            })
        };
        colors = parallel::map(0..n, GRAIN, step);
        (bits, steps) = (fields * width, steps + 1);
    }
    let mut operations = Operations::default();
    operations.add("steps", steps);
    operations.add("color_bits", bits as u64);
    Coloring { colors, operations }
}
