//! `graphwire explore`.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Command};
use graphwire_lab::support::quoted;
use graphwire_lab::{Abort, Catalog, Environment, ProtocolOptions, SearchOptions};

use super::exit::{self, watch_for_interrupt};
use super::file::Target;
use super::input::InputArguments;
use super::output::save_trace;
use super::subcommands::{self, chosen, parsed};
use super::terminal::{complain, print, with_progress};

#[derive(Debug, Args)]
struct ExploreOptions {
    #[command(flatten)]
    search: SearchOptions,

    /// Where to save a failing schedule [default: PROTOCOL.trace, numbered if that exists]
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Print the JSON report in place of the summary
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: InputArguments,
}

pub(super) fn command(catalog: &Catalog) -> Command {
    let explore = Command::new("explore").about("Search the schedules of a protocol for one that fails");
    let builtin = |command| {
        ExploreOptions::augment_args(ProtocolOptions::augment_args(command).next_help_heading(None))
    };
    subcommands::of_protocols(explore, catalog, builtin, |command| {
        command.mut_arg("latency", |option| option.hide(true))
    })
}

pub(super) fn explore(
    catalog: &Catalog,
    matches: &ArgMatches,
    environment: &Environment,
) -> Result<u8, Abort> {
    let (protocol, matches) = chosen(matches);
    let ExploreOptions { search, trace, json, input } = parsed(matches);
    let target = |path: &Path| Target::new(path, &[&input.input]);
    if trace.as_deref().map(target).transpose()?.is_some_and(|target| target.is_standard_output()) {
        return Err(Abort::usage("the report goes to standard output, so --trace needs a file"));
    }
    watch_for_interrupt(environment)?;
    let experiment = subcommands::experiment(protocol, matches);
    let mut report =
        with_progress(environment, || graphwire_lab::explore(catalog, experiment, search, environment))?;

    // A trace that cannot be written is no reason to lose the report too.
    let mut saved = Ok(());
    if report.status().is_failure() {
        let path = trace.unwrap_or_else(|| unused_name(protocol));
        saved = target(&path)
            .and_then(|target| save_trace(&target, report.trace()))
            .map_err(|abort| Abort::Failed(abort.to_string()));
        if saved.is_ok() && report.trace().is_some() {
            report.saved_as(path.display().to_string(), replay_command(&path.to_string_lossy()));
        }
    }
    print(&mut |out| if json { report.write_json(out) } else { report.write_summary(out) })?;
    if let Some(reason) = report.reason() {
        complain("error", reason);
    } else if report.schedules() == 0 {
        complain("warning", "no schedule ended within --max-steps, so nothing was checked");
    }
    saved.map(|()| exit::code(report.status()))
}

/// A name in the current folder that nothing has yet.
fn unused_name(protocol: &str) -> PathBuf {
    let (mut name, mut number) = (format!("{protocol}.trace"), 1);
    while Path::new(&name).symlink_metadata().is_ok() {
        number += 1;
        name = format!("{protocol}-{number}.trace");
    }
    name.into()
}

fn replay_command(trace: &str) -> String {
    let program = std::env::args_os().next().unwrap_or_else(|| "graphwire".into());
    let guard = if trace.starts_with('-') { "-- " } else { "" };
    format!("{} replay {guard}{}", quoted(&program.to_string_lossy()), quoted(trace))
}
