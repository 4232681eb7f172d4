//! How an input is read as two sides, and what an answer says of that.

use std::borrow::Cow;

use graphwire_graph::{Edge, Graph, InputError, Number, Quantity, Topology, VertexId};
use graphwire_solvers::matching::{Bipartite, NotBipartite, Sides};

use crate::problems::options::noting_merged;
use crate::{Answer, Error, Value};

const BY_COLUMN: &str = "--bipartite takes a name in both columns as two vertices";

/// Whether the input's `--bipartite` was given. A matrix is read that way regardless, and a table only if so.
#[derive(Debug, clap::Args)]
pub(crate) struct ByColumn {
    #[arg(skip)]
    pub is_given: bool,
}

/// The graph to match: the input, or else its tails against its heads. The edges are in the input's order.
pub(super) struct Bipartition<'a> {
    pub graph: Cow<'a, Graph>,
    input: &'a Graph,
    /// If the columns are kept apart, the input's vertices that stand in the first and in the second.
    columns: Option<[Vec<VertexId>; 2]>,
}

impl<'a> Bipartition<'a> {
    pub fn new(input: &'a Graph, by_column: &ByColumn) -> Self {
        if !by_column.is_given || input.left_side().is_some() {
            return Self { graph: Cow::Borrowed(input), input, columns: None };
        }
        let [tails, heads] = [|edge: &Edge| edge.tail, |edge: &Edge| edge.head].map(|end| {
            let mut ends: Vec<_> = input.edges().iter().map(end).collect();
            ends.sort_unstable();
            ends.dedup();
            ends
        });
        let place = |ends: &[VertexId], end| ends.partition_point(|&other| other < end);
        let apart = |edge: &Edge| Edge::new(place(&tails, edge.tail), tails.len() + place(&heads, edge.head));
        let names = tails.iter().chain(&heads).map(|&vertex| input.names().of(vertex)).collect();
        let graph = Graph::directed(names, input.edges().iter().map(apart).collect())
            .with_left_side((0..tails.len()).map(VertexId::new).collect());
        Self { graph: Cow::Owned(graph), input, columns: Some([tails, heads]) }
    }

    pub fn with_costs(mut self) -> Result<Self, InputError> {
        if let Cow::Owned(graph) = self.graph {
            self.graph =
                Cow::Owned(graph.with_column(Quantity::Cost, self.input.column(Quantity::Cost)?.clone()));
        }
        Ok(self)
    }

    pub fn bipartite(&self) -> Result<Bipartite<'_>, Error> {
        Bipartite::new(&self.graph).map_err(|cause| {
            Error::refused(match cause {
                NotBipartite::OddCycle(cycle) => format!(
                    "the graph is not bipartite, since it has the odd cycle {}; maximal-matching takes any graph{}",
                    self.graph.names().list(&cycle, " - "),
                    if self.graph.is_directed() { format!(", and {BY_COLUMN}") } else { String::new() }
                ),
                NotBipartite::WithinSide(edge) => format!(
                    "{} joins two vertices that the input puts on one side; maximal-matching takes any graph",
                    self.graph.describe(edge)
                ),
                other => other.to_string(),
            })
        })
    }

    /// If some costs are infinite: the graph without those edges, and the position that each other edge had. It
    /// keeps its `sides`, so that a vertex with only forbidden pairs must still be matched.
    pub fn without_forbidden(
        &self,
        sides: &Bipartite<'_>,
    ) -> Result<Option<(Graph, Vec<usize>)>, InputError> {
        let costs = self.graph.column(Quantity::Cost)?;
        if costs.iter().all(|cost| cost != Number::Infinite) {
            return Ok(None);
        }
        let is_allowed: Vec<_> = costs.iter().map(|cost| cost != Number::Infinite).collect();
        let mut graph = self.graph.as_ref().clone().with_left_side(sides.smaller_side().into());
        graph.retain_edges(&is_allowed);
        Ok(Some((graph, (0..is_allowed.len()).filter(|&at| is_allowed[at]).collect())))
    }

    /// Refuses arcs that pair a name with itself: most likely both sides count from 1, and without that pair
    /// the cost would be wrong.
    pub fn refuse_namesakes(&self) -> Result<(), Error> {
        let is_open = self.graph.is_directed() && self.graph.left_side().is_none();
        match self.graph.edges().iter().find(|edge| is_open && edge.is_loop()) {
            Some(&edge) => Err(Error::refused(format!(
                "{} pairs a vertex with itself; {BY_COLUMN}, and --undirected as one",
                self.graph.describe(edge)
            ))),
            None => Ok(()),
        }
    }

    /// What a reader may not expect of the sides.
    pub fn caveat(&self, bipartite: &Bipartite<'_>) -> Option<String> {
        let has_loop = || self.graph.edges().iter().any(|edge| edge.is_loop());
        let found = match bipartite.sides() {
            Sides::Coloring if !self.graph.is_directed() => return Some("the sides are a 2-coloring".into()),
            Sides::Coloring => "a 2-coloring",
            Sides::Arcs if has_loop() => "the two columns, without the self-loops",
            _ => return None,
        };
        Some(format!("the sides are {found}; {BY_COLUMN}"))
    }

    /// Adds the edges at these positions, and the notes on the reading.
    pub fn with_edges(&self, answer: Answer, bipartite: &Bipartite<'_>, edges: &[usize]) -> Answer {
        let pairs = edges.iter().map(|&at| self.input.edges()[at]).collect();
        let answer = Answer { positions: Some(edges.into()), ..answer };
        let answer = answer.field("size", edges.len()).field("edges", Value::Edges(pairs));
        let answer = self.caveat(bipartite).into_iter().fold(answer, Answer::note);
        noting_merged(answer, &self.graph, &Topology::simple(&self.graph))
    }

    /// Adds a field about vertices under the first of `names`, or one for each column under the other two.
    pub fn with_field<T: Copy>(
        &self,
        answer: Answer,
        [whole, left, right]: [&'static str; 3],
        entries: Vec<(VertexId, T)>,
        value: impl Fn(Vec<(VertexId, T)>) -> Value,
    ) -> Answer {
        let Some([tails, heads]) = &self.columns else { return answer.field(whole, value(entries)) };
        let among = |ends: &[VertexId], first: usize| {
            let own = |&(vertex, entry): &(VertexId, T)| {
                Some((*ends.get(vertex.index().checked_sub(first)?)?, entry))
            };
            value(entries.iter().filter_map(own).collect())
        };
        let answer = Answer { by_end: Some(whole), ..answer };
        answer.field(left, among(tails, 0)).field(right, among(heads, tails.len()))
    }
}
