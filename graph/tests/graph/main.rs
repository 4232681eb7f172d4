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

/// `GRAPHWIRE_TEST_SCALE`, or 1: how many times its usual number of random cases a long test takes.
fn scale() -> usize {
    std::env::var("GRAPHWIRE_TEST_SCALE").map_or(1, |scale| scale.parse().expect("the scale is a number"))
}
