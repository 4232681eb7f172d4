//! The first rows of a table, from which its shape and its layout are found.

use super::dialect::Dialect;
use crate::read::rows::{self, SampleRow};
use crate::read::text::Sample;

pub(super) struct Preview {
    pub dialect: Dialect,
    /// Without empty ones.
    pub rows: Vec<SampleRow>,
    /// Whether the table has no more.
    pub is_whole: bool,
}

impl Preview {
    pub fn new(sample: &Sample, dialect: Dialect) -> Self {
        let (rows, are_all) = rows::first(sample.whole_lines(), dialect.delimiter);
        Self { dialect, rows, is_whole: are_all && sample.is_whole }
    }

    pub fn is_delimited(&self) -> bool {
        self.dialect.delimiter.is_some()
    }

    /// Whether it starts with the comments of networkx's `write_adjlist`, of which the second is the time.
    pub fn is_from_networkx(&self) -> bool {
        let is_time =
            |row: &SampleRow| row.is_comment && (row.get(0) == "GMT" || row.get(0).starts_with("# GMT "));
        self.rows.iter().take(3).any(is_time)
    }

    /// The rows that are no comments.
    pub fn data(&self) -> Vec<&SampleRow> {
        self.rows.iter().filter(|row| !row.is_remark()).collect()
    }
}
