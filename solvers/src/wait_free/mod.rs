//! Wait-free shared objects: every call ends within a fixed number of its own steps, whatever the other
//! threads do, even if they stop for good. A step is one access to shared memory.
//!
//! [`StickyBit`] is the primitive. [`StickyByte`] and [`Election`] are built of it, and so is [`Universal`],
//! which makes any [`Sequential`] object atomic. Each of n processors has a handle of its own, which cannot
//! be cloned and is used through `&mut`, so no two threads can act as one processor.
//!
//! `Universal` keeps the operations in a list of cells, in the order in which they take effect. An operation
//! gets a cell from a pool, appends it, replays the at most n operations since the last stored state, stores
//! its own state, and marks the n cells behind it as no longer needed. In getting and in appending, it then
//! does the same for every processor that has announced a wish to. An operation takes O(n⁴ log n) steps, and
//! at most 5n² - n cells are in use: see [`Limits`]. Both figures are ours. Source:
//! Plotkin's thesis, sections 2.4 to 2.6.
//!
//! # Memory
//!
//! Only sticky bits decide anything. The thesis's safe registers are atomics that are only loaded and
//! stored, and every access is sequentially consistent. A cell's operation and its state are each behind a
//! read-write lock that is only ever tried. It is always free: a value is written before the cell is
//! announced or said to have a state, and dropped after the last reader's mark. Readers share the lock,
//! and only the cell's own operation and the n after it ever come. The count of cells in use is a meter that
//! the algorithm never reads.
//!
//! # Corrections to the thesis
//!
//! - Figure 2.2 searches l proposals, and must search all n. So an election takes O(log n) jams, but
//!   O(n log n) steps.
//! - It also has a sticky bit for each processor in each byte, which makes Θ(n³) of them against theorem 2.6.3.
//!   Here those are safe registers.
//! - Figure 2.3 stores the new state in the older cell that it started from, applies the operations newest
//!   first, and overwrites an operation that others may be reading. Here they go oldest first, and the state
//!   goes in the operation's own cell, beside the operation.
//! - Figure 2.3 marks a cell and then follows its pointer, when the mark may have freed it. Here the cell is
//!   grabbed first. The list starts as one cell that points to itself, where marking stops.
//! - Only a cell's owner frees it in the thesis. But a processor can go idle owning n cells behind each slow
//!   operation, and so can the next, which makes Θ(n³) cells against theorem 2.6.3. Here the owner sets a mark
//!   too, and those who see every mark set elect one of themselves to free the cell.
//! - Grabs in figure 2.5 do not nest, so a scan releases a cell that its caller still needs. Here each
//!   processor counts its grabs. The first scan of figure 2.7 must also release what it grabs.
//! - Figures 2.7 and 2.9 test the helper's own announcement, and must test that of processor j.
//! - Figure 2.7 searches without end for a cell that j may have claimed long since. Here the pool is large
//!   enough for one pass to do.
//! - Figure 2.9 writes to cells that may have been reused since their numbers were read. Here the cell that j
//!   announced and the head's successor are grabbed and then checked, and the cell behind the head is left
//!   to the head's owner, whose missing mark protects it.

mod agreement;
mod cell;
mod limits;
mod list;
mod payload;
mod pool;
mod reclaim;
mod steps;
mod sticky;
mod universal;

pub use agreement::{Election, StickyByte};
pub use limits::{Limits, MAX_PROCESSORS};
pub use steps::Stage;
pub use sticky::StickyBit;
pub use universal::{Sequential, Universal};
