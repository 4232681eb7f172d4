//! The objects that the command shares. Each also tells an operation its position in the order of all, which
//! turns the check of a long history from a search into a replay.

use std::collections::VecDeque;

use clap::ValueEnum;
use graphwire_graph::Rng;
use graphwire_solvers::wait_free::Sequential;

/// How many more items a thread may have enqueued than it has tried to dequeue. Each operation copies the queue.
const BACKLOG: u32 = 8;

/// An object to share.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Object {
    /// First in, first out: enqueue and dequeue
    Queue,
    /// Fetch and add
    Counter,
}

impl Object {
    /// What `--object` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Queue => "queue",
            Self::Counter => "counter",
        }
    }

    /// A thread's next request. `item` is a number that no other request has.
    pub(super) fn request(self, item: u32, backlog: &mut u32, rng: &mut Rng) -> Request {
        match self {
            Self::Counter => Request::Add(1 + rng.below(9) as u32),
            Self::Queue if *backlog < BACKLOG && rng.below(2) == 0 => {
                *backlog += 1;
                Request::Enqueue(item)
            }
            Self::Queue => {
                *backlog = backlog.saturating_sub(1);
                Request::Dequeue
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Request {
    Enqueue(u32),
    Dequeue,
    Add(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Reply {
    pub position: u32,
    /// The item dequeued, or the counter before the addition.
    pub value: Option<u32>,
}

/// The state of either object: each uses one of `items` and `sum`.
#[derive(Clone, Debug, Default)]
pub(super) struct State {
    applied: u32,
    items: VecDeque<u32>,
    sum: u32,
}

impl Sequential for State {
    type Operation = Request;
    type Response = Reply;

    fn apply(&mut self, request: &Request) -> Reply {
        let value = match *request {
            Request::Enqueue(item) => {
                self.items.push_back(item);
                None
            }
            Request::Dequeue => self.items.pop_front(),
            Request::Add(amount) => {
                self.sum += amount;
                Some(self.sum - amount)
            }
        };
        self.applied += 1;
        Reply { position: self.applied - 1, value }
    }
}
