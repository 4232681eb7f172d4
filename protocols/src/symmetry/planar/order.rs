//! The order in which vertices take their turns: from the last level to the first, and by color within one.
//!
//! Invariant: at most six neighbours come before a vertex, and a chain of turns has at most 7L. Finding the
//! order takes at most L + T + 85 rounds, and 2L + T + 15 messages on a link.

use std::mem::take;

use graphwire_runtime::{Context, Port, Protocol};

use super::peel::{Outcome, Peeling, Status};
use crate::symmetry::Identity;
use crate::symmetry::degree::{DegreeColoring, Step};
use crate::symmetry::staged::Staged;

/// What the two stages send.
#[derive(Clone, Copy, Debug)]
pub(super) enum Signal {
    Peeling(Status),
    Coloring(Step),
}

impl Signal {
    pub fn stay(level: u8) -> Self {
        Self::Peeling(Status { level, goes: false })
    }

    pub fn peel(level: u8) -> Self {
        Self::Peeling(Status { level, goes: true })
    }

    /// Sends a signal as a protocol's message, whose own has the variants `stay` and `peel`.
    pub fn sender<M>(
        ctx: &mut impl Context<Staged<M>>,
        [stay, peel]: [fn(u8) -> M; 2],
    ) -> impl FnMut(Port, Self) {
        move |to, signal| match signal {
            Self::Peeling(Status { level, goes }) => {
                ctx.send(to, Staged::Own(if goes { peel(level) } else { stay(level) }))
            }
            Self::Coloring(step) => ctx.send(to, Staged::Coloring(step)),
        }
    }
}

#[derive(Debug)]
pub(super) enum Order {
    /// It holds the steps of neighbours that have begun to color their level.
    Peeling(Peeling, Identity, Vec<(Port, Step)>),
    /// It holds the ports of the neighbours above.
    Coloring(DegreeColoring, Vec<Port>),
    Known(Position),
}

/// A vertex's place in the order. Those that were never peeled come before all others, and wait for nobody.
#[derive(Debug)]
pub(super) struct Position {
    pub is_peeled: bool,
    /// The ports of the neighbours that do not come after it, in order.
    pub earlier: Vec<Port>,
}

impl Position {
    pub fn precedes(&self, port: Port) -> bool {
        self.earlier.binary_search(&port).is_err()
    }

    /// Whether it is this vertex's turn, once so many neighbours have had theirs.
    pub fn is_due(&self, done: usize) -> bool {
        !self.is_peeled || done == self.earlier.len()
    }
}

impl Order {
    pub fn start(identity: Identity, n: u64, degree: usize, send: &mut dyn FnMut(Port, Signal)) -> Self {
        let ports = (0..degree).map(Port::new).collect();
        let peeling = Peeling::start(n, ports, &mut |to, status| send(to, Signal::Peeling(status)));
        let mut order = Self::Peeling(peeling, identity, Vec::new());
        order.advance(degree, send);
        order
    }

    pub fn receive(&mut self, from: Port, signal: Signal, degree: usize, send: &mut dyn FnMut(Port, Signal)) {
        match (signal, &mut *self) {
            (Signal::Peeling(status), Self::Peeling(peeling, ..)) => peeling.hear(from, status),
            (Signal::Coloring(step), Self::Peeling(.., early)) => early.push((from, step)),
            (Signal::Coloring(step), Self::Coloring(coloring, _)) => {
                coloring.take(from, step, &mut |to, step| send(to, Signal::Coloring(step)));
            }
            _ => panic!("{signal:?} came after the end of its stage"),
        }
        self.advance(degree, send);
    }

    pub fn position(&self) -> Option<&Position> {
        if let Self::Known(position) = self { Some(position) } else { None }
    }

    fn advance(&mut self, degree: usize, send: &mut dyn FnMut(Port, Signal)) {
        if let Self::Peeling(peeling, identity, early) = self {
            match peeling.advance(&mut |to, status| send(to, Signal::Peeling(status))) {
                None => {}
                Some(Outcome::Stuck(earlier)) => *self = Self::Known(Position { is_peeled: false, earlier }),
                Some(Outcome::Peeled { level, above }) => {
                    let send = &mut |to, step| send(to, Signal::Coloring(step));
                    let mut coloring = DegreeColoring::start_on(degree, level.into(), *identity, send);
                    early.drain(..).for_each(|(from, step)| coloring.take(from, step, send));
                    *self = Self::Coloring(coloring, above);
                }
            }
        }
        if let Self::Coloring(coloring, above) = self
            && !coloring.is_waiting()
        {
            above.extend((0..degree).map(Port::new).filter(|&port| coloring.is_preceded_at(port)));
            above.sort_unstable();
            *self = Self::Known(Position { is_peeled: true, earlier: take(above) });
        }
    }
}
