//! Timers on the engines that run in real time.

use std::time::Duration;

use tokio::time::Instant;

use crate::Cause;
use crate::shard::{Shard, TICKS_PER_ROUND};

#[derive(Clone, Copy)]
pub(super) struct Clock {
    epoch: Instant,
    tick: Duration,
}

impl Clock {
    pub fn start(round_time: Duration) -> Self {
        Self {
            epoch: Instant::now(),
            tick: (round_time / TICKS_PER_ROUND as u32).max(Duration::from_nanos(1)),
        }
    }

    /// Sets the shard's clock, and fires the timers that were due by then.
    pub fn advance(self, shard: &mut dyn Shard) -> Result<(), Cause> {
        let timers = &mut shard.core_mut().timers;
        timers.now = (self.epoch.elapsed().as_nanos() / self.tick.as_nanos()) as u64;
        if timers.is_empty() {
            return Ok(());
        }
        let due: Vec<_> = timers.until(timers.now).collect();
        due.into_iter().try_for_each(|(_, vertex, timer)| shard.fire(vertex, timer))
    }

    /// When the shard's next timer is due, if one runs.
    pub fn alarm(self, shard: &dyn Shard) -> Option<Instant> {
        let due = shard.core().timers.alarm()?;
        Some(
            self.epoch
                + Duration::from_nanos(
                    u64::try_from(u128::from(due) * self.tick.as_nanos()).unwrap_or(u64::MAX),
                ),
        )
    }
}

/// Waits for `event`, but not past any `alarm`.
pub(super) async fn until<T>(alarm: Option<Instant>, event: impl Future<Output = T>) -> Option<T> {
    match alarm {
        Some(alarm) => tokio::time::timeout_at(alarm, event).await.ok(),
        None => Some(event.await),
    }
}
