//! A vertex's view of the world.

use std::collections::VecDeque;
use std::marker::PhantomData;

use crate::shard::{Announcement, ShardCore};
use crate::{Port, Timer, VertexId};

/// What the shard keeps for a vertex beside the protocol's state. Other crates cannot name it.
#[derive(Debug)]
pub struct VertexInfo {
    /// The longest causal chain of messages that ends here.
    pub(crate) depth: u64,
    pub(crate) id: VertexId,
    /// Where its ports start in the shard's table of routes.
    pub(crate) first_route: u32,
    pub(crate) degree: u32,
    pub(crate) deferred: bool,
    /// The protocol has a timer running.
    pub(crate) timed: bool,
}

impl VertexInfo {
    pub(crate) fn new(id: VertexId, first_route: u32, degree: u32) -> Self {
        Self { depth: 0, id, first_route, degree, deferred: false, timed: false }
    }
}

/// Keeps [`Context`] closed to other crates, so that it can gain methods.
pub trait Sealed {
    fn info(&self) -> &VertexInfo;
    fn parts(&mut self) -> (&mut VertexInfo, &mut ShardCore);

    /// How many of the vertex's ports this context shows.
    #[inline]
    fn shown_ports(&self) -> u32 {
        self.info().degree
    }
}

/// All that a handler can know and do, for messages of type `M`.
pub trait Context<M>: Sealed + Sized {
    /// Sends `message` over the link at port `to`.
    ///
    /// # Panics
    /// If the vertex has no such port. The run then fails, naming the vertex.
    fn send(&mut self, to: Port, message: M);

    /// This vertex's id, which no other vertex has.
    #[inline]
    fn id(&self) -> VertexId {
        self.info().id
    }

    /// How many ports this vertex has.
    #[inline]
    fn degree(&self) -> usize {
        self.shown_ports() as usize
    }

    /// Every port, in order.
    #[inline]
    fn ports(&self) -> Ports {
        Ports(0..self.shown_ports())
    }

    /// Sends `message` over every link.
    #[inline]
    fn broadcast(&mut self, message: M)
    where
        M: Clone,
    {
        for port in self.ports() {
            self.send(port, message.clone());
        }
    }

    /// Sends `message` over every link but one.
    #[inline]
    fn broadcast_except(&mut self, except: Port, message: M)
    where
        M: Clone,
    {
        for port in self.ports().filter(|&port| port != except) {
            self.send(port, message.clone());
        }
    }

    /// Asks for one call of [`Protocol::resume`](crate::Protocol::resume), after the messages that have
    /// already arrived: in a synchronous run, at the end of this round. It costs no message and no time.
    #[inline]
    fn defer(&mut self) {
        let (info, core) = self.parts();
        if !std::mem::replace(&mut info.deferred, true) {
            core.deferred.push_back(core.current.0);
        }
    }

    /// Asks for a call of [`Protocol::timeout`](crate::Protocol::timeout) after this many rounds. In the
    /// simulator no message takes more than one. Elsewhere a round is
    /// [`Runner::round_time`](crate::Runner::round_time), and a message may take any number.
    fn set_timer(&mut self, rounds: u32) -> Timer {
        let (info, core) = self.parts();
        info.timed = true;
        core.timers.set(core.current.0, rounds, false)
    }

    /// A timer for a layer's bookkeeping, which like its messages may trail the end of the protocol.
    fn set_trailing_timer(&mut self, rounds: u32) -> Timer {
        let (_, core) = self.parts();
        core.timers.set(core.current.0, rounds, true)
    }

    /// Stops a timer. One that has fired or was stopped stays so.
    fn cancel_timer(&mut self, timer: Timer) {
        let (info, core) = self.parts();
        core.timers.cancel(core.current.0, timer);
        info.timed = core.timers.keep_active(core.current.0);
    }

    /// Whether the protocol will act again without a message: it has deferred, or has a timer running.
    #[inline]
    fn is_active(&self) -> bool {
        self.info().deferred || self.info().timed
    }

    /// Claims that the protocol is over everywhere. The engine fails the run if a message was still on
    /// its way or a timer still running, other than one that [trails](crate::Message::trails).
    fn announce(&mut self) {
        let (info, core) = self.parts();
        core.announcement.get_or_insert(Announcement { by: info.id, watched: core.tally.watched });
    }

    /// Says that a budget has run out, so that the run ends with that cause once the network is quiet.
    fn exhaust(&mut self) {
        self.parts().1.exhausted = true;
    }

    /// For a layer that carries the protocol's messages inside trailing ones: says that it is about to
    /// hand one over, which an announcement must not come before.
    #[inline]
    fn note_delivery(&mut self) {
        self.parts().1.tally.watched += 1;
    }

    /// The context for a protocol inside this one, whose every send goes to `send` instead.
    #[inline]
    fn wrap<N>(&mut self, send: impl FnMut(&mut Self, Port, N)) -> impl Context<N> {
        Wrapped { ports: self.shown_ports(), outer: self, send, inner: PhantomData }
    }

    /// A context that shows the first `ports` ports, and whose sends go to the back of `outbox`. Its type is
    /// the same whatever this context's is, so code that runs under it is compiled only once.
    fn collect<'a, N>(&'a mut self, ports: usize, outbox: &'a mut VecDeque<(Port, N)>) -> Collecting<'a, N> {
        let ports = ports.min(self.degree()) as u32;
        let (info, core) = self.parts();
        Collecting { info, core, ports, outbox }
    }
}

/// The context that [`Context::collect`] gives.
#[derive(Debug)]
pub struct Collecting<'a, M> {
    info: &'a mut VertexInfo,
    core: &'a mut ShardCore,
    ports: u32,
    outbox: &'a mut VecDeque<(Port, M)>,
}

impl<M> Sealed for Collecting<'_, M> {
    fn info(&self) -> &VertexInfo {
        self.info
    }

    fn parts(&mut self) -> (&mut VertexInfo, &mut ShardCore) {
        (self.info, self.core)
    }

    fn shown_ports(&self) -> u32 {
        self.ports
    }
}

impl<M> Context<M> for Collecting<'_, M> {
    fn send(&mut self, to: Port, message: M) {
        check_port(to, self.ports);
        self.outbox.push_back((to, message));
    }
}

#[inline]
pub(crate) fn check_port(port: Port, degree: u32) {
    assert!(port.index() < degree as usize, "it sent to port {}, and its degree is {degree}", port.index());
}

/// The ports of a vertex. It does not borrow the context, so a loop over it can send.
#[derive(Clone, Debug)]
pub struct Ports(std::ops::Range<u32>);

impl Iterator for Ports {
    type Item = Port;

    #[inline]
    fn next(&mut self) -> Option<Port> {
        self.0.next().map(|index| Port::new(index as usize))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for Ports {}

struct Wrapped<'a, C, F, N> {
    outer: &'a mut C,
    ports: u32,
    send: F,
    inner: PhantomData<N>,
}

impl<C: Sealed, F, N> Sealed for Wrapped<'_, C, F, N> {
    #[inline]
    fn info(&self) -> &VertexInfo {
        self.outer.info()
    }

    #[inline]
    fn parts(&mut self) -> (&mut VertexInfo, &mut ShardCore) {
        self.outer.parts()
    }

    #[inline]
    fn shown_ports(&self) -> u32 {
        self.ports
    }
}

impl<C: Sealed, F: FnMut(&mut C, Port, N), N> Context<N> for Wrapped<'_, C, F, N> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn send(&mut self, to: Port, message: N) {
        (self.send)(self.outer, to, message);
    }
}
