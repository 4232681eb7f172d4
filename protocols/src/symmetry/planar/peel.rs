//! The first stage: peeling off the vertices with at most six neighbours left, level after level.
//!
//! For each level, every remaining vertex tells its remaining neighbours whether it goes or stays.
//! Invariant: a vertex has at most six neighbours at its own level or above. A planar graph is gone after
//! a number of levels that follows from n, so a vertex that is still there gives up.

use graphwire_graph::pseudoforest::{PLANAR_THRESHOLD, planar_levels};
use graphwire_runtime::Port;

/// Whether a vertex goes at a level, or outlasts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Status {
    pub level: u8,
    pub goes: bool,
}

/// How a vertex's peeling ended.
#[derive(Debug)]
pub(super) enum Outcome {
    /// It went, together with the neighbours at `level` and before those at `above`.
    Peeled { level: Vec<Port>, above: Vec<Port> },
    /// It is still there after the last level, as are the neighbours at these ports, in order.
    Stuck(Vec<Port>),
}

#[derive(Debug)]
pub(super) struct Peeling {
    level: u8,
    levels: u8,
    /// The neighbours that have not gone at an earlier level, in order.
    remaining: Vec<Port>,
    /// How many of them are known to have spoken for this level.
    cleared: usize,
    /// The latest from each port.
    heard: Vec<Option<Status>>,
}

impl Peeling {
    pub fn start(n: u64, remaining: Vec<Port>, send: &mut dyn FnMut(Port, Status)) -> Self {
        let heard = vec![None; remaining.len()];
        let peeling = Self { level: 0, levels: planar_levels(n) as u8, remaining, cleared: 0, heard };
        peeling.tell(send);
        peeling
    }

    pub fn hear(&mut self, from: Port, status: Status) {
        self.heard[from.index()] = Some(status);
    }

    /// Finishes every level for which all neighbours have spoken.
    pub fn advance(&mut self, send: &mut dyn FnMut(Port, Status)) -> Option<Outcome> {
        loop {
            let has_spoken =
                |port: &&Port| self.heard[port.index()].is_some_and(|status| status.level >= self.level);
            self.cleared += self.remaining[self.cleared..].iter().take_while(has_spoken).count();
            if self.cleared < self.remaining.len() {
                return None;
            }
            let going = Some(Status { level: self.level, goes: true });
            let (level, above) = self.remaining.iter().partition(|port| self.heard[port.index()] == going);
            if self.goes() {
                return Some(Outcome::Peeled { level, above });
            }
            if self.level + 1 == self.levels {
                return Some(Outcome::Stuck(above));
            }
            (self.level, self.remaining, self.cleared) = (self.level + 1, above, 0);
            self.tell(send);
        }
    }

    fn goes(&self) -> bool {
        self.remaining.len() <= PLANAR_THRESHOLD
    }

    fn tell(&self, send: &mut dyn FnMut(Port, Status)) {
        let status = Status { level: self.level, goes: self.goes() };
        self.remaining.iter().for_each(|&port| send(port, status));
    }
}
