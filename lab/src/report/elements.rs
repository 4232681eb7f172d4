//! The elementary flows of a generalized flow, for a program and for a person.

use std::borrow::Cow;

use graphwire_graph::{Names, Walk};
use graphwire_solvers::generalized::Element;
use serde::Serialize;

use super::rational::{Ratio, brief};

/// One line on an element: what it brings, and how.
pub(super) fn describe(element: &Element, names: &Names) -> String {
    let is_cycle = |walk: &Walk| walk.vertices.first() == walk.vertices.last();
    let walks = element.walks().filter(|walk| !walk.edges.is_empty()).map(|walk| {
        let (way, route) =
            (if is_cycle(walk) { "round" } else { "along" }, names.list(&walk.vertices, " -> "));
        format!("{} {way} {route} at gain {}", brief(&walk.amount), brief(&walk.gain))
    });
    let (walks, path) = (walks.collect::<Vec<_>>().join(", then "), &element.path);
    let end = names.of(path.vertices[path.edges.len()]);
    format!("{} to {end} (type {}): {walks}", brief(&path.arrival()), element.kind)
}

#[derive(Serialize)]
pub(super) struct ElementRow<'a> {
    r#type: String,
    generating: Option<WalkRow<'a>>,
    path: WalkRow<'a>,
    absorbing: Option<WalkRow<'a>>,
}

#[derive(Serialize)]
struct WalkRow<'a> {
    vertices: Vec<Cow<'a, str>>,
    edges: &'a [usize],
    amount: Ratio<'a>,
    gain: Ratio<'a>,
}

impl<'a> ElementRow<'a> {
    pub fn new(element: &'a Element, names: &'a Names) -> Self {
        let row = |walk: &'a Walk| WalkRow {
            vertices: walk.vertices.iter().map(|&vertex| names.of(vertex)).collect(),
            edges: &walk.edges,
            amount: Ratio(&walk.amount),
            gain: Ratio(&walk.gain),
        };
        Self {
            r#type: element.kind.to_string(),
            generating: element.generating.as_ref().map(row),
            path: row(&element.path),
            absorbing: element.absorbing.as_ref().map(row),
        }
    }
}
