//! CSV.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use super::{Columns, sides_lost, supply, terminals_lost, undirected_count};
use crate::{Graph, formula};

/// A CSV file, written cell by cell, in which text stays text when a spreadsheet opens it.
#[derive(Debug)]
pub struct Table<W: Write> {
    csv: csv::Writer<W>,
    digits: String,
}

impl<W: Write> Table<W> {
    /// Begins with the row of `headings`. Every later row must have as many cells.
    pub fn new(out: W, headings: impl IntoIterator<Item = impl AsRef<str>>) -> io::Result<Self> {
        // Naming the mark of a comment puts the cells that have one in quotes.
        let csv = csv::WriterBuilder::new().comment(Some(b'#')).from_writer(out);
        let mut table = Self { csv, digits: String::new() };
        headings.into_iter().try_for_each(|heading| table.text(heading.as_ref()))?;
        table.end_row()?;
        Ok(table)
    }

    /// Adds a cell. One that would run as a formula gets an apostrophe, which the reader takes off again.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.csv.write_field(formula::guard(text).as_bytes()).map_err(plain)
    }

    /// Adds a cell with a number, or an empty one.
    pub fn number(&mut self, number: Option<impl Display>) -> io::Result<()> {
        self.digits.clear();
        if let Some(number) = number {
            write!(self.digits, "{number}").map_err(io::Error::other)?;
        }
        self.csv.write_field(&self.digits).map_err(plain)
    }

    /// Ends the row.
    pub fn end_row(&mut self) -> io::Result<()> {
        self.csv.write_record(None::<&str>).map_err(plain)
    }

    /// Writes out what is still buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.csv.flush()
    }
}

/// csv's own conversion hides the kind, by which callers tell a closed pipe.
fn plain(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

pub(super) fn write(
    graph: &Graph,
    columns: &Columns<'_>,
    out: &mut dyn Write,
    warnings: &mut Vec<String>,
) -> io::Result<()> {
    warnings.extend(terminals_lost(graph, "CSV").chain(sides_lost(graph, "CSV")));
    let (has_types, has_supplies) = (undirected_count(graph) > 0, !graph.supplies().is_empty());
    let mut headings = vec!["from", "to"];
    headings.extend(columns.iter().map(|(quantity, _)| quantity.name()));
    headings.extend(has_types.then_some("type"));
    let edge_cells = headings.len();
    headings.extend(has_supplies.then_some("supply"));
    let mut table = Table::new(out, headings)?;

    let mut is_isolated = vec![true; graph.vertex_count()];
    for (at, edge) in graph.edges().iter().enumerate() {
        for end in [edge.tail, edge.head] {
            is_isolated[end.index()] = false;
            table.text(&graph.names().of(end))?;
        }
        columns.iter().try_for_each(|(_, column)| table.number(Some(column.get(at))))?;
        if has_types {
            table.text(if graph.is_arc(at) { "directed" } else { "undirected" })?;
        }
        if has_supplies {
            table.text("")?;
        }
        table.end_row()?;
    }
    for vertex in graph.vertices() {
        let supply = supply(graph, vertex);
        if supply.is_some() || is_isolated[vertex.index()] {
            table.text(&graph.names().of(vertex))?;
            (1..edge_cells).try_for_each(|_| table.text(""))?;
            if has_supplies {
                table.number(supply)?;
            }
            table.end_row()?;
        }
    }
    table.finish()
}
