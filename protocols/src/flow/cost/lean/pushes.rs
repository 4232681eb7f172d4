//! One vertex's part in a refine by pushes and relabels.
//!
//! A vertex pushes its excess over admissible arcs, and when it has none lowers its price as far as
//! ε-optimality allows. It tells nobody: each push carries its sender's price. Prices only fall, so an arc
//! can seem cheaper than it is, but never dearer. The receiver of a push that was no gain sends it straight
//! back, and so the sender learns the price.
//!
//! Invariant: by the prices that a vertex has heard, and so by the true ones, no residual arc that leaves it
//! has a reduced cost below -ε. Only its own relabel gives it admissible arcs, so the truly admissible ones
//! form no cycle. No deficit's price falls, so no price falls by more than 5(n - 1)ε in a refine.
//!
//! Source: the generic refine of Goldberg and Tarjan (1990). Leaving prices untold is a departure from it.

use graphwire_runtime::{Context, Port};
use serde::{Deserialize, Serialize};

use crate::flow::cost::pseudoflow::Pseudoflow;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Push {
    amount: i128,
    /// The sender's.
    price: i128,
    /// Tells one refine from the next.
    odd: bool,
}

#[derive(Debug, Default)]
pub(super) struct Pusher {
    odd: bool,
    /// Pushes that overtook the order for their refine.
    early: Vec<(Port, Push)>,
    /// No port before this one is admissible.
    current: usize,
    /// While a feasible flow is sought: the price, -n, at which no residual path can lead to a deficit.
    floor: Option<i128>,
}

impl Pusher {
    /// Begins a refine, by saturating every arc that seems admissible.
    pub(super) fn begin(&mut self, flow: &mut Pseudoflow, floor: Option<i128>, ctx: &mut impl Context<Push>) {
        (self.odd, self.floor, self.current) = (!self.odd, floor, 0);
        ctx.ports().for_each(|port| self.push(flow, port, i128::MAX, ctx));
        for (from, push) in std::mem::take(&mut self.early) {
            self.receive(flow, from, push, ctx);
        }
        ctx.defer();
    }

    pub(super) fn receive(
        &mut self,
        flow: &mut Pseudoflow,
        from: Port,
        push: Push,
        ctx: &mut impl Context<Push>,
    ) {
        if push.odd != self.odd {
            return self.early.push((from, push));
        }
        let link = &mut flow.links[from.index()];
        link.gap = flow.price - push.price;
        link.filled -= push.amount;
        flow.excess += push.amount;
        self.push(flow, from, push.amount, ctx);
        // Excess that arrives together moves on together.
        ctx.defer();
    }

    /// Gets rid of the excess, unless it is stranded.
    pub(super) fn discharge(&mut self, flow: &mut Pseudoflow, ctx: &mut impl Context<Push>) {
        while flow.excess > 0 && !self.is_stranded(flow) {
            if self.current == flow.links.len() {
                self.relabel(flow);
            } else {
                self.push(flow, Port::new(self.current), flow.excess, ctx);
                self.current += usize::from(flow.excess > 0);
            }
        }
    }

    pub(super) fn is_stranded(&self, flow: &Pseudoflow) -> bool {
        flow.excess > 0 && self.floor == Some(flow.price)
    }

    /// Sends as much as the admissible arcs at `port` take, up to `most`.
    fn push(&self, flow: &mut Pseudoflow, port: Port, most: i128, ctx: &mut impl Context<Push>) {
        let link = &mut flow.links[port.index()];
        if let amount @ 1.. = link.admissible(flow.scale).min(most) {
            link.filled += amount;
            flow.excess -= amount;
            ctx.send(port, Push { amount, price: flow.price, odd: self.odd });
        }
    }

    fn relabel(&mut self, flow: &mut Pseudoflow) {
        let reduced_costs =
            flow.links.iter().filter_map(|link| Some(link.open_cost()? * flow.scale + link.gap));
        let falls = reduced_costs.map(|cost| cost + flow.epsilon);
        let fall = falls.chain(self.floor.map(|floor| flow.price - floor)).min();
        let fall = fall.expect("in a feasible network, excess has a residual arc to leave by");
        flow.price -= fall;
        flow.links.iter_mut().for_each(|link| link.gap -= fall);
        self.current = 0;
    }
}
