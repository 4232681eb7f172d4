//! The director that follows a [`Schedule`] under some [`Conditions`].

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use graphwire_graph::Rng;
use slab::Slab;

use super::{Conditions, Director, Flight, Schedule, World};
use crate::shard::TICKS_PER_ROUND;
use crate::{Cause, VertexId};

/// A claim to a delivery. The least goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    /// The time of arrival, or an adversary's rank.
    key: u64,
    tie: u64,
    slot: usize,
    channel: usize,
}

pub(super) struct Scheduler<'a> {
    schedule: Schedule,
    conditions: &'a Conditions,
    /// Faults have a stream of their own, so that they leave the delays as they were.
    delays: Rng,
    faults: Rng,
    claims: BinaryHeap<Reverse<Claim>>,
    /// Each message in flight, and the time that it was sent.
    flights: Slab<(Flight, u64)>,
    enqueued: u64,
    /// By channel: its latest arrival, or for an adversary its priority.
    marks: Vec<u64>,
    /// For an adversary: each channel's messages in order, and how many were sent before this round.
    queues: BTreeMap<usize, VecDeque<usize>>,
    overdue: usize,
    /// The crashes still to come, latest first.
    crashes: Vec<(VertexId, u64)>,
}

impl<'a> Scheduler<'a> {
    pub fn new(schedule: Schedule, conditions: &'a Conditions) -> Self {
        let mut crashes = conditions.crashes.clone();
        crashes.sort_by_key(|&(_, time)| Reverse(time));
        Self {
            schedule,
            conditions,
            delays: Rng::new(schedule.seed()),
            faults: Rng::new(!conditions.seed),
            claims: BinaryHeap::new(),
            flights: Slab::new(),
            enqueued: 0,
            marks: Vec::new(),
            queues: BTreeMap::new(),
            overdue: 0,
            crashes,
        }
    }

    fn strikes(&mut self, chance: f64) -> bool {
        chance > 0.0 && ((self.faults.bits() >> 11) as f64) < chance * (1_u64 << 53) as f64
    }

    fn admit(&mut self, world: &mut World<'_>, flight: Flight) {
        let is_cut = self.conditions.cuts.iter().any(|cut| cut.loses(flight.from, flight.to, world.now()));
        if is_cut || world.has_crashed(flight.from) || self.strikes(self.conditions.drop) {
            return world.discard(flight);
        }
        let copy = self.strikes(self.conditions.duplicate).then(|| world.duplicate(&flight));
        std::iter::once(flight).chain(copy).for_each(|flight| self.enqueue(world, flight));
    }

    fn enqueue(&mut self, world: &World<'_>, flight: Flight) {
        let Flight { from, to, port, channel, .. } = flight;
        let slot = self.flights.insert((flight, world.now()));
        self.marks.resize(2 * world.topology().link_count(), 0);
        self.enqueued += 1;
        let key = match self.schedule {
            Schedule::NewestFirst => u64::MAX - self.enqueued,
            Schedule::StarveVertex(starved) => u64::from(to == starved),
            Schedule::StarveLink(a, b) => u64::from([(a, b), (b, a)].contains(&(from, to))),
            Schedule::Priorities { .. } if self.marks[channel] > 0 => self.marks[channel],
            Schedule::Priorities { .. } => self.delays.bits().max(1),
            timed => {
                let latency = self.conditions.latency.get(world.topology().link(to, port).edge());
                let delay =
                    timed.delay(&mut self.delays) * latency.map_or(TICKS_PER_ROUND, |&ticks| ticks.into());
                let arrival = world.now() + delay.div_ceil(TICKS_PER_ROUND);
                if self.conditions.reorder { arrival } else { arrival.max(self.marks[channel]) }
            }
        };
        self.marks[channel] = key;
        if self.serves_channels() {
            self.queues.entry(channel).or_default().push_back(slot);
        }
        let tie = if self.conditions.reorder { self.faults.bits() } else { self.enqueued };
        self.claims.push(Reverse(Claim { key, tie, slot, channel }));
    }

    /// Whether a claim is to the oldest message of its channel, and not to its own.
    fn serves_channels(&self) -> bool {
        self.schedule.is_adversary() && !self.conditions.reorder
    }

    /// When the next delivery takes place.
    fn next_delivery(&self, now: u64) -> Option<u64> {
        let Reverse(claim) = self.claims.peek()?;
        Some(match self.schedule.is_adversary() {
            false => claim.key,
            true if self.overdue > 0 => now,
            true => (now / TICKS_PER_ROUND + 1) * TICKS_PER_ROUND,
        })
    }

    fn advance(&mut self, world: &mut World<'_>, time: u64) {
        if time > world.now() {
            self.overdue = self.flights.len();
            world.advance_to(time);
        }
        while let Some((vertex, _)) = self.crashes.pop_if(|(_, at)| *at <= time) {
            world.crash(vertex);
        }
    }

    fn deliver(&mut self, world: &mut World<'_>) -> Result<(), Cause> {
        let Some(Reverse(Claim { slot, channel, .. })) = self.claims.pop() else { return Ok(()) };
        let slot = self.queues.get_mut(&channel).and_then(VecDeque::pop_front).unwrap_or(slot);
        let (flight, sent) = self.flights.remove(slot);
        self.overdue -= usize::from(sent < world.now());
        if world.has_crashed(flight.to) {
            world.discard(flight);
            return Ok(());
        }
        world.deliver(flight)
    }
}

impl Director for Scheduler<'_> {
    /// An instant has its deliveries, then its timers, then its deferred work. A vertex that defers again
    /// as it is resumed waits for something else to happen first, if anything will.
    fn direct(&mut self, world: &mut World<'_>) -> Result<(), Cause> {
        let (mut sent, mut just_resumed) = (Vec::new(), false);
        self.advance(world, world.now());
        loop {
            world.take_sent(&mut sent);
            sent.drain(..).for_each(|flight| self.admit(world, flight));
            let (now, timer) = (world.now(), world.timers().next());
            let delivery = self.next_delivery(now);
            let next = delivery.into_iter().chain(timer.map(|(due, ..)| due.max(now))).min();

            let is_instant_over =
                next.is_none_or(|next| !just_resumed && (next > now || self.schedule.is_adversary()));
            just_resumed = is_instant_over && world.deferred().len() > 0;
            if just_resumed {
                world
                    .deferred()
                    .collect::<Vec<_>>()
                    .into_iter()
                    .try_for_each(|vertex| world.resume(vertex).map(drop))?;
                continue;
            }
            let Some(next) = next else { return Ok(()) };
            self.advance(world, next);
            match timer {
                Some((_, vertex, timer)) if delivery != Some(next) => drop(world.fire(vertex, timer)?),
                _ => self.deliver(world)?,
            }
        }
    }
}
