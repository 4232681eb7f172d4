//! A solver's part of a report: its counts, and how other algorithms did beside it.

use std::io::{self, Write};
use std::time::Duration;

use serde::ser::SerializeMap;

use super::fields::Figure;
use super::json::{Named, Object};
use super::summary::{counted, grouped, row};
use super::{Report, Status};
use crate::Value;

/// What one algorithm did.
#[derive(Clone, Debug)]
pub(crate) struct Trial {
    pub algorithm: &'static str,
    /// `None` if it refused the input.
    pub status: Option<Status>,
    pub reason: Option<String>,
    pub objective: Option<Value>,
    pub time: Duration,
    pub operations: Vec<(&'static str, u64)>,
}

impl Trial {
    fn status(&self) -> &'static str {
        self.status.map_or("not-applicable", Status::name)
    }
}

#[derive(Debug)]
pub(crate) struct Solving {
    pub threads: usize,
    /// The one whose answer the report has.
    pub shown: Trial,
    pub comparison: Option<Comparison>,
}

/// Every algorithm on one input.
#[derive(Debug)]
pub(crate) struct Comparison {
    pub objective: &'static str,
    pub trials: Vec<Trial>,
    pub agree: bool,
    /// Whether right answers have one objective. If not, only the statuses were compared.
    pub is_unique: bool,
}

#[derive(serde::Serialize)]
struct Counts<S, O> {
    seconds: S,
    operations: O,
}

#[derive(serde::Serialize)]
struct TrialRow<'a, O> {
    algorithm: &'static str,
    status: &'static str,
    reason: Option<&'a str>,
    objective: Option<Named<'a>>,
    seconds: f64,
    operations: O,
}

impl Solving {
    pub(super) fn serialize<M: SerializeMap>(&self, report: &Report, map: &mut M) -> Result<(), M::Error> {
        let seconds = Object(report.seconds(Duration::ZERO, self.shown.time).into_iter());
        map.serialize_entry(
            "metrics",
            &Counts { seconds, operations: Object(self.shown.operations.iter().copied()) },
        )?;
        let Some(Comparison { trials, agree, .. }) = &self.comparison else { return Ok(()) };
        let rows = trials.iter().map(|trial| TrialRow {
            algorithm: trial.algorithm,
            status: trial.status(),
            reason: trial.reason.as_deref(),
            objective: trial.objective.as_ref().map(|objective| Named(objective, report.names())),
            seconds: trial.time.as_secs_f64(),
            operations: Object(trial.operations.iter().copied()),
        });
        map.serialize_entry("agree", agree)?;
        map.serialize_entry("algorithms", &rows.collect::<Vec<_>>())
    }

    pub(super) fn summarize(&self, report: &Report, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out)?;
        if let Some(comparison) = &self.comparison {
            return comparison.summarize(out);
        }
        let width = self.shown.operations.iter().map(|&(_, count)| grouped(count).len()).max().unwrap_or(0);
        for &(name, count) in self.shown.operations.iter() {
            row(out, &name.replace('_', " "), format!("{:>width$}", grouped(count)))?;
        }
        report.write_seconds(out, Duration::ZERO, self.shown.time)
    }
}

impl Comparison {
    fn summarize(&self, out: &mut dyn Write) -> io::Result<()> {
        let found = |trial: &Trial| {
            trial.objective.as_ref().and_then(Figure::of).map_or_else(|| trial.status().into(), Figure::brief)
        };
        let width = self.trials.iter().map(|trial| found(trial).len()).fold(self.objective.len(), usize::max);
        row(out, "algorithm", format!("{:>width$}  {:>9}  operations", self.objective, "seconds"))?;
        for trial in &self.trials {
            let counts = trial
                .operations
                .iter()
                .map(|&(name, count)| format!("{} {}", name.replace('_', " "), grouped(count)));
            let remark = trial.reason.clone().unwrap_or_else(|| counts.collect::<Vec<_>>().join("; "));
            row(
                out,
                trial.algorithm,
                format!("{:>width$}  {:>9.3}  {remark}", found(trial), trial.time.as_secs_f64()),
            )?;
        }
        let ran = self.trials.iter().filter(|trial| trial.status.is_some()).count();
        let verdict = if self.agree { "yes" } else { "NO" };
        let limit = if self.is_unique {
            String::new()
        } else {
            format!(", in status alone: right answers differ in {}", self.objective)
        };
        row(out, "agreement", format!("{verdict}, among {}{limit}", counted(ran, "algorithm", "algorithms")))
    }
}
