//! The messages of the preflow method.

use graphwire_runtime::Message;
use serde::{Deserialize, Serialize};

use crate::flow::amount::Finite;

/// A `label` is the sender's.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Msg {
    /// The receiver has a residual arc to the sender. While the excess returns, `after` is the number of the
    /// sink's last search.
    Search {
        number: u32,
        after: u32,
        label: u32,
    },
    /// The sender, or a vertex that the search reached through it, has excess.
    Excess,
    /// Likewise, one is the source.
    Supply,
    /// A discharge begins.
    Go {
        offer: Finite,
    },
    Push {
        amount: Finite,
        label: u32,
    },
    /// A push that the sender could not take.
    Return {
        amount: Finite,
        label: u32,
    },
    /// An order on its way from the sink to the source.
    Call(Order),
    /// The answer, that the source's search has found excess.
    Busy,
}

impl Message for Msg {}

/// A stage to begin.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Order {
    Search {
        number: u32,
        after: u32,
    },
    /// Unless `offer` is 0, the source fills its arcs, and puts that much on each infinite one.
    Discharge {
        offer: Finite,
    },
}
