//! `min-cost-flow --max-flow`: the cheapest maximum flow, as the cheapest circulation of a network with an arc
//! from the sink back to the source. The solvers and the protocols share it.

use graphwire_graph::{BoundedNetwork, Graph, InputError, VertexId};

use super::ProblemOptions;
use crate::{Answer, Error, Value};

#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct CostOptions {
    /// Find the cheapest maximum flow from the source to the sink, and not one that meets the supplies
    #[arg(long)]
    pub max_flow: bool,
}

impl ProblemOptions for CostOptions {
    const TRIMS: bool = true;
}

impl CostOptions {
    /// The network to solve in place of `input`, if there is one.
    pub fn circulation(self, input: &Graph) -> Result<Option<Graph>, InputError> {
        self.max_flow.then(|| input.as_circulation()).transpose()
    }
}

/// The answer for `input`, from a checked flow and prices on the circulation that was made of it.
pub(crate) fn answer(
    input: &Graph,
    network: &BoundedNetwork<'_>,
    mut flow: Vec<i128>,
    prices: &[i128],
) -> Result<Answer, Error> {
    let (graph, own) = (network.graph(), input.edges().len());
    let added = &mut flow[own..graph.edges().len()];
    let value = added[0] - added.get(1).unwrap_or(&0);
    added.fill(0);
    let cost = network.cost_of(&flow)?;
    let mut flow = network.by_edge(flow);
    flow.truncate(own);

    // The network may have lost its isolated vertices, and then its edges tell which are the input's.
    let mut vertices: Vec<(VertexId, VertexId)> = Vec::new();
    if graph.vertex_count() == input.vertex_count() {
        vertices.extend(input.vertices().zip(graph.vertices()));
    } else {
        for (given, kept) in input.edges().iter().zip(graph.edges()) {
            vertices.extend([(given.tail, kept.tail), (given.head, kept.head)]);
        }
        vertices.sort_unstable();
        vertices.dedup();
    }
    let prices = vertices.iter().map(|&(given, kept)| (given, network.unscale_price(prices[kept.index()])));
    let answer = Answer::verified("a flow, and prices under which none is larger, or as large and cheaper")
        .field("value", network.unscale(value))
        .field("cost", cost)
        .field("flow", Value::PerEdge(flow))
        .field("prices", Value::PerVertex(prices.collect()));
    Ok(if input.supplies().is_empty() {
        answer
    } else {
        answer.note("with --max-flow the supplies play no part")
    })
}

/// Adds to a reason that may name the arc back to the source, if an `input` was given one.
pub(crate) fn explain(input: Option<&Graph>, error: Error) -> Error {
    match error {
        Error::Unbounded(reason) if input.is_some() => Error::Unbounded(format!(
            "{reason}; with --max-flow, an arc from the sink to the source pays for each unit"
        )),
        other => other,
    }
}
