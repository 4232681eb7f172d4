//! What the two methods for a blocking flow have in common.

use graphwire_runtime::{Context, Message, Port};

use super::arcs::Arcs;
use super::output::Effort;

/// How excess travels within one blocking flow: [`Atomic`](super::Atomic) or [`Merged`](super::Merged).
pub trait Method: Moves {}

impl<M: Moves> Method for M {}

/// The steps of a [`Method`]. Other crates cannot name it, so only this one implements it.
pub trait Moves: Default + std::fmt::Debug + Send + 'static {
    type Message: Message;

    /// At the source: saturates every admissible arc.
    fn launch(&mut self, arcs: &mut Arcs, ctx: &mut impl Context<Self::Message>);

    fn receive(
        &mut self,
        arcs: &mut Arcs,
        from: Port,
        message: Self::Message,
        ctx: &mut impl Context<Self::Message>,
    );

    fn resume(&mut self, _: &mut Arcs, _: &mut impl Context<Self::Message>) {}

    /// Forgets the last blocking flow, but not the effort that it took.
    fn reset(&mut self);

    fn effort(&self) -> Effort {
        Effort::default()
    }
}
