//! Tables of tasks, and of the setup times between them.

use std::ffi::OsStr;

use super::numbers::Marks;
use super::sheet::{Sheet, Wanted};
use super::times;
use crate::error::quoted;
use crate::read::builder::Builder;
use crate::read::options::Options;
use crate::read::text::origin;
use crate::{InputError, Task, Tasks};

const SETUP: &[&str] = &["setup", "setuptime", "changeover", "changeovertime"];

const TASKS: [Wanted; 4] = [
    Wanted {
        headings: &["task", "taskname", "taskid", "job", "jobname", "jobid", "name", "id", "trip", "flight"],
        is_needed: false,
    },
    Wanted {
        headings: &["start", "starttime", "starts", "begin", "begins", "departure", "from"],
        is_needed: true,
    },
    Wanted {
        headings: &["end", "endtime", "ends", "finish", "finishtime", "stop", "until", "arrival", "to"],
        is_needed: true,
    },
    Wanted { headings: SETUP, is_needed: false },
];

const PAIRS: [Wanted; 3] = [
    Wanted { headings: &["from", "first", "source"], is_needed: true },
    Wanted { headings: &["to", "second", "next", "target"], is_needed: true },
    Wanted { headings: &["setup", "setuptime", "changeover", "time", "minutes", "weight"], is_needed: true },
];

/// Tasks, and what their reader has to say about them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LoadedTasks {
    /// What was read.
    pub tasks: Tasks,
    /// Oddities that did not stop the reading, each with the name of its file.
    pub warnings: Vec<String>,
}

/// Loads a table of `task`, `start`, `end` and `setup`, of which the first and last may be missing, and
/// perhaps one of `from`, `to` and `setup`. Of the options, the encoding, delimiter and decimal mark apply.
///
/// Times are all numbers or all clock times. Among clock times, a setup that is a number counts minutes,
/// unless its heading names another unit.
pub fn load_tasks(
    input: &OsStr,
    setups: Option<&OsStr>,
    options: &Options,
) -> Result<LoadedTasks, InputError> {
    let mut warnings = Vec::new();
    let mut warn = |input, builder: &mut Builder<'_>| {
        warnings.extend(builder.warnings.drain(..).map(|warning| format!("{}: {warning}", origin(input))));
    };
    let mut builder = Builder::new(options);
    let (tasks, notation) = read_tasks(input, &mut builder).map_err(|error| error.within(origin(input)))?;
    warn(input, &mut builder);
    let mut tasks = Tasks::numbered(tasks);
    if let Some(setups) = setups {
        read_pairs(setups, notation, &mut builder, &mut tasks)
            .map_err(|error| error.within(origin(setups)))?;
        warn(setups, &mut builder);
    }
    tasks.graph = builder.finish()?;
    Ok(LoadedTasks { tasks, warnings })
}

/// How a table writes its times.
#[derive(Clone, Copy)]
struct Notation {
    by_clock: bool,
    /// The seconds that a number counts where its heading has no unit. `None` if the starts have none either.
    usual: Option<i128>,
    marks: Marks,
}

impl Notation {
    fn number(self, text: &str, unit: Option<i128>) -> Result<i128, String> {
        times::number(text, self.marks, self.usual.map_or(1, |usual| unit.unwrap_or(usual)))
    }

    fn instant(self, what: &str, text: &str, unit: Option<i128>) -> Result<i128, InputError> {
        let time = match (self.by_clock, times::is_clock(text)) {
            _ if text.is_empty() => return Err(InputError::new(format!("the task has no {what}"))),
            (true, true) => times::clock(text),
            (false, false) => self.number(text, unit),
            (true, false) => Err("is no clock time, and the first task's start is one".into()),
            (false, true) => Err("is a clock time, and the first task's start is a number".into()),
        };
        time.map_err(|fault| InputError::new(format!("the {what} {} {fault}", quoted(text))))
    }

    fn setup(self, text: &str, unit: Option<i128>) -> Result<i128, InputError> {
        if times::is_clock(text) {
            return self.instant("setup", text, unit);
        }
        let time = self.number(text, unit);
        time.and_then(|time| if time < 0 { Err("is negative".into()) } else { Ok(time) })
            .map_err(|fault| InputError::new(format!("the setup {} {fault}", quoted(text))))
    }
}

fn read_tasks(input: &OsStr, builder: &mut Builder<'_>) -> Result<(Vec<Task>, Notation), InputError> {
    let sheet = Sheet::read(input, &TASKS, builder)?;
    let (_, [_, first_start, ..]) =
        sheet.rows.first().ok_or_else(|| InputError::new("the table has no task"))?;
    let (by_clock, [_, start_unit, end_unit, setup_unit]) = (times::is_clock(first_start), sheet.units);
    let notation = Notation {
        by_clock,
        usual: if by_clock { Some(60) } else { start_unit },
        marks: sheet.marks(1, builder),
    };
    let mut task = |[name, start, end, setup]: &[String; 4]| {
        let name = if sheet.has[0] { name.clone() } else { (builder.vertex_count() + 1).to_string() };
        if name.is_empty() {
            return Err(InputError::new("the task has no name"));
        }
        if builder.find(&name).is_some() {
            return Err(InputError::new(format!("there is already a task called {}", quoted(name))));
        }
        builder.vertex(&name)?;
        let mut task =
            Task::new(notation.instant("start", start, start_unit)?, notation.instant("end", end, end_unit)?);
        if task.end < task.start {
            let advice = if notation.by_clock { "; 1:30 on the next day is 25:30" } else { "" };
            return Err(InputError::new(format!("the end {end} is before the start {start}{advice}")));
        }
        task.setup = if setup.is_empty() { 0 } else { notation.setup(setup, setup_unit)? };
        Ok(task)
    };
    let tasks = sheet.rows.iter().map(|(line, cells)| task(cells).map_err(|error| error.at_line(*line)));
    Ok((tasks.collect::<Result<_, _>>()?, notation))
}

fn read_pairs(
    input: &OsStr,
    notation: Notation,
    builder: &mut Builder<'_>,
    tasks: &mut Tasks,
) -> Result<(), InputError> {
    let sheet = Sheet::read(input, &PAIRS, builder)?;
    let notation = Notation { marks: sheet.marks(2, builder), ..notation };
    let find = |name: &str| {
        builder.find(name).ok_or_else(|| InputError::new(format!("there is no task {}", quoted(name))))
    };
    let mut pair = |[from, to, setup]: &[String; 3]| {
        let setup = notation.setup(setup, sheet.units[2])?;
        match tasks.setups.insert([find(from)?, find(to)?], setup) {
            Some(before) if before != setup => {
                Err(InputError::new(format!("{} to {} already has another setup", quoted(from), quoted(to))))
            }
            _ => Ok(()),
        }
    };
    sheet.rows.iter().try_for_each(|(line, cells)| pair(cells).map_err(|error| error.at_line(*line)))
}
