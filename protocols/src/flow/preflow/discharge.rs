//! One vertex's excess, and the pushes and relabels that get rid of it.

use graphwire_runtime::{Context, Port};

use super::message::Msg;
use crate::flow::amount::{Amount, Finite, INFINITY};
use crate::flow::input::Input;

/// The label of a vertex that the last search has missed, and of the source while it is no target.
pub(super) const UNREACHED: u32 = u32::MAX;

/// How far a label may rise between two searches. With less, the searches take most of the messages, and with
/// more, excess that cannot reach the sink does.
const RISE: u32 = 4;

#[derive(Clone, Copy, Debug)]
struct Arc {
    residual: Amount,
    /// The residual capacities of both directions add up to this, when no push is on the link.
    width: Amount,
    /// A lower bound on the neighbour's label.
    label: u32,
}

#[derive(Debug)]
pub(super) struct Excess {
    pub amount: u128,
    pub label: u32,
    /// The highest label that the vertex may take before the next search.
    ceiling: u32,
    /// No arc before this one is admissible.
    current: u32,
    arcs: Box<[Arc]>,
}

impl Excess {
    pub fn new(input: &Input) -> Self {
        let arcs = input.links.iter().map(|link| Arc {
            residual: Amount::new(link.outward()),
            width: Amount::new(link.outward() + link.inward()),
            label: UNREACHED,
        });
        Self { amount: 0, label: UNREACHED, ceiling: 0, current: 0, arcs: arcs.collect() }
    }

    pub fn residuals(&self) -> Vec<u128> {
        self.arcs.iter().map(|arc| arc.residual.get()).collect()
    }

    pub fn forget_labels(&mut self) {
        self.label = UNREACHED;
        self.arcs.iter_mut().for_each(|arc| arc.label = UNREACHED);
    }

    #[inline]
    pub fn note_label(&mut self, port: Port, label: u32) {
        self.arcs[port.index()].label = label;
    }

    /// Takes the distance that a search has found.
    #[inline]
    pub fn settle_at(&mut self, distance: u32) {
        (self.label, self.ceiling, self.current) = (distance, distance + RISE, 0);
    }

    /// Sends to each neighbour that has a residual arc to this vertex.
    pub fn send_inwards(&self, msg: Msg, ctx: &mut impl Context<Msg>) {
        for (port, arc) in ctx.ports().zip(&self.arcs) {
            if arc.residual.get() < arc.width.get() {
                ctx.send(port, msg);
            }
        }
    }

    /// For the source: fills each arc to a vertex that the search has reached, an infinite one up to `offer`.
    pub fn supply(&mut self, offer: u128, ctx: &mut impl Context<Msg>) {
        for (port, arc) in ctx.ports().zip(&mut self.arcs) {
            let room = arc.residual.get();
            let amount = if room > INFINITY / 2 { offer.min(room) } else { room };
            if std::mem::replace(&mut arc.label, UNREACHED) != UNREACHED && amount > 0 {
                arc.residual.subtract(amount);
                ctx.send(port, Msg::Push { amount: Finite(amount), label: UNREACHED });
            }
        }
    }

    /// Takes a push that comes from above. One that has been `returned` stays unless the arc that it opens
    /// would descend too far, since both ends may have risen meanwhile.
    #[inline]
    pub fn on_push(
        &mut self,
        from: Port,
        amount: Finite,
        label: u32,
        returned: bool,
        ctx: &mut impl Context<Msg>,
    ) {
        let arc = &mut self.arcs[from.index()];
        arc.label = label;
        if self.label >= label.saturating_add(if returned { 2 } else { 0 }) {
            return ctx.send(from, Msg::Return { amount, label: self.label });
        }
        if label < self.label {
            self.current = self.current.min(from.index() as u32);
        }
        arc.residual.add(amount.0);
        self.amount += amount.0;
        ctx.defer();
    }

    /// Pushes and relabels until the excess is gone, or the label would pass its ceiling.
    #[inline]
    pub fn discharge(&mut self, ctx: &mut impl Context<Msg>) {
        while self.amount > 0 {
            let Some(arc) = self.arcs.get_mut(self.current as usize) else {
                let open = self.arcs.iter().filter(|arc| arc.residual.get() > 0);
                match open.map(|arc| arc.label).min().filter(|&lowest| lowest < self.ceiling) {
                    Some(lowest) => (self.label, self.current) = (lowest + 1, 0),
                    None => return,
                }
                continue;
            };
            let amount = self.amount.min(arc.residual.get());
            if amount > 0 && arc.label < self.label {
                arc.residual.subtract(amount);
                self.amount -= amount;
                ctx.send(
                    Port::new(self.current as usize),
                    Msg::Push { amount: Finite(amount), label: self.label },
                );
            } else {
                self.current += 1;
            }
        }
    }
}
