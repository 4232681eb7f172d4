//! Sharing an object among real threads, stalling some of them, and checking what it answered.

mod check;
mod findings;
mod objects;
mod threads;

use clap::{Args, ValueEnum, value_parser};
pub use findings::Findings;
use graphwire_solvers::wait_free::MAX_PROCESSORS;
pub use objects::Object;
use serde::Serialize;

use crate::Abort;
use crate::report::summary::grouped;

/// The most operations on one object. Each is kept for the check, in about 40 bytes.
const MAX_OPERATIONS: u32 = 10_000_000;

/// What to share, and among how many.
#[derive(Debug, Args)]
pub struct WaitFreeOptions {
    /// The object to share [default: each in turn]
    #[arg(long, value_name = "NAME")]
    object: Option<Object>,

    /// How many threads share it, up to 64
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u32).range(1..=MAX_PROCESSORS as i64))]
    threads: u32,

    /// The operations of each thread, up to 10 million for all together
    #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = value_parser!(u32).range(1..=i64::from(MAX_OPERATIONS)))]
    operations: u32,

    /// How many threads stop in mid-operation until the others have finished [default: 1, or 0 of one thread]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(0..MAX_PROCESSORS as i64))]
    stalled: Option<u32>,

    /// The seed of the operations, and of which threads stall and where
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

#[derive(Clone, Copy, Debug, Serialize)]
struct Settings {
    threads: u32,
    /// Of each thread that does not stall.
    operations: u32,
    stalled: u32,
    seed: u64,
}

/// Shares each chosen object in turn.
pub fn share(options: &WaitFreeOptions) -> Result<Findings, Abort> {
    let settings = options.settings()?;
    let mut findings = Findings::new(settings);
    for &object in Object::value_variants() {
        if options.object.is_none_or(|chosen| chosen == object) {
            tracing::info!(object = object.name(), "starting the threads");
            findings.add(object, threads::run(object, settings)?);
        }
    }
    Ok(findings)
}

impl WaitFreeOptions {
    fn settings(&self) -> Result<Settings, Abort> {
        let Self { threads, operations, seed, .. } = *self;
        let stalled = self.stalled.unwrap_or(u32::from(threads > 1));
        if stalled >= threads {
            return Err(Abort::usage(format!(
                "--stalled {stalled} leaves no thread running: it must be less than --threads, which is {threads}"
            )));
        }
        if threads * operations > MAX_OPERATIONS {
            let [all, limit] = [threads * operations, MAX_OPERATIONS].map(grouped);
            return Err(Abort::usage(format!(
                "--threads {threads} with --operations {operations} each makes {all} operations, and the limit is {limit}"
            )));
        }
        Ok(Settings { threads, operations, stalled, seed })
    }
}
