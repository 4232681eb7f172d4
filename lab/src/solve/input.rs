//! The inputs of problems, and how each kind is loaded.

use clap::{ArgMatches, Args, Command, FromArgMatches};
use graphwire_graph::{Graph, InputError, VertexId, read};

use super::Instance;
use crate::catalog::trim;
use crate::options::misuse;
use crate::problems::bounded::MinFlowOptions;
use crate::problems::machine_setup::Timetable;
use crate::problems::{ProblemOptions, WithOptions};
use crate::report::InputSize;
use crate::{Environment, Input};

pub(super) trait Load: Sized + Sync + 'static {
    /// Pairs of an option and the only algorithm that it goes with.
    const ONLY_FOR: &[(&str, &str)] = &[];

    /// Adds the options that are the problem's own.
    const OPTIONS: fn(Command) -> Command = |command| command;

    /// `options` are the problem's own.
    fn load(
        instance: Instance,
        options: &ArgMatches,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError>;

    /// What the answer's vertices and edges are those of.
    fn into_graph(self) -> Graph;
}

impl Load for Graph {
    fn load(
        instance: Instance,
        _: &ArgMatches,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError> {
        load_graph(instance.input, environment, &|_| Ok(Some(Vec::new())))
    }

    fn into_graph(self) -> Graph {
        self
    }
}

/// Gives the isolated vertices to keep, or `None` for all.
type Named<'a> = dyn Fn(&Graph) -> Result<Option<Vec<VertexId>>, InputError> + 'a;

fn load_graph(
    input: Input,
    environment: &Environment,
    named: &Named<'_>,
) -> Result<(Graph, InputSize), InputError> {
    let (name, mut graph) = (input.name(), input.load(environment)?);
    let size = InputSize::of(name, &graph)?;
    if let Some(mut named) = named(&graph).map_err(|error| error.within(&size.name))? {
        named.push(VertexId::new(0));
        trim(&mut graph, &mut named);
    }
    Ok((graph, size))
}

impl<O: ProblemOptions> Load for WithOptions<O> {
    const ONLY_FOR: &[(&str, &str)] = O::ONLY_FOR;
    const OPTIONS: fn(Command) -> Command = O::augment_args;

    fn load(
        instance: Instance,
        options: &ArgMatches,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError> {
        let (mut options, mut input) = (O::from_arg_matches(options).map_err(misuse)?, instance.input);
        options.read_input_options(&input.options)?;
        input.options.bipartite |= O::IS_BIPARTITE;
        let (graph, size) =
            load_graph(input, environment, &|graph| O::TRIMS.then(|| options.named(graph)).transpose())?;
        Ok((Self { graph, options }, size))
    }

    fn into_graph(self) -> Graph {
        self.graph
    }
}

impl Load for Timetable {
    const OPTIONS: fn(Command) -> Command = MinFlowOptions::augment_args;

    fn load(
        instance: Instance,
        options: &ArgMatches,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError> {
        let options = MinFlowOptions::from_arg_matches(options).map_err(misuse)?;
        let Instance { input, setups, .. } = instance;
        let table = input
            .location()
            .ok_or_else(|| InputError::new("tasks come from a table, and not from a graph"))?;
        let loaded = read::load_tasks(table, setups.as_deref(), &input.options.for_reader())?;
        loaded.warnings.iter().for_each(|warning| environment.warn(warning));
        let size = InputSize::of(input.name(), &loaded.tasks.graph)?;
        Ok((Self { tasks: loaded.tasks, options }, size))
    }

    fn into_graph(self) -> Graph {
        self.tasks.graph
    }
}
