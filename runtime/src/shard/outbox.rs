//! Sending: the context that handlers get, where every message is counted and routed.

use super::ShardCore;
use super::envelope::{Envelope, Label};
use super::lanes::Lanes;
use crate::context::{Sealed, VertexInfo, check_port};
use crate::placement::{Directory, LOCAL, Part, Route};
use crate::{Context, Message, Port, codec};

/// A block has 2 to this power of vertices, whose states and routes should fit a core's own cache.
const BLOCK_BITS: u32 = 11;

/// A shard's messages, and where they go.
pub(super) struct Outbox<M> {
    pub routes: Vec<Route>,
    /// A vertex's block is its position shifted by this.
    block_bits: u32,
    pub lanes: Lanes<Envelope<M>>,
    pub core: ShardCore,
}

impl<M> Outbox<M> {
    /// Takes the routes out of `part`.
    pub fn new(part: &mut Part, directory: &Directory, kinds: usize) -> Self {
        let mut routes = std::mem::take(&mut part.routes);
        let block_bits = if part.keeps_order { u32::BITS - 1 } else { BLOCK_BITS };
        let blocks = (part.vertices.len() >> block_bits) + 1;
        for route in &mut routes {
            route.lane = match route.lane as usize {
                LOCAL => directory.find(route.address).0 >> block_bits,
                _ => blocks as u32 + route.lane - 1,
            };
        }
        let lanes = Lanes::new(blocks, part.lanes.len().saturating_sub(1));
        Self { routes, block_bits, lanes, core: ShardCore::new(kinds) }
    }

    /// Queues a message from another shard.
    #[inline]
    pub fn admit(&mut self, directory: &Directory, envelope: Envelope<M>) {
        let (vertex, _) = directory.find(envelope.label.address);
        self.lanes.push((vertex >> self.block_bits) as usize, envelope);
    }
}

/// One call of a handler.
pub(super) struct HandlerContext<'a, M> {
    info: &'a mut VertexInfo,
    outbox: &'a mut Outbox<M>,
}

impl<'a, M> HandlerContext<'a, M> {
    /// The turn of the vertex at `position` in the shard.
    #[inline]
    pub fn new(position: u32, info: &'a mut VertexInfo, outbox: &'a mut Outbox<M>) -> Self {
        outbox.core.current = (position, info.id);
        Self { info, outbox }
    }
}

impl<M> Sealed for HandlerContext<'_, M> {
    #[inline]
    fn info(&self) -> &VertexInfo {
        self.info
    }

    #[inline]
    fn parts(&mut self) -> (&mut VertexInfo, &mut ShardCore) {
        (self.info, &mut self.outbox.core)
    }
}

impl<M: Message> Context<M> for HandlerContext<'_, M> {
    #[inline(always)]
    fn send(&mut self, to: Port, message: M) {
        let (info, Outbox { routes, lanes, core, .. }) = (&*self.info, &mut *self.outbox);
        check_port(to, info.degree);
        count(core, &message, 1);
        let at = info.first_route as usize + to.index();
        dispatch(lanes, core, (at, &mut routes[at]), info.depth + 1, message);
    }

    #[inline]
    fn broadcast(&mut self, message: M) {
        let (info, Outbox { routes, lanes, core, .. }) = (&*self.info, &mut *self.outbox);
        let (first, depth) = (info.first_route as usize, info.depth + 1);
        if info.degree > 0 {
            count(core, &message, info.degree.into());
            for route in (first..).zip(&mut routes[first..first + info.degree as usize]) {
                dispatch(lanes, core, route, depth, message.clone());
            }
        }
    }
}

#[inline(always)]
fn count<M: Message>(core: &mut ShardCore, message: &M, copies: u64) {
    let bytes = codec::size(message).unwrap_or_else(|error| panic!("{error}")) as u64;
    core.tally.by_kind[message.kind()] += copies;
    core.tally.bytes += copies * bytes;
    if bytes > core.tally.largest_bytes {
        core.note_largest(bytes, &message.clone());
    }
}

#[inline(always)]
fn dispatch<M>(
    lanes: &mut Lanes<Envelope<M>>,
    core: &mut ShardCore,
    (at, route): (usize, &mut Route),
    depth: u64,
    message: M,
) {
    route.sent = route.sent.wrapping_add(1);
    if route.sent == 0 {
        core.note_wrapped(at);
    }
    lanes.push(route.lane as usize, Envelope { label: Label { depth, address: route.address }, message });
}
