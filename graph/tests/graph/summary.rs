//! A reading as one line, to compare with what a test expects.

use graphwire_graph::read::{self, Options};

/// The edges with their numbers, as in `a>b:5 b-c:2`, and then the vertices on no edge. After ` ! ` come the
/// warnings, or alone the error.
pub fn summary(text: &str, set: fn(&mut Options)) -> String {
    let mut options = Options::default();
    set(&mut options);
    let loaded = match read::from_reader(text.as_bytes(), &options) {
        Ok(loaded) => loaded,
        Err(error) => return format!("refused ! {error}"),
    };
    let graph = &loaded.graph;
    let mut parts = Vec::new();
    for (at, edge) in graph.edges().iter().enumerate() {
        let (tail, head) = (graph.names().of(edge.tail), graph.names().of(edge.head));
        let columns = graph.numbers().iter().flat_map(|numbers| &numbers.values);
        let numbers: String = columns.map(|column| format!(":{}", column.get(at))).collect();
        parts.push(format!("{tail}{}{head}{numbers}", if graph.is_arc(at) { '>' } else { '-' }));
    }
    let lone = graph
        .vertices()
        .filter(|&vertex| graph.edges().iter().all(|edge| edge.tail != vertex && edge.head != vertex));
    parts.extend(lone.map(|vertex| graph.names().of(vertex).into()));
    parts.extend(loaded.warnings.iter().map(|warning| format!("! {warning}")));
    parts.join(" ")
}

/// Each text must give its graph, with no message or else one that has the words after the ` ! `. Every
/// failure is listed.
#[track_caller]
pub fn assert_read_with(set: fn(&mut Options), cases: &[(&str, &str)]) {
    let mut failures = String::new();
    for (text, expected) in cases {
        let found = summary(text, set);
        let is_right = match (expected.split_once(" ! "), found.split_once(" ! ")) {
            (Some((graph, words)), Some((read, message))) => graph == read && message.contains(words),
            _ => found == *expected,
        };
        if !is_right {
            failures += &format!("\n{text:?}\n  gave {found}\n  and not {expected}");
        }
    }
    assert!(failures.is_empty(), "{failures}");
}

#[track_caller]
pub fn assert_read(cases: &[(&str, &str)]) {
    assert_read_with(|_| (), cases);
}
