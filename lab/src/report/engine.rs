//! Where a run took place, as reports and traces say it.

use serde::{Deserialize, Serialize};

use super::summary::counted;

/// The engine's settings.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct EngineSettings {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shards: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workers: Option<usize>,
    pub seed: u64,
    /// The simulator's faults, latencies and starved vertices, as options.
    pub conditions: Vec<String>,
    /// Whether every message takes exactly one round.
    pub synchronous: bool,
}

impl EngineSettings {
    /// The simulator under a director of this name.
    pub fn directed(schedule: &str, seed: u64) -> Self {
        Self { name: "sim".into(), schedule: Some(schedule.into()), seed, ..Self::default() }
    }

    pub fn of_replay(recorded: &Self) -> Self {
        Self { synchronous: recorded.synchronous, ..Self::directed("replay", recorded.seed) }
    }

    pub fn describe(&self) -> String {
        let detail = match (self.schedule.as_deref(), self.shards, self.workers) {
            (Some("sync"), ..) if self.synchronous => "synchronous rounds".into(),
            (Some("replay"), ..) => "a replay".into(),
            (Some(schedule), ..) => format!("{schedule} schedule, seed {}", self.seed),
            (.., Some(workers)) => counted(workers, "worker process", "worker processes"),
            (_, Some(shards), _) => counted(shards, "shard", "shards"),
            _ => return self.name.clone(),
        };
        [self.name.clone(), detail]
            .into_iter()
            .chain(self.conditions.iter().cloned())
            .collect::<Vec<_>>()
            .join(", ")
    }
}
