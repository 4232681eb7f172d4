//! `graphwire wait-free`.

use clap::{ArgMatches, Args, Command};
use graphwire_lab::wait_free::{WaitFreeOptions, share};
use graphwire_lab::{Abort, Environment};

use super::exit::{self, watch_for_interrupt};
use super::subcommands::parsed;
use super::terminal::{complain, print};

#[derive(Debug, Args)]
struct Options {
    #[command(flatten)]
    sharing: WaitFreeOptions,

    /// Print the JSON report in place of the summary
    #[arg(long)]
    json: bool,
}

pub(super) fn command() -> Command {
    Options::augment_args(Command::new("wait-free"))
        .about("Share a wait-free queue and counter among threads, and stall some in mid-operation")
        .allow_negative_numbers(true)
}

pub(super) fn wait_free(matches: &ArgMatches, environment: &Environment) -> Result<u8, Abort> {
    let Options { sharing, json } = parsed(matches);
    watch_for_interrupt(environment)?;
    let findings = share(&sharing)?;
    print(&mut |out| if json { findings.write_json(out) } else { findings.write_summary(out) })?;
    findings.reason().into_iter().for_each(|reason| complain("error", reason));
    Ok(exit::code(findings.status()))
}
