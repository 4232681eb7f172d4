//! What the columns of a table of edges hold.

use super::headings::{end_column, names_both_ends};
use super::preview::Preview;
use super::start::{Start, most_common_width};
use crate::InputError;
use crate::error::quoted;
use crate::read::attributes::is_called;
use crate::read::builder::Builder;
use crate::read::rows::{Row, SampleRow};
use crate::read::synonyms::{self, DirectionColumn, Meaning};

pub(super) struct Layout {
    /// The first line after any title and header.
    pub first_line: u64,
    /// Empty if the columns have no names.
    pub header: Vec<String>,
    pub width: usize,
    pub ends: [usize; 2],
    /// The column that says whether an edge is an arc.
    pub direction: Option<(usize, DirectionColumn)>,
    /// Each column of supplies, and whether it holds demands.
    pub supplies: Vec<(usize, bool)>,
    /// Whether edges are arcs where no column says.
    pub directed: bool,
    /// Whether the file is from KONECT, whose third column is the weight and fourth a time.
    pub is_konect: bool,
    /// Whether each end has its own names, so that `1 1` joins two vertices.
    pub has_sides: bool,
    /// Whether the third field is a Python dictionary of attributes.
    pub has_dictionaries: bool,
}

impl Layout {
    pub fn find(preview: &Preview, builder: &mut Builder<'_>) -> Result<Self, InputError> {
        let data = preview.data();
        let Start { titles, has_header, has_row_names } = Start::find(&data, preview, builder)?;
        let body = &data[titles + usize::from(has_header)..];
        let header_line = has_header.then(|| data[titles].line);
        let first_line = header_line.map(|line| line + 1).or(body.first().map(|row| row.line)).unwrap_or(1);
        let comments: Vec<_> =
            preview.rows.iter().filter(|row| row.is_remark() && row.line < first_line).collect();
        let says = |is_it: fn(&str) -> bool| comments.iter().any(|row| is_it(&first_word(row)));
        // KONECT starts with the kind of graph and of its weights, as in `% bip unweighted`.
        let konect = comments
            .first()
            .map(|row| first_word(row))
            .filter(|word| ["sym", "asym", "bip"].contains(&word.as_str()));

        let usual_width = most_common_width(body);
        // SNAP names the columns in the last comment.
        let commented =
            comments.last().filter(|row| row.fields.len() == usual_width && names_both_ends(&row.fields));
        let mut header = has_header
            .then(|| data[titles])
            .or(commented.copied())
            .map(|row| row.fields.clone())
            .unwrap_or_default();
        if has_row_names {
            header.insert(0, String::new());
        }
        let ends = ends(&header, builder)
            .map_err(|error| header_line.into_iter().fold(error, InputError::at_line))?;
        // A header may leave out the name of a lone number.
        let width = if header.len() > 2 || usual_width > 3 && names_both_ends(&header) {
            header.len()
        } else {
            usual_width.max(2)
        };
        if ends[0] == ends[1] || ends[0].max(ends[1]) >= width {
            return Err(InputError::new(format!(
                "an edge's ends must be two of the table's {width} columns"
            )));
        }

        let mut layout = Self {
            first_line,
            width,
            ends,
            direction: None,
            supplies: Vec::new(),
            directed: !says(|word| word == "sym" || word == "bip" || word.starts_with("undirected")),
            is_konect: konect.is_some(),
            has_sides: konect.is_some_and(|kind| kind == "bip"),
            has_dictionaries: body.iter().any(|row| row.has_dictionary()),
            header,
        };
        layout.width = layout.width.max(3 * usize::from(layout.has_dictionaries));
        for (column, heading) in layout.header.iter().enumerate() {
            match synonyms::meaning(heading) {
                Some(Meaning::Direction(DirectionColumn::Type)) if layout.direction.is_some() => {}
                Some(Meaning::Direction(kind)) => layout.direction = Some((column, kind)),
                Some(Meaning::Supply { negated }) => layout.supplies.push((column, negated)),
                _ => {}
            }
        }
        layout.report(&data[..titles], builder);
        Ok(layout)
    }

    fn report(&self, titles: &[&SampleRow], builder: &mut Builder<'_>) {
        for title in titles {
            builder.warn(format!(
                "line {} is skipped as a title: {}",
                title.line,
                quoted(title.fields.join(" "))
            ));
        }
        let [from, to] = self.ends.map(|column| quoted(self.label(column)));
        let said = format!("edges go from {from} to {to}");
        let is_plain =
            self.header.is_empty() && (self.width <= 3 || self.is_konect) || names_both_ends(&self.header);
        if is_plain || builder.options.ends.iter().all(Option::is_some) {
            builder.remarks.push(said);
        } else {
            let is_open = self.header.is_empty() && builder.options.format.is_none();
            let others = if is_open {
                ", and --format matrix or --format adjlist reads the rows as those"
            } else {
                ""
            };
            builder.warn(format!("{said}; --from-column and --to-column choose others{others}"));
        }
    }

    /// What messages and options call a column.
    pub fn label(&self, column: usize) -> String {
        let heading = self.header.get(column).filter(|heading| !heading.is_empty());
        heading.cloned().unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// Whether `row` is the header again, as where files were joined end to end.
    #[inline]
    pub fn repeats_header(&self, row: &Row<'_>) -> bool {
        let is_heading =
            |(column, heading): (usize, &String)| row.get(column).trim_start_matches('\u{feff}') == heading;
        !self.header.is_empty() && self.header.iter().enumerate().all(is_heading)
    }
}

fn ends(header: &[String], builder: &Builder<'_>) -> Result<[usize; 2], InputError> {
    let listed = || header.iter().map(quoted).collect::<Vec<_>>().join(", ");
    let is_free = |&column: &usize| {
        let is_chosen = builder
            .options
            .columns
            .iter()
            .any(|(_, wanted)| is_called(&header[column], Some(column + 1), wanted));
        let holds_row_names = column == 0 && header[0].is_empty() && header.len() == 3;
        !is_chosen
            && !holds_row_names
            && matches!(synonyms::meaning(&header[column]), None | Some(Meaning::End { .. }))
    };
    let free: Vec<_> =
        if header.len() <= 2 { vec![0, 1] } else { (0..header.len()).filter(is_free).collect() };
    let [from, to] =
        [(0, "--from-column"), (1, "--to-column")].map(|(side, option)| match &builder.options.ends[side] {
            Some(wanted) => header
                .iter()
                .position(|heading| is_called(heading, None, wanted))
                .or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1))
                .ok_or_else(|| {
                    InputError::new(format!(
                        "{option} {wanted} names no column; the headings are: {}",
                        listed()
                    ))
                }),
            None => end_column(header, side).or((free.len() == 2).then(|| free[side])).ok_or_else(|| {
                InputError::new(format!(
                    "choose the ends of the edges among {} with --from-column and --to-column, or read a matrix with --format matrix",
                    listed()
                ))
            }),
        });
    Ok([from?, to?])
}

/// The first word of a comment, in lower case.
fn first_word(comment: &SampleRow) -> String {
    let text = comment.get(0).trim_start_matches(['#', '%', ' ']);
    text.split(' ').next().unwrap_or_default().to_lowercase()
}
