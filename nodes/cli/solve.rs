//! `graphwire solve`.

use std::ffi::OsString;

use clap::builder::PossibleValue;
use clap::{Arg, ArgMatches, Args, Command};
use graphwire_graph::read::DecimalMark;
use graphwire_lab::support::{self, ALL, Description, capture, decimal_mark, delimiter, reads_tasks};
use graphwire_lab::{Abort, Environment, Input, Instance};

use super::exit::watch_for_interrupt;
use super::input::InputArguments;
use super::output::ReportOptions;
use super::subcommands::{self, chosen, parsed};

#[derive(Debug, Args)]
struct SolveOptions {
    /// How many threads a parallel algorithm has [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    #[command(flatten)]
    report: ReportOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Input")]
struct TaskArguments {
    /// A table with the columns task, start, end and perhaps setup, or `-` for standard input
    #[arg(help_heading = None)]
    input: OsString,

    /// A table with the columns from, to and setup: the time between two tasks, in place of the second's own
    #[arg(long, value_name = "FILE")]
    setups: Option<OsString>,

    /// The text encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252, as found]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,

    /// The character between fields, or `tab`
    #[arg(long, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<u8>,

    /// What comes before a number's fraction
    #[arg(long, value_name = "MARK", value_parser = decimal_mark())]
    decimal: Option<DecimalMark>,
}

pub(super) fn command() -> Command {
    let subcommand = |Description { name, about, variants, options, .. }| {
        if !subcommands::is_needed(name) {
            return Command::new(name).about(about);
        }
        let choices = variants
            .iter()
            .map(|choice| choice.parts())
            .map(|[_, name, about]| PossibleValue::new(name).help(about));
        let all = PossibleValue::new(ALL).help("every one that applies, side by side");
        let algorithm =
            Arg::new("algorithm").long("algorithm").value_name("NAME").default_value(variants[0].parts()[1]);
        let command =
            Command::new(name).arg(algorithm.value_parser(choices.chain([all]).collect::<Vec<_>>()));
        let command = SolveOptions::augment_args(command).mut_arg("detail", |detail| detail.hide(true));
        let input =
            if reads_tasks(name) { TaskArguments::augment_args } else { InputArguments::augment_args };
        capture::combine(command, &options, &input).about(about).long_about(None)
    };
    let solve = Command::new("solve").about("Solve a problem with a shared-memory algorithm");
    subcommands::choice(
        solve.subcommands(support::problems().into_iter().map(subcommand)),
        "PROBLEM",
        "Problems",
    )
}

pub(super) fn solve(matches: &ArgMatches, environment: &Environment) -> Result<u8, Abort> {
    let (problem, matches) = chosen(matches);
    let SolveOptions { threads, report } = parsed(matches);
    let (file, mut instance);
    if reads_tasks(problem) {
        let tasks: TaskArguments = parsed(matches);
        let mut input = Input::from(tasks.input.clone());
        (input.options.encoding, input.options.delimiter, input.options.decimal) =
            (tasks.encoding, tasks.delimiter, tasks.decimal);
        (file, instance) = (tasks.input, Instance::new(problem, input));
        instance.setups = tasks.setups;
    } else {
        let input: InputArguments = parsed(matches);
        (file, instance) = (input.input.clone(), Instance::new(problem, input.into_input()));
    }
    (instance.algorithm, instance.options) =
        (matches.get_one("algorithm").cloned(), capture::captured(matches));
    let output = report.output(&[&file, instance.setups.as_ref().unwrap_or(&file)])?;
    watch_for_interrupt(environment)?;

    // Only a program can give its own thread to a pool, since that lasts for good.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from));
    let _pool = support::thread_pool(pool.use_current_thread())?;
    output.deliver(&graphwire_lab::solve(instance, environment)?)
}
