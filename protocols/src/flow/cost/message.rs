//! The messages that follow the election.

use graphwire_runtime::{Kind, Message};
use serde::{Deserialize, Serialize};

use super::Incident;
use crate::flow::atomic::Step;

/// What a subtree adds up to.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Census {
    pub(super) vertices: u32,
    pub(super) supply: i128,
    /// The sizes of all supplies and finite bounds. No optimum needs more flow than that on an arc.
    pub(super) volume: i128,
    pub(super) largest_cost: i128,
    pub(super) has_crossed_bounds: bool,
}

impl Census {
    /// One vertex, and the arcs that leave it.
    pub(super) fn of(supply: i128, arcs: &[Incident]) -> Self {
        let own = || arcs.iter().filter(|arc| arc.leaves);
        let bounds = own().map(|arc| arc.lower.abs() + arc.capacity.unwrap_or(0).abs());
        Self {
            vertices: 1,
            supply,
            volume: supply.abs() + bounds.sum::<i128>(),
            largest_cost: own().filter(|arc| arc.port.is_some()).map(|arc| arc.cost.abs()).max().unwrap_or(0),
            has_crossed_bounds: own().any(Incident::has_crossed_bounds),
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.vertices += other.vertices;
        self.supply += other.supply;
        self.volume += other.volume;
        self.largest_cost = self.largest_cost.max(other.largest_cost);
        self.has_crossed_bounds |= other.has_crossed_bounds;
    }
}

/// What the leader has every vertex do.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Order {
    /// Send the census up the tree.
    Count,
    /// Put every arc at its lower bound, and begin a refine in which all costs are 0 and ε is 1.
    Begin { infinite: i128 },
    /// Saturate the admissible arcs. Both ends of a link know how, so that takes no other message.
    Refine { scale: i128, epsilon: i128 },
    /// Lower the prices of all that excess can reach.
    Lower,
    /// Find a blocking flow.
    Block,
    /// Forget all prices, and get ready to find distances over these arcs.
    Measure(Over),
    /// Offer a distance that is new to the neighbours.
    Relax,
    /// Nothing more. It never leaves the leader: see [`Detected`](super::detected::Detected).
    Halt,
}

/// The arcs of a search for shortest paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Over {
    Infinite,
    Residual,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Msg {
    /// Down the tree.
    Order(Order),
    /// Up the tree.
    Census(Census),
    /// Up the tree, at most once an order: some vertex had excess, or a distance to offer.
    Busy,
    /// The sender has lowered its price by ε. If it `reaches` the receiver, that must follow.
    Lowered {
        reaches: bool,
    },
    /// A path of this cost ends at the receiver.
    Offer(i128),
    Flow(Step),
}

impl Message for Msg {
    fn kinds() -> Vec<Kind> {
        [["order", "census", "busy", "lowered", "offer"].map(Kind::own).into(), Step::kinds()].concat()
    }

    #[inline]
    fn kind(&self) -> usize {
        match self {
            Self::Order(_) => 0,
            Self::Census(_) => 1,
            Self::Busy => 2,
            Self::Lowered { .. } => 3,
            Self::Offer(_) => 4,
            Self::Flow(step) => 5 + step.kind(),
        }
    }
}
