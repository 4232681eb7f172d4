//! Seeded property tests of the solvers.
//!
//! `GRAPHWIRE_TEST_SCALE=5 cargo test` gives the long ones five times as many random cases.

mod binary_blocking;
mod blocking;
mod generalized;
mod machine_setup;
mod matching;
mod max_flow;
mod min_cost;
mod min_flow;
mod paths;
mod spanning;
mod support;
mod symmetry;
mod wait_free;
mod zero_one;
