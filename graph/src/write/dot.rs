//! Graphviz's DOT.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use super::{Columns, is_left, is_undirected, supply, terminals};
use crate::{Graph, VertexId};

/// How a vertex or an edge is drawn. Whatever is put in stays text.
#[derive(Clone, Debug, Default)]
pub struct Look {
    notes: Vec<String>,
    attributes: Vec<(&'static str, String)>,
}

impl Look {
    /// Adds text to its label: in brackets under a vertex's name, or as a line beside an edge.
    pub fn note(&mut self, text: impl Display) {
        self.notes.push(text.to_string());
    }

    /// Sets one of Graphviz's attributes, in place of any earlier value.
    pub fn set(&mut self, attribute: &'static str, value: impl Display) {
        self.attributes.retain(|(earlier, _)| *earlier != attribute);
        self.attributes.push((attribute, value.to_string()));
    }

    /// Ends a statement with the attributes.
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for (at, (attribute, value)) in self.attributes.iter().enumerate() {
            write!(out, "{}{attribute}={}", if at == 0 { " [" } else { ", " }, Quoted(value))?;
        }
        writeln!(out, "{};", if self.attributes.is_empty() { "" } else { "]" })
    }
}

/// Writes `graph` as DOT, with its terminals, supplies and sides marked and any `caption` below it. The two
/// functions add to the look of each vertex, and of the edge at each position. `out` should have a buffer.
pub fn draw(
    graph: &Graph,
    caption: &str,
    mut vertex_look: impl FnMut(VertexId, &mut Look),
    mut edge_look: impl FnMut(usize, &mut Look),
    mut out: impl Write,
) -> io::Result<()> {
    draw_to(graph, caption, &mut vertex_look, &mut edge_look, &mut out)
}

/// Compiled once, whoever calls [`draw`].
fn draw_to(
    graph: &Graph,
    caption: &str,
    vertex_look: &mut dyn FnMut(VertexId, &mut Look),
    edge_look: &mut dyn FnMut(usize, &mut Look),
    out: &mut dyn Write,
) -> io::Result<()> {
    let directed = !is_undirected(graph);
    let (keyword, link) = if directed { ("digraph", "->") } else { ("graph", "--") };
    writeln!(out, "{keyword} {{\n  rankdir=LR;")?;
    if !caption.is_empty() {
        writeln!(out, "  label={};", Quoted(caption))?;
    }
    for vertex in graph.vertices() {
        let mut look = given_look(graph, vertex);
        vertex_look(vertex, &mut look);
        let name = graph.names().of(vertex);
        if !look.notes.is_empty() {
            look.set("label", format!("{name}\n({})", look.notes.join(", ")));
        } else if name.starts_with('%') {
            // Graphviz takes such an id for one of its own, and would show another.
            look.set("label", &name);
        }
        write!(out, "  {}", Quoted(&name))?;
        look.write(out)?;
    }
    for (at, edge) in graph.edges().iter().enumerate() {
        let mut look = Look::default();
        if graph.is_arc(at) != directed {
            look.set("dir", "none");
        }
        edge_look(at, &mut look);
        if !look.notes.is_empty() {
            look.set("label", look.notes.join("\n"));
        }
        let [tail, head] = [edge.tail, edge.head].map(|end| graph.names().of(end));
        write!(out, "  {} {link} {}", Quoted(&tail), Quoted(&head))?;
        look.write(out)?;
    }
    writeln!(out, "}}")
}

/// What the input says of a vertex.
fn given_look(graph: &Graph, vertex: VertexId) -> Look {
    let mut look = Look::default();
    for (role, _) in terminals(graph).filter(|&(_, terminal)| terminal == vertex) {
        look.set("peripheries", 2);
        look.note(role);
    }
    if let Some(amount) = supply(graph, vertex) {
        look.note(format_args!("supply {amount}"));
    }
    if is_left(graph, vertex) {
        look.set("shape", "box");
    }
    look
}

/// The numbers are labels, since Graphviz's own `weight` steers the layout.
pub(super) fn write(graph: &Graph, columns: &Columns<'_>, out: &mut dyn Write) -> io::Result<()> {
    let label = |edge, look: &mut Look| match columns {
        [(_, column)] => look.note(column.get(edge)),
        _ => columns
            .iter()
            .for_each(|(quantity, column)| look.note(format_args!("{quantity} {}", column.get(edge)))),
    };
    let caption =
        if let [(quantity, _)] = columns { format!("edges show {quantity}") } else { String::new() };
    draw(graph, &caption, |_, _| (), label, out)
}

/// A string that Graphviz shows as it is. It reads backslashes and HTML's entities even within quotes.
struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|letter| match letter {
            '"' | '\\' => write!(f, "\\{letter}"),
            '\n' => f.write_str("\\n"),
            '&' => f.write_str("&amp;"),
            _ => f.write_char(letter),
        })?;
        f.write_char('"')
    }
}
