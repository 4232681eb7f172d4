//! A graph with the options of one problem.

use graphwire_graph::{Graph, InputError, Topology, VertexId};

use crate::catalog::wiring_note;
use crate::input::Sides;
use crate::{Answer, InputOptions, NoOptions, Wiring};

/// A problem's own options, and what it asks of its input.
pub(crate) trait ProblemOptions: clap::Args + Sync + 'static {
    /// Set if a matrix is read as rows against columns.
    const SIDES: Option<Sides> = None;
    /// Whether isolated vertices play no part, so that a graph made mostly of them can shed them.
    const TRIMS: bool = false;
    /// Pairs of an option and the only algorithm that it goes with.
    const ONLY_FOR: &[(&str, &str)] = &[];

    /// Takes note of the input's options, or refuses them.
    fn read_input_options(&mut self, _: &InputOptions) -> Result<(), InputError> {
        Ok(())
    }

    /// What the options call vertices, each with its role.
    fn names(&self) -> Vec<(&str, &'static str)> {
        Vec::new()
    }

    /// The vertices that the options name, which stay even if they are isolated.
    fn named(&self, _: &Graph) -> Result<Vec<VertexId>, InputError> {
        Ok(Vec::new())
    }
}

impl ProblemOptions for NoOptions {}

pub(crate) struct WithOptions<O> {
    pub graph: Graph,
    pub options: O,
}

/// Notes which of the input's edges are not links of the simple graph.
pub(super) fn noting_merged(answer: Answer, graph: &Graph, simple: &Topology) -> Answer {
    wiring_note(graph, simple, Wiring::Simple, graph.vertex_count()).into_iter().fold(answer, Answer::note)
}
