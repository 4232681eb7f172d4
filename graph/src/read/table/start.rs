//! Where the edges of a table begin: after any titles, and perhaps a header.

use std::collections::BTreeSet;

use super::dialect::names;
use super::headings::{PREAMBLE_ROWS, is_index, names_both_ends};
use super::numbers::is_number;
use super::preview::Preview;
use crate::InputError;
use crate::error::quoted;
use crate::read::attributes::is_called;
use crate::read::builder::Builder;
use crate::read::rows::SampleRow;
use crate::read::synonyms;

pub(super) struct Start {
    /// How many rows are titles.
    pub titles: usize,
    pub has_header: bool,
    /// Whether each row starts with a name of its own that has no heading, as R writes them.
    pub has_row_names: bool,
}

impl Start {
    /// `rows` are those of the preview that are no comments.
    pub fn find(
        rows: &[&SampleRow],
        preview: &Preview,
        builder: &mut Builder<'_>,
    ) -> Result<Self, InputError> {
        let options = builder.options;
        let is_header = |at: usize| {
            let fields = &rows[at].fields;
            let is_named = |wanted: &String| fields.iter().any(|field| is_called(field, None, wanted));
            // `u v` and `source sink` may be edges, and are if those vertices come up again.
            let is_sure =
                || at == 0 && fields.len() > 2 || fields.iter().any(|field| synonyms::fold(field) == "from");
            options.ends.iter().flatten().any(is_named)
                || names_both_ends(fields) && (is_sure() || !comes_up_again(rows, at))
                || at == 0 && fields.len() > 2 && fields[0].is_empty() && is_from_pandas(&fields[1..])
                || at == 0 && rows[0].is_quoted && has_row_names(rows, preview) == Some(true)
        };
        if options.header != Some(false)
            && let Some(titles) = (0..rows.len().min(PREAMBLE_ROWS)).find(|&at| is_header(at))
        {
            let has_row_names = has_row_names(&rows[titles..], preview);
            if has_row_names.is_none() && options.ends.iter().all(Option::is_none) {
                builder.warn(format!(
                    "line {} has no heading for one column, which is taken for the last; if the first numbers the rows, give --from-column 2 --to-column 3",
                    rows[titles].line
                ));
            }
            return Ok(Self { titles, has_header: true, has_row_names: has_row_names == Some(true) });
        }

        let width = most_common_width(rows);
        if width == 1 {
            let cause = "no row has two fields, so this is no table of edges; --format or --delimiter says what it is";
            return Err(InputError::new(cause).at_line(rows[0].line));
        }
        let is_title = |at: usize| {
            let (fields, after) = (&rows[at].fields, &rows[at + 1..]);
            let is_phrase = fields.len() > 1 || fields[0].contains([' ', ':']);
            fields.len() != width
                && !fields.iter().all(|field| is_number(field))
                && (is_phrase || are_numbered(after))
                && !comes_up_again(rows, at)
                && !(fields.len() > width && is_split_edge(rows[at], after, preview.is_delimited()))
        };
        let titles = (0..rows.len().min(PREAMBLE_ROWS)).take_while(|&at| is_title(at)).count();
        let has_header = match (options.header, &rows[titles..]) {
            (_, []) => false,
            (Some(has_header), _) => has_header,
            (None, rows) => {
                let (row, line) = (quoted(rows[0].fields.join(" ")), rows[0].line);
                let has_header = first_is_header(rows, preview).ok_or_else(|| {
                    let cause =
                        format!("{row} could be a header or an edge: say which with --header or --no-header");
                    InputError::new(cause).at_line(line)
                })?;
                if could_be_header(rows, preview) {
                    builder.warn(format!(
                        "line {line}: {row} could be a header or an edge, and is read as an edge; --header or --no-header says which"
                    ));
                } else if is_tagged(rows) && options.format.is_none() {
                    builder.warn(format!(
                        "every edge starts at {}, as the lines of a DIMACS file do, which needs a `p` line; --no-header says that it is a vertex",
                        quoted(rows[0].get(0))
                    ));
                }
                has_header
            }
        };
        Ok(Self { titles, has_header, has_row_names: false })
    }
}

/// Whether the header, which is the first row, lacks a heading for the rows' own names. `None` if it may as well
/// lack that of a last column of numbers.
fn has_row_names(rows: &[&SampleRow], preview: &Preview) -> Option<bool> {
    let (header, body) = (rows[0], &rows[1..]);
    let firsts: Vec<_> = body.iter().map(|row| row.get(0)).collect();
    let is_short = !body.is_empty()
        && header.fields.iter().all(|field| !field.is_empty() && !is_number(field))
        && body.iter().all(|row| row.width == header.width + 1)
        && body.iter().any(|row| row.fields.len() > header.width)
        && names(body.iter().copied(), 0).len() == body.len();
    if !is_short {
        return Some(false);
    }
    let are_quoted = header.is_quoted && body.iter().all(|row| row.is_quoted);
    let are_numbers = firsts.iter().all(|name| name.parse::<u64>().is_ok());
    let ends_in_names = body.iter().all(|row| !is_number(row.get(header.width)));
    match (are_quoted && are_numbers, is_index(&firsts), header.width) {
        (true, ..) => Some(true),
        (false, true, 2) => ends_in_names.then_some(true),
        // With commas, one field too many is as likely a decimal comma.
        (false, is_index, 3..) => Some((is_index || are_quoted) && preview.dialect.delimiter != Some(b',')),
        _ => Some(false),
    }
}

/// Whether a row with too many fields is an edge with the delimiter in a name, as `Washington, DC,Boston,4` is.
fn is_split_edge(row: &SampleRow, after: &[&SampleRow], is_delimited: bool) -> bool {
    let ends_in_number = |row: &SampleRow| row.fields.len() > 2 && is_number(row.get(row.fields.len() - 1));
    let has_number = ends_in_number(row) && after.first().is_some_and(|next| ends_in_number(next));
    let is_vertex = |field: &String| {
        !is_number(field) && after.iter().any(|other| other.fields.iter().take(2).any(|name| name == field))
    };
    let has_vertex = row.fields.iter().any(is_vertex);
    if is_delimited { has_number || has_vertex } else { has_number && has_vertex }
}

/// Whether the first row, which has no usual heading in it, is unlike the others. `None` if nothing tells.
fn first_is_header(rows: &[&SampleRow], preview: &Preview) -> Option<bool> {
    let (first, rest) = (&rows[0].fields, &rows[1..]);
    let is_numeric = |column: usize| {
        let mut cells =
            rest.iter().filter_map(|row| row.fields.get(column)).filter(|cell| !cell.is_empty()).peekable();
        cells.peek().is_some() && cells.all(|cell| is_number(cell))
    };
    let is_word = |field: &String| !is_number(field);
    if first.iter().all(is_word) && !comes_up_again(rows, 0) {
        let tops_numbers = (2..first.len()).any(is_numeric) || are_numbered(rest);
        return if tops_numbers {
            Some(true)
        } else {
            (!preview.is_delimited() || first.len() == 1).then_some(false)
        };
    }
    let are_named = !rest.is_empty() && rest.iter().all(|row| row.fields.iter().take(2).all(is_word));
    if are_named && is_from_pandas(first) {
        return None;
    }
    // Programming contests begin with the numbers of vertices and edges.
    let are_counts = match counts(rows[0])[..] {
        [vertices, edges] => {
            let is_wider = most_common_width(rest) > 2;
            vertex_count(rest) <= vertices
                && if preview.is_whole { edges == rest.len() && (edges > 2 || is_wider) } else { is_wider }
        }
        _ => false,
    };
    (!are_counts).then_some(false)
}

/// Whether the first row, which passes for an edge, has the looks of a graph's or a sparse matrix's size, or
/// of pandas's headings.
fn could_be_header(rows: &[&SampleRow], preview: &Preview) -> bool {
    let rest = &rows[1..];
    let is_within = |column, most: usize| {
        rest.iter().all(|row| row.get(column).parse().is_ok_and(|id: usize| id <= most))
    };
    let is_all = |count: usize| if preview.is_whole { count == rest.len() } else { count > rest.len() };
    match counts(rows[0])[..] {
        _ if rest.is_empty() => false,
        [0, 1, 2] if preview.is_delimited() => rest.iter().any(|row| row.get(0) == "0" && row.get(1) == "1"),
        [_, _] if rest.iter().all(|row| row.fields.len() > 2) => true,
        [n, m] => {
            n > 1
                && is_all(m)
                && is_within(0, n)
                && is_within(1, n)
                && (preview.is_whole || m >= n && !comes_up_again(rows, 0))
        }
        [height, width, m] => {
            m > 2
                && is_all(m)
                && is_within(0, height)
                && is_within(1, width)
                && (height == width || preview.is_whole && !comes_up_again(rows, 0))
        }
        _ => false,
    }
}

/// pandas numbers the columns that have no names, from 0.
fn is_from_pandas(fields: &[String]) -> bool {
    fields.iter().zip(0_usize..).all(|(field, number)| field.parse() == Ok(number))
}

/// Whether every row is `e` or `a` and then numbers.
fn is_tagged(rows: &[&SampleRow]) -> bool {
    let is_line = |row: &&SampleRow| {
        row.get(0) == rows[0].get(0)
            && row.fields.len() > 2
            && row.fields[1..3].iter().all(|id| id.parse::<u64>().is_ok())
    };
    rows.len() > 1 && matches!(rows[0].get(0), "e" | "a") && rows.iter().all(is_line)
}

/// The row's whole numbers, if it has nothing else.
fn counts(row: &SampleRow) -> Vec<usize> {
    row.fields.iter().map(|field| field.parse().ok()).collect::<Option<_>>().unwrap_or_default()
}

fn vertex_count(rows: &[&SampleRow]) -> usize {
    rows.iter().flat_map(|row| row.fields.iter().take(2)).map(String::as_str).collect::<BTreeSet<_>>().len()
}

/// Whether a name in the first two fields of the row at `at` is in those of a different row too.
fn comes_up_again(rows: &[&SampleRow], at: usize) -> bool {
    let fields = &rows[at].fields;
    let others = rows.iter().filter(|row| row.fields != *fields).flat_map(|row| row.fields.iter().take(2));
    others.filter(|name| !name.is_empty()).any(|name| fields.iter().take(2).any(|field| field == name))
}

fn are_numbered(rows: &[&SampleRow]) -> bool {
    rows.len() > 1
        && rows
            .iter()
            .flat_map(|row| row.fields.iter().take(2))
            .all(|name| name.is_empty() || is_number(name))
}

/// Rows with one field are isolated vertices, and count only if there is nothing else.
pub(super) fn most_common_width(rows: &[&SampleRow]) -> usize {
    let mut widths: Vec<_> = rows.iter().map(|row| row.fields.len()).collect();
    widths.sort_unstable();
    widths.chunk_by(usize::eq).max_by_key(|run| (run[0] > 1, run.len())).map_or(0, |run| run[0])
}
