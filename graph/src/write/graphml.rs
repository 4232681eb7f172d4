//! GraphML.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Columns, Output, is_left, is_undirected, supply, terminals};
use crate::{Graph, Number};

/// XML has no way to write these, and a name may have them.
const FORBIDDEN: [char; 2] = ['\u{fffe}', '\u{ffff}'];

pub(super) fn write(
    graph: &Graph,
    columns: &Columns<'_>,
    out: &mut Output<'_>,
    warnings: &mut Vec<String>,
) -> io::Result<()> {
    if graph.names().iter().any(|name| name.contains(FORBIDDEN)) {
        warnings.push("XML cannot hold U+FFFE and U+FFFF, so names have those codes in their place".into());
    }
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    write_keys(graph, columns, out)?;
    let directed = !is_undirected(graph);
    writeln!(out, r#"  <graph edgedefault="{}">"#, if directed { "directed" } else { "undirected" })?;
    let name = |vertex| escaped(graph.names().of(vertex));
    for (role, vertex) in terminals(graph) {
        writeln!(out, r#"    <data key="{role}">{}</data>"#, name(vertex))?;
    }

    for vertex in graph.vertices() {
        write!(out, r#"    <node id="{}">"#, name(vertex))?;
        if let Some(label) = graph.label(vertex) {
            write!(out, r#"<data key="label">{}</data>"#, escaped(label.into()))?;
        }
        if let Some(amount) = supply(graph, vertex) {
            write!(out, r#"<data key="supply">{amount}</data>"#)?;
        }
        if graph.left_side().is_some() {
            write!(out, r#"<data key="bipartite">{}</data>"#, u8::from(!is_left(graph, vertex)))?;
        }
        writeln!(out, "</node>")?;
    }
    for (at, edge) in graph.edges().iter().enumerate() {
        let exception = if graph.is_arc(at) == directed { "" } else { r#" directed="false""# };
        write!(out, r#"    <edge source="{}" target="{}"{exception}>"#, name(edge.tail), name(edge.head))?;
        for (quantity, column) in columns {
            match column.get(at) {
                // The one spelling that both Java and Python read.
                Number::Infinite => write!(out, r#"<data key="{quantity}">Infinity</data>"#),
                number => write!(out, r#"<data key="{quantity}">{number}</data>"#),
            }?;
        }
        writeln!(out, "</edge>")?;
    }
    writeln!(out, "  </graph>\n</graphml>")
}

fn write_keys(graph: &Graph, columns: &Columns<'_>, out: &mut Output<'_>) -> io::Result<()> {
    let mut key = |name: &str, owner: &str, kind: &str| {
        writeln!(out, r#"  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#)
    };
    terminals(graph).try_for_each(|(role, _)| key(role, "graph", "string"))?;
    if !graph.labels.0.is_empty() {
        key("label", "node", "string")?;
    }
    if !graph.supplies().is_empty() {
        key("supply", "node", kind(graph.supplies().iter().map(|&(_, amount)| Number::Finite(amount))))?;
    }
    if graph.left_side().is_some() {
        key("bipartite", "node", "int")?;
    }
    columns.iter().try_for_each(|(quantity, column)| key(quantity.name(), "edge", kind(column.iter())))
}

/// The narrowest type that other programs can read every number as.
fn kind(numbers: impl Iterator<Item = Number>) -> &'static str {
    let width = |number| match number {
        Number::Finite(decimal) if decimal.places() == 0 => 0,
        Number::Finite(_) | Number::Infinite => 1,
        Number::Fraction(_) => 2,
    };
    ["long", "double", "string"][numbers.map(width).max().unwrap_or(0)]
}

/// A parser turns a bare newline or tab in an attribute into a space, so those are escaped too.
fn escaped(name: Cow<'_, str>) -> Cow<'_, str> {
    let markup = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&apos;")];
    let others = [('\n', "&#10;"), ('\t', "&#9;"), (FORBIDDEN[0], "U+FFFE"), (FORBIDDEN[1], "U+FFFF")];
    if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return name;
    }
    markup.into_iter().chain(others).fold(name, |text, (letter, code)| {
        if text.contains(letter) { text.replace(letter, code).into() } else { text }
    })
}
