//! Protocols that wrap a protocol. Each has its own line in the counts.

pub mod budget;
mod layered;
pub mod reliable;
mod stack;
pub mod synchronizer;
pub mod termination;
pub mod wake_up;

pub use budget::{Allowance, Budgeted};
pub use layered::{Bookkeeping, Layered};
pub use reliable::Reliable;
#[doc(hidden)]
pub use stack::Stack;
pub use synchronizer::{Rounds, Synchronizer};
pub use termination::Termination;
pub use wake_up::WakeUp;
