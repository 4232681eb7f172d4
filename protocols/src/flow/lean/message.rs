//! What the lean maximum flow sends.

use graphwire_runtime::{Kind, Message};
use serde::{Deserialize, Serialize};

use crate::flow::amount::{Amount, Finite};

/// `cost` counts messages that the sender has not yet reported, its own and those reported to it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Msg {
    /// The sender is at most this far from the sink, in the search with this number.
    Search { search: u32, level: u32 },
    /// On its way to the sink: the search has reached the source.
    Found,
    /// The answer to `Search` and to `Found`.
    Heard { cost: u64 },
    /// On its way to the source: the search is over.
    Ready { cost: u64 },
    /// Flow, from a vertex at this level.
    Forward { search: u32, level: u32, amount: Amount },
    /// The answer to `Forward`: the sender's level now, and how much did not get through.
    Back { level: u32, amount: Finite, cost: u64 },
    /// On its way to the sink: search again.
    Call,
    /// A `Back` of an infinite amount, and counted as one.
    InfiniteBack { level: u32, amount: Amount, cost: u64 },
}

impl Msg {
    #[inline]
    pub(super) fn back(level: u32, amount: Amount, cost: u64) -> Self {
        match amount.infinite_parts() {
            None => Self::Back { level, amount: Finite(amount.get()), cost },
            Some(_) => Self::InfiniteBack { level, amount, cost },
        }
    }
}

impl Message for Msg {
    fn kinds() -> Vec<Kind> {
        ["search", "found", "heard", "ready", "forward", "back", "call"].map(Kind::own).into()
    }

    #[inline]
    fn kind(&self) -> usize {
        match self {
            Self::Search { .. } => 0,
            Self::Found => 1,
            Self::Heard { .. } => 2,
            Self::Ready { .. } => 3,
            Self::Forward { .. } => 4,
            Self::Back { .. } | Self::InfiniteBack { .. } => 5,
            Self::Call => 6,
        }
    }
}
