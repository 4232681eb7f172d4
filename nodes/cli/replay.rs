//! `graphwire replay`.

use std::ffi::OsString;

use clap::{ArgMatches, Args, Command};
use graphwire_lab::{Abort, Catalog, Environment, Trace};

use super::exit::watch_for_interrupt;
use super::output::ReportOptions;
use super::subcommands::parsed;
use super::terminal::with_progress;

#[derive(Debug, Args)]
struct ReplayOptions {
    /// A file that --trace wrote
    #[arg(value_name = "TRACE")]
    input: OsString,

    #[command(flatten)]
    report: ReportOptions,
}

pub(super) fn command() -> Command {
    ReplayOptions::augment_args(Command::new("replay"))
        .about("Repeat a recorded run in the simulator")
        .long_about(None)
}

pub(super) fn replay(
    catalog: &Catalog,
    matches: &ArgMatches,
    environment: &Environment,
) -> Result<u8, Abort> {
    let ReplayOptions { input, report } = parsed(matches);
    let output = report.output(&[&input])?;
    watch_for_interrupt(environment)?;
    output.deliver(&with_progress(environment, || {
        let mut trace = Trace::open(&input)?;
        trace.is_detailed = report.detail;
        graphwire_lab::replay(catalog, trace, environment)
    })?)
}
