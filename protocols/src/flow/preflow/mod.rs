//! A maximum flow by pushes and relabels, with searches that make the labels exact.
//!
//! The sink takes turns at two stages, and detects the end of each. A *search* gives every vertex its distance to
//! the sink in the residual network. In a *discharge* the vertices that it reached push their excess down the
//! labels, and raise their own when they cannot, but only so far above that distance. When a search finds no
//! excess, the vertices that it missed are the source's side of a minimum cut. The same two stages, aimed at the
//! source, then return their excess.
//!
//! A vertex knows only a lower bound on each neighbour's label. A push that relied on one that is too low comes
//! straight back with the right one, so a relabel costs no message.
//!
//! Invariant: no residual arc descends more than one label, under any schedule. So a label is never above the
//! distance, distances never fall, and each discharge moves excess closer or raises a distance.
//!
//! Source: Goldberg and Tarjan, "A new approach to the maximum-flow problem" (1988). Returning a stale push and
//! the limit on a discharge are ours.

mod discharge;
mod message;

use discharge::{Excess, UNREACHED};
use graphwire_runtime::{Context, Port, Protocol};
use message::{Msg, Order};

use super::amount::Finite;
use super::input::{Input, Place};
use super::output::Output;
use crate::layers::Termination;
use crate::layers::termination::Phases;

/// A maximum flow by the preflow method. The sink must have [`Role::Root`](graphwire_runtime::Role::Root).
pub type PushRelabel = Termination<Preflow, Preflow>;

/// What the source puts on an infinite arc is this much more than the sink has received.
const FIRST_OFFER: u128 = 1 << 16;

/// One vertex of [`PushRelabel`], without the detection of each stage's end.
#[derive(Debug)]
pub struct Preflow {
    place: Place,
    excess: Excess,
    search: Search,
    /// The last search from the sink that reached this vertex.
    sink_search: u32,
    /// The way between the terminals, for the sink's orders and the source's answer.
    to_source: Option<Port>,
    to_sink: Option<Port>,
    /// At the sink: the last stage that it began.
    order: Order,
}

/// A vertex's part in the last search that reached it.
#[derive(Debug, Default)]
struct Search {
    number: u32,
    /// While the excess returns: the number of the sink's last search. Otherwise 0.
    after: u32,
    parent: Option<Port>,
    /// Whether its label has improved since it told its neighbours.
    has_news: bool,
    /// Whether this vertex or one behind it has excess, and whether one is the source with room on an arc.
    has_excess: bool,
    has_supply: bool,
    /// The ports behind which they lie.
    busy: Vec<Port>,
}

impl Protocol for Preflow {
    const NAME: &'static str = "max-flow";
    type Input = Input;
    type Message = Msg;
    type Output = Output;

    fn start(input: Input, ctx: &mut impl Context<Msg>) -> Self {
        let (place, excess, search) = (input.place, Excess::new(&input), Search::default());
        let order = Order::Search { number: 1, after: 0 };
        let mut vertex =
            Self { place, excess, search, sink_search: 0, to_source: None, to_sink: None, order };
        if place == Place::Sink {
            vertex.obey(order, ctx);
        }
        vertex
    }

    #[inline]
    fn receive(&mut self, from: Port, msg: Msg, ctx: &mut impl Context<Msg>) {
        match msg {
            Msg::Search { number, after, label } => self.on_search(from, number, after, label, ctx),
            Msg::Push { amount, label } => self.excess.on_push(from, amount, label, false, ctx),
            Msg::Return { amount, label } => self.excess.on_push(from, amount, label, true, ctx),
            Msg::Excess => self.report(Some(from), true, ctx),
            Msg::Supply => {
                self.to_source.get_or_insert(from);
                self.report(Some(from), false, ctx);
            }
            Msg::Go { offer } => self.obey(Order::Discharge { offer }, ctx),
            Msg::Call(order) => {
                self.to_sink = Some(from);
                self.call(order, ctx);
            }
            Msg::Busy => match self.to_sink {
                Some(port) => ctx.send(port, Msg::Busy),
                None => self.search.has_excess = true,
            },
        }
    }

    #[inline]
    fn resume(&mut self, ctx: &mut impl Context<Msg>) {
        if std::mem::take(&mut self.search.has_news) {
            let (Search { number, after, .. }, label) = (&self.search, self.excess.label);
            self.excess.send_inwards(Msg::Search { number: *number, after: *after, label }, ctx);
        } else if self.place == Place::Between {
            self.excess.discharge(ctx);
        }
    }

    fn finish(self) -> Output {
        let lean_phases = (self.place == Place::Source).then_some(0);
        Output { residual: self.excess.residuals(), searches: self.sink_search, lean_phases, ..Output::EMPTY }
    }
}

impl Phases<Self> for Preflow {
    fn next(sink: &mut Self, ctx: &mut impl Context<Msg>) {
        let Search { number, after, has_excess, has_supply, .. } = sink.search;
        sink.order = match sink.order {
            Order::Discharge { .. } => Order::Search { number: number + 1, after },
            _ if has_excess => Order::Discharge { offer: Finite(0) },
            // The source waits until all else has settled, so that an infinite arc gets no more than it needs.
            _ if has_supply => Order::Discharge { offer: Finite(sink.excess.amount + FIRST_OFFER) },
            _ if after == 0 && sink.to_source.is_some() => {
                Order::Search { number: number + 1, after: number }
            }
            _ => return,
        };
        match sink.order {
            Order::Search { number, after: after @ 1.. } => {
                sink.search = Search { number, after, ..Search::default() }
            }
            _ if after > 0 => {}
            order => return sink.obey(order, ctx),
        }
        sink.call(sink.order, ctx);
    }
}

impl Preflow {
    /// Passes an order on to the source.
    fn call(&mut self, order: Order, ctx: &mut impl Context<Msg>) {
        match self.to_source {
            Some(port) => ctx.send(port, Msg::Call(order)),
            None => self.obey(order, ctx),
        }
    }

    /// Begins a search here, or joins a discharge and wakes the vertices behind this one that take part.
    fn obey(&mut self, order: Order, ctx: &mut impl Context<Msg>) {
        match order {
            Order::Search { number, after } => {
                self.join(number, after);
                self.excess.settle_at(0);
                self.search.has_news = true;
            }
            Order::Discharge { offer } => {
                self.search.busy.drain(..).for_each(|port| ctx.send(port, Msg::Go { offer }));
                if self.place == Place::Source && { offer.0 } > 0 {
                    self.excess.supply(offer.0, ctx);
                }
            }
        }
        ctx.defer();
    }

    fn join(&mut self, number: u32, after: u32) {
        let mut busy = std::mem::take(&mut self.search.busy);
        busy.clear();
        self.search = Search { number, after, busy, ..Search::default() };
        self.excess.forget_labels();
        if after == 0 {
            self.sink_search = number;
        }
    }

    #[inline]
    fn on_search(&mut self, from: Port, number: u32, after: u32, label: u32, ctx: &mut impl Context<Msg>) {
        // Nothing returns through the sink's side of the cut.
        if after > 0 && self.sink_search == after {
            return;
        }
        if number != self.search.number {
            self.join(number, after);
        }
        self.excess.note_label(from, label);
        if self.excess.label == UNREACHED {
            self.search.parent = Some(from);
            if self.place == Place::Source {
                return self.report(None, false, ctx);
            } else if self.excess.amount > 0 {
                self.report(None, true, ctx);
            }
        }
        if label + 1 < self.excess.label {
            self.excess.settle_at(label + 1);
            self.search.has_news = true;
            ctx.defer();
        }
    }

    /// Tells the vertex where the search began that there is excess, or else supply, here or behind a port.
    fn report(&mut self, behind: Option<Port>, is_excess: bool, ctx: &mut impl Context<Msg>) {
        let Search { parent, has_excess, has_supply, busy, after, .. } = &mut self.search;
        busy.extend(behind);
        if std::mem::replace(if is_excess { has_excess } else { has_supply }, true) {
            return;
        }
        match (*parent, self.to_sink) {
            (Some(parent), _) => ctx.send(parent, if is_excess { Msg::Excess } else { Msg::Supply }),
            (None, Some(to_sink)) if *after > 0 => ctx.send(to_sink, Msg::Busy),
            (None, _) => {}
        }
    }
}
