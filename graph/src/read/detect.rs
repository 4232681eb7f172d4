//! Finding a file's format by its signature, which wins over the extension.

use super::options::Format;
use super::text::Sample;
use super::{dimacs, dot, gml, graph6, metis, rocketfuel, unsupported};
use crate::InputError;

/// The format that the content or else the extension shows. `None` leaves it to the shape of the rows.
pub(super) fn format(sample: &Sample, extension: &str) -> Result<Option<Format>, InputError> {
    let by_extension = Format::of_extension(extension);
    let whole = sample.whole_lines();
    if whole.trim_start().is_empty() && sample.is_whole {
        return Err(InputError::new("the input is empty"));
    }
    let text = after_comments(whole);
    let starts = |prefix: &str| starts_with(text, prefix);
    let opens = |bracket: char, inside: &[char]| {
        text.strip_prefix(bracket).is_some_and(|rest| rest.trim_start().starts_with(inside))
    };
    Ok(Some(match by_extension {
        _ if is_banner(text) => Format::MatrixMarket,
        _ if ["<?xml", "<graphml", "<gexf", "<!--", "<!DOCTYPE", "<html"].into_iter().any(starts)
            || starts("<") && text.contains("</") =>
        {
            let at = |root: &str| text.find(root).unwrap_or(text.len());
            if at("<gexf") < at("<graphml") { Format::Gexf } else { Format::GraphMl }
        }
        _ if opens('{', &['"']) || opens('[', &['{', '[']) => Format::Json,
        _ if starts("?SNDlib") => Format::Sndlib,
        _ if starts("<NUMBER OF") || starts("<") && text.contains("<END OF METADATA>") => Format::Tntp,
        _ if starts("*Vertices") || starts("*Network") => Format::Pajek,
        _ if dimacs::is_dimacs(text) => Format::Dimacs,
        _ if dot::is_dot(text) => Format::Dot,
        _ if gml::is_gml(after_comments(&sample.text)) => Format::Gml,
        _ if rocketfuel::is_rocketfuel(text) => Format::Rocketfuel,
        _ if graph6::is_graph6(text, sample.is_whole) => Format::Graph6,
        Some(format) if !format.is_table() => format,
        _ => {
            unsupported::refuse(whole, text, extension)?;
            return if by_extension.is_some() || !metis::is_metis(sample) {
                Ok(by_extension)
            } else if is_ragged(text) {
                Ok(Some(Format::Metis))
            } else {
                Err(InputError::new(
                    "the file could be METIS adjacency lists or an edge list: say which with --format metis or --format edges",
                ))
            };
        }
    }))
}

/// The text after the comments that it starts with, in the style of any format.
pub(super) fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end = match text.as_bytes() {
            [b'/', b'*', ..] => "*/",
            [b'#' | b'%' | b'~', ..] | [b'/', b'/', ..] if !is_banner(text) && !graph6::is_long(text) => "\n",
            _ => return text,
        };
        match text.split_once(end) {
            Some((_, rest)) => text = rest,
            None => return text,
        }
    }
}

fn is_banner(text: &str) -> bool {
    starts_with(text, "%%MatrixMarket") || starts_with(text, "%MatrixMarket")
}

fn starts_with(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// Whether the lines differ in their number of words, as those of an edge list do not.
fn is_ragged(text: &str) -> bool {
    let mut counts = text
        .trim_end()
        .lines()
        .filter(|line| !line.starts_with('%'))
        .map(|line| line.split_ascii_whitespace().count());
    counts.next().is_some_and(|first| counts.any(|count| count != first))
}
