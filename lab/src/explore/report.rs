//! What a search found, as JSON and as a summary.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::time::Duration;

use graphwire_runtime::{Counterexample, Flaw};
use serde::{Serialize, Serializer};

use super::settings;
use super::steps::Line;
use crate::Trace;
use crate::report::json::{Pairs, SCHEMA, write_line};
use crate::report::summary::{counted, grouped, row};
use crate::report::{EngineSettings, InputSize, Status};
use crate::setup::Setup;

/// What a search found.
#[derive(Debug, Serialize)]
pub struct SearchReport {
    schema: u32,
    #[serde(serialize_with = "by_name")]
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    protocol: &'static str,
    /// Under the name of the option that chooses it.
    #[serde(flatten)]
    variant: Pairs<'static, &'static str>,
    arguments: Vec<String>,
    engine: EngineSettings,
    input: InputSize,
    notes: Vec<String>,
    result: Search,
    seconds: f64,
}

#[derive(Debug, Serialize)]
pub(super) struct Search {
    pub schedules: u64,
    pub complete: bool,
    pub cut_short: u64,
    pub max_schedules: u64,
    pub max_steps: u64,
    /// The statuses that sound schedules ended with.
    pub outcomes: BTreeSet<&'static str>,
    pub failure: Option<Failed>,
}

#[derive(Debug, Serialize)]
pub(super) struct Failed {
    steps: usize,
    departures: usize,
    schedule: Vec<Line>,
    trace: Option<String>,
    replay: Option<String>,
    #[serde(skip)]
    recorded: Option<Trace>,
}

impl Failed {
    pub fn new(counterexample: &Counterexample, schedule: Vec<Line>, recorded: Option<Trace>) -> Self {
        let steps = counterexample.recording.strands.iter().flatten().count();
        Self { steps, departures: counterexample.departures, schedule, trace: None, replay: None, recorded }
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let order = match self.departures {
            0 => "in the order of synchronous rounds".into(),
            count => format!("with {} from synchronous rounds", counted(count, "departure", "departures")),
        };
        row(out, "shrunk to", format!("{}, {order}", counted(self.steps, "step", "steps")))?;
        for Line { step, text, late } in &self.schedule {
            row(out, &format!("  step {step}"), format!("{text}{}", if *late { "  <- late" } else { "" }))?;
        }
        if let Some((trace, replay)) = self.trace.as_ref().zip(self.replay.as_ref()) {
            row(out, "trace", trace)?;
            row(out, "repeat it with", replay)?;
        }
        Ok(())
    }
}

impl SearchReport {
    pub(super) fn new(setup: &Setup<'_>, notes: Vec<String>, result: Search, time: Duration) -> Self {
        Self {
            schema: SCHEMA,
            status: Status::Ok,
            reason: None,
            protocol: setup.listing.name,
            variant: Pairs(
                setup.listing.variant.iter().map(|variant| (variant.option, variant.name)).collect(),
            ),
            arguments: setup.arguments.words.clone(),
            engine: settings(setup),
            input: setup.input.clone(),
            notes,
            result,
            seconds: time.as_secs_f64(),
        }
    }

    /// Adds a failure, with how its replay ended.
    pub(super) fn fail(&mut self, replayed: Option<(Status, String)>, flaw: &Flaw, failure: Failed) {
        let (status, reason) = replayed.filter(|(status, _)| status.is_failure()).unwrap_or_else(|| {
            (
                Status::Failed,
                format!("{flaw}; a replay passes, so the protocol or its checker is not deterministic"),
            )
        });
        (self.status, self.reason, self.result.failure) = (status, Some(reason), Some(failure));
    }

    /// [`Status::Ok`], or how the failing schedule ends.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Why the failing schedule fails, if there is one.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// How many different schedules were checked.
    pub fn schedules(&self) -> u64 {
        self.result.schedules
    }

    /// Whether those are all that there are, and none failed.
    pub fn is_complete(&self) -> bool {
        self.result.complete
    }

    /// The failing schedule, after shrinking.
    pub fn trace(&self) -> Option<&Trace> {
        self.result.failure.as_ref()?.recorded.as_ref()
    }

    /// Lets the report say where the trace is, and which command replays it.
    #[doc(hidden)]
    pub fn saved_as(&mut self, path: String, command: String) {
        if let Some(failure) = &mut self.result.failure {
            (failure.trace, failure.replay) = (Some(path), Some(command));
        }
    }

    /// Writes it for a program.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        write_line(self, out)
    }

    /// Writes it for a person.
    pub fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self { input, result, .. } = self;
        let variant: String = self.variant.0.iter().map(|(_, name)| format!(" ({name})")).collect();
        row(out, "protocol", format!("{}{variant}", self.protocol))?;
        let sizes = [counted(input.vertices, "vertex", "vertices"), counted(input.edges, "edge", "edges")];
        row(out, "input", format!("{}: {}", input.name, sizes.join(", ")))?;
        self.notes.iter().try_for_each(|note| row(out, "note", note))?;

        writeln!(out)?;
        row(out, "schedules", grouped(result.schedules))?;
        row(out, "search", result.extent())?;
        if result.outcomes.iter().any(|&outcome| outcome != Status::Ok.name()) {
            row(out, "sound outcomes", Vec::from_iter(result.outcomes.iter().copied()).join(", "))?;
        }
        row(out, "seconds", format!("{:.3}", self.seconds))?;
        let Some((reason, failure)) = self.reason.as_ref().zip(result.failure.as_ref()) else {
            return Ok(());
        };
        writeln!(out)?;
        row(out, self.status.name(), reason)?;
        failure.write_summary(out)
    }
}

impl Search {
    fn extent(&self) -> String {
        let why = match self {
            Self { complete: true, .. } => return "complete: every schedule passes".into(),
            Self { failure: Some(_), .. } => return "stopped at the first failure".into(),
            Self { cut_short: 1.., .. } => {
                format!("{} more had not ended at --max-steps {}", grouped(self.cut_short), self.max_steps)
            }
            _ if self.schedules == self.max_schedules => "there are more than --max-schedules".into(),
            _ => "the schedules are too long to enumerate, or the protocol is not deterministic".into(),
        };
        format!("incomplete: none of these fails, but {why}")
    }
}

fn by_name<S: Serializer>(status: &Status, serializer: S) -> Result<S::Ok, S::Error> {
    status.name().serialize(serializer)
}
