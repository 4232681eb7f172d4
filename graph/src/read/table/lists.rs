//! A vertex and its neighbours on each row: adjacency lists, and Cytoscape's SIF.

use std::collections::BTreeSet;
use std::io::Read;

use super::dialect::have_colons;
use super::preview::Preview;
use crate::read::builder::Builder;
use crate::read::interner::Interner;
use crate::read::rows;
use crate::{Edge, InputError};

pub(super) fn read(
    text: &mut dyn Read,
    preview: &Preview,
    builder: &mut Builder<'_>,
) -> Result<(), InputError> {
    let has_colons = have_colons(preview.data().into_iter());
    let punctuation: &[char] = if has_colons { &[',', ';', '[', ']'] } else { &[] };
    let header = preview.data().first().filter(|_| builder.options.header == Some(true)).map(|row| row.line);
    let mut heads = 0;
    rows::for_each(text, preview.dialect.delimiter, &mut |row| {
        if row.is_comment || row.filled() == 0 || Some(row.line) == header || is_remark(row) {
            return Ok(());
        }
        heads += 1;
        let name = row.get(0);
        let tail = builder.vertex(name.strip_suffix(':').filter(|_| has_colons).unwrap_or(name))?;
        for name in row.words(1).map(|word| word.trim_matches(punctuation)) {
            if has_colons && name.contains(['(', ')', ',', ':']) && name != ":" {
                builder.note(
                    "has a neighbour with punctuation in it, which is read as a name and not as a weight",
                    row.line,
                );
            }
            if !matches!(name, "" | ":") {
                let head = builder.vertex(name)?;
                builder.edge(Edge { tail, head }, true, row.line)?;
            }
        }
        Ok(())
    })?;
    if preview.is_from_networkx() && heads != builder.vertex_count() {
        builder.warn(format!(
            "networkx writes a row for each vertex, and there are {heads} for {}: a name with a space in it is read as two",
            builder.vertex_count()
        ));
    }
    builder.joins_mirrors = true;
    Ok(())
}

/// The first line that networkx writes has no space after its `#`.
fn is_remark(row: &rows::Row<'_>) -> bool {
    !row.is_quoted && row.len() == 1 && (row.get(0).starts_with('#') || row.get(0).starts_with("sep="))
}

/// Each row is a vertex, a relation and the vertices that it has that relation to. A repeat counts once.
pub(super) fn read_sif(
    text: &mut dyn Read,
    preview: &Preview,
    builder: &mut Builder<'_>,
) -> Result<(), InputError> {
    let (mut relations, mut seen) = (Interner::default(), BTreeSet::new());
    rows::for_each(text, preview.dialect.delimiter, &mut |row| {
        if row.is_comment || row.filled() == 0 || is_remark(row) {
            return Ok(());
        }
        let tail = builder.vertex(row.get(0))?;
        if row.filled() == 2 || row.filled() > 2 && row.get(1).is_empty() {
            return Err(InputError::new(
                "a row of SIF has a vertex alone, or a vertex, a relation and more vertices",
            ));
        }
        for name in row.words(2) {
            let head = builder.vertex(name)?;
            if seen.insert([tail, relations.intern(row.get(1))?, head]) {
                builder.edge(Edge { tail, head }, !matches!(row.get(1), "--" | "<->"), row.line)?;
            } else {
                builder.note("repeats an interaction, which SIF counts once", row.line);
            }
        }
        Ok(())
    })
}
