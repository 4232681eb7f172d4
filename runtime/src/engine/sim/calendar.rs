//! Messages by the tick of their arrival.

use std::collections::BTreeMap;
use std::mem::take;

use crate::shard::Parked;

/// The ticks that have a bucket: more than a round, which is the longest delay that a schedule draws.
const TICKS: usize = 1024;
const WORDS: usize = TICKS / 64;

/// A calendar queue: a ring of buckets, one for each tick from the present on.
pub(super) struct Calendar {
    now: u64,
    buckets: Vec<Vec<Parked>>,
    /// A bit for each bucket that holds something. An empty one has no buffer.
    occupied: [u64; WORDS],
    /// What is due past the ring, which only a latency above a round can be.
    distant: BTreeMap<u64, Vec<Parked>>,
    spare: Vec<Vec<Parked>>,
}

impl Calendar {
    pub fn new() -> Self {
        Self {
            now: 0,
            buckets: Vec::new(),
            occupied: [0; WORDS],
            distant: BTreeMap::new(),
            spare: Vec::new(),
        }
    }

    /// Puts a message last among those of its `time`, which is not in the past.
    #[inline]
    pub fn push(&mut self, time: u64, message: Parked) {
        if time - self.now >= TICKS as u64 {
            return self.distant.entry(time).or_default().push(message);
        }
        let at = time as usize % TICKS;
        if self.occupied[at / 64] >> (at % 64) & 1 == 0 {
            self.occupied[at / 64] |= 1 << (at % 64);
            self.buckets.resize_with(TICKS, Vec::new);
            self.buckets[at] = self.spare.pop().unwrap_or_default();
        }
        self.buckets[at].push(message);
    }

    /// The time of the next arrival.
    pub fn next(&self) -> Option<u64> {
        let mut ahead = 0;
        while ahead < TICKS {
            let at = (self.now as usize + ahead) % TICKS;
            match self.occupied[at / 64] >> (at % 64) {
                0 => ahead += 64 - at % 64,
                bits => return Some(self.now + ahead as u64 + u64::from(bits.trailing_zeros())),
            }
        }
        self.distant.keys().next().copied()
    }

    /// Moves the present on, but not past the next arrival.
    pub fn advance(&mut self, now: u64) {
        self.now = now;
        while let Some(near) = self.distant.first_entry().filter(|first| first.key() - now < TICKS as u64) {
            let (time, messages) = near.remove_entry();
            messages.into_iter().for_each(|message| self.push(time, message));
        }
    }

    /// Takes all that arrives now. Give the buffer back to [`recycle`](Self::recycle).
    pub fn take_due(&mut self) -> Vec<Parked> {
        let at = self.now as usize % TICKS;
        self.occupied[at / 64] &= !(1 << (at % 64));
        take(&mut self.buckets[at])
    }

    pub fn recycle(&mut self, mut buffer: Vec<Parked>) {
        buffer.clear();
        self.spare.push(buffer);
    }
}

#[cfg(test)]
mod tests {
    use graphwire_graph::Rng;

    use super::*;
    use crate::{Port, VertexId};

    #[test]
    fn messages_leave_by_time_and_then_in_the_order_of_coming() {
        let (mut calendar, mut sorted, mut rng, mut now) = (Calendar::new(), BTreeMap::new(), Rng::new(1), 0);
        for ticket in 0..20_000 {
            let time = now + 1 + rng.below([3, 1000, 1030, 5000][ticket as usize / 5000]);
            calendar.push(time, Parked { ticket, to: VertexId::new(0), port: Port::new(0) });
            sorted.entry(time).or_insert_with(Vec::new).push(ticket);
            while rng.below(2) == 0
                && let Some((time, tickets)) = sorted.pop_first()
            {
                assert_eq!(calendar.next(), Some(time));
                now = time;
                calendar.advance(now);
                assert!(calendar.take_due().iter().map(|message| message.ticket).eq(tickets));
            }
        }
    }
}
