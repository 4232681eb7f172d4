//! A failing schedule, step by step.

use std::collections::HashMap;

use graphwire_runtime::{Action, Counterexample, Flight, Replay, Runner, Step, World};
use serde::Serialize;

use super::settings;
use crate::setup::Setup;
use crate::{Abort, Report};

/// A schedule of up to this many steps is told whole. Of a longer one, only some late steps are.
const SHORT: usize = 60;
const MOST_LATE: usize = 10;

/// How many characters of a message are shown.
const MESSAGE: usize = 80;

#[derive(Debug, Serialize)]
pub(super) struct Line {
    /// Counted from 1.
    pub step: usize,
    pub text: String,
    /// Whether it departs from the plain order.
    pub late: bool,
}

/// Replays the schedule, for its report and the steps that are worth showing.
pub(super) fn describe(
    setup: &Setup<'_>,
    runner: &Runner,
    counterexample: &Counterexample,
) -> Result<(Report, Vec<Line>), Abort> {
    let Counterexample { recording, late_steps, .. } = counterexample;
    let is_short = recording.strands.iter().flatten().count() <= SHORT;
    let names = setup.site.graph.names();
    let (mut lines, mut messages, mut at, mut was_announced) = (Vec::new(), HashMap::new(), 0, false);
    let mut observe = |world: &World<'_>, step: Option<&Step>, sent: &[Flight]| {
        for flight in sent {
            let message: String = world.inspect(flight).text.chars().take(MESSAGE).collect();
            let deed = format!("gets {message} from {}", names.of(flight.from));
            messages.insert((flight.to, flight.port, flight.serial), deed);
        }
        let announces = !std::mem::replace(&mut was_announced, world.is_announced()) && was_announced;
        let Some(&Step { vertex, action, .. }) = step else { return };
        let deed = match action {
            Action::Deliver { port, serial, .. } => {
                messages.remove(&(vertex, port, serial)).unwrap_or_default()
            }
            Action::Resume => "resumes".into(),
            _ => "times out".into(),
        };
        let late = late_steps.binary_search(&at).is_ok();
        at += 1;
        if is_short || late && lines.len() < MOST_LATE {
            let claim = if announces { ", and announces termination" } else { "" };
            lines.push(Line { step: at, text: format!("{} {deed}{claim}", names.of(vertex)), late });
        }
    };
    let mut replay = Replay::new(recording).observed(&mut observe);
    let report = setup.run(runner, settings(setup), Some(&mut replay))?;
    Ok((report, lines))
}
