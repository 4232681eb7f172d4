//! Where a matrix's cells are, and whether its rows and columns have headings.

use std::collections::BTreeSet;

use super::headings::{PREAMBLE_ROWS, is_index};
use super::numbers::is_number;
use crate::read::rows::SampleRow;
use crate::read::synonyms::fold;

/// Whether a cell says that there is no edge, as an empty one does.
pub(super) fn is_gap(cell: &str) -> bool {
    const GAPS: [&str; 12] = ["", "-", "–", "—", "na", "n/a", "nan", "inf", "-inf", "+inf", "infinity", "∞"];
    !cell.starts_with(|first: char| first.is_ascii_digit())
        && GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

/// A cell with R's and Python's truth values as numbers.
pub(super) fn as_number(cell: &str) -> &str {
    match cell {
        "TRUE" | "True" | "true" => "1",
        "FALSE" | "False" | "false" => "0",
        _ => cell,
    }
}

pub(super) fn is_cell(field: &str) -> bool {
    is_gap(field) || is_number(as_number(field))
}

/// The first rows, taken as a matrix.
pub(super) struct Grid<'a> {
    /// Titles, or the matrix's size.
    pub skipped: &'a [&'a SampleRow],
    pub header: Option<&'a SampleRow>,
    /// The header without its corner.
    pub headings: &'a [String],
    /// Whether each row starts with its name.
    pub has_labels: bool,
    pub body: &'a [&'a SampleRow],
    /// Whether the first row could as well be the other of headings and cells.
    pub is_doubtful: bool,
}

impl<'a> Grid<'a> {
    /// `has_header` is what the options say. `None` if no row has cells.
    pub fn find(rows: &'a [&'a SampleRow], has_header: Option<bool>) -> Option<Self> {
        let has_cells =
            |row: &&SampleRow| row.fields.len() > 1 && row.fields[1..].iter().all(|field| is_cell(field));
        let mut start = rows.iter().take(PREAMBLE_ROWS).position(has_cells).or_else(|| {
            let is_sparse =
                rows.len() > 1 && rows.iter().all(|row| row.width == rows[0].width && row.width > 1);
            is_sparse.then(|| usize::from(rows[0].fields.len() > 1))
        })?;
        if let [size, next, ..] = rows[start..]
            && size.width == 2
            && next.width > 2
            && size.get(1).parse() == Ok(next.width)
            && is_number(size.get(0))
        {
            start += 1;
        }
        let width = rows[start..].iter().map(|row| row.fields.len()).max().unwrap_or(0);
        let in_words = rows[..start].iter().rposition(|row| row.fields.len() > 1).filter(|&at| {
            let fits =
                rows[at].fields.len() + 1 >= width && rows[at].fields.len() <= rows[start].width.max(width);
            fits && !has_cells(&rows[at]) && has_header != Some(false)
        });
        let (header_at, is_doubtful) = match (in_words, has_header) {
            (Some(at), _) => (Some(at), false),
            (None, Some(has_header)) => (has_header.then_some(start), false),
            (None, None) => {
                let (is_header, is_doubtful) = is_header_of_numbers(&rows[start..]);
                (is_header.then_some(start), is_doubtful)
            }
        };
        while header_at.is_none()
            && start > 0
            && rows[start - 1].width >= width
            && is_cell(rows[start - 1].get(0))
        {
            start -= 1;
        }
        let (skipped, body) =
            (&rows[..header_at.unwrap_or(start)], &rows[header_at.map_or(start, |at| at + 1)..]);
        let header = header_at.map(|at| rows[at]);
        let fields = header.map_or(&[][..], |row| &row.fields);
        let lacks_corner = header.is_some() && !fields[0].is_empty() && fields.len() < width;
        let has_labels = lacks_corner
            || header.is_some() && (fields[0].is_empty() || are_same(&column(body, 0), &fields[1..]))
            || 2 * body.iter().filter(|row| !is_cell(row.get(0))).count() > body.len()
            || header.is_some() && fields.len() != body.len() && is_index(&column(body, 0));
        let headings = &fields[usize::from(header.is_some() && has_labels && !lacks_corner)..];
        Some(Self { skipped, header, headings, has_labels, body, is_doubtful })
    }

    pub fn labels(&self) -> Vec<&'a str> {
        if self.has_labels { column(self.body, 0) } else { Vec::new() }
    }

    /// How many cells a row has.
    pub fn columns(&self) -> usize {
        if self.header.is_some() {
            return self.headings.len();
        }
        let first = usize::from(self.has_labels);
        let widest =
            |width: fn(&&SampleRow) -> usize| self.body.iter().map(width).max().unwrap_or(first) - first;
        let with_empty = widest(|row| row.width);
        if with_empty == self.body.len() { with_empty } else { widest(|row| row.fields.len()) }
    }

    pub fn cell(&self, row: usize, column: usize) -> &'a str {
        as_number(self.body[row].get(column + usize::from(self.has_labels)))
    }
}

fn column<'a>(rows: &[&'a SampleRow], column: usize) -> Vec<&'a str> {
    rows.iter().map(|row| row.get(column)).collect()
}

/// Whether the rows are called as the columns are, in any order.
pub(super) fn are_same(labels: &[&str], headings: &[String]) -> bool {
    let names: BTreeSet<_> = labels.iter().copied().collect();
    names.len() == labels.len()
        && labels.len() == headings.len()
        && (names == headings.iter().map(String::as_str).collect() || are_respelled(labels, headings))
}

/// R turns the headings `New York` and `1` into `New.York` and `X1`, and leaves the rows' names.
fn are_respelled(labels: &[&str], headings: &[String]) -> bool {
    labels.iter().zip(headings).all(|(&label, heading)| {
        label == heading
            || heading.strip_prefix('X') == Some(label)
            || heading.contains('.') && !is_number(heading) && fold(label) == fold(heading)
    })
}

/// Whether a first row of numbers is headings, and whether that is in doubt.
fn is_header_of_numbers(rows: &[&SampleRow]) -> (bool, bool) {
    let [first, next, ..] = rows else { return (false, false) };
    let lacks_corner = first.width + 1 == next.width && !first.get(0).is_empty();
    let headings = &first.fields[usize::from(!lacks_corner).min(first.fields.len())..];
    let (corner, labels) = (if lacks_corner { "" } else { first.get(0) }, column(&rows[1..], 0));
    let are_counted = is_index(&headings.iter().map(String::as_str).collect::<Vec<_>>());
    let are_named = labels.iter().all(|label| !is_cell(label));
    // With an empty diagonal, a symmetric matrix's first row and column look like headings.
    let has_empty_diagonal = || rows.iter().enumerate().all(|(at, row)| row.get(at).is_empty());
    let are_alike = are_same(&labels, headings);
    let has_no_loop = || rows[1..].iter().enumerate().all(|(at, row)| row.get(at).parse() == Ok(0.0));
    match corner {
        _ if headings.len() < 2 => (false, false),
        "" if are_named => (true, false),
        "" if has_empty_diagonal() => {
            (are_counted && are_alike, are_alike && !(are_counted && headings.len() > 2))
        }
        "" => (are_alike || are_counted && is_index(&labels), false),
        _ if !is_cell(corner) => (!are_named && (are_alike || is_index(&labels)), are_named && are_counted),
        // pandas numbers the columns, and may leave out the rows' names.
        "0" if are_counted && first.width > 2 && labels.len() == first.width && has_no_loop() => {
            (true, first.width == 3)
        }
        _ => (false, are_counted && are_alike),
    }
}
