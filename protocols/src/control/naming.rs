//! Dynamic name assignment (section 3.6.1): a unique short name for each vertex that joins.
//!
//! A vertex knows whether it is the root, and the root knows how far invitations may go. This is
//! Controller-N with ranges of names for permits. It takes O(n log^2 n) messages, besides the invitations.
//!
//! Names left in bins at a recount are never used, and the thesis promises only that the largest is a
//! constant times n. Our constant is 4: an iteration with k members draws 2k names and at least doubles the
//! members, so all iterations together draw at most 4n - 2 after the root's 1.

use graphwire_runtime::{Context, Port, Protocol, Role};

use super::invitations::Invitations;
use super::{Budget, Control, Controller, Method, Rules};

/// One vertex. Its input is its role and, at the root, the radius within which vertices join. Its output
/// is its name, counted from 1, if it joined.
#[derive(Debug)]
pub struct Naming(Invitations<u64>);

impl Protocol for Naming {
    const NAME: &'static str = "naming";
    type Input = (Role, Option<u32>);
    type Message = Control<u64>;
    type Output = Option<u64>;

    fn start((role, radius): Self::Input, ctx: &mut impl Context<Control<u64>>) -> Self {
        let no_resource = (role == Role::Root).then_some(Budget { permits: 0, waste: 0 });
        let controller = Controller::new(Rules::new(Method::Main), no_resource, ctx);
        Self(Invitations::new(controller, radius, ctx))
    }

    fn receive(&mut self, from: Port, message: Control<u64>, ctx: &mut impl Context<Control<u64>>) {
        self.0.receive(from, message, ctx);
    }

    fn is_waiting(&self) -> bool {
        self.0.controller.is_applicant() || self.0.controller.is_frozen()
    }

    fn finish(self) -> Option<u64> {
        self.0.controller.is_member().then(|| self.0.controller.name())
    }
}
