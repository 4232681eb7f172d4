//! `graphwire info`.

use clap::{ArgMatches, Args, Command};
use graphwire_lab::support::Info;
use graphwire_lab::{Abort, Environment};

use super::input::InputArguments;
use super::subcommands::parsed;
use super::terminal::print;

#[derive(Debug, Args)]
struct InfoOptions {
    /// Print JSON in place of the summary
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: InputArguments,
}

pub(super) fn command() -> Command {
    InfoOptions::augment_args(Command::new("info"))
        .about("Say what was understood of an input")
        .long_about(None)
}

pub(super) fn info(matches: &ArgMatches, environment: &Environment) -> Result<(), Abort> {
    let InfoOptions { json, input } = parsed(matches);
    let info = Info::of(&input.into_input(), environment)?;
    print(&mut |out| if json { info.write_json(out) } else { info.write_summary(out) })
}
