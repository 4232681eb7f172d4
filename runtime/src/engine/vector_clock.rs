//! A vector clock of deliveries, for shards that share no memory.

use crate::shard::ShardCore;

/// Each shard's watched deliveries, as far as this one has heard.
pub(super) struct VectorClock {
    index: usize,
    pub watched: Vec<u64>,
    /// If a vertex of this shard announced termination: the deliveries that it had heard of by then.
    pub before_announcement: Option<u64>,
}

impl VectorClock {
    pub fn new(index: usize, shards: usize) -> Self {
        Self { index, watched: vec![0; shards], before_announcement: None }
    }

    /// Takes in the clock that came with a batch.
    pub fn merge(&mut self, watched: &[u64]) {
        self.watched.iter_mut().zip(watched).for_each(|(known, &heard)| *known = heard.max(*known));
    }

    /// Takes in the shard's own work. It must come before anything more is heard or sent.
    pub fn note(&mut self, core: &ShardCore) {
        if let (None, Some(announcement)) = (self.before_announcement, core.announcement) {
            self.watched[self.index] = announcement.watched;
            self.before_announcement = Some(self.watched.iter().sum());
        }
        self.watched[self.index] = core.tally.watched;
    }
}
