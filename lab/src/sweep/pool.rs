//! Runs a plan on several threads, while this one collects the rows.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use graphwire_runtime::Monitor;

use super::plan::Plan;
use super::report::SweepReport;
use super::row::{Row, Rows};
use crate::{Abort, Catalog, Environment, run};

/// How long a finished row may wait to be shown. It is well within the grace that Ctrl-C gives, so rows are
/// kept even when no run can stop in time.
const SHOW_EVERY: Duration = Duration::from_millis(200);

/// A sweep that a refusal or an interruption has ended.
#[derive(Debug)]
pub struct Stopped {
    /// Why.
    pub abort: Abort,
    /// The command of the run that ended it.
    pub command: Option<String>,
    /// The runs that had finished.
    pub finished: SweepReport,
}

/// A run's number, and what became of it.
type Event = (usize, Result<Row, Abort>);

struct Pool<'a> {
    catalog: &'a Catalog,
    plan: &'a Plan,
    environment: Environment,
    next: AtomicUsize,
}

impl Plan {
    /// Makes every run. While some are left, `on_progress` is shown those that have finished.
    pub fn run(
        self,
        catalog: &Catalog,
        environment: &Environment,
        on_progress: &mut dyn FnMut(&SweepReport),
    ) -> Result<SweepReport, Box<Stopped>> {
        let mut finished = SweepReport { plan: self.clone(), rows: Rows::new() };
        let pool =
            &Pool { catalog, plan: &self, environment: shared(environment), next: AtomicUsize::new(0) };
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let (sender, events) = mpsc::channel();
        let ended = thread::scope(|scope| {
            for _ in 0..self.threads.map_or_else(cores, NonZeroUsize::get).min(self.runs()) {
                let sender = sender.clone();
                thread::Builder::new().spawn_scoped(scope, move || pool.work(&sender)).map_err(|error| {
                    pool.stop();
                    (None, Abort::Failed(format!("cannot start a thread: {error}")))
                })?;
            }
            drop(sender);
            pool.collect(&events, &mut finished, on_progress)
        });
        match ended {
            Ok(()) => Ok(finished),
            Err((run, abort)) => Err(Box::new(Stopped {
                abort,
                command: run.and_then(|run| self.command(run).ok()),
                finished,
            })),
        }
    }
}

/// The environment of all runs. Each warning gets through once, and stopping them leaves the caller's monitor be.
fn shared(environment: &Environment) -> Environment {
    let (warn, seen) = (Arc::clone(&environment.on_warning), Mutex::new(BTreeSet::new()));
    let on_warning = move |warning: &str| {
        if seen.lock().unwrap_or_else(PoisonError::into_inner).insert(warning.to_owned()) {
            warn(warning);
        }
    };
    let monitor = Monitor::below(&environment.monitor);
    Environment { monitor, on_warning: Arc::new(on_warning), ..environment.clone() }
}

impl Pool<'_> {
    fn work(&self, events: &Sender<Event>) {
        let claims = std::iter::repeat_with(|| self.next.fetch_add(1, Relaxed));
        for number in claims.take_while(|&number| number < self.plan.runs()) {
            let row = self.row(number);
            let is_last = row.is_err();
            // Nobody listens once the sweep has stopped.
            if events.send((number, row)).is_err() || is_last {
                return;
            }
        }
    }

    fn row(&self, number: usize) -> Result<Row, Abort> {
        let report = run(self.catalog, self.plan.experiment(self.catalog, number)?, &self.environment)?;
        Ok(Row::of(&report, self.plan.command(number)?))
    }

    fn stop(&self) {
        self.next.store(self.plan.runs(), Relaxed);
        self.environment.monitor.cancel();
    }

    fn collect(
        &self,
        events: &Receiver<Event>,
        finished: &mut SweepReport,
        on_progress: &mut dyn FnMut(&SweepReport),
    ) -> Result<(), (Option<usize>, Abort)> {
        let (mut shown, mut is_open, mut ended) = (0, true, Ok(()));
        while is_open && ended.is_ok() {
            let due = Instant::now() + SHOW_EVERY;
            while is_open && let Some(wait) = due.checked_duration_since(Instant::now()) {
                match events.recv_timeout(wait) {
                    Ok((run, Ok(row))) => {
                        tracing::info!(run, status = row.status.name(), "finished");
                        finished.rows.insert(run, row);
                    }
                    Ok((run, Err(abort))) if ended.is_ok() => {
                        self.stop();
                        ended = Err((Some(run), abort));
                    }
                    Err(RecvTimeoutError::Disconnected) => is_open = false,
                    Ok(_) | Err(RecvTimeoutError::Timeout) => {}
                }
            }
            if is_open && finished.rows.len() > shown {
                shown = finished.rows.len();
                on_progress(finished);
            }
        }
        ended
    }
}
