//! A grid of numbers, with or without headings: an adjacency matrix, or the costs of rows against columns.

use std::collections::BTreeSet;
use std::io::Read;

use super::grid::{Grid, are_same, as_number, is_gap};
use super::headings::is_index;
use super::numbers::{Marks, is_number};
use super::preview::Preview;
use crate::error::quoted;
use crate::read::builder::Builder;
use crate::read::rows::{self, Row};
use crate::{Column, Edge, InputError, Names, Number, VertexId, formula, limits};

pub(super) fn read(
    text: &mut dyn Read,
    preview: &Preview,
    builder: &mut Builder<'_>,
) -> Result<(), InputError> {
    let data = preview.data();
    let grid = Grid::find(&data, builder.options.header)
        .filter(|grid| !grid.body.is_empty())
        .ok_or_else(|| InputError::new("no row has numbers, so this is no matrix"))?;
    let top = grid.header.unwrap_or(grid.body[0]).line;
    if grid.is_doubtful {
        let taken = if grid.header.is_some() { "headings" } else { "cells" };
        builder.warn(format!("line {top} could be headings or cells, and is read as {taken}; --header or --no-header says which"));
    }
    let is_delimited = preview.is_delimited();
    let first = usize::from(grid.has_labels);
    let cells = grid.body.iter().flat_map(|row| &row.fields[first..]);
    let marks = Marks::find(builder.options.decimal, preview.dialect.delimiter, cells);
    builder.remarks.extend(marks.remark());

    let mut cells = Cells { first, marks, rows: Vec::new(), values: Column::default() };
    // A row of empty cells above the first number is a vertex too.
    let above = grid.header.or(grid.skipped.last().copied()).map_or(0, |row| row.line);
    let width = (grid.header.is_some() || !is_delimited).then(|| first + grid.columns());
    rows::for_each(text, preview.dialect.delimiter, &mut |row| {
        let is_blank = row.filled() == 0 && (row.len() < 2 || grid.has_labels);
        if row.line <= above || row.is_comment || is_blank || row.line < top && row.filled() > 0 {
            return Ok(());
        }
        match width {
            Some(width) if row.filled() > width || !is_delimited && row.len() < width => {
                Err(InputError::new(format!("the row has {} fields, and the matrix {width}", row.filled())))
            }
            _ => cells.take(row),
        }
    })?;
    let columns = cells.settle(grid.header.map(|_| grid.headings.len()));
    for row in grid.skipped {
        if !row.fields.iter().zip([cells.rows.len(), columns]).all(|(field, size)| field.parse() == Ok(size))
        {
            builder.warn(format!(
                "line {} is skipped as a title: {}",
                row.line,
                quoted(row.fields.join(" "))
            ));
        }
    }
    let (row_ids, column_ids) =
        name_vertices(&cells, &grid, columns, builder).map_err(|error| error.at_line(top))?;
    cells.add_edges(&row_ids, &column_ids, builder)
}

struct MatrixRow {
    line: u64,
    label: String,
    /// How many cells it has, with and without the empty ones at its end.
    width: usize,
    filled: usize,
    /// Where its cells start in [`Cells::values`].
    start: usize,
}

/// Every cell. Whether a zero is an edge is known only at the end.
struct Cells {
    /// The field of a row's first cell.
    first: usize,
    marks: Marks,
    rows: Vec<MatrixRow>,
    /// Infinite for a gap.
    values: Column,
}

impl Cells {
    fn take(&mut self, row: &Row<'_>) -> Result<(), InputError> {
        let (start, filled) = (self.values.len(), row.filled().saturating_sub(self.first));
        limits::check_size(self.rows.len() as u128 + 1, (start + filled) as u128)?;
        if start.leading_zeros() > (start + filled).leading_zeros() && start > 1 << 20 {
            limits::check_memory("the matrix", 16 * start as u64)?;
        }
        for column in self.first..row.filled() {
            let cell = as_number(row.get(column));
            let value = if is_gap(cell) { Ok(Number::Infinite) } else { self.marks.parse(cell) };
            self.values
                .push(value.map_err(|fault| InputError::new(format!("the cell {} {fault}", quoted(cell))))?);
        }
        let label = if self.first == 1 { formula::unguard(row.get(0)).into() } else { String::new() };
        self.rows.push(MatrixRow { line: row.line, label, width: row.len() - self.first, filled, start });
        Ok(())
    }

    /// Drops the empty rows and columns that only pad the matrix, and returns how many columns it has.
    fn settle(&mut self, headings: Option<usize>) -> usize {
        let width = headings.unwrap_or_else(|| self.rows.iter().map(|row| row.width).max().unwrap_or(0));
        if self.rows.len() != width && self.first == 0 {
            self.rows.retain(|row| row.filled > 0);
        }
        if self.rows.len() == width || headings.is_some() {
            return width;
        }
        self.rows.iter().map(|row| row.filled).max().unwrap_or(0)
    }

    fn add_edges(
        &self,
        rows: &[VertexId],
        columns: &[VertexId],
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        let value = |row: &MatrixRow, column: usize| {
            if column < row.filled { self.values.get(row.start + column) } else { Number::Infinite }
        };
        let (mut gaps, mut zeros, mut is_binary) = (0, 0, true);
        for (row, tail) in self.rows.iter().zip(rows) {
            gaps += columns.len().saturating_sub(row.filled + 1);
            for column in (0..columns.len().min(row.filled + 1)).filter(|&column| columns[column] != *tail) {
                match value(row, column) {
                    Number::Infinite => gaps += 1,
                    number if number == 0.into() => zeros += 1,
                    number => is_binary &= number == 1.into(),
                }
            }
        }
        // A matrix that marks most missing pairs in another way means its zeros.
        let keeps_zeros = builder.options.zeros.unwrap_or(gaps >= zeros && !is_binary);
        if builder.options.zeros.is_none() && zeros > 0 && !is_binary && (gaps > 0 || builder.left.is_some())
        {
            let taken = if keeps_zeros { "an edge" } else { "no edge" };
            builder
                .warn(format!("a zero could be an edge or none, and is read as {taken}; --zeros says which"));
        }
        let slot = builder.attributes.named("weight");
        for (row, &tail) in self.rows.iter().zip(rows) {
            for (column, &head) in columns.iter().enumerate().take(row.filled) {
                let number = value(row, column);
                if number != Number::Infinite && (number != 0.into() || keeps_zeros && tail != head) {
                    builder.edge(Edge { tail, head }, true, row.line)?;
                    slot.inspect(|&slot| builder.attributes.put_number(slot, number));
                }
            }
        }
        builder.joins_mirrors = true;
        Ok(())
    }
}

/// Returns the vertex of each row and of each column.
fn name_vertices(
    cells: &Cells,
    grid: &Grid<'_>,
    columns: usize,
    builder: &mut Builder<'_>,
) -> Result<(Vec<VertexId>, Vec<VertexId>), InputError> {
    let rows = cells.rows.len();
    let labels: Vec<_> =
        cells.rows.iter().filter(|_| grid.has_labels).map(|row| row.label.as_str()).collect();
    let headings: Vec<String> =
        grid.headings.iter().map(|heading| formula::unguard(heading).into()).collect();
    let is_same = are_same(&labels, &headings);
    let is_square = rows == columns
        && !builder.options.bipartite
        && (is_same || headings.is_empty() || is_index(&labels));
    let ids = |range: std::ops::Range<usize>| range.map(VertexId::new).collect::<Vec<_>>();
    builder.left = (!is_square).then(|| ids(0..rows));
    let positions = (ids(0..rows), if is_square { ids(0..rows) } else { ids(rows..rows + columns) });
    if labels.is_empty() && headings.is_empty() {
        builder.names = Some(if is_square { Names::numbered(rows) } else { Names::of_matrix(rows, columns) });
        return Ok(positions);
    }
    let headings: Vec<_> = headings.iter().map(String::as_str).collect();
    if is_square {
        let names = if is_same || headings.is_empty() { &labels } else { &headings };
        add_side(names, rows, "", builder)?;
        let by_name: Option<Vec<_>> = headings.iter().map(|heading| builder.find(heading)).collect();
        return Ok((positions.0, by_name.filter(|ids| !ids.is_empty()).unwrap_or(positions.1)));
    }
    let is_total =
        |name: &&&str| ["total", "totals", "sum", "supply", "demand"].contains(&name.to_lowercase().as_str());
    if let Some(name) = labels.last().into_iter().chain(headings.last()).find(is_total) {
        builder
            .warn(format!("the last row or column, {}, is read as a vertex like the others", quoted(name)));
    }
    let row_names: BTreeSet<_> = labels.iter().collect();
    let shared = headings.iter().find(|heading| row_names.contains(heading));
    if let Some(name) = shared.filter(|name| !builder.options.bipartite && !is_number(name)) {
        builder.warn(format!(
            "the rows are not called as the columns are, so the row and the column {} are two vertices",
            quoted(name)
        ));
    }
    for (names, count, prefixes) in [(&labels, rows, ["r", "row "]), (&headings, columns, ["c", "column "])] {
        let prefix = prefixes[usize::from(!names.iter().all(|name| is_number(name)))];
        add_side(names, count, if shared.is_some() || names.is_empty() { prefix } else { "" }, builder)?;
    }
    Ok(positions)
}

/// Adds `count` vertices, which are numbered from 1 if there are no `names`.
fn add_side(names: &[&str], count: usize, prefix: &str, builder: &mut Builder<'_>) -> Result<(), InputError> {
    for at in 0..count {
        let name =
            names.get(at).map_or_else(|| format!("{prefix}{}", at + 1), |name| format!("{prefix}{name}"));
        let before = builder.vertex_count();
        if builder.vertex(&name)?.index() < before {
            return Err(InputError::new(format!("two rows or two columns are called {}", quoted(name))));
        }
    }
    Ok(())
}
