//! The refusals and checked answers that the solvers and the protocols share.

use graphwire_graph::pseudoforest::{self, PLANAR_THRESHOLD};
use graphwire_graph::{Graph, Port, Topology, VertexId, check};

use crate::{Answer, Bound, Error, Value};

/// The parents in a pseudoforest, and whether they had to be found because the arcs do not point to them.
pub(crate) fn parents(graph: &Graph, topology: &Topology) -> Result<(Vec<Option<Port>>, bool), Error> {
    if let Some(given) = pseudoforest::parents_as_given(graph, topology) {
        return Ok((given, false));
    }
    let found = pseudoforest::orient(graph, topology).map_err(|error| {
        Error::refused(format!(
            "{error}, and --algorithm tree allows one; --algorithm degree takes any graph"
        ))
    })?;
    Ok((found, true))
}

/// Refuses a graph of which peeling has `left` some vertices.
pub(crate) fn unpeeled(graph: &Graph, threshold: usize, left: &[VertexId], advice: &str) -> Error {
    let verdict = if threshold >= PLANAR_THRESHOLD { "the graph is not planar: " } else { "" };
    let left = graph.names().list(left, ", ");
    Error::refused(format!(
        "{verdict}peeling off the vertices of degree at most {threshold} leaves {left}; {advice}"
    ))
}

/// Checks a coloring, and sets its count against the `most` that `formula` allows.
pub(crate) fn colored(
    graph: &Graph,
    topology: &Topology,
    colors: &[u32],
    most: i128,
    formula: &'static str,
) -> Result<Answer, Error> {
    let count = check::coloring(graph.names(), topology, colors)?;
    let colors = graph.vertices().zip(colors).map(|(vertex, &color)| (vertex, color.into())).collect();
    Ok(Answer::verified("no two neighbours have the same color")
        .field("count", count)
        .field("colors", Value::PerVertex(colors))
        .bounds([Bound::at_most("colors", count, most, formula)]))
}

/// Checks a maximal independent set.
pub(crate) fn independent(
    graph: &Graph,
    topology: &Topology,
    members: Vec<VertexId>,
) -> Result<Answer, Error> {
    check::maximal_independent_set(graph.names(), topology, &members)?;
    Ok(Answer::verified("no two members are neighbours, and every other vertex is next to one")
        .field("size", members.len())
        .field("vertices", Value::Vertices(members)))
}

/// Checks a maximal matching, whose edges both ends must have chosen, and gives them as the input writes them.
pub(crate) fn matched(graph: &Graph, topology: &Topology, mates: &[Option<Port>]) -> Result<Answer, Error> {
    let mut pairs = Vec::new();
    for (vertex, mate) in graph.vertices().zip(mates) {
        let Some(link) = mate.map(|port| topology.link(vertex, port)) else { continue };
        let edge = graph.edges()[link.edge()];
        check::require(mates[link.neighbour.index()] == Some(link.back), || {
            format!("only one end has chosen {}", graph.describe(edge))
        })?;
        pairs.extend((edge.tail == vertex).then_some(edge));
    }
    check::maximal_matching(graph.names(), topology, &pairs)?;
    Ok(Answer::verified("no two edges share a vertex, and every other edge touches one")
        .field("size", pairs.len())
        .field("edges", Value::Edges(pairs)))
}
