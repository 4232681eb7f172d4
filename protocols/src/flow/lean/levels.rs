//! One vertex's arcs and level, and its part in a phase.
//!
//! Flow goes to a neighbour that was lower when last heard of. If it no longer is, the flow comes straight
//! back. Otherwise the neighbour passes it on, and answers when all that it sent is answered. The one answer
//! is the acknowledgement, the flow that did not get through, and the notice of a higher level.
//!
//! A vertex keeps its level while it awaits an answer, and so waits only for lower ones: there is no deadlock.

use std::mem::{replace, take};

use graphwire_runtime::{Context, Port};

use super::message::Msg;
use crate::flow::amount::Amount;
use crate::flow::input::{Input, Place};

/// The level of a vertex that cannot reach the sink.
pub(super) const CUT_OFF: u32 = u32::MAX;

/// The source's excess at the start of a phase. It is more than all capacities together.
const PLENTY: u128 = u128::MAX;

/// The record of one port.
#[derive(Clone, Copy, Debug)]
struct End {
    residual: Amount,
    /// The residual capacities both ways, whose sum never changes.
    width: Amount,
    /// The neighbour's level as last heard.
    level: u32,
}

/// What the source knows of a phase when it is over.
pub(super) struct Phase {
    pub(super) moved_flow: bool,
    pub(super) cost: u64,
}

#[derive(Debug)]
pub(super) struct Levels {
    pub(super) place: Place,
    pub(super) level: u32,
    ends: Vec<End>,
    /// No flow has come since the last search.
    is_fresh: bool,
    /// No port before this one leads down.
    current: usize,
    excess: u128,
    /// The flow that came in and has no answer yet.
    owed: Vec<(Port, Amount)>,
    unanswered: usize,
    cost: u64,
}

impl Levels {
    pub(super) fn new(Input { place, links }: &Input) -> Self {
        let ends = links.iter().map(|link| End {
            residual: Amount::new(link.outward()),
            width: Amount::new(link.outward() + link.inward()),
            level: CUT_OFF,
        });
        Self {
            place: *place,
            level: CUT_OFF,
            ends: ends.collect(),
            is_fresh: false,
            current: 0,
            excess: 0,
            owed: Vec::new(),
            unanswered: 0,
            cost: 0,
        }
    }

    pub(super) fn residuals(&self) -> impl Iterator<Item = u128> {
        self.ends.iter().map(|end| end.residual.get())
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.unanswered > 0
    }

    /// Forgets all levels, for a new search.
    pub(super) fn forget(&mut self) {
        self.ends.iter_mut().for_each(|end| end.level = CUT_OFF);
        (self.level, self.current, self.is_fresh) = (CUT_OFF, 0, true);
    }

    /// Notes a neighbour's `level` in a search, and says whether that lowers this vertex's.
    pub(super) fn learn(&mut self, port: Port, level: u32) -> bool {
        self.ends[port.index()].level = level;
        let lowest = self.level.min(level + 1);
        replace(&mut self.level, lowest) > lowest
    }

    /// The neighbours that a search must tell: they have a residual arc to here, and may not be lower.
    pub(super) fn upstream(&self) -> impl Iterator<Item = Port> {
        let ends = self.ends.iter().enumerate();
        ends.filter(|(_, end)| end.has_way_in() && end.level >= self.level).map(|(port, _)| Port::new(port))
    }

    /// At the source: starts a phase.
    pub(super) fn launch(&mut self, ctx: &mut impl Context<Msg>) {
        self.close_search();
        self.excess = PLENTY;
        ctx.defer();
    }

    pub(super) fn on_forward(&mut self, from: Port, level: u32, amount: Amount, ctx: &mut impl Context<Msg>) {
        self.close_search();
        let end = &mut self.ends[from.index()];
        if level <= self.level {
            end.level = end.level.max(level);
            return ctx.send(from, Msg::back(self.level, amount, 0));
        }
        end.level = level;
        end.residual.add(amount.get());
        if self.place == Place::Sink {
            return ctx.send(from, Msg::back(0, Amount::default(), 0));
        }
        self.excess += amount.get();
        self.owed.push((from, amount));
        ctx.defer();
    }

    pub(super) fn on_back(
        &mut self,
        from: Port,
        level: u32,
        amount: Amount,
        cost: u64,
        ctx: &mut impl Context<Msg>,
    ) {
        let end = &mut self.ends[from.index()];
        end.level = level;
        end.residual.add(amount.get());
        self.excess += amount.get();
        self.unanswered -= 1;
        self.cost += cost;
        ctx.defer();
    }

    /// Moves the excess on, or back. At the source it returns the phase, if that is over.
    pub(super) fn resume(&mut self, search: u32, ctx: &mut impl Context<Msg>) -> Option<Phase> {
        // Excess that comes while answers are due waits for them, and then moves on as one.
        if self.is_waiting() || self.excess == 0 && self.owed.is_empty() {
            return None;
        }
        self.send_down(search, ctx);
        if self.is_waiting() {
            return None;
        }
        if self.place == Place::Source {
            self.relabel();
            return Some(Phase { moved_flow: take(&mut self.excess) < PLENTY, cost: take(&mut self.cost) });
        }
        self.answer(ctx);
        None
    }

    /// A neighbour that has heard a lower level than its own in a search does not tell its own.
    fn close_search(&mut self) {
        if take(&mut self.is_fresh) {
            for end in self.ends.iter_mut().filter(|end| end.has_way_in()) {
                end.level = end.level.min(self.level + 1);
            }
        }
    }

    /// Leaves `current` at the first arc that still leads down.
    fn send_down(&mut self, search: u32, ctx: &mut impl Context<Msg>) {
        while let Some(end) = self.ends.get_mut(self.current) {
            if end.level >= self.level || end.residual.get() == 0 {
                self.current += 1;
            } else if let amount @ 1.. = self.excess.min(end.residual.get()) {
                end.residual.subtract(amount);
                self.excess -= amount;
                (self.unanswered, self.cost) = (self.unanswered + 1, self.cost + 2);
                let forward = Msg::Forward { search, level: self.level, amount: Amount::new(amount) };
                ctx.send(Port::new(self.current), forward);
            } else {
                return;
            }
        }
    }

    /// The latest to send is the first to get flow back.
    fn answer(&mut self, ctx: &mut impl Context<Msg>) {
        for (port, amount) in self.owed.iter_mut().rev() {
            *amount = Amount::new(amount.get().min(self.excess));
            self.excess -= amount.get();
            self.ends[port.index()].residual.subtract(amount.get());
        }
        if self.current == self.ends.len() {
            self.relabel();
        }
        for (port, amount) in self.owed.drain(..) {
            ctx.send(port, Msg::back(self.level, amount, take(&mut self.cost)));
        }
    }

    fn relabel(&mut self) {
        let lowest = self.ends.iter().filter(|end| end.residual.get() > 0).map(|end| end.level).min();
        (self.level, self.current) = (lowest.map_or(CUT_OFF, |level| level.saturating_add(1)), 0);
    }
}

impl End {
    fn has_way_in(&self) -> bool {
        self.residual.get() < self.width.get()
    }
}
