//! A shared-memory algorithm, in this process.

mod input;
mod trials;

use std::ffi::OsString;
use std::time::Instant;

use clap::{ArgMatches, Command};
use graphwire_graph::{Graph, InputError};
use input::Load;
use rayon::{ThreadPool, ThreadPoolBuilder};
use trials::Solvable;

use crate::catalog::Description;
use crate::needs::Needs;
use crate::problems::{
    Algorithm, Meter, Problem, bounded, capacitated, generalized, machine_setup, matching, paths, spanning,
    symmetry,
};
use crate::report::{EngineSettings, Graphs, InputSize, Solving, Times};
use crate::{Abort, Answer, Environment, Error, Input, Options, Report, Variant};

const PROBLEMS: &[&dyn Listed] = &[
    &capacitated::MAX_FLOW,
    &capacitated::BLOCKING_FLOW,
    &bounded::MIN_COST_FLOW,
    &bounded::MIN_FLOW,
    &machine_setup::MACHINE_SETUP,
    &generalized::GENERALIZED_FLOW,
    &matching::MATCHING,
    &matching::ASSIGNMENT,
    &paths::DISJOINT_PATHS,
    &paths::DFS,
    &spanning::MST,
    &symmetry::COLOR,
    &symmetry::MIS,
    &symmetry::MAXIMAL_MATCHING,
];

/// The algorithm that stands for every one that applies, side by side.
pub const ALL: &str = "all";

/// A problem on an input. Start from [`new`](Self::new), and set the fields that differ from the defaults.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// The problem's name, as `graphwire list` shows it.
    pub problem: String,
    /// One of its algorithms, or `all` to compare them. The default is its first.
    pub algorithm: Option<String>,
    /// Its own options.
    pub options: Options,
    /// The graph, or for `machine-setup` the table of tasks.
    pub input: Input,
    /// For `machine-setup`: a table of the times between two tasks.
    pub setups: Option<OsString>,
    /// How many threads a parallel algorithm has. The default is the rayon pool that the caller is in.
    pub threads: Option<usize>,
}

impl Instance {
    /// `problem` on `input`, with every option at its default.
    pub fn new(problem: &str, input: impl Into<Input>) -> Self {
        let (problem, input) = (problem.into(), input.into());
        Self { problem, algorithm: None, options: Options::default(), input, setups: None, threads: None }
    }
}

/// Solves a problem with a shared-memory algorithm, and checks the answer.
pub fn solve(instance: Instance, environment: &Environment) -> Result<Report, Abort> {
    let problem = PROBLEMS.iter().find(|problem| problem.name() == instance.problem).ok_or_else(|| {
        let names: Vec<_> = PROBLEMS.iter().map(|problem| problem.name()).collect();
        Abort::usage(format!("there is no problem `{}`; there are {}", instance.problem, names.join(", ")))
    })?;
    if instance.setups.is_some() && !reads_tasks(&instance.problem) {
        return Err(Abort::usage("only machine-setup takes a table of setups"));
    }
    match instance.threads {
        Some(threads) => thread_pool(ThreadPoolBuilder::new().num_threads(threads))?
            .install(|| solve_here(*problem, instance, environment)),
        None => solve_here(*problem, instance, environment),
    }
}

/// Starts a pool.
pub fn thread_pool(builder: ThreadPoolBuilder) -> Result<ThreadPool, Abort> {
    builder.build().map_err(|error| Abort::Failed(format!("cannot start the threads: {error}")))
}

/// Every problem.
pub fn problems() -> Vec<Description> {
    PROBLEMS.iter().map(|problem| problem.describe()).collect()
}

/// Whether a problem's input is a table of tasks, and no graph.
pub fn reads_tasks(problem: &str) -> bool {
    problem == machine_setup::MACHINE_SETUP.name
}

/// A problem with the type of its input erased.
trait Listed: Sync {
    fn name(&self) -> &'static str;

    fn describe(&self) -> Description;

    fn parts(&self) -> Parts;

    fn load(
        &self,
        instance: Instance,
        options: &ArgMatches,
        needs: Needs,
        environment: &Environment,
    ) -> Result<(Box<dyn Loaded>, InputSize), InputError>;
}

impl<I: Load> Listed for Problem<I> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn describe(&self) -> Description {
        let variants = self
            .algorithms
            .iter()
            .filter_map(|algorithm| Variant::algorithm(algorithm.name, algorithm.about));
        let options = I::OPTIONS(Command::new(self.name));
        let options = options.get_arguments().map(|option| option.clone().help_heading("Problem")).collect();
        Description { name: self.name, about: self.about, variants: variants.collect(), options }
    }

    fn parts(&self) -> Parts {
        Parts {
            objective: self.objective,
            is_unique: self.is_unique,
            only_for: I::ONLY_FOR,
            options: I::OPTIONS,
        }
    }

    fn load(
        &self,
        instance: Instance,
        options: &ArgMatches,
        needs: Needs,
        environment: &Environment,
    ) -> Result<(Box<dyn Loaded>, InputSize), InputError> {
        let (input, size) = I::load(instance, options, needs, environment)?;
        Ok((Box::new((self.algorithms, input)), size))
    }
}

/// What a [`Problem`] and the type of its input say, beyond their description.
struct Parts {
    objective: &'static str,
    is_unique: bool,
    only_for: &'static [(&'static str, &'static str)],
    options: fn(Command) -> Command,
}

/// A problem's algorithms, and an input for them.
trait Loaded {
    fn solve(&self, algorithm: usize, meter: &mut Meter) -> Result<Answer, Error>;

    fn into_graph(self: Box<Self>) -> Graph;
}

impl<I: Load> Loaded for (&'static [Algorithm<I>], I) {
    fn solve(&self, algorithm: usize, meter: &mut Meter) -> Result<Answer, Error> {
        (self.0[algorithm].solve)(&self.1, meter)
    }

    fn into_graph(self: Box<Self>) -> Graph {
        self.1.into_graph()
    }
}

fn solve_here(listed: &dyn Listed, instance: Instance, environment: &Environment) -> Result<Report, Abort> {
    let (problem, Parts { objective, is_unique, only_for, options }) = (listed.describe(), listed.parts());
    let (name, chosen) = choose(&problem, &instance, only_for)?;
    let parsed = instance.options.parse(options(Command::new(problem.name)))?;
    let mut arguments = parsed.arguments(&[])?;
    arguments.words.insert(0, format!("--algorithm={name}"));

    let began = Instant::now();
    let needs = Needs::of(problem.name, true).given(&arguments.words);
    let (input, size) = listed.load(instance, &parsed.matches, needs, environment)?;
    let load = began.elapsed();
    let algorithms: &Vec<_> = &problem.variants.iter().map(|variant| variant.name).collect();
    let solvable = Solvable { algorithms, objective, is_unique, solve: &|at, meter| input.solve(at, meter) };
    let (attempt, comparison) = match chosen {
        Some(at) => (trials::attempt(&solvable, at), None),
        None => trials::compare(&solvable),
    };

    let graph = input.into_graph();
    let left_out = size.vertices - graph.vertex_count();
    let note = (left_out > 0).then(|| format!("isolated vertices left out and not counted in n: {left_out}"));
    Ok(Report {
        protocol: problem.name,
        layer: problem.name,
        variant: Variant::algorithm(attempt.trial.algorithm, ""),
        budget: None,
        arguments: arguments.into(),
        engine: EngineSettings::default(),
        graphs: Graphs::Lone(graph.into()),
        notes: Vec::from_iter(note),
        outcome: attempt.outcome.map_err(|refusal| refusal.within(&size.name))?,
        input: size,
        cause: None,
        metrics: None,
        solving: Some(Solving { threads: rayon::current_num_threads(), shown: attempt.trial, comparison }),
        recording: None,
        times: Times { load, ..attempt.times },
    })
}

/// The algorithm's name and position, or no position for [`ALL`].
fn choose(
    problem: &Description,
    instance: &Instance,
    only_for: &[(&str, &str)],
) -> Result<(&'static str, Option<usize>), Abort> {
    let names: Vec<_> = problem.variants.iter().map(|variant| variant.name).chain([ALL]).collect();
    let name = instance.algorithm.as_deref().unwrap_or(names[0]);
    let at = names.iter().position(|&other| other == name).ok_or_else(|| {
        Abort::usage(format!("{} has no algorithm `{name}`; it has {}", problem.name, names.join(", ")))
    })?;
    for &(option, algorithm) in only_for {
        if instance.options.given.iter().any(|given| given.name == option)
            && ![algorithm, ALL].contains(&name)
        {
            return Err(Abort::usage(format!("--{option} goes only with --algorithm {algorithm}")));
        }
    }
    Ok((names[at], (name != ALL).then_some(at)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_problem_on_a_graph_has_its_needs_listed() {
        for name in PROBLEMS.iter().map(|problem| problem.name()).filter(|name| !reads_tasks(name)) {
            assert!(!Needs::of(name, true).reads("root"), "{name}");
        }
    }
}
