//! A breadth-first search from the sink, against the residual arcs, that corrects its own distances.
//!
//! The sink detects its end as [`Termination`](crate::layers::Termination) would, and the answers add up what
//! it cost. It makes at most 2m offers in synchronous rounds, and 2m(n - 1) under any delays.

use std::mem::take;

use graphwire_runtime::{Context, Port};

use super::levels::Levels;
use super::message::Msg;
use crate::flow::input::Place;

#[derive(Debug, Default)]
pub(super) struct Search {
    /// The latest search that reached this vertex.
    pub(super) number: u32,
    /// Where it first came from. Unlike the best way so far, these never form a cycle.
    pub(super) to_sink: Option<Port>,
    pub(super) to_source: Option<Port>,
    /// The level is new, and the neighbours have yet to be offered it.
    has_news: bool,
    state: State,
    unheard: u64,
    cost: u64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Idle,
    /// It answers at this port once all its own messages are answered.
    Owing(Port),
    Leading,
}

impl Search {
    /// At the sink.
    pub(super) fn begin(&mut self, levels: &mut Levels, ctx: &mut impl Context<Msg>) {
        *self = Self { number: self.number + 1, has_news: true, state: State::Leading, ..Self::default() };
        levels.forget();
        levels.level = 0;
        ctx.defer();
    }

    pub(super) fn on_offer(
        &mut self,
        levels: &mut Levels,
        from: Port,
        number: u32,
        level: u32,
        ctx: &mut impl Context<Msg>,
    ) {
        if number != self.number {
            *self = Self { number, to_sink: Some(from), ..Self::default() };
            levels.forget();
            if levels.place == Place::Source {
                self.send(from, Msg::Found, ctx);
            }
        }
        // No path to the sink needs to pass the source.
        if levels.learn(from, level) && levels.place != Place::Source {
            self.has_news = true;
            // A shorter distance may have arrived too, and each offer that is withdrawn spreads.
            ctx.defer();
        }
        self.owe(from, ctx);
    }

    pub(super) fn on_found(&mut self, from: Port, ctx: &mut impl Context<Msg>) {
        self.to_source = Some(from);
        if let Some(port) = self.to_sink {
            self.send(port, Msg::Found, ctx);
        }
        self.owe(from, ctx);
    }

    pub(super) fn on_heard(&mut self, cost: u64, ctx: &mut impl Context<Msg>) {
        self.unheard -= 1;
        self.cost += cost;
        self.settle(ctx);
    }

    pub(super) fn resume(&mut self, levels: &Levels, ctx: &mut impl Context<Msg>) {
        if take(&mut self.has_news) {
            let offer = Msg::Search { search: self.number, level: levels.level };
            levels.upstream().for_each(|port| self.send(port, offer, ctx));
            self.settle(ctx);
        }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.state != State::Idle
    }

    fn send(&mut self, port: Port, msg: Msg, ctx: &mut impl Context<Msg>) {
        self.unheard += 1;
        self.cost += 2;
        ctx.send(port, msg);
    }

    fn owe(&mut self, port: Port, ctx: &mut impl Context<Msg>) {
        if self.state == State::Idle {
            self.state = State::Owing(port);
            self.settle(ctx);
        } else {
            ctx.send(port, Msg::Heard { cost: 0 });
        }
    }

    fn settle(&mut self, ctx: &mut impl Context<Msg>) {
        if self.unheard == 0 && !self.has_news {
            let cost = take(&mut self.cost);
            match (take(&mut self.state), self.to_source) {
                (State::Owing(port), _) => ctx.send(port, Msg::Heard { cost }),
                (State::Leading, Some(port)) => ctx.send(port, Msg::Ready { cost }),
                (State::Leading, None) => ctx.announce(),
                (State::Idle, _) => {}
            }
        }
    }
}
