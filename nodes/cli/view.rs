//! `graphwire view`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{ArgMatches, Args, Command};
use graphwire_lab::{Abort, Catalog, Environment, Trace, ViewFormat};

use super::exit::watch_for_interrupt;
use super::file::Target;
use super::subcommands::parsed;
use super::terminal::{complain, with_progress};

#[derive(Debug, Args)]
struct ViewOptions {
    /// A file that --trace wrote
    #[arg(value_name = "TRACE")]
    input: OsString,

    /// The file to write, or `-` for standard output
    #[arg(long, value_name = "FILE")]
    output: PathBuf,

    /// What to write [default: html for a FILE that ends in .html, perfetto for .json]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<ViewFormat>,
}

pub(super) fn command() -> Command {
    ViewOptions::augment_args(Command::new("view"))
        .about("Turn a recorded run into a web page, or into JSON for Perfetto")
}

pub(super) fn view(catalog: &Catalog, matches: &ArgMatches, environment: &Environment) -> Result<(), Abort> {
    let ViewOptions { input, output, to } = parsed(matches);
    let format = to.map_or_else(|| format_of(&output), Ok)?;
    let target = Target::new(&output, &[&input])?;
    watch_for_interrupt(environment)?;
    let view = with_progress(environment, || {
        graphwire_lab::view(catalog, Trace::open(&input)?, format, environment)
    })?;
    target.write(&mut |out| view.write(out))?;
    view.left_out().iter().for_each(|what| complain("warning", format!("left out: {what}")));
    Ok(())
}

fn format_of(path: &Path) -> Result<ViewFormat, Abort> {
    match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
        Some("html" | "htm") => Ok(ViewFormat::Html),
        Some("json") => Ok(ViewFormat::Perfetto),
        _ => Err(Abort::usage(format!(
            "the extension of {} names no format; choose --to html or perfetto",
            path.display()
        ))),
    }
}
