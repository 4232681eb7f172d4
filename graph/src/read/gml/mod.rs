//! The Graph Modelling Language: nested lists of keys and values.

mod pairs;

use std::io::Read;

use pairs::{Item, Pairs};

use super::builder::Builder;
use super::declared::{Declared, Record, truth};
use crate::InputError;

/// How many keys, such as `Creator` and `Version`, detection allows before `graph`.
const PREAMBLE: usize = 32;

/// Whether `text` starts with keys and values that lead to `graph [`.
pub(super) fn is_gml(text: &str) -> bool {
    let mut bytes = text.as_bytes();
    let mut pairs = Pairs::new(&mut bytes);
    for _ in 0..PREAMBLE {
        match pairs.next() {
            // A table's heading may be `graph [unit]`.
            Ok(Item::List) if pairs.key_is("graph") => return pairs.is_at_space() || pairs.next().is_ok(),
            Ok(Item::List) if pairs.skip_list().is_ok() => {}
            Ok(Item::Value) => {}
            _ => break,
        }
    }
    false
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut pairs = Pairs::new(text);
    let mut builder = Some(builder);
    loop {
        let item = pairs.next()?;
        let refuse = |cause: &str| Err(InputError::new(cause).at_line(pairs.line));
        match item {
            Item::List if pairs.key_is("graph") => match builder.take() {
                Some(builder) => read_graph(&mut pairs, builder)?,
                None => return refuse("a second graph; a file may hold one"),
            },
            Item::List if pairs.key_is("node") || pairs.key_is("edge") => {
                return refuse("a node or an edge stands outside `graph [ ... ]`");
            }
            Item::List => pairs.skip_list()?,
            Item::Value => {}
            Item::End if builder.is_some() => return refuse("the file ends with no `graph [ ... ]`"),
            Item::End => return Ok(()),
        }
    }
}

/// Which edges are arcs. The graph's `directed` may come after edges, and Gephi also writes it on an edge.
#[derive(Default)]
struct Direction {
    of_graph: Option<bool>,
    any_edge_has_its_own: bool,
}

impl Direction {
    fn set(&mut self, directed: bool) -> Result<(), InputError> {
        match self.of_graph.replace(directed) {
            Some(earlier) if earlier != directed => Err(InputError::new("`directed` is given twice")),
            None if directed && self.any_edge_has_its_own => {
                Err(InputError::new("the graph's `directed` must come before edges that have their own"))
            }
            _ => Ok(()),
        }
    }

    fn of_edge(&mut self, edge: &Record) -> Result<bool, InputError> {
        let own = edge.get("directed")?.map(|value| truth("directed", value)).transpose()?;
        self.any_edge_has_its_own |= own.is_some();
        Ok(own.or(self.of_graph).unwrap_or(false))
    }
}

fn read_graph(pairs: &mut Pairs<'_>, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut graph = Declared::new(builder);
    let mut direction = Direction::default();
    loop {
        let (item, line) = (pairs.next()?, pairs.line);
        let taken = match item {
            Item::List if pairs.key_is("node") => read_record(pairs).and_then(|node| {
                let vertex = graph.node(node.require("id", "node")?)?;
                graph.node_attributes(vertex, &node, line)
            }),
            Item::List if pairs.key_is("edge") => {
                read_record(pairs).and_then(|edge| graph.edge_from(&edge, direction.of_edge(&edge)?, line))
            }
            Item::List if pairs.key_is("graph") => {
                Err(InputError::new("a second graph; a file may hold one"))
            }
            Item::List if pairs.key_is("hyperedge") => {
                Err(InputError::new("a hyperedge; an edge has two ends"))
            }
            Item::List => pairs.skip_list(),
            Item::Value if pairs.key == "node" || pairs.key == "edge" => {
                Err(InputError::new(format!("expected `[` after `{}`", pairs.key)))
            }
            Item::Value if pairs.key_is("directed") => {
                truth("directed", &pairs.value).and_then(|directed| direction.set(directed))
            }
            Item::Value => graph.graph_attribute(&pairs.key, &pairs.value, line),
            Item::End => break,
        };
        taken.map_err(|error| error.at_line(line))?;
    }
    graph.finish()?;
    if !direction.any_edge_has_its_own {
        builder.set_directed(direction.of_graph.unwrap_or(false));
    }
    Ok(())
}

/// The rest of a node's or an edge's list, without the lists in it.
fn read_record(pairs: &mut Pairs<'_>) -> Result<Record, InputError> {
    let mut record = Record::default();
    loop {
        match pairs.next()? {
            Item::Value => record.push(&pairs.key, &pairs.value),
            Item::List => pairs.skip_list()?,
            Item::End => return Ok(record),
        }
    }
}
