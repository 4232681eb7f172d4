//! A minimum spanning forest as a path-finding problem in the closed semiring of min and max.
//!
//! A path costs as much as its heaviest edge. Invariant: after step k, C(i, j) is the least cost of a path
//! from i to j by way of the first k vertices alone. Step k sets every C(i, j), in parallel, to
//! min(C(i, j), max(C(i, k), C(k, j))). After n steps, an edge is in the forest exactly if its own cost is
//! still the entry of its ends (theorem 4.2.1).
//!
//! The theorem needs costs that differ, so an edge's cost is its rank in the order of all edges. C is
//! symmetric and only its lower half is kept, which makes at most n^2 (n - 1) / 2 updates.
//!
//! Source: Plotkin (1988), section 4.2, which is joint work with Maggs.

use super::{Forest, Ranked};
use crate::{Operations, parallel};

/// Signed, because x86-64 compares only signed integers in every processor's vector instructions.
type Cost = i32;

const NO_PATH: Cost = Cost::MAX;

/// A task has at least this many rows, so that a small matrix stays on one thread.
const ROWS_PER_TASK: usize = 64;

pub(super) fn close(n: usize, ordered: &[Ranked]) -> Forest {
    let links = || ordered.iter().zip(0..NO_PATH).filter(|(edge, _)| edge.low != edge.high);
    let mut rows: Vec<Vec<Cost>> = (0..n).map(|row| vec![NO_PATH; row]).collect();
    for (edge, cost) in links() {
        let entry = &mut rows[edge.high as usize][edge.low as usize];
        *entry = cost.min(*entry);
    }

    let mut operations = Operations::default();
    for pivot in 0..n {
        operations.add("steps", 1);
        operations.add("updates", step(&mut rows, pivot));
    }
    let mut is_taken = vec![false; ordered.len()];
    for (edge, cost) in links() {
        is_taken[edge.position as usize] = rows[edge.high as usize][edge.low as usize] == cost;
    }
    Forest::new(&is_taken, operations)
}

/// Lets paths pass through `pivot`, and returns how many entries that took. Its own entries cannot change.
fn step(rows: &mut [Vec<Cost>], pivot: usize) -> u64 {
    let below = rows[pivot + 1..].iter().map(|row| row[pivot]);
    let to_pivot: Vec<_> = rows[pivot].iter().copied().chain([NO_PATH]).chain(below).collect();
    parallel::for_each(rows, ROWS_PER_TASK, |at, row| {
        let there = to_pivot[at];
        if there != NO_PATH {
            row.iter_mut().zip(&to_pivot).for_each(|(entry, &onward)| *entry = there.max(onward).min(*entry));
        }
    });
    (0..rows.len()).filter(|&at| to_pivot[at] != NO_PATH).map(|at| at as u64).sum()
}
