//! Graphs as graphwire reads, generates and checks them.
//!
//! A [`Graph`] is what an input holds: named vertices, edges in input order and exact numbers. A
//! [`Topology`] wires its vertices together with ports, and a [`Network`] gives it the terminals and
//! integer capacities of a flow problem. [`check`] verifies answers against their certificates.

mod bounded;
pub mod check;
mod circulation;
mod error;
mod formula;
mod gains;
pub mod generate;
mod graph;
mod ids;
mod labels;
pub mod limits;
mod memory;
mod names;
mod network;
mod number;
pub mod pseudoforest;
mod quantity;
pub mod read;
mod rng;
mod search;
mod tasks;
mod topology;
pub mod write;

pub use bounded::{BoundedArc, BoundedNetwork};
pub use error::InputError;
pub use gains::{GainArc, GainNetwork, Goal, Walk};
pub use graph::{Edge, Graph};
pub use ids::{Port, VertexId};
pub use names::Names;
pub use network::Network;
pub use number::{Column, Decimal, Fraction, Number, NumberError, Rational};
pub use quantity::{Numbers, Quantity};
pub use rng::Rng;
pub use search::Reach;
pub use tasks::{Task, Tasks};
pub use topology::{Link, Topology};
