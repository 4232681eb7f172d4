//! The atomic method with both improvements of the paper's section 6.
//!
//! Excess that is at a vertex at the same time moves on together, and a blocked vertex may return any
//! of it along any arc that brought some. So there are no atoms and no stacks: a message is one amount.
//! The invariant is that of [`Atomic`](super::Atomic). The paper proves no better bound for this form.
//!
//! Source: Goldberg and Tarjan (1988), section 6.

use graphwire_runtime::{Context, Message, Port};
use serde::{Deserialize, Serialize};

use super::amount::Amount;
use super::arcs::Arcs;
use super::method::Moves;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Step {
    Forward(Amount),
    Back(Amount),
    Blocked,
}

impl Message for Step {}

/// The method in which excess that meets at a vertex merges.
#[derive(Debug, Default)]
pub struct Merged {
    excess: u128,
    /// By port: the flow that came in during this blocking flow and has not gone back.
    inflow: Vec<u128>,
    /// The ports with some inflow. The latest to begin sending is the first to get flow back.
    senders: Vec<Port>,
}

impl Moves for Merged {
    type Message = Step;

    fn launch(&mut self, arcs: &mut Arcs, ctx: &mut impl Context<Step>) {
        while let Some((port, amount)) = arcs.advance(u128::MAX) {
            ctx.send(port, Step::Forward(Amount::new(amount)));
        }
    }

    #[inline]
    fn receive(&mut self, arcs: &mut Arcs, from: Port, step: Step, ctx: &mut impl Context<Step>) {
        let (Step::Forward(amount) | Step::Back(amount)) = step else { return arcs.close(from) };
        let amount = amount.get();
        arcs.credit(from, amount);
        if arcs.absorbs() {
            return;
        }
        if let Step::Forward(_) = step {
            self.inflow.resize(ctx.degree(), 0);
            if self.inflow[from.index()] == 0 {
                self.senders.push(from);
            }
            self.inflow[from.index()] += amount;
        }
        self.excess += amount;
        ctx.defer();
    }

    fn resume(&mut self, arcs: &mut Arcs, ctx: &mut impl Context<Step>) {
        while self.excess > 0 {
            if let Some((port, amount)) = arcs.advance(self.excess) {
                self.excess -= amount;
                ctx.send(port, Step::Forward(Amount::new(amount)));
            } else {
                arcs.block(Step::Blocked, ctx);
                self.give_back(arcs, ctx);
            }
        }
    }

    fn reset(&mut self) {
        self.inflow.clear();
        self.senders.clear();
    }
}

impl Merged {
    fn give_back(&mut self, arcs: &mut Arcs, ctx: &mut impl Context<Step>) {
        let port = *self.senders.last().expect("excess came in by some arc");
        let inflow = &mut self.inflow[port.index()];
        let amount = self.excess.min(*inflow);
        *inflow -= amount;
        if *inflow == 0 {
            self.senders.pop();
        }
        self.excess -= amount;
        arcs.debit(port, amount);
        ctx.send(port, Step::Back(Amount::new(amount)));
    }
}
