//! Minimum spanning forests. Their scaled weights and checked answer serve the protocols too.

use graphwire_graph::{Decimal, Graph, InputError, Number, Quantity, Topology, VertexId, check};
use graphwire_solvers::spanning::{self, Forest};

use super::options::noting_merged;
use super::{Algorithm, Meter, Problem, WithOptions};
use crate::catalog::{is_mostly_isolated, trim};
use crate::{Answer, Bound, Error, NoOptions, Value};

pub(crate) const MST: Problem<WithOptions<NoOptions>> = Problem {
    name: "mst",
    about: "A minimum spanning tree of each component",
    objective: "weight",
    is_unique: true,
    algorithms: &[
        Algorithm {
            name: "kruskal",
            about: "the lightest edges first, after a parallel sort",
            solve: kruskal,
        },
        Algorithm {
            name: "minimax",
            about: "Maggs and Plotkin's recurrence for minimax paths, in parallel; up to 4,096 vertices",
            solve: minimax,
        },
    ],
};

fn kruskal(WithOptions { graph, .. }: &WithOptions<NoOptions>, meter: &mut Meter) -> Result<Answer, Error> {
    // The input itself keeps its isolated vertices, since each is a component.
    let trimmed = is_mostly_isolated(graph).then(|| {
        let mut trimmed = graph.clone();
        trim(&mut trimmed, &mut [VertexId::new(0)]);
        trimmed
    });
    span(graph, trimmed.as_ref().unwrap_or(graph), meter, |graph, weights| {
        Ok(spanning::kruskal(graph, weights))
    })
}

fn minimax(WithOptions { graph, .. }: &WithOptions<NoOptions>, meter: &mut Meter) -> Result<Answer, Error> {
    let answer = span(graph, graph, meter, spanning::minimax)?;
    let (n, count) = (graph.vertex_count() as i128, |name| meter.operations.get(name));
    Ok(answer.bounds([
        Bound::exactly("steps", count("steps"), n, "n, section 4.2"),
        Bound::at_most("updates", count("updates"), n * n * (n - 1) / 2, "n^2 (n - 1) / 2, ours"),
    ]))
}

/// Solves and checks on `core`, which has the edges of `graph` and may lack its isolated vertices.
fn span(
    graph: &Graph,
    core: &Graph,
    meter: &mut Meter,
    find: fn(&Graph, &[i128]) -> Result<Forest, InputError>,
) -> Result<Answer, Error> {
    let weights = Weights::of(core)?;
    let found = meter.time(|| find(core, &weights.scaled))?;
    meter.operations = found.operations;
    let (verdict, simple) = rayon::join(|| weights.check(core, &found.edges), || Topology::simple(core));
    verdict?;
    Ok(noting_merged(weights.answer(graph, &found.edges), core, &simple))
}

/// The edges' weights as integers, in units of `10^-places`. No sum of them overflows.
pub(crate) struct Weights {
    pub scaled: Vec<i128>,
    places: u32,
}

impl Weights {
    pub fn of(graph: &Graph) -> Result<Self, Error> {
        let column = graph.column(Quantity::Weight)?;
        let places = column.places();
        let (mut scaled, mut total) = (Vec::with_capacity(column.len()), 0_i128);
        for (number, &edge) in column.iter().zip(graph.edges()) {
            let Number::Finite(decimal) = number else {
                let edge = graph.describe(edge);
                return Err(Error::refused(format!(
                    "the weight of {edge} is inf, which only a capacity may be"
                )));
            };
            let added = decimal.scaled(places).and_then(|weight| {
                scaled.push(weight);
                total.checked_add(weight.checked_abs()?)
            });
            total = added.ok_or_else(|| {
                Error::refused(format!(
                    "at {places} decimal places the weights add up past 127 bits: round them"
                ))
            })?;
        }
        Ok(Self { scaled, places })
    }

    /// Checks the forest of the edges at the positions `chosen`, which may be in any order.
    pub fn forest(&self, graph: &Graph, mut chosen: Vec<usize>) -> Result<Answer, Error> {
        chosen.sort_unstable();
        self.check(graph, &chosen)?;
        Ok(self.answer(graph, &chosen))
    }

    fn check(&self, graph: &Graph, chosen: &[usize]) -> Result<(), check::Wrong> {
        check::minimum_spanning_forest(graph, |edge| self.scaled[edge], chosen)
    }

    fn answer(&self, graph: &Graph, chosen: &[usize]) -> Answer {
        Answer::verified("a spanning forest that no other edge can make lighter")
            .field("weight", Decimal::new(chosen.iter().map(|&edge| self.scaled[edge]).sum(), self.places))
            .field("edges", Value::Edges(chosen.iter().map(|&edge| graph.edges()[edge]).collect()))
            .field("components", graph.vertex_count() - chosen.len())
    }
}
