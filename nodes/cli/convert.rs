//! `graphwire convert`: any input, written in another format.

use std::path::PathBuf;

use clap::{ArgMatches, Args, Command};
use graphwire_graph::write::{self, Format};
use graphwire_lab::{Abort, Environment};

use super::exit::watch_for_interrupt;
use super::file::Target;
use super::input::InputArguments;
use super::subcommands::parsed;
use super::terminal;

#[derive(Debug, Args)]
struct ConvertOptions {
    /// dimacs, csv, graphml or dot [default: by the extension of --output]
    #[arg(long, value_name = "FORMAT", required_unless_present = "output")]
    to: Option<Format>,

    /// The file to write, or `-` for standard output
    #[arg(long, value_name = "FILE", default_value = "-")]
    output: PathBuf,

    #[command(flatten)]
    input: InputArguments,
}

pub(super) fn command() -> Command {
    ConvertOptions::augment_args(Command::new("convert"))
        .about("Write a graph as DIMACS, CSV, GraphML or DOT")
}

pub(super) fn convert(matches: &ArgMatches, environment: &Environment) -> Result<(), Abort> {
    let options: ConvertOptions = parsed(matches);
    let format =
        options.to.or_else(|| options.output.extension()?.to_str()?.parse().ok()).ok_or_else(|| {
            let path = options.output.display();
            Abort::usage(format!(
                "the extension of {path} names no format; choose --to dimacs, csv, graphml or dot"
            ))
        })?;
    let target = Target::new(&options.output, &[&options.input.input])?;
    let graph = options.input.into_input().load(environment)?;
    watch_for_interrupt(environment)?;
    let mut warnings = Vec::new();
    target.write(&mut |out| write::to_writer(&graph, format, out).map(|losses| warnings = losses))?;
    warnings.iter().for_each(|warning| terminal::complain("warning", warning));
    Ok(())
}
