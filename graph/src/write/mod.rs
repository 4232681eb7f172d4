//! Writing graphs to files, as a stream. What a format cannot hold comes back as a warning.

mod dimacs;
mod dot;
mod graphml;
#[cfg(test)]
mod round_trip;
mod table;

use std::io::{self, BufWriter, Write};
use std::str::FromStr;

pub use dot::{Look, draw};
pub use table::Table;

use crate::error::quoted;
use crate::{Column, Decimal, Graph, Quantity, VertexId, read};

/// A format that can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS `p max`, `min`, `asn`, `sp` or `edge`, whichever fits what the graph has.
    Dimacs,
    /// A table with a row for each edge.
    Csv,
    /// GraphML.
    GraphMl,
    /// Graphviz's DOT, for a picture.
    Dot,
}

/// Takes a format's name, or a file extension that means it.
impl FromStr for Format {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        match (word.to_ascii_lowercase().as_str(), word.parse()) {
            ("csv", _) => Ok(Self::Csv),
            ("dot" | "gv", _) => Ok(Self::Dot),
            (_, Ok(read::Format::Dimacs)) => Ok(Self::Dimacs),
            (_, Ok(read::Format::GraphMl)) => Ok(Self::GraphMl),
            _ => Err("the formats are dimacs, csv, graphml and dot".into()),
        }
    }
}

/// Writes `graph`, and returns a warning for each thing that was left out or changed. `out` needs no buffer.
pub fn to_writer(graph: &Graph, format: Format, mut out: impl Write) -> io::Result<Vec<String>> {
    write(graph, format, &mut out)
}

/// One type for every destination, so that each writer is compiled once.
type Output<'a> = BufWriter<&'a mut dyn Write>;

fn write(graph: &Graph, format: Format, out: &mut dyn Write) -> io::Result<Vec<String>> {
    let (mut columns, mut warnings) = (Vec::new(), Vec::new());
    for numbers in graph.numbers() {
        match &numbers.values {
            Ok(column) => columns.push((numbers.quantity, column)),
            Err(flaw) => warnings.push(format!("the {} is left out: {flaw}", numbers.quantity)),
        }
    }
    if !graph.unused_attributes().is_empty() {
        let labels: Vec<_> = graph.unused_attributes().iter().map(quoted).collect();
        warnings.push(format!("left out, since they stand for no quantity: {}", labels.join(", ")));
    }
    let mut out = BufWriter::new(out);
    match format {
        Format::Dimacs => dimacs::write(graph, &columns, &mut out, &mut warnings),
        Format::Csv => table::write(graph, &columns, &mut out, &mut warnings),
        Format::GraphMl => graphml::write(graph, &columns, &mut out, &mut warnings),
        Format::Dot => dot::write(graph, &columns, &mut out),
    }?;
    out.flush()?;
    Ok(warnings)
}

/// The quantities whose numbers could be read.
type Columns<'a> = [(Quantity, &'a Column)];

/// The terminals that the graph names, each with its role.
fn terminals(graph: &Graph) -> impl Iterator<Item = (&'static str, VertexId)> {
    let both = [("source", graph.source()), ("sink", graph.sink())];
    both.into_iter().filter_map(|(role, vertex)| Some((role, vertex?)))
}

/// The warnings of a format that has no place for terminals.
fn terminals_lost(graph: &Graph, format: &str) -> impl Iterator<Item = String> {
    terminals(graph).map(move |(role, vertex)| {
        format!(
            "{format} has no place for the {role} {}; give it with --{role}",
            quoted(graph.names().of(vertex))
        )
    })
}

/// The warning of a format that has no place for the sides of a bipartite graph.
fn sides_lost(graph: &Graph, format: &str) -> Option<String> {
    graph.left_side().map(|_| format!("{format} has no place for the sides of a bipartite graph"))
}

fn supply(graph: &Graph, vertex: VertexId) -> Option<Decimal> {
    let supplies = graph.supplies();
    supplies.binary_search_by_key(&vertex, |&(supplier, _)| supplier).ok().map(|at| supplies[at].1)
}

fn is_left(graph: &Graph, vertex: VertexId) -> bool {
    graph.left_side().is_some_and(|left| left.binary_search(&vertex).is_ok())
}

fn undirected_count(graph: &Graph) -> usize {
    (0..graph.edges().len()).filter(|&edge| !graph.is_arc(edge)).count()
}

/// Whether the graph is neither directed nor mixed.
fn is_undirected(graph: &Graph) -> bool {
    !graph.is_directed() && undirected_count(graph) == graph.edges().len()
}
