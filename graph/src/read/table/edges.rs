//! Tables with an edge on each row: CSV, TSV and white-space edge lists.

use std::io::Read;

use super::dictionary;
use super::layout::Layout;
use super::numbers::{Marks, is_number};
use super::preview::Preview;
use crate::error::quoted;
use crate::read::attributes::Slot;
use crate::read::builder::Builder;
use crate::read::rows::{self, Row};
use crate::read::synonyms::DirectionColumn;
use crate::{Edge, InputError, Quantity, VertexId, formula};

pub(super) fn read(
    text: &mut dyn Read,
    preview: &Preview,
    builder: &mut Builder<'_>,
) -> Result<(), InputError> {
    let delimiter = preview.dialect.delimiter;
    let mut layout = Layout::find(preview, builder)?;

    let direction = layout.direction.map(|(column, _)| column);
    let others = (0..layout.width).filter(|column| !layout.ends.contains(column));
    let mut slots = Vec::new();
    for column in others.filter(|&column| !layout.has_dictionaries && Some(column) != direction) {
        let label = layout.label(column);
        let is_lone_and_unnamed =
            (layout.width == 3 || layout.is_konect) && layout.header.get(column).is_none_or(String::is_empty);
        let usual = (is_lone_and_unnamed && column == 2).then_some(Quantity::Weight);
        slots.extend(builder.attributes.declare(&label, Some(column + 1), usual).map(|slot| (column, slot)));
    }
    layout.supplies.retain(|(column, _)| slots.iter().all(|(taken, _)| taken != column));
    let numeric =
        slots.iter().map(|&(column, _)| column).chain(layout.supplies.iter().map(|&(column, _)| column));
    let body = preview.rows.iter().filter(|row| row.line >= layout.first_line && !row.is_comment);
    let cells = numeric.flat_map(|column| body.clone().filter_map(move |row| row.fields.get(column)));
    let marks = Marks::find(builder.options.decimal, delimiter, cells);
    builder.remarks.extend(marks.remark());

    builder.set_directed(layout.directed);
    let ends = body.flat_map(|row| layout.ends.map(|column| row.get(column)));
    let hash_names = ends.filter(|name| name.starts_with('#')).collect();
    let table = Table {
        layout,
        slots,
        marks,
        is_delimited: delimiter.is_some(),
        hash_names,
        has_chosen_direction: builder.options.directed.is_some(),
    };
    rows::for_each(text, delimiter, &mut |row| table.take(row, builder))
}

struct Table<'a> {
    layout: Layout,
    slots: Vec<(usize, Slot)>,
    marks: Marks,
    is_delimited: bool,
    has_chosen_direction: bool,
    /// The names in the first rows that start as a comment does.
    hash_names: Vec<&'a str>,
}

impl Table<'_> {
    #[inline]
    fn take(&self, row: &Row<'_>, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let Layout { width, ends, first_line, .. } = self.layout;
        let has_hash = self.is_delimited && row.get(0).starts_with('#');
        let is_edge = if has_hash {
            self.is_edge_despite_hash(row, builder)
        } else {
            row.line >= first_line && !row.is_comment
        };
        if !is_edge || row.filled() == 0 {
            return Ok(());
        }
        if row.filled() > width {
            return Err(self.too_wide(row));
        }
        let [from, to] = ends.map(|column| row.get(column));
        if self.layout.repeats_header(row) {
            builder.note("repeats the header, and is skipped", row.line);
            return Ok(());
        }
        if from.is_empty() {
            return Err(InputError::new(format!(
                "the row has nothing in {}",
                quoted(self.layout.label(ends[0]))
            )));
        }
        let tail = self.vertex(from, 0, builder)?;
        if to.is_empty() {
            return self.lone_vertex(tail, row, builder);
        }

        let head = self.vertex(to, 1, builder)?;
        builder.edge(Edge { tail, head }, self.is_arc(row)?, row.line)?;
        for &(column, slot) in &self.slots {
            builder.attributes.put(slot, row.get(column), |text| self.marks.parse(text));
        }
        if self.layout.supplies.iter().any(|&(column, _)| !matches!(row.get(column), "" | "0")) {
            builder.note(
                "is an edge, so its supply or demand is not read: that needs a row with no second end",
                row.line,
            );
        }
        if self.layout.has_dictionaries {
            dictionary::entries(row.get(2))?
                .into_iter()
                .for_each(|(key, value)| builder.attribute(key, value));
        }
        Ok(())
    }

    /// Whether a row that starts with `#` is an edge. What is in doubt is said.
    #[cold]
    fn is_edge_despite_hash(&self, row: &Row<'_>, builder: &mut Builder<'_>) -> bool {
        let (name, is_below) = (row.get(0), row.line >= self.layout.first_line);
        let is_in_body = is_below || row.is_comment && self.layout.header.is_empty();
        if row.len() < self.layout.width || !is_in_body {
            return false;
        }
        if row.is_quoted && !row.is_comment || builder.find(name).is_some() {
            return true;
        }
        if !row.is_comment {
            builder.note("starts with `#` and is read as an edge, since it has all the fields", row.line);
            return true;
        }
        if self.hash_names.contains(&name) {
            return true;
        }
        let has_numbers = self.slots.iter().all(|&(column, _)| is_number(row.get(column)));
        if row.filled() == self.layout.width && has_numbers && (is_below || !self.slots.is_empty()) {
            builder
                .note("is skipped as a comment; if it is an edge, put its first field in quotes", row.line);
        }
        false
    }

    /// The vertex that a cell names at one `side` of an edge.
    #[inline]
    fn vertex(&self, cell: &str, side: usize, builder: &mut Builder<'_>) -> Result<VertexId, InputError> {
        if !self.layout.has_sides {
            return builder.vertex(if self.is_delimited { formula::unguard(cell) } else { cell });
        }
        let before = builder.vertex_count();
        let vertex = builder.vertex(&[["r", "c"][side], cell].concat())?;
        builder
            .left
            .get_or_insert_default()
            .extend((side == 0 && vertex.index() == before).then_some(vertex));
        Ok(vertex)
    }

    #[inline]
    fn is_arc(&self, row: &Row<'_>) -> Result<bool, InputError> {
        let Some((column, kind)) = self.layout.direction else { return Ok(self.layout.directed) };
        let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(row.get(column)));
        match kind {
            _ if is(&["undirected"]) => Ok(false),
            DirectionColumn::Type => Ok(self.layout.directed),
            DirectionColumn::Flag(_) if is(&[""]) => Ok(self.layout.directed),
            DirectionColumn::Flag(_) if is(&["directed"]) => Ok(true),
            DirectionColumn::Flag(of_arc) if is(&["true", "t", "yes", "y", "1", "1.0"]) => Ok(of_arc),
            DirectionColumn::Flag(of_arc) if is(&["false", "f", "no", "n", "0", "0.0"]) => Ok(!of_arc),
            DirectionColumn::Flag(_) if self.has_chosen_direction => Ok(true),
            DirectionColumn::Flag(_) => Err(InputError::new(format!(
                "{} is {}, and not true or false; --directed or --undirected decides for every edge",
                quoted(self.layout.label(column)),
                quoted(row.get(column))
            ))),
        }
    }

    fn lone_vertex(
        &self,
        vertex: VertexId,
        row: &Row<'_>,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        let given = self.layout.supplies.iter().filter(|&&(column, _)| !matches!(row.get(column), "" | "0"));
        for &(column, negated) in given {
            let text = row.get(column);
            let amount = self
                .marks
                .parse(text)
                .map_err(|fault| InputError::new(format!("the supply {} {fault}", quoted(text))))?;
            let label = self.layout.label(column);
            builder.attributes.unused.retain(|unused| *unused != label);
            builder.supply(vertex, amount, negated)?;
        }
        if self.slots.iter().any(|&(column, _)| !row.get(column).is_empty()) {
            builder.note("has a number and no second end, and is read as an isolated vertex", row.line);
        } else if row.len() == 1 {
            builder.note("has one field, and is read as an isolated vertex", row.line);
        }
        Ok(())
    }

    #[cold]
    fn too_wide(&self, row: &Row<'_>) -> InputError {
        let advice = if self.is_delimited {
            "a name or number with the delimiter in it needs quotes, and --delimiter names another"
        } else {
            "a name with a space in it needs quotes"
        };
        let lists =
            if self.layout.header.is_empty() { "; --format adjlist reads adjacency lists" } else { "" };
        InputError::new(format!(
            "the row has {} fields, and the table {}; {advice}{lists}",
            row.filled(),
            self.layout.width
        ))
    }
}
