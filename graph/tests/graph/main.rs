//! The readers and generators, through the crate's public interface.

mod damage;
mod dimacs;
mod formats;
mod fractions;
mod generators;
mod layouts;
mod network;
mod shapes;
mod structured;
mod summary;
mod tables;
mod text;
mod writers;
