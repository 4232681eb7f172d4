//! Formats that are not read, and that could pass for a table of edges. Each is refused by its name.

use std::collections::BTreeSet;

use crate::InputError;

/// How each format starts, in lower case and without spaces.
const SIGNATURES: [(&str, &str); 13] = [
    ("topology:(", "BRITE's format"),
    ("leda.graph", "LEDA's format"),
    ("nodedef>", "GUESS's GDF"),
    ("*nodedata", "Netdraw's VNA"),
    ("*tiedata", "Netdraw's VNA"),
    ("(tlp", "Tulip's format"),
    ("33d32945", "SteinLib's STP"),
    ("sectiongraph", "SteinLib's STP"),
    ("sectioncomment", "SteinLib's STP"),
    ("@nodes", "LEMON's LGF"),
    ("@arcs", "LEMON's LGF"),
    ("*graphbasegraph", "the Stanford GraphBase's format"),
    ("graph(#nodes", "GT-ITM's format"),
];

/// `text` is the start of the file, and `body` that without its first comments.
pub(super) fn refuse(text: &str, body: &str, extension: &str) -> Result<(), InputError> {
    let first = body.lines().next().unwrap_or_default();
    let start: String =
        first.split_whitespace().flat_map(str::chars).take(40).collect::<String>().to_lowercase();
    let words: Vec<_> = first.split([' ', '\t', ',', '=']).filter(|word| !word.is_empty()).take(2).collect();
    let is_word = |at: usize, known: &[&str]| {
        known.iter().any(|known| words.get(at).is_some_and(|word| word.eq_ignore_ascii_case(known)))
    };
    let name = match SIGNATURES.iter().find(|(signature, _)| start.starts_with(signature)) {
        Some((_, name)) => name,
        None if is_word(0, &["dl"])
            && (words.len() == 1
                || first.contains('=')
                || is_word(1, &["n", "nr", "nc", "format"]) && body.to_lowercase().contains("data")) =>
        {
            "UCINET's DL"
        }
        None if start.contains(':') && body.contains("DIMENSION") && body.contains("_SECTION") => {
            "TSPLIB's format"
        }
        None if is_tgf(text) => "the Trivial Graph Format (TGF)",
        None if is_lgl(text) || extension.eq_ignore_ascii_case("lgl") => "the LGL format",
        None => return Ok(()),
    };
    Err(InputError::new(format!(
        "the file is in {name}, which cannot be read: save it as GraphML or as a table of edges; if it is such a table, give --format"
    )))
}

fn words(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines()
        .map(|line| line.split_whitespace().take(3).collect::<Vec<_>>())
        .filter(|words| !words.is_empty())
}

/// Vertices with their labels, a line with only `#`, and edges between those vertices.
fn is_tgf(text: &str) -> bool {
    let Some(at) = text
        .match_indices("\n#")
        .map(|(at, _)| at)
        .find(|&at| text[at + 2..].lines().next().is_none_or(|rest| rest.trim().is_empty()))
    else {
        return false;
    };
    let (vertices, mut edges) =
        (|| words(&text[..at]).filter(|words| !words[0].starts_with('#')), words(&text[at + 2..]).peekable());
    let ids: BTreeSet<_> = vertices().map(|words| words[0]).collect();
    let are_edges =
        vertices().all(|words| words.get(1).is_some_and(|head| *head != words[0] && ids.contains(head)));
    let is_counted = vertices().zip(1..).all(|(words, id)| words[0].parse() == Ok(id));
    (is_counted || edges.peek().is_some())
        && !are_edges
        && ids.len() == vertices().count()
        && edges.all(|words| words.len() > 1 && words[..2].iter().all(|end| ids.contains(end)))
}

/// A line `# name` for each vertex, and below it one for each neighbour, with or without a weight.
fn is_lgl(text: &str) -> bool {
    let is_weight = |word: &&str| word.parse::<f64>().is_ok();
    let is_line = |words: &Vec<&str>| match words[..] {
        ["#", _] | [_] => words[0] == "#" || !words[0].contains(['#', ',', ';', '|']),
        [_, weight] => is_weight(&weight),
        _ => false,
    };
    if !text.trim_start().starts_with("# ") || !words(text).take(2000).all(|words| is_line(&words)) {
        return false;
    }
    let lines: Vec<_> = words(text).take(2000).filter(|words| words != &["#"]).collect();
    let (heads, neighbours): (Vec<_>, Vec<_>) = lines.iter().partition(|words| words[0] == "#");
    // An edge list may have comments of one word too, but not between its edges and named like its vertices.
    let is_interleaved = lines.windows(2).any(|pair| pair[0][0] != "#" && pair[1][0] == "#");
    let is_vertex =
        |head: &&Vec<&str>| is_weight(&head[1]) || neighbours.iter().any(|words| words[0] == head[1]);
    !neighbours.is_empty()
        && (neighbours.iter().all(|words| words.len() == 1)
            || neighbours.iter().any(|words| {
                words
                    .get(1)
                    .is_some_and(|weight| weight.parse::<f64>().is_ok_and(|weight| weight.fract() != 0.0))
            })
            || heads.iter().all(|head| is_weight(&head[1]))
                && neighbours.iter().map(|words| words[0]).collect::<BTreeSet<_>>().len() == neighbours.len()
            || is_interleaved
                && (heads.iter().any(is_vertex) || neighbours.iter().all(|words| !is_weight(&words[0]))))
}
