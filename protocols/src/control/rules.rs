//! What a controller is told: the rules that every vertex knows, and the budget that only the root does.

use serde::{Deserialize, Serialize};

/// A controller's two parameters, which only the root knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Budget {
    /// M: the most requests that are granted.
    pub permits: u64,
    /// W: the most permits that are left unused when a request is blocked.
    pub waste: u64,
}

/// How a controller manages its permits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Method {
    /// Every request goes to the root: the baseline.
    Naive,
    /// The Basic Controller (section 3.4), in O((M/W) U log^2 U) messages.
    Basic {
        /// U: no more vertices than this take part.
        bound: u64,
    },
    /// The Main Controller (section 3.5), in O((M/W) n log^2 n) messages for the n vertices that join.
    Main,
    /// Its first extension, for little or no waste: each iteration may waste half of what is left. The
    /// thesis has O(n log^2 n log M) messages for W = 0, and stopping at W makes that O(n log^2 n log(M/W)).
    Halving,
    /// Its second extension, for an unknown M: iteration i is given 2^i more permits, for as long as an
    /// outside authority agrees. That authority alone looks at [`Budget::permits`].
    Doubling,
}

/// Where deposits wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Form {
    /// In a controller of their own, which meets the withdrawals' at the root.
    Paired,
    /// In the same bins that withdrawals draw on.
    Signed,
}

/// What every vertex knows of the controller that it runs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub method: Method,
    /// How deposits are kept, if this is a bank. A bank's root waits for deposits and never refuses.
    pub bank: Option<Form>,
    /// The third extension's bound on the vertices that are active at one time.
    pub most_active: Option<u32>,
}

impl Rules {
    /// A controller that is no bank, and knows no bound on the active vertices.
    pub fn new(method: Method) -> Self {
        Self { method, bank: None, most_active: None }
    }

    /// Whether a vertex needs a permit to join, because no bound on their number is known.
    pub(super) fn counts_arrivals(self) -> bool {
        self.most_active.is_none() && !matches!(self.method, Method::Naive | Method::Basic { .. })
    }

    /// Whether a vertex needs a permit to leave.
    pub(super) fn counts_departures(self) -> bool {
        self.most_active.is_some() || self.counts_arrivals()
    }
}
