//! The proven bounds on cells, sticky bits and steps.
//!
//! Theorem 2.6.3 has O(n²) cells and O(n² log n) sticky bits, and the thesis bounds no steps. So the constants, and
//! the bound on steps, are ours.

use graphwire_graph::InputError;

/// The most processors that can share an object. Memory grows as n³, to about 100 MB for a
/// [`Universal`](super::Universal).
pub const MAX_PROCESSORS: usize = 64;

/// The most cells that a processor has grabbed, or is trying to, at one time.
pub(super) const GRABS: usize = 3;

/// What a [`Universal`](super::Universal) of n processors never exceeds, under any schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The steps of one operation: O(n⁴ log n).
    pub steps: u64,
    /// The cells in use at one time: 5n² - n.
    pub cells: usize,
    /// The cells that exist: (n - 1)² + 1 more, so that a search for a free one takes one pass.
    pub pool: usize,
    /// The sticky bits that exist: two processor numbers, two pointers and three flags in each cell. That is
    /// O(n² log n), beside O(n³) safe registers.
    pub sticky_bits: usize,
}

impl Limits {
    pub(super) fn new(n: usize) -> Self {
        // Each processor has prepared at most one unclaimed cell for each.
        let prepared = n * n;
        // The newest n lack a mark. So may an unfinished operation's cell, and the n behind it.
        let listed = n + n * (n + 1);
        let cells = prepared + listed + n * most_delayed(n);
        let pool = cells + (n - 1) * (n - 1) + 1;
        let sticky_bits = pool * (2 * bits_for(n) + 2 * bits_for(pool) + 3);
        Self { steps: most_steps(n, pool) as u64, cells, pool, sticky_bits }
    }
}

/// How many cells a processor can be left waiting to free, because others have grabbed them.
pub(super) fn most_delayed(n: usize) -> usize {
    GRABS * (n - 1)
}

/// How many rounds it takes to append one cell.
pub(super) fn most_rounds(n: usize) -> usize {
    2 * n
}

/// Every loop at its longest.
fn most_steps(n: usize, pool: usize) -> usize {
    let (id, pointer) = (bits_for(n), bits_for(pool));
    let jam = |bits| 2 + bits * (2 * n + 1);
    // With its release.
    let grab = 4;

    let (look, pass) = (pool * (grab + id + 1), pool * (grab + id + jam(id)));
    let allocating = 4 + look + n * (1 + look + pass);

    let (find_head, extend) = (pool * (grab + pointer + 1), jam(pointer) + grab + pointer + 3);
    let link = most_rounds(n) * (2 * pointer + find_head + extend) + pointer;
    let appending = 3 + pointer + n * (2 + grab + link);

    // Each operation that panics starts the replay again.
    let computing = n * (pointer + 1) + (n + 1) * (n + 1) + 2;

    let mark = grab + pointer + (n + 3) + jam(id);
    let free = n + (2 * pointer + 2 * id + 3 * n) + (n + 1) + 5;
    let freeing = (n + 1) * mark + (most_delayed(n) + n + 1) * free;

    allocating + appending + computing + freeing
}

/// The bits of a number below `count`, and at least one.
pub(super) fn bits_for(count: usize) -> usize {
    (count.max(2) - 1).ilog2() as usize + 1
}

pub(super) fn check_processors(processors: usize) -> Result<(), InputError> {
    match processors {
        1..=MAX_PROCESSORS => Ok(()),
        _ => Err(InputError::new(format!(
            "a wait-free object has 1 to {MAX_PROCESSORS} processors, not {processors}"
        ))),
    }
}
