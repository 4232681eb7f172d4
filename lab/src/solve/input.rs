//! The inputs of problems, and how each kind is loaded.

use clap::{ArgMatches, Args, Command, FromArgMatches};
use graphwire_graph::{Graph, InputError, VertexId, read};

use super::Instance;
use crate::catalog::trim;
use crate::needs::Needs;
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
        needs: Needs,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError>;

    /// What the answer's vertices and edges are those of.
    fn into_graph(self) -> Graph;
}

impl Load for Graph {
    fn load(
        instance: Instance,
        _: &ArgMatches,
        needs: Needs,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError> {
        load_graph(instance.input, needs, environment, &|_| Ok(Some(Vec::new())))
    }

    fn into_graph(self) -> Graph {
        self
    }
}

/// Gives the isolated vertices to keep, or `None` for all.
type Named<'a> = dyn Fn(&Graph) -> Result<Option<Vec<VertexId>>, InputError> + 'a;

fn load_graph(
    input: Input,
    needs: Needs,
    environment: &Environment,
    named: &Named<'_>,
) -> Result<(Graph, InputSize), InputError> {
    let (name, options, mut graph) = (input.name(), input.options.clone(), input.load(environment)?);
    needs.warn_of_idle(&options, &graph, environment);
    let size = InputSize::of(name, &graph)?;
    if let Some(mut named) = named(&graph).map_err(|error| error.within(&size.name))? {
        named.push(VertexId::new(0));
        trim(&mut graph, &mut named);
    }
    needs
        .check_memory([graph.vertex_count(), graph.edges().len()], needs.solve)
        .map_err(|error| error.within(&size.name))?;
    Ok((graph, size))
}

impl<O: ProblemOptions> Load for WithOptions<O> {
    const ONLY_FOR: &[(&str, &str)] = O::ONLY_FOR;
    const OPTIONS: fn(Command) -> Command = O::augment_args;

    fn load(
        instance: Instance,
        options: &ArgMatches,
        needs: Needs,
        environment: &Environment,
    ) -> Result<(Self, InputSize), InputError> {
        let (mut options, mut input) = (O::from_arg_matches(options).map_err(misuse)?, instance.input);
        options.read_input_options(&input.options)?;
        input.sides = O::SIDES;
        let (graph, size) = load_graph(input, needs, environment, &|graph| {
            O::TRIMS.then(|| options.named(graph)).transpose()
        })?;
        options
            .names()
            .into_iter()
            .for_each(|(name, role)| environment.warn_if_ambiguous(&graph, name, role));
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
        _: Needs,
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
