//! What the runs found, as JSON and as a summary.

use std::io::{self, Write};
use std::time::Instant;

use graphwire_graph::check::Wrong;
use graphwire_solvers::wait_free::Limits;
use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Settings;
use super::check::{Tally, check};
use super::objects::Object;
use super::threads::{Run, Stall};
use crate::report::Status;
use crate::report::json::SCHEMA;
use crate::report::summary::{counted, grouped, row};

/// What the runs found.
#[derive(Debug)]
pub struct Findings {
    settings: Settings,
    objects: Vec<Finding>,
}

#[derive(Debug)]
struct Finding {
    object: Object,
    verdict: Result<Tally, Wrong>,
    stalls: Vec<Stall>,
    metrics: Metrics,
    limits: Limits,
}

#[derive(Debug, Serialize)]
struct Metrics {
    operations: u64,
    steps: u64,
    mean_steps: f64,
    most_steps: u64,
    cells: u64,
    most_cells: u64,
    pool: usize,
    sticky_bits: usize,
    helped_allocate: u64,
    helped_append: u64,
    seconds: Seconds,
}

#[derive(Debug, Serialize)]
struct Seconds {
    run: f64,
    verify: f64,
}

/// A row of `bounds` as in other reports, with its object.
#[derive(Serialize)]
struct BoundRow {
    object: &'static str,
    quantity: &'static str,
    measured: u64,
    relation: &'static str,
    bound: u64,
    formula: &'static str,
    holds: bool,
}

#[derive(Serialize)]
struct Json {
    schema: u32,
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(flatten)]
    settings: Settings,
    result: Map<String, Value>,
    metrics: Map<String, Value>,
    bounds: Vec<BoundRow>,
}

impl Findings {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, objects: Vec::new() }
    }

    /// Checks a run, and keeps what is to be said of it.
    pub(super) fn add(&mut self, object: Object, mut run: Run) {
        let began = Instant::now();
        let verdict = check(&mut run.calls);
        let each = |name| run.counts.iter().map(move |counts| counts.get(name));
        let (operations, steps) = (each("applied").sum(), each("steps").sum());
        let metrics = Metrics {
            operations,
            steps,
            mean_steps: steps as f64 / operations as f64,
            most_steps: each("most_steps").fold(0, u64::max),
            cells: run.counts[0].get("cells"),
            most_cells: run.counts[0].get("most_cells"),
            pool: run.limits.pool,
            sticky_bits: run.limits.sticky_bits,
            helped_allocate: each("helped_allocate").sum(),
            helped_append: each("helped_append").sum(),
            seconds: Seconds { run: run.time.as_secs_f64(), verify: began.elapsed().as_secs_f64() },
        };
        self.objects.push(Finding { object, verdict, stalls: run.stalls, metrics, limits: run.limits });
    }

    /// The first flaw.
    pub fn reason(&self) -> Option<String> {
        self.objects.iter().find_map(Finding::flaw)
    }

    /// Failed, if there is a flaw.
    pub fn status(&self) -> Status {
        self.reason().map_or(Status::Ok, |_| Status::Failed)
    }

    /// Writes it for a program.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let by_object = |part: fn(&Finding) -> Option<Value>| {
            self.objects.iter().filter_map(|found| Some((found.object.name().into(), part(found)?))).collect()
        };
        let report = Json {
            schema: SCHEMA,
            status: self.status().name(),
            reason: self.reason(),
            settings: self.settings,
            result: by_object(Finding::result),
            metrics: by_object(|found| Some(json!(found.metrics))),
            bounds: self.objects.iter().flat_map(Finding::bounds).collect(),
        };
        writeln!(out, "{}", serde_json::to_string(&report)?)
    }

    /// Writes it for a person.
    pub fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let Settings { threads, operations, stalled, seed } = self.settings;
        let each = counted(operations as usize, "operation", "operations");
        row(out, "threads", format!("{} running, with {each} each; {stalled} stalled", threads - stalled))?;
        row(out, "seed", seed.to_string())?;
        self.objects.iter().try_for_each(|found| found.write_summary(out))
    }
}

impl Finding {
    fn bounds(&self) -> [BoundRow; 2] {
        let (object, Self { metrics, limits, .. }) = (self.object.name(), self);
        [
            (
                "most_steps",
                metrics.most_steps,
                limits.steps,
                "O(n^4 log n) in one operation, ours; the thesis has none",
            ),
            (
                "most_cells",
                metrics.most_cells,
                limits.cells as u64,
                "5n^2 - n in use at once, ours; theorem 2.6.3 has O(n^2)",
            ),
        ]
        .map(|(quantity, measured, bound, formula)| BoundRow {
            object,
            quantity,
            measured,
            relation: "at-most",
            bound,
            formula,
            holds: measured <= bound,
        })
    }

    fn flaw(&self) -> Option<String> {
        let name = self.object.name();
        if let Err(wrong) = &self.verdict {
            return Some(format!("the {name} is not linearizable: {wrong}"));
        }
        let broken = self.bounds().into_iter().find(|bound| !bound.holds)?;
        Some(format!("the {name} broke its bound on {}", broken.quantity))
    }

    fn result(&self) -> Option<Value> {
        let (Tally { enqueued, dequeued, sum }, stalls) = (self.verdict.as_ref().ok()?, &self.stalls);
        Some(match self.object {
            Object::Queue => json!({"enqueued": enqueued, "dequeued": dequeued, "stalls": stalls}),
            Object::Counter => json!({"value": sum, "stalls": stalls}),
        })
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let metrics = &self.metrics;
        writeln!(out)?;
        row(out, "object", self.object.name())?;
        for Stall { thread, operation, step, stage } in &self.stalls {
            let (step, operation) = (grouped(*step), grouped(*operation));
            row(
                out,
                "stalled",
                format!("thread {thread} at step {step} of its operation {operation}, {stage}"),
            )?;
        }
        match &self.verdict {
            Ok(tally) => {
                row(
                    out,
                    "verified",
                    "linearizable: one order explains every response and respects real time",
                )?;
                let outcome = match self.object {
                    Object::Queue => {
                        format!(
                            "{} enqueued and {} dequeued",
                            grouped(tally.enqueued),
                            grouped(tally.dequeued)
                        )
                    }
                    Object::Counter => format!("a sum of {}", grouped(tally.sum)),
                };
                row(out, "operations", format!("{}, with {outcome}", grouped(metrics.operations)))?;
            }
            Err(wrong) => row(out, Status::Failed.name(), wrong.to_string())?,
        }
        let [allocate, append] = [metrics.helped_allocate, metrics.helped_append].map(grouped);
        row(out, "helped", format!("{allocate} to get a cell, {append} to append one"))?;
        let width = grouped(self.limits.steps).len();
        row(out, "mean steps", format!("{:>width$}", grouped(metrics.mean_steps.round() as u64)))?;
        for BoundRow { quantity, measured, bound, formula, holds, .. } in self.bounds() {
            let (measured, bound, sign) =
                (grouped(measured), grouped(bound), if holds { "<=" } else { "!!" });
            row(
                out,
                &quantity.replace('_', " "),
                format!("{measured:>width$} {sign} {bound:>width$}  {formula}"),
            )?;
        }
        row(
            out,
            "cells at the end",
            format!("{:>width$} of {:>width$}", grouped(metrics.cells), grouped(metrics.pool)),
        )?;
        let sticky_bits = grouped(metrics.sticky_bits);
        row(out, "sticky bits", format!("{sticky_bits:>width$}, which is O(n^2 log n) as in theorem 2.6.3"))?;
        row(out, "seconds", format!("run {:.3}, verify {:.3}", metrics.seconds.run, metrics.seconds.verify))
    }
}
