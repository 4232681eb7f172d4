//! A port of a shard's vertex in 32 bits, which keeps routes and messages in flight small.

use serde::{Deserialize, Serialize};

use crate::Port;

/// Tells the ports of one shard apart. Addresses rise with the vertices' positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Address(pub u32);

/// How the shards of a run form addresses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Scheme {
    /// The vertex's position, and then the port in this many bits.
    Packed(u32),
    /// The port's place among all the shard's. It always fits, and takes a table to read.
    #[default]
    Listed,
}

impl Scheme {
    /// For shards of up to this many vertices, with up to this degree.
    pub fn fitting(vertices: usize, degree: usize) -> Self {
        let port_bits = degree.next_power_of_two().ilog2();
        if (vertices.max(2) as u64) << port_bits <= 1 << u32::BITS {
            Self::Packed(port_bits)
        } else {
            Self::Listed
        }
    }
}

/// Reads one shard's addresses.
pub(crate) struct Directory {
    port_bits: u32,
    /// By address, if they are listed.
    listed: Vec<(u32, Port)>,
}

impl Directory {
    /// For vertices with these degrees.
    pub fn new(scheme: Scheme, degrees: impl Iterator<Item = u32>) -> Self {
        let ports = |(vertex, degree)| (0..degree as usize).map(move |port| (vertex, Port::new(port)));
        match scheme {
            Scheme::Packed(port_bits) => Self { port_bits, listed: Vec::new() },
            Scheme::Listed => Self { port_bits: 0, listed: (0..).zip(degrees).flat_map(ports).collect() },
        }
    }

    /// The vertex's position in the shard, and the port.
    #[inline]
    pub fn find(&self, Address(address): Address) -> (u32, Port) {
        if let Some(&listed) = self.listed.get(address as usize) {
            cold_path();
            return listed;
        }
        let vertex = address >> self.port_bits;
        (vertex, Port::new((address - (vertex << self.port_bits)) as usize))
    }
}

/// Marks the branch that calls it as unlikely, as `std::hint::cold_path` does from Rust 1.95 on.
#[cold]
#[inline]
fn cold_path() {}
