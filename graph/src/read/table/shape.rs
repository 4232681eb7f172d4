//! Whether a table holds edges, a matrix, adjacency lists or SIF.
//!
//! Each of the last three must be shown by something that a list of edges would have only by chance. Where the
//! rows fit two shapes and neither is shown, the other is named, so that the user is told.

use std::collections::BTreeSet;

use super::dialect::{have_colons, names};
use super::grid::{Grid, are_same, is_cell, is_gap};
use super::headings::{PREAMBLE_ROWS, is_index, names_both_ends};
use super::numbers::is_number;
use super::preview::Preview;
use crate::read::options::{Format, Options};
use crate::read::rows::{SampleRow, is_dictionary};
use crate::read::synonyms;
use crate::{InputError, Number};

/// Cytoscape's usual interactions, and arrows.
const RELATIONS: [&str; 14] =
    ["pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts with", "->", "--", "<->", "=>", "→"];

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub format: Format,
    /// What else the rows could be.
    pub other: Option<Format>,
}

impl Shape {
    pub fn sure(format: Format) -> Self {
        Self { format, other: None }
    }

    pub fn find(preview: &Preview, hint: Option<Format>, options: &Options) -> Result<Self, InputError> {
        let edges = if preview.is_delimited() { Format::Csv } else { Format::EdgeList };
        let rows = &preview.data()[..];
        let evidence = Evidence { rows, preview, edges, wants_sides: options.bipartite };
        evidence.refuse_others()?;
        let is_chosen = options.ends.iter().any(Option::is_some)
            || options.columns.iter().any(|(_, column)| column.parse::<usize>().is_ok());
        if is_chosen || rows.is_empty() {
            return Ok(Self::sure(edges));
        }
        let grid = Grid::find(rows, options.header);
        if grid.as_ref().is_some_and(|grid| evidence.has_names_twice(grid)) {
            return Ok(Self::sure(Format::Matrix));
        }
        let has_header = rows.iter().take(PREAMBLE_ROWS).any(|row| names_both_ends(&row.fields));
        let is_konect =
            preview.rows[0].is_comment && ["sym", "asym", "bip"].contains(&preview.rows[0].get(0));
        let found = match hint {
            Some(Format::AdjacencyList) => Some(Self::sure(Format::AdjacencyList)),
            _ if preview.is_from_networkx() || have_colons(rows.iter().copied()) => {
                Some(Self::sure(Format::AdjacencyList))
            }
            _ if has_header && !evidence.is_closed()
                || is_konect
                || rows.iter().any(|row| row.has_dictionary()) =>
            {
                None
            }
            Some(Format::Sif) => Some(Self::sure(Format::Sif)),
            Some(Format::EdgeList) => None,
            _ => {
                let (matrix, lists) = (
                    grid.filter(|grid| evidence.is_grid(grid)).and_then(|grid| evidence.matrix(&grid)),
                    || evidence.lists(),
                );
                match matrix {
                    Some(Self { format: Format::Matrix, other: None }) => matrix,
                    _ => lists().or(matrix).or_else(|| evidence.sif()),
                }
            }
        };
        Ok(found.unwrap_or(Self::sure(edges)))
    }
}

struct Evidence<'a> {
    rows: &'a [&'a SampleRow],
    preview: &'a Preview,
    /// The format, if the rows are edges.
    edges: Format,
    /// Whether a matrix would be rows against columns, as in an assignment.
    wants_sides: bool,
}

impl Evidence<'_> {
    /// Read as `format`, and unless that `is_sure`, with a word about edges.
    fn either(&self, format: Format, is_sure: bool) -> Option<Shape> {
        Some(Shape { format, other: (!is_sure).then_some(self.edges) })
    }

    /// Read as edges, with a word about `other`.
    fn edges_or(&self, other: Format) -> Option<Shape> {
        Some(Shape { format: self.edges, other: Some(other) })
    }

    /// Refuses shapes that would pass for edges and are not read.
    fn refuse_others(&self) -> Result<(), InputError> {
        let [first, rest @ ..] = self.rows else { return Ok(()) };
        let refuse = |what: &str| {
            let cause = format!("{what}; --format {} takes every row as an edge", self.edges);
            Err(InputError::new(cause).at_line(first.line))
        };
        let is_open = |row: &&SampleRow| {
            let field = row.get(0);
            field.starts_with(['(', '[', '{']) && (row.fields.len() == 1 || !field.contains([')', ']', '}']))
        };
        if self.rows.iter().all(is_open) {
            return refuse("the rows are in brackets, as a program prints a list, and that cannot be read");
        }
        if rest.iter().any(|row| is_dictionary(row.get(1))) && is_number(first.get(1)) {
            return refuse("the file is in networkx's multiline adjacency lists, which cannot be read");
        }
        // The counts may have a space between them where the other rows have tabs.
        let words = first.fields.iter().flat_map(|field| field.split(' '));
        let counts: Vec<usize> =
            words.map(|word| word.parse().ok()).collect::<Option<_>>().unwrap_or_default();
        let [n @ 2..=usize::MAX, m @ 1..=usize::MAX, ..] = counts[..] else { return Ok(()) };
        let vertices = &rest[..n.min(rest.len())];
        let ids: Vec<_> = vertices.iter().map(|row| row.get(0)).collect();
        let fits = if self.preview.is_whole { rest.len().checked_sub(n) == Some(m) } else { is_index(&ids) };
        if counts.len() == 2
            && fits
            && names(vertices.iter().copied(), 0).len() == vertices.len()
            && vertices.iter().all(|row| row.fields.len() != 2 || !is_number(row.get(1)))
        {
            return refuse(&format!(
                "the file has counts, {n} rows of vertices and then {m} of edges, as Inet writes, and that cannot be read: keep the edges alone"
            ));
        }
        let entries: usize = rest.iter().map(|row| row.fields.len()).sum();
        let is_ragged = rest.iter().any(|row| row.fields.len() != rest[0].fields.len());
        if is_ragged && rest.len() <= n && (entries == m || entries / 2 == m) && !self.is_closed() {
            return refuse(
                "the file has counts and then lists of neighbours, and --format metis says why they are not METIS's",
            );
        }
        Ok(())
    }

    /// Whether the rows are even and all cells. Under an empty corner, a fault is for the matrix's reader to name.
    fn is_grid(&self, grid: &Grid<'_>) -> bool {
        let width = grid.columns() + usize::from(grid.has_labels);
        let is_full =
            |row: &SampleRow| row.width >= width || grid.header.is_some() && self.preview.is_delimited();
        let has_corner = grid.header.is_some_and(|row| row.get(0).is_empty())
            && !grid.labels().iter().any(|label| is_number(label));
        !grid.body.is_empty()
            && grid.columns() > 1
            && grid.body.iter().all(|row| {
                has_corner
                    || is_full(row)
                        && row.fields.len() <= width
                        && row.fields[usize::from(grid.has_labels)..].iter().all(|field| is_cell(field))
            })
    }

    /// Whether the same names head the rows and the columns.
    fn has_names_twice(&self, grid: &Grid<'_>) -> bool {
        let labels = grid.labels();
        let headings = if self.preview.is_whole {
            grid.headings
        } else {
            grid.headings.get(..labels.len()).unwrap_or_default()
        };
        // `s 1 2`, `1 3 5`, `2 3 4` are edges.
        let could_be_edge = grid
            .header
            .is_some_and(|row| row.fields.len() <= 3 && !row.get(0).is_empty() && is_number(row.get(1)));
        labels.len() > 1
            && are_same(&labels, headings)
            && !could_be_edge
            && grid.body[0].fields[1..].iter().all(|field| is_cell(field))
    }

    fn matrix(&self, grid: &Grid<'_>) -> Option<Shape> {
        let (rows, columns) = (grid.body.len(), grid.columns());
        let is_square = rows == columns || !self.preview.is_whole && rows < columns;
        let value = |row, column| grid.cell(row, column).replace(',', ".").parse::<Number>().ok();
        let is_none = |row, column| is_gap(grid.cell(row, column)) || value(row, column) == Some(0.into());
        let pairs =
            |columns: usize| (0..rows).flat_map(move |row| (0..columns).map(move |column| (row, column)));
        let has_no_loop = is_square && (0..rows).all(|at| is_none(at, at));
        let is_symmetric =
            is_square && pairs(rows).all(|(row, column)| value(row, column) == value(column, row));
        let is_binary =
            pairs(columns).all(|(row, column)| is_none(row, column) || value(row, column) == Some(1.into()));
        let is_adjacency =
            columns > 2 && is_square && (has_no_loop || is_binary || is_symmetric && columns > 3);

        if let Some(header) = grid.header {
            let is_listed = grid.has_labels && !is_index(&grid.labels());
            let is_known = |heading: &String| heading.len() > 1 && synonyms::meaning(heading).is_some();
            let stem =
                |heading: &str| heading.trim_end_matches(|last: char| last.is_ascii_digit()).to_owned();
            let has_stem =
                columns > 2 && grid.headings.iter().all(|heading| stem(heading) == stem(&grid.headings[0]));
            return match header.get(0) {
                _ if grid.headings.iter().any(is_known)
                    || names(grid.body.iter().copied(), 0).len() < grid.labels().len() =>
                {
                    None
                }
                "" if is_listed => self.either(Format::Matrix, true),
                _ if is_listed && has_stem || is_adjacency => self.either(Format::Matrix, true),
                _ if is_listed && columns > 2 && header.fields.len() == columns => {
                    self.either(Format::Matrix, false)
                }
                _ if is_square && columns > 3 => self.either(Format::Matrix, false),
                _ => None,
            };
        }
        if columns == 2 || grid.has_labels {
            return if is_adjacency {
                self.either(Format::Matrix, true)
            } else {
                self.edges_or(Format::Matrix).filter(|_| has_no_loop)
            };
        }
        // A row with no second end is an isolated vertex, and one with no first end is nothing.
        let is_id = |row, column| match value(row, column) {
            Some(Number::Finite(id)) => id.places() == 0 && id.units() >= 0,
            _ => column == 1 && grid.body[row].fields.len() == 1,
        };
        let are_ids = pairs(2).all(|(row, column)| is_id(row, column));
        let is_graph = is_square && are_ids && Self::is_plain_graph(grid.body);
        let is_sized = is_square
            && grid
                .skipped
                .last()
                .is_some_and(|row| row.fields.len() == 1 && row.get(0).parse() == Ok(columns));
        match columns {
            _ if is_adjacency && (columns > 3 || is_symmetric || is_binary || !are_ids || is_sized) => {
                self.either(Format::Matrix, true)
            }
            _ if is_square && (!are_ids || columns > 3 && !is_graph) => {
                self.either(Format::Matrix, is_sized || columns > 5)
            }
            3 if is_square && (!is_graph || has_no_loop || is_symmetric || self.wants_sides) => {
                self.edges_or(Format::Matrix)
            }
            3 if self.wants_sides && self.preview.is_whole && !self.could_be_pairs() => {
                self.edges_or(Format::Matrix)
            }
            3 if is_binary && rows > 3 || !are_ids && !self.shares_names(0, 1) => {
                self.edges_or(Format::Matrix)
            }
            4.. if is_binary && rows > 2 || !are_ids && !self.shares_names(0, 1) => {
                self.either(Format::Matrix, false)
            }
            _ => None,
        }
    }

    /// Whether the first two columns are the distinct edges of a graph whose vertices come up again. Three rows
    /// may be so by chance, and must be a triangle, or have ids with no gap or above all their numbers.
    fn is_plain_graph(rows: &[&SampleRow]) -> bool {
        let id = |row: &SampleRow, column| row.get(column).parse::<f64>().map_or(0, |id| id as u64);
        let pairs: BTreeSet<_> = rows.iter().map(|row| [id(row, 0), id(row, 1)]).collect();
        let ids: BTreeSet<_> = pairs.iter().flatten().copied().collect();
        let has_no_gap = ids.last().is_some_and(|&last| last <= ids.len() as u64);
        let are_above = ids.first().is_some_and(|&least| rows.iter().all(|row| id(row, 2) < least));
        pairs.len() == rows.len()
            && pairs.iter().all(|[tail, head]| tail != head)
            && ids.len() <= rows.len() + 1
            && (rows.len() > 3 || ids.len() == 3 || has_no_gap || are_above)
    }

    /// Whether the first two columns look like the pairs of two sides: none repeats, and the ids either come up
    /// again or leave no gap.
    fn could_be_pairs(&self) -> bool {
        let pairs: BTreeSet<_> = self.rows.iter().map(|row| (row.get(0), row.get(1))).collect();
        let sides = [0, 1].map(|side| self.column(side));
        let has_no_gap = |ids: &mut dyn Iterator<Item = &&str>| {
            let ids: BTreeSet<u64> = ids.filter_map(|id| id.parse().ok()).collect();
            ids.first() <= Some(&1) && ids.last() <= Some(&(ids.len() as u64))
        };
        pairs.len() == self.rows.len()
            && self.rows.len() > 3
            && (sides.iter().all(|ids| 3 * ids.len() <= 2 * pairs.len())
                || has_no_gap(&mut sides.iter().flatten()))
    }

    fn shares_names(&self, one: usize, other: usize) -> bool {
        !self.column(one).is_disjoint(&self.column(other))
    }

    fn column(&self, column: usize) -> BTreeSet<&str> {
        names(self.rows.iter().copied(), column)
    }

    /// Each row's first field, with each later one.
    fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rows.iter().flat_map(|row| {
            row.fields[1..].iter().filter(|name| !name.is_empty()).map(|name| (row.get(0), name.as_str()))
        })
    }

    /// Whether every name has one row of its own.
    fn is_closed(&self) -> bool {
        let heads = self.column(0);
        heads.len() == self.rows.len() && self.entries().all(|(_, name)| heads.contains(name))
    }

    fn lists(&self) -> Option<Shape> {
        let widths: BTreeSet<_> = self.rows.iter().map(|row| row.fields.len()).collect();
        let widest = *widths.last()?;
        // With two fields at most, lists and edges are the same graph.
        if widest < 3 || self.column(0).len() < self.rows.len() {
            return None;
        }
        let entries: BTreeSet<_> = self.entries().collect();
        let is_simple =
            entries.len() == self.entries().count() && entries.iter().all(|(head, name)| head != name);
        let mirrored = entries.iter().filter(|&&(head, name)| entries.contains(&(name, head))).count();
        let are_words = self.entries().all(|(_, name)| !is_number(name));
        let is_padded = self.rows.iter().all(|row| row.width == self.rows[0].width);
        if self.is_closed() || !self.preview.is_whole && 2 * mirrored > entries.len() && is_simple {
            let could_be_weights = !are_words && widest == 3 && is_padded;
            return match could_be_weights {
                true if is_simple && 2 * self.column(2).len() >= self.rows.len() => {
                    self.edges_or(Format::AdjacencyList)
                }
                true if widths.len() > 1 => self.edges_or(Format::AdjacencyList),
                true => None,
                false if widths.len() > 1 => {
                    self.either(Format::AdjacencyList, is_simple || are_words || widest > 3)
                }
                false if are_words || is_simple => {
                    self.either(Format::AdjacencyList, are_words || mirrored == entries.len())
                }
                false => None,
            };
        }
        let is_whole_number = |name: &str| name.parse::<u64>().is_ok();
        let are_alike =
            are_words || self.entries().all(|(head, name)| is_whole_number(head) && is_whole_number(name));
        match widths.range(2..).count() {
            _ if !are_alike || self.is_sif() => None,
            3.. => self.either(Format::AdjacencyList, !self.preview.is_whole),
            2 if !is_padded && self.shares_names(0, 2) => self.edges_or(Format::AdjacencyList),
            _ => None,
        }
    }

    /// Whether the second column could name relations: it is never last, and holds no vertex.
    fn is_sif(&self) -> bool {
        let relations = self.column(1);
        let is_apart = |row: &&SampleRow| {
            row.fields.iter().enumerate().all(|(at, name)| at == 1 || !relations.contains(name.as_str()))
        };
        !relations.is_empty() && self.rows.iter().all(|row| row.fields.len() != 2 && is_apart(row))
    }

    fn sif(&self) -> Option<Shape> {
        let is_numeric = |column| self.rows.iter().all(|row| is_cell(row.get(column)));
        if is_numeric(1) && is_numeric(2) {
            return None;
        }
        let relations = self.column(1);
        if !self.is_sif() {
            let holds_names =
                !is_numeric(2) && self.rows.len() > 2 && (self.shares_names(0, 2) || self.shares_names(1, 2));
            return self.edges_or(Format::AdjacencyList).filter(|_| holds_names);
        }
        let is_weighted = self.rows.iter().all(|row| row.fields.len() == 4) && is_numeric(3);
        if relations.iter().all(|relation| RELATIONS.contains(relation)) {
            return self.either(Format::Sif, !is_weighted);
        }
        let has_numbers = self.rows.iter().any(|row| row.fields.iter().skip(2).any(|field| is_number(field)));
        let is_ragged = self.rows.iter().any(|row| row.fields.len() > 3)
            && self.rows.iter().any(|row| row.fields.len() == 3);
        match (has_numbers, self.shares_names(0, 2)) {
            (false, true) => self.either(Format::Sif, !is_numeric(1)),
            (false, false) if is_ragged => self.either(Format::Sif, false),
            (false, false) => self.edges_or(Format::Sif),
            (true, true) if relations.len() == 1 || 3 * relations.len() < self.column(2).len() => {
                self.edges_or(Format::Sif)
            }
            (true, _) => None,
        }
    }
}
