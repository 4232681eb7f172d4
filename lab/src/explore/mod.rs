//! Putting schedule after schedule through the checker, and keeping one that fails.

mod report;
mod steps;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use clap::{Args, value_parser};
use graphwire_runtime::{Engine, Explorer, Flaw, Recorder, Runner, Schedule};
pub use report::SearchReport;
use report::{Failed, Search};

use crate::report::{EngineSettings, Status};
use crate::setup::{Choice, Setup};
use crate::{Abort, Catalog, Environment, Experiment, Trace};

/// The limits of a search.
#[derive(Clone, Copy, Debug, Args)]
#[non_exhaustive]
pub struct SearchOptions {
    /// Check at most this many different schedules
    #[arg(long, value_name = "N", default_value_t = Explorer::SCHEDULES, value_parser = value_parser!(u64).range(1..))]
    pub max_schedules: u64,

    /// Cut a schedule short after this many deliveries and wake-ups
    #[arg(long, value_name = "N", default_value_t = Explorer::STEPS, value_parser = value_parser!(u64).range(1..))]
    pub max_steps: u64,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self { max_schedules: Explorer::SCHEDULES, max_steps: Explorer::STEPS }
    }
}

/// Searches an experiment's schedules for one that fails, and shrinks that. The search stands in for the engine,
/// so the experiment must choose none.
pub fn explore(
    catalog: &Catalog,
    experiment: Experiment,
    SearchOptions { max_schedules, max_steps }: SearchOptions,
    environment: &Environment,
) -> Result<SearchReport, Abort> {
    if experiment.input.options.latency.is_some() {
        return Err(Abort::usage("--latency does not go with explore, where a message may take any time"));
    }
    if experiment.engine != Default::default() {
        return Err(Abort::usage("a search chooses every step itself, so it takes no option of an engine"));
    }
    let setup = &Setup::new(Choice::new(catalog, &experiment)?, experiment.input, environment)?;
    let runner = Runner::new(Engine::Sim(Schedule::Sync)).monitor(environment.monitor.clone());

    let (began, mut outcomes, mut notes) = (Instant::now(), BTreeSet::new(), Vec::new());
    let explorer =
        Explorer::default().max_schedules(max_schedules).max_steps(max_steps).seed(setup.site.seed);
    let exploration = explorer.explore_with::<Abort>(|director| {
        let report = setup.run(&runner, settings(setup), Some(director))?;
        let status = report.status();
        notes = report.notes;
        Ok(match (report.outcome, report.cause) {
            (Err((Status::Failed, reason)), None) => Some(Flaw::Wrong(reason)),
            (Err((Status::Failed | Status::Stalled, _)), cause) => cause.map(Flaw::Failed),
            _ => {
                outcomes.insert(status.name());
                None
            }
        })
    })?;
    let search = Search {
        schedules: exploration.schedules,
        complete: exploration.complete,
        cut_short: exploration.cut_short,
        max_schedules,
        max_steps,
        outcomes,
        failure: None,
    };
    let mut found = SearchReport::new(setup, notes, search, began.elapsed());

    if let Some(counterexample) = exploration.counterexample {
        let recorder = Recorder::default();
        let (mut report, lines) = steps::describe(setup, &runner.record(recorder.clone()), &counterexample)?;
        report.recording = recorder.take().map(Arc::new);
        let failure = Failed::new(&counterexample, lines, Trace::of(&report));
        found.fail(report.outcome.err(), &counterexample.flaw, failure);
    }
    Ok(found)
}

fn settings(setup: &Setup<'_>) -> EngineSettings {
    EngineSettings::directed("explored", setup.site.seed)
}
