//! What one vertex runs.

use std::fmt::Debug;

use serde::{Deserialize, Serialize};

use crate::{Context, Data, Message, Port, Timer};

/// The state of one vertex, and how it reacts to messages.
///
/// Links are reliable and first-in first-out, with any finite delay. A handler never waits, and knows
/// only its state and its [`Context`]. It must be deterministic: randomness comes as a seed in the input.
///
/// A *layer* is a protocol that wraps another: it forwards each method, and gives the inner protocol a
/// context made by [`Context::wrap`].
pub trait Protocol: Debug + Send + Sized + 'static {
    /// Its line in the counts by layer. A layer passes on the name of the protocol inside.
    const NAME: &'static str;

    /// Whether some vertex calls [`Context::announce`]. A run that goes quiet without it has stalled.
    const ANNOUNCES: bool = false;

    /// What a vertex knows at the start, besides its id and degree.
    type Input: Data;

    /// What vertices send to each other.
    type Message: Message;

    /// A vertex's share of the answer.
    type Output: Data;

    /// Creates the vertex, before it receives anything.
    fn start(input: Self::Input, ctx: &mut impl Context<Self::Message>) -> Self;

    /// Reacts to a message that arrived at the port `from`.
    fn receive(&mut self, from: Port, message: Self::Message, ctx: &mut impl Context<Self::Message>);

    /// Does the work that [`Context::defer`] put off. Under a layer it may be called with none to do.
    fn resume(&mut self, ctx: &mut impl Context<Self::Message>) {
        let _ = ctx;
    }

    /// Reacts to a timer that [`Context::set_timer`] set. A layer passes on every timer but its own.
    fn timeout(&mut self, timer: Timer, ctx: &mut impl Context<Self::Message>) {
        let _ = (timer, ctx);
    }

    /// Whether the vertex still needs a message. A run that goes quiet while one does has stalled.
    fn is_waiting(&self) -> bool {
        false
    }

    /// Gives the vertex's output. It is called only after a run that ended well.
    fn finish(self) -> Self::Output;
}

/// Whether a vertex is the one that sets a protocol going.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// The single initiator.
    Root,
    /// Any other vertex.
    Member,
}

impl Role {
    /// [`Role::Root`] if the condition holds.
    pub fn root_if(is_root: bool) -> Self {
        if is_root { Self::Root } else { Self::Member }
    }
}
