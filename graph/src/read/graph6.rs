//! nauty's graph6, sparse6 and digraph6: a graph on one line, six bits to a character. Vertices count from 0.

use std::io::Read;

use super::builder::Builder;
use super::lines::Lines;
use crate::{Edge, InputError, Names, limits};

const HEADERS: [&str; 3] = [">>graph6<<", ">>sparse6<<", ">>digraph6<<"];

/// Whether every line is such a graph. Its length must be exactly the one that its first character asks for.
pub(super) fn is_graph6(text: &str, is_whole: bool) -> bool {
    let fits = |line: &str| {
        Code::new(line).is_ok_and(|code| code.missing().is_none_or(|missing| missing == 0 || !is_whole))
    };
    HEADERS.iter().any(|header| text.starts_with(header))
        || !text.is_empty() && text.trim_end().lines().all(fits)
}

/// Whether a line that starts with `~` is the code of a graph of more than 62 vertices, and no comment.
pub(super) fn is_long(text: &str) -> bool {
    text.starts_with('~')
        && text.lines().next().is_some_and(|line| line.len() > 300 && Code::new(line).is_ok())
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut lines = Lines::new(text);
    while let Some((number, line)) = lines.next()? {
        let taken = match builder.names {
            _ if line.trim().is_empty() => Ok(()),
            None => Code::new(line).and_then(|code| code.decode(number, builder)),
            Some(_) => {
                Err(InputError::new("a second graph; a file may hold one, and `sed -n 2p` picks this one"))
            }
        };
        taken.map_err(|error| error.at_line(number))?;
    }
    builder.names.as_ref().map(drop).ok_or_else(|| InputError::new("the input is empty"))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The upper triangle of the adjacency matrix, column by column.
    Dense,
    /// The whole matrix, row by row.
    Directed,
    Sparse,
}

struct Code<'a> {
    kind: Kind,
    vertices: usize,
    data: &'a [u8],
}

impl<'a> Code<'a> {
    fn new(line: &'a str) -> Result<Self, InputError> {
        let line = line.trim();
        let (kind, code) =
            match HEADERS.iter().find_map(|header| line.strip_prefix(header)).unwrap_or(line).as_bytes() {
                [b':', code @ ..] => (Kind::Sparse, code),
                [b'&', code @ ..] => (Kind::Directed, code),
                code => (Kind::Dense, code),
            };
        if !code.iter().all(|byte| (63..=126).contains(byte)) {
            return Err(InputError::new("graph6 and sparse6 have only the characters from `?` to `~`"));
        }
        let size = match code {
            [126, 126, rest @ ..] => rest.split_at_checked(6),
            [126, rest @ ..] => rest.split_at_checked(3),
            _ => code.split_at_checked(1),
        };
        let (size, data) =
            size.ok_or_else(|| InputError::new("the line is cut short before the graph's size"))?;
        let vertices = size.iter().fold(0, |size, byte| size << 6 | u128::from(byte - 63));
        limits::check_size(vertices, 0).map(|()| Self { kind, vertices: vertices as usize, data })
    }

    /// How many characters a matrix lacks, or with a minus has too many.
    fn missing(&self) -> Option<i64> {
        let n = self.vertices as i64;
        let bits = if self.kind == Kind::Dense { n * (n - 1) / 2 } else { n * n };
        (self.kind != Kind::Sparse).then(|| (bits + 5) / 6 - self.data.len() as i64)
    }

    fn decode(&self, line: u64, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let (n, is_directed) = (self.vertices, self.kind == Kind::Directed);
        if let Some(missing) = self.missing().filter(|&missing| missing != 0) {
            let (found, needed) = (self.data.len(), self.data.len() as i64 + missing);
            return Err(InputError::new(format!(
                "{n} vertices take {needed} characters, and the line has {found}"
            )));
        }
        builder.names = Some(Names::from_zero(n));
        builder.set_directed(is_directed);
        let mut add = |tail, head| builder.edge(Edge::new(tail, head), is_directed, line);
        let bit = |at: usize| usize::from((self.data[at / 6] - 63) >> (5 - at % 6) & 1);
        if self.kind != Kind::Sparse {
            let mut at = 0;
            for outer in 0..n {
                for inner in 0..if is_directed { n } else { outer } {
                    if bit(at) == 1 {
                        if is_directed { add(outer, inner) } else { add(inner, outer) }?;
                    }
                    at += 1;
                }
            }
            return Ok(());
        }
        // Each item is a bit that moves on to the next vertex, and then a later vertex to jump to or a neighbour.
        let width = (usize::BITS - n.saturating_sub(1).leading_zeros()).max(1) as usize;
        let mut vertex = 0;
        for start in (0..6 * self.data.len() / (width + 1)).map(|item| item * (width + 1)) {
            vertex += bit(start);
            let other = (1..=width).fold(0, |other, at| other << 1 | bit(start + at));
            if vertex >= n || other >= n {
                if start + 6 <= 6 * self.data.len() {
                    return Err(InputError::new(format!("an edge ends past the graph's {n} vertices")));
                }
            } else if other > vertex {
                vertex = other;
            } else {
                add(other, vertex)?;
            }
        }
        Ok(())
    }
}
