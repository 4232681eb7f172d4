//! Matrix Market. Each stored entry is an edge from its row to its column, and its value is the weight.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Read;

use super::attributes::{Slot, plain};
use super::builder::Builder;
use super::lines::{Fields, Lines};
use crate::error::quoted;
use crate::{Decimal, Edge, InputError, Names, Number, VertexId, limits};

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut lines = Lines::new(text);
    let mut banner: Option<Banner> = None;
    let mut matrix: Option<Matrix> = None;
    let (mut last, mut comment) = (1, (0, String::new()));
    while let Some((number, line)) = lines.next()? {
        let fields = &mut Fields::new(line);
        let taken = match (banner, &mut matrix) {
            (None, _) if !line.trim().is_empty() => Banner::read(line).map(|read| banner = Some(read)),
            (None, _) => Ok(()),
            (_, None) if line.starts_with('%') => {
                comment = (number, line.trim_start_matches('%').into());
                Ok(())
            }
            _ if fields.clone().next().is_none() => Ok(()),
            (Some(banner), None) => {
                Matrix::begin(banner, fields, number, &comment, builder).map(|new| matrix = Some(new))
            }
            (_, Some(matrix)) => matrix.entry(fields, number, builder),
        };
        taken.map_err(|error| error.at_line(number))?;
        last = number;
    }
    matrix
        .ok_or_else(|| InputError::new("the file is cut short before the matrix's size").at_line(last))?
        .finish(builder)
}

#[derive(Clone, Copy, PartialEq)]
enum Values {
    Pattern,
    Real,
    Complex,
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    /// Also Hermitian, which differs only in numbers that are not used.
    Symmetric,
    Skew,
}

/// What the first line declares.
#[derive(Clone, Copy)]
struct Banner {
    is_array: bool,
    values: Values,
    symmetry: Symmetry,
}

impl Banner {
    fn read(line: &str) -> Result<Self, InputError> {
        use {Symmetry::*, Values::*};
        let mut fields = Fields::new(line.trim_start().trim_start_matches('%'));
        if !fields.next().is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket")) {
            return Err(InputError::new(
                "expected a banner such as `%%MatrixMarket matrix coordinate real general`",
            ));
        }
        choice(&mut fields, "object", &[("matrix", ())])?;
        let is_array = choice(&mut fields, "format", &[("coordinate", false), ("array", true)])?;
        let kinds = [
            ("real", Real),
            ("double", Real),
            ("integer", Real),
            ("unsigned-integer", Real),
            ("complex", Complex),
            ("pattern", Pattern),
        ];
        let values = choice(&mut fields, "field", &kinds)?;
        let symmetries = [
            ("general", General),
            ("symmetric", Symmetric),
            ("skew-symmetric", Skew),
            ("hermitian", Symmetric),
        ];
        let symmetry = choice(&mut fields, "symmetry", &symmetries)?;
        if is_array && values == Pattern {
            return Err(InputError::new("an array cannot be a pattern"));
        }
        fields.end().map(|()| Self { is_array, values, symmetry })
    }
}

fn choice<T: Copy>(fields: &mut Fields<'_>, what: &str, choices: &[(&str, T)]) -> Result<T, InputError> {
    let word = fields.word(what)?;
    let found = choices.iter().find(|(known, _)| known.eq_ignore_ascii_case(word));
    found.map(|&(_, chosen)| chosen).ok_or_else(|| {
        let known: Vec<_> = choices.iter().map(|&(known, _)| known).collect();
        InputError::new(format!("the {what} {} is not {}", quoted(word), known.join(" or ")))
    })
}

/// A row and a column, counted from 0.
type Position = (usize, usize);

struct Matrix {
    banner: Banner,
    /// The line of the size.
    line: u64,
    rows: usize,
    columns: usize,
    declared: u64,
    found: u64,
    /// Whether the columns are vertices of their own, after the rows.
    is_bipartite: bool,
    slot: Option<Slot>,
    /// Where an array's next value stands.
    next: Position,
    has_array_zero: bool,
    /// Whether the first entry off the diagonal is below it.
    is_lower: Option<bool>,
    /// Every position so far, kept only once a symmetric matrix has entries in both triangles.
    stored: HashSet<Position>,
}

impl Matrix {
    /// Reads the size. The Network Repository's files have it in the last `comment`, and an entry in its place.
    fn begin(
        banner: Banner,
        fields: &mut Fields<'_>,
        line: u64,
        (comment_line, comment): &(u64, String),
        builder: &mut Builder<'_>,
    ) -> Result<Self, InputError> {
        Self::new(banner, &mut fields.clone(), line, builder).or_else(|error| {
            let mut matrix =
                Self::new(banner, &mut Fields::new(comment), *comment_line, builder).map_err(|_| error)?;
            builder.note("is a comment, and is read as the matrix's size", *comment_line);
            matrix.entry(fields, line, builder).map(|()| matrix)
        })
    }

    fn new(
        banner: Banner,
        fields: &mut Fields<'_>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<Self, InputError> {
        let rows = u128::from(fields.count("number of rows")?);
        let columns = u128::from(fields.count("number of columns")?);
        if banner.symmetry != Symmetry::General && rows != columns {
            return Err(InputError::new(format!("a matrix of {rows} by {columns} cannot be symmetric")));
        }
        let declared = match banner.symmetry {
            _ if !banner.is_array => fields.count("number of entries")?.into(),
            Symmetry::General => rows * columns,
            Symmetry::Symmetric => rows * (rows + 1) / 2,
            Symmetry::Skew => rows * rows.saturating_sub(1) / 2,
        };
        fields.end()?;
        let is_bipartite = rows != columns || builder.options.bipartite;
        limits::check_size(if is_bipartite { rows + columns } else { rows }, declared)?;
        let (rows, columns) = (rows as usize, columns as usize);
        builder.names =
            Some(if is_bipartite { Names::of_matrix(rows, columns) } else { Names::numbered(rows) });
        let matrix = Self {
            banner,
            line,
            rows,
            columns,
            declared: declared as u64,
            found: 0,
            is_bipartite,
            slot: (banner.values != Values::Pattern).then(|| builder.attributes.named("weight")).flatten(),
            next: (usize::from(banner.symmetry == Symmetry::Skew), 0),
            has_array_zero: false,
            is_lower: None,
            stored: HashSet::new(),
        };
        builder.set_directed(matrix.is_directed());
        Ok(matrix)
    }

    /// Otherwise one edge stands for an entry and its mirror image.
    fn is_directed(&self) -> bool {
        self.is_bipartite || self.banner.symmetry != Symmetry::Symmetric
    }

    fn first_column(&self) -> usize {
        if self.is_bipartite { self.rows } else { 0 }
    }

    fn entry(
        &mut self,
        fields: &mut Fields<'_>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        if self.found == self.declared {
            return Err(InputError::new(format!(
                "more entries than the {} that the header declares",
                self.declared
            )));
        }
        self.found += 1;
        let (row, column) = match self.banner.is_array {
            true => self.advance(),
            false => (index(fields, "row", self.rows)?, index(fields, "column", self.columns)?),
        };
        let (word, weight) = value(fields, self.banner.values)?;
        fields.end()?;
        self.has_array_zero |= self.banner.is_array && weight == Ok(0.into());
        let has_mirror = self.banner.symmetry != Symmetry::General && row != column;
        if has_mirror {
            self.check_stored_once((row, column), builder.edges())?;
        }
        let mut add = |row, column, weight: Result<Number, String>| {
            builder.edge(Edge::new(row, self.first_column() + column), self.is_directed(), line)?;
            self.slot.inspect(|&slot| builder.attributes.put(slot, word, |_| weight));
            Ok(())
        };
        if !has_mirror || !self.is_directed() {
            return add(row, column, weight);
        }
        add(row, column, weight.clone())?;
        add(
            column,
            row,
            if self.banner.symmetry == Symmetry::Skew { weight.and_then(negated) } else { weight },
        )
    }

    /// The position of an array's next value. Arrays run down each column, or its part in the lower triangle.
    fn advance(&mut self) -> Position {
        let (row, column) = self.next;
        self.next = match self.banner.symmetry {
            _ if row + 1 < self.rows => (row + 1, column),
            Symmetry::General => (0, column + 1),
            Symmetry::Symmetric => (column + 1, column + 1),
            Symmetry::Skew => (column + 2, column + 1),
        };
        (row, column)
    }

    /// Refuses an entry whose mirror image is stored too, since the edge would count twice.
    fn check_stored_once(&mut self, (row, column): Position, edges: &[Edge]) -> Result<(), InputError> {
        let is_lower = *self.is_lower.get_or_insert(row > column);
        if self.stored.is_empty() {
            if is_lower == (row > column) {
                return Ok(());
            }
            let positions =
                edges.iter().map(|edge| (edge.tail.index(), edge.head.index() - self.first_column()));
            self.stored = positions.filter(|(row, column)| is_lower == (row > column)).collect();
        }
        self.stored.insert((row, column));
        if self.stored.contains(&(column, row)) {
            let (row, column) = (row + 1, column + 1);
            return Err(InputError::new(format!(
                "both `{row} {column}` and `{column} {row}` are stored, so the banner should say `general`"
            )));
        }
        Ok(())
    }

    fn finish(self, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let Self { declared, found, rows, .. } = self;
        let refuse = |cause| InputError::new(cause).at_line(self.line);
        if found < declared {
            return Err(refuse(format!(
                "the header declares {declared} entries, and the file is cut short after {found}"
            )));
        }
        if self.is_bipartite {
            let left = builder.left.insert(Vec::new());
            left.try_reserve_exact(rows)
                .map_err(|_| refuse(format!("there is no memory for {rows} rows")))?;
            left.extend((0..rows).map(VertexId::new));
        } else if self.has_array_zero {
            builder
                .warnings
                .push("an array's zeros are edges too; the coordinate format can leave them out".into());
        }
        Ok(())
    }
}

fn index(fields: &mut Fields<'_>, what: &str, count: usize) -> Result<usize, InputError> {
    match fields.count(what)? {
        number if (1..=count as u64).contains(&number) => Ok(number as usize - 1),
        number => Err(InputError::new(format!("{what} {number} is out of the range 1 to {count}"))),
    }
}

/// An entry's value as it is written, and its weight. A value that a matrix may hold and a weight cannot be,
/// such as `nan` or `1e30`, is an error only for a problem that needs the weights.
fn value<'a>(
    fields: &mut Fields<'a>,
    values: Values,
) -> Result<(&'a str, Result<Number, String>), InputError> {
    let mut part = |what| {
        let word = fields.word(what)?;
        let is_fortran = word.contains(['d', 'D']);
        let spelled = if is_fortran { word.replace(['d', 'D'], "e").into() } else { Cow::from(word) };
        match plain(&spelled) {
            Err(fault) if spelled.parse::<f64>().is_err() => {
                Err(InputError::new(format!("the {what} {} {fault}", quoted(word))))
            }
            weight => Ok((word, weight)),
        }
    };
    match values {
        Values::Pattern => Ok(("", Err(String::new()))),
        Values::Real => part("value"),
        Values::Complex => {
            let (word, _) = part("real part")?;
            part("imaginary part").map(|_| (word, Err("is only the real part of a complex number".into())))
        }
    }
}

fn negated(number: Number) -> Result<Number, String> {
    match number {
        Number::Finite(decimal) => Ok(Number::Finite(Decimal::new(-decimal.units(), decimal.places()))),
        Number::Fraction(fraction) => Ok(Number::Fraction(fraction.negated())),
        Number::Infinite => Err("cannot be negated for its mirror image".into()),
    }
}
