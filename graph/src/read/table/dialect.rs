//! Finding what separates a table's fields.

use std::collections::BTreeSet;

use super::headings::{PREAMBLE_ROWS, names_both_ends};
use super::numbers::is_number;
use crate::read::rows::{self, SampleRow};
use crate::read::text::Sample;

/// The rarer in names and numbers, the earlier.
pub(super) const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];

/// What separates the fields.
#[derive(Clone, Copy, Default)]
pub(super) struct Dialect {
    /// `None` for white space.
    pub delimiter: Option<u8>,
    /// Whether the delimiter could as well be part of names that white space separates.
    pub is_doubtful: bool,
}

impl Dialect {
    pub fn of(delimiter: Option<u8>) -> Self {
        Self { delimiter, is_doubtful: false }
    }

    /// `is_expected` says that the file's name promises a delimiter.
    pub fn find(sample: &Sample, is_expected: bool) -> Self {
        let text = sample.whole_lines();
        if let Some(&[byte]) =
            text.lines().next().and_then(|line| line.strip_prefix("sep=")).map(str::as_bytes)
        {
            return Self::of(Some(byte));
        }
        let present = DELIMITERS.into_iter().filter(|&byte| memchr::memchr(byte, text.as_bytes()).is_some());
        let splits: Vec<_> = present.map(|delimiter| Split::new(text, Some(delimiter))).collect();
        if splits.is_empty() {
            return Self::default();
        }
        let spaced = Split::new(text, None);
        if spaced.rows.iter().any(SampleRow::has_dictionary) || have_colons(spaced.rows.iter()) {
            return Self::default();
        }
        let by_header = splits.iter().find(|split| split.has_header);
        let by_shape = || splits.iter().find(|split| split.divides_most && !spaced.has_header);
        let at_all = || splits.iter().find(|split| split.divides_any && !spaced.divides_any);
        let Some(best) = by_header.or_else(by_shape).or_else(at_all) else { return Self::default() };
        let is_spaced = match best.delimiter {
            _ if !spaced.is_even => Some(false),
            Some(b'\t') if best.is_grid_with_gaps() => Some(false),
            Some(b'\t') => {
                Some(!best.is_even || spaced.is_all_numbers() || !is_expected && best.is_like(&spaced))
            }
            Some(delimiter) if !best.has_header => best.is_inside_words(delimiter.into(), &spaced),
            _ => Some(false),
        };
        Self {
            delimiter: best.delimiter.filter(|_| is_spaced != Some(true)),
            is_doubtful: is_spaced.is_none() && !is_expected,
        }
    }
}

/// Whether there are rows, and each starts as `a: b c` does.
pub(super) fn have_colons<'a>(rows: impl Iterator<Item = &'a SampleRow>) -> bool {
    let mut rows = rows.peekable();
    let has_colon =
        |row: &SampleRow| row.get(0).strip_suffix(':').is_some_and(|name| !name.contains([':', '{']));
    rows.peek().is_some() && rows.all(|row| has_colon(row) || row.get(1) == ":")
}

/// The names in a column.
pub(super) fn names<'a>(rows: impl Iterator<Item = &'a SampleRow>, column: usize) -> BTreeSet<&'a str> {
    rows.map(|row| row.get(column)).filter(|name| !name.is_empty()).collect()
}

/// The first rows, split one way.
struct Split {
    delimiter: Option<u8>,
    /// Without comments.
    rows: Vec<SampleRow>,
    has_header: bool,
    /// Some row has two fields or more, or at least half the rows do.
    divides_any: bool,
    divides_most: bool,
    /// After any title, every row has the same two or more fields, none of them empty.
    is_even: bool,
}

impl Split {
    fn new(text: &str, delimiter: Option<u8>) -> Self {
        let (mut rows, _) = rows::first(text, delimiter);
        rows.retain(|row| !row.is_comment);
        let header = rows.iter().take(PREAMBLE_ROWS).position(|row| names_both_ends(&row.fields));
        let divided = rows.iter().filter(|row| row.width > 1).count();
        let (divides_any, divides_most) = (divided > 0, divided > 0 && 2 * divided >= rows.len());
        rows.drain(..header.or_else(|| rows.iter().position(|row| row.fields.len() > 1)).unwrap_or(0));
        let width = rows.first().map_or(0, |row| row.fields.len());
        let is_full = |row: &SampleRow| row.fields.len() == width && !row.fields.contains(&String::new());
        let is_even = width > 1 && rows.iter().all(is_full);
        Self { delimiter, has_header: header.is_some(), divides_any, divides_most, is_even, rows }
    }

    /// Whether the delimiter is part of the words that `spaced` finds. `None` if nothing tells.
    fn is_inside_words(&self, delimiter: char, spaced: &Self) -> Option<bool> {
        let words = || spaced.rows.iter().flat_map(|row| row.fields.iter().enumerate());
        // `a b 1,5` has a decimal comma and no delimiter.
        if words().all(|(column, word)| !word.contains(delimiter) || column >= 2 && is_number(word)) {
            return Some(true);
        }
        if words().any(|(_, word)| word.starts_with(delimiter) || word.ends_with(delimiter)) {
            return Some(false);
        }
        // In a graph the same names stand at both ends of edges, and a wrong split cuts them apart.
        match [self, spaced].map(Self::shares_names) {
            [true, shares] => return Some(shares && !self.is_even),
            [false, true] => return Some(true),
            [false, false] if spaced.is_all_numbers() => return Some(true),
            [false, false] => {}
        }
        let has_delimiter = |column| spaced.rows.iter().any(|row| row.get(column).contains(delimiter));
        let is_spaced_plausible = spaced.rows[0].width == 2 || spaced.ends_in_numbers();
        match (self.is_even && self.ends_in_numbers(), has_delimiter(0), has_delimiter(1)) {
            (false, true, true) if spaced.ends_in_numbers() => Some(true),
            (false, true, true) if is_spaced_plausible => None,
            (false, true, false) if spaced.ends_in_numbers() => None,
            _ => Some(false),
        }
    }

    fn shares_names(&self) -> bool {
        !names(self.rows.iter(), 0).is_disjoint(&names(self.rows.iter(), 1))
    }

    fn ends_in_numbers(&self) -> bool {
        self.rows.iter().all(|row| row.fields.len() > 2 && is_number(&row.fields[row.fields.len() - 1]))
    }

    fn is_all_numbers(&self) -> bool {
        self.rows.iter().flat_map(|row| &row.fields).all(|field| is_number(field))
    }

    /// Whether it is a square with empty cells, and not words that extra tabs line up.
    fn is_grid_with_gaps(&self) -> bool {
        !self.is_even
            && self.rows.iter().all(|row| row.width == self.rows.len())
            && [0, 1].into_iter().all(|column| self.rows.iter().any(|row| !row.get(column).is_empty()))
    }

    fn is_like(&self, other: &Self) -> bool {
        self.rows.iter().map(|row| &row.fields).eq(other.rows.iter().map(|row| &row.fields))
    }
}
