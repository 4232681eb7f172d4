//! Where a report goes: the summary or JSON on standard output, and the answer in a file.

use std::ffi::OsStr;
use std::path::PathBuf;

use clap::ValueEnum;
use graphwire_lab::{Abort, Report, Status, Trace};

use super::exit;
use super::file::Target;
use super::terminal::{complain, print};

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Form {
    Csv,
    Json,
    #[value(alias = "gv")]
    Dot,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct ReportOptions {
    /// Print the JSON report in place of the summary
    #[arg(long)]
    json: bool,

    /// Put the load of every vertex and link, and the messages of every round, in the report
    #[arg(long)]
    pub detail: bool,

    /// Write the answer to a file: a table (.csv), the report (.json) or a drawing (.dot)
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format of --output [default: by its extension]
    #[arg(long, value_name = "FORMAT", requires = "output", ignore_case = true)]
    to: Option<Form>,
}

impl ReportOptions {
    /// Call it before the work starts, so that a refusal wastes none. No file may replace one of the `inputs`.
    pub fn output(&self, inputs: &[&OsStr]) -> Result<Output, Abort> {
        let Some(path) = &self.output else { return Ok(Output { json: self.json, file: None }) };
        let form =
            self.to.or_else(|| Form::from_str(path.extension()?.to_str()?, true).ok()).ok_or_else(|| {
                Abort::usage(format!(
                    "the extension of {} is none of .csv, .json and .dot; choose one, or give --to",
                    path.display()
                ))
            })?;
        Ok(Output { json: self.json, file: Some((form, Target::new(path, inputs)?)) })
    }
}

pub(super) struct Output {
    json: bool,
    file: Option<(Form, Target)>,
}

impl Output {
    /// Prints and saves a report, and returns the exit code.
    pub fn deliver(&self, report: &Report) -> Result<u8, Abort> {
        // A file that cannot be written is no reason to lose the report too.
        let saved = self.file.as_ref().map_or(Ok(()), |(form, target)| save_answer(*form, target, report));
        let (status, reason) = (report.status(), report.reason().unwrap_or_default());
        if self.json {
            print(&mut |out| report.write_json(out))?;
        } else if !self.file.as_ref().is_some_and(|(_, target)| target.is_standard_output()) {
            print(&mut |out| report.write_summary(out))?;
        } else if status != Status::Ok && !status.is_failure() {
            complain("warning", reason);
        }
        if status.is_failure() {
            complain("error", reason);
        }
        for quantity in report.broken_bounds() {
            complain("warning", format_args!("the answer is right, but the bound on {quantity} is broken"));
        }
        saved.map(|()| exit::code(status))
    }
}

/// As JSON it is the report, answer or not.
fn save_answer(form: Form, target: &Target, report: &Report) -> Result<(), Abort> {
    match (form, report.status()) {
        (Form::Json, _) => target.write(&mut |out| report.write_json(out)),
        (Form::Csv, Status::Ok) => target.write(&mut |out| report.write_table(out)),
        (Form::Dot, Status::Ok) => target.write(&mut |out| report.write_drawing(out)),
        _ => {
            complain("warning", format_args!("there is no answer, so {} is not written", target.name()));
            Ok(())
        }
    }
}

pub(super) fn save_trace(target: &Target, trace: Option<&Trace>) -> Result<(), Abort> {
    let Some(trace) = trace else {
        complain("warning", "there are no steps to record, or some were lost, so no trace is written");
        return Ok(());
    };
    target.write(&mut |out| trace.write(out))
}
