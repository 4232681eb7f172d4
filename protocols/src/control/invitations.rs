//! A set of participants that grows over time: each new member invites its neighbours.

use graphwire_runtime::{Context, Port};

use super::bins::Serial;
use super::{Control, Controller};

/// A controller whose members invite their neighbours, up to a radius from the root.
#[derive(Debug)]
pub(super) struct Invitations<T> {
    pub controller: Controller<T>,
    /// How many links further this vertex may invite, or `None` for no limit.
    reach: Option<u32>,
    /// Who gave it that reach, if the neighbours have yet to hear of it.
    news_from: Option<Option<Port>>,
}

impl<T: Serial> Invitations<T> {
    /// `radius` matters only at the root.
    pub fn new(controller: Controller<T>, radius: Option<u32>, ctx: &mut impl Context<Control<T>>) -> Self {
        let news_from = controller.is_member().then_some(None);
        let mut invitations = Self { controller, reach: radius, news_from };
        invitations.invite(ctx);
        invitations
    }

    pub fn receive(&mut self, from: Port, message: Control<T>, ctx: &mut impl Context<Control<T>>) {
        match message {
            // A later invitation may have come a shorter way, and so reach further.
            Control::Invite(reach) if self.controller.is_outsider() || reach > self.reach => {
                (self.reach, self.news_from) = (reach, Some(Some(from)));
                self.controller.apply(from, ctx);
            }
            other => self.controller.receive(from, other, ctx),
        }
        self.invite(ctx);
    }

    fn invite(&mut self, ctx: &mut impl Context<Control<T>>) {
        if self.controller.is_member()
            && let Some(from) = self.news_from.take()
            && self.reach != Some(0)
        {
            for port in ctx.ports().filter(|&port| Some(port) != from) {
                ctx.send(port, Control::Invite(self.reach.map(|reach| reach - 1)));
            }
        }
    }
}
