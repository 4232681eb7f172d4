//! Splitting lines into fields, for tables and for every other format that has a record on each line.
//!
//! The csv crate would not do here: it hides whether a field was in quotes, which tells a name from a comment.

use std::io::Read;
use std::ops::Range;

use super::lines::Lines;
use crate::{InputError, limits};

/// How many rows decide how a table is read.
const FIRST_ROWS: usize = 2000;

pub(super) struct Row<'a> {
    pub line: u64,
    /// If so, the fields are the words of the comment.
    pub is_comment: bool,
    /// Whether the first field is in quotes.
    pub is_quoted: bool,
    text: &'a str,
    fields: &'a [Range<usize>],
}

impl<'a> Row<'a> {
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// How many fields there are up to the last that is not empty.
    #[inline]
    pub fn filled(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    /// A field, which is empty if the row ends before it.
    #[inline]
    pub fn get(&self, column: usize) -> &'a str {
        self.fields.get(column).map_or("", |field| &self.text[field.clone()])
    }

    /// The fields from `first` on that are not empty.
    pub fn words(&self, first: usize) -> impl Iterator<Item = &'a str> {
        (first..self.len()).map(|column| self.get(column)).filter(|word| !word.is_empty())
    }
}

/// One of the first rows, without the empty fields at its end.
pub(super) struct SampleRow {
    pub line: u64,
    pub is_comment: bool,
    pub is_quoted: bool,
    pub fields: Vec<String>,
    /// How many fields it has with the empty ones.
    pub width: usize,
}

impl SampleRow {
    /// A field, which is empty if the row ends before it.
    pub fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    /// Whether the third field is the attributes that networkx writes.
    pub fn has_dictionary(&self) -> bool {
        is_dictionary(self.get(2))
    }

    /// Whether it is a comment, or Excel's `sep=;`.
    pub fn is_remark(&self) -> bool {
        let first = self.get(0);
        self.is_comment
            || first.starts_with("sep=")
            || first.starts_with(['#', '%']) && self.fields.len() == 1
    }
}

pub(super) fn is_dictionary(field: &str) -> bool {
    field == "{}" || field.starts_with("{'")
}

/// The first rows that are not empty, and whether they are all of `text`. A fault ends them.
pub(super) fn first(text: &str, delimiter: Option<u8>) -> (Vec<SampleRow>, bool) {
    let mut rows = Vec::new();
    let ended = for_each(&mut text.as_bytes(), delimiter, &mut |row| {
        if row.filled() > 0 {
            let fields = (0..row.filled()).map(|column| row.get(column).into()).collect();
            let Row { line, is_comment, is_quoted, .. } = *row;
            rows.push(SampleRow { line, is_comment, is_quoted, fields, width: row.len() });
        }
        if rows.len() < FIRST_ROWS { Ok(()) } else { Err(InputError::new("enough")) }
    });
    (rows, ended.is_ok())
}

type Take<'a> = dyn FnMut(&Row<'_>) -> Result<(), InputError> + 'a;

/// Hands `take` each row, split at `delimiter` or else at white space. Its errors get the row's line.
pub(super) fn for_each(
    text: &mut dyn Read,
    delimiter: Option<u8>,
    take: &mut Take<'_>,
) -> Result<(), InputError> {
    match delimiter {
        Some(delimiter) => delimited(text, delimiter, take),
        None => spaced(text, take),
    }
}

fn spaced(text: &mut dyn Read, take: &mut Take<'_>) -> Result<(), InputError> {
    let (mut lines, mut fields) = (Lines::new(text), Vec::new());
    while let Some((line, text)) = lines.next()? {
        let text = text.trim_ascii_start();
        let is_comment = matches!(text.as_bytes(), [b'#' | b'%', ..] | [b'/', b'/'] | [b'/', b'/', b' ', ..]);
        let text = if is_comment { text.trim_start_matches(['#', '%', '/', ' ', '\t']) } else { text };
        fields.clear();
        if split_words(text.as_bytes(), &mut fields).is_none() && !is_comment {
            return Err(InputError::new("a quote is not closed").at_line(line));
        }
        let row = Row { line, is_comment, is_quoted: text.starts_with('"'), text, fields: &fields };
        take(&row).map_err(|error| error.at_line(line))?;
    }
    Ok(())
}

/// Finds the words of a line, or fails at an open quote. A word that starts with `#` begins a comment. As
/// networkx writes them, a third that starts with `{` is the attributes, and `(0, 1)` is one name.
#[inline]
fn split_words(line: &[u8], fields: &mut Vec<Range<usize>>) -> Option<()> {
    let mut at = 0;
    while let Some(&byte) = line.get(at) {
        let start = at;
        match byte {
            b'#' => break,
            b'{' if fields.len() == 2 => {
                fields.push(start..line.trim_ascii_end().len());
                break;
            }
            b'"' => {
                at += 2 + memchr::memchr(b'"', &line[start + 1..])?;
                fields.push(start + 1..at - 1);
            }
            _ if byte.is_ascii_whitespace() => at += 1,
            _ => {
                at += line[start..].iter().position(u8::is_ascii_whitespace).unwrap_or(line.len() - start);
                if byte == b'(' && line[at - 1] == b',' {
                    at = at.max(start + tuple_len(&line[start..]));
                }
                fields.push(start..at);
            }
        }
    }
    Some(())
}

/// The length of the word in parentheses that `text` starts with, or 0.
#[cold]
fn tuple_len(text: &[u8]) -> usize {
    let mut depth = 0;
    let closing = text.iter().take(limits::NAME_BYTES).position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    closing.map(|at| at + 1).filter(|&len| text.get(len).is_none_or(u8::is_ascii_whitespace)).unwrap_or(0)
}

fn delimited(text: &mut dyn Read, delimiter: u8, take: &mut Take<'_>) -> Result<(), InputError> {
    if !delimiter.is_ascii() {
        return Err(InputError::new("a delimiter is an ASCII character"));
    }
    let (mut lines, mut fields, mut unquoted) = (Lines::new(text), Vec::new(), String::new());
    while let Some((line, text)) = lines.next()? {
        let (mut is_comment, is_quoted) = (text.starts_with("# "), text.starts_with('"'));
        fields.clear();
        let text = if split_plain(text, delimiter, &mut fields) {
            text
        } else {
            fields.clear();
            unquoted.clear();
            let mut open = split_quoted(text, delimiter, None, &mut unquoted, &mut fields);
            while open.is_some() && !is_comment {
                let not_closed = || InputError::new("a quote is not closed").at_line(line);
                let (_, more) = lines.next()?.ok_or_else(not_closed)?;
                limits::check_line(unquoted.len()).map_err(|_| not_closed())?;
                unquoted.push('\n');
                open = split_quoted(more, delimiter, open, &mut unquoted, &mut fields);
            }
            // A spreadsheet puts quotes around a comment that has the delimiter in it.
            is_comment |= unquoted.starts_with("# ") && fields.iter().skip(1).all(Range::is_empty);
            &unquoted
        };
        let row = Row { line, is_comment, is_quoted, text, fields: &fields };
        take(&row).map_err(|error| error.at_line(line))?;
    }
    Ok(())
}

/// Splits a line where it stands, unless a field starts with a quote. networkx's attributes are one field.
#[inline]
fn split_plain(line: &str, delimiter: u8, fields: &mut Vec<Range<usize>>) -> bool {
    let mut start = 0;
    loop {
        let rest = &line.as_bytes()[start..];
        let len = match rest {
            [b'"', ..] => return false,
            [b'{', b'\'', .., b'}'] if fields.len() == 2 => None,
            _ => rest.iter().position(|&byte| byte == delimiter),
        };
        fields.push(trimmed(line, start..start + len.unwrap_or(rest.len())));
        let Some(len) = len else { return true };
        start += len + 1;
    }
}

/// Appends a line's fields to `text` without their quotes. `open`, given and returned, is where in `text` a
/// field starts whose quote is still open.
fn split_quoted(
    mut line: &str,
    delimiter: u8,
    mut open: Option<usize>,
    text: &mut String,
    fields: &mut Vec<Range<usize>>,
) -> Option<usize> {
    loop {
        let start = open.unwrap_or(text.len());
        let mut inside = if open.take().is_some() { Some(line) } else { line.strip_prefix('"') };
        while let Some(rest) = inside {
            let Some((part, after)) = rest.split_once('"') else {
                text.push_str(rest);
                return Some(start);
            };
            text.push_str(part);
            (line, inside) = (after, after.strip_prefix('"'));
            text.extend(inside.map(|_| '"'));
        }
        let len = line.bytes().position(|byte| byte == delimiter);
        text.push_str(&line[..len.unwrap_or(line.len())]);
        fields.push(trimmed(text, start..text.len()));
        line = &line[len? + 1..];
    }
}

/// A field without its white space, and without quotes that were not seen because a space came first.
#[inline]
fn trimmed(text: &str, field: Range<usize>) -> Range<usize> {
    let bytes = &text.as_bytes()[field.clone()];
    if bytes.first().is_none_or(u8::is_ascii_graphic) && bytes.last().is_none_or(u8::is_ascii_graphic) {
        return field;
    }
    let from_word = text[field.clone()].trim_start();
    let (start, word) = (field.end - from_word.len(), from_word.trim_end());
    let is_quoted = start > field.start && word.len() >= 2 && word.starts_with('"') && word.ends_with('"');
    start + usize::from(is_quoted)..start + word.len() - usize::from(is_quoted)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rng;

    #[test]
    fn fields_are_those_that_the_csv_crate_finds() {
        let mut rng = Rng::new(1);
        let mut text = String::new();
        for _ in 0..3000 {
            let line: String =
                (0..rng.index(12)).map(|_| ["a", "ö", ",", "\"", "\"\"", "b\nc"][rng.index(6)]).collect();
            if first(&line, Some(b',')).1 {
                text += &format!("{line},z\n");
            }
        }
        let mut reader =
            csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
        let mut records = reader.records();
        for_each(&mut text.as_bytes(), Some(b','), &mut |row| {
            let fields: Vec<_> = (0..row.len()).map(|column| row.get(column)).collect();
            assert_eq!(records.next().unwrap().unwrap(), fields);
            Ok(())
        })
        .unwrap();
        assert!(records.next().is_none() && text.len() > 10_000);
    }
}
