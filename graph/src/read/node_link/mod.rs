//! Node-link JSON, as networkx and d3 write it. One node or edge is in memory at a time.

mod ends;
mod record;
mod tokens;

use std::collections::HashMap;
use std::fmt;
use std::io::Read;

use record::Object;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::error::Category;
use serde_json::value::RawValue;
use tokens::{Progress, Tokens};

use super::builder::Builder;
use super::declared::{Declared, Record, truth};
use super::scanner::brief;
use crate::InputError;

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let progress = Progress::default();
    let mut json = serde_json::Deserializer::from_reader(Tokens::new(text, &progress));
    let mut document = Document {
        graph: Declared::new(builder),
        progress: &progress,
        directed: false,
        has_ids: None,
        is_old: false,
    };
    let parsed = json.deserialize_map(&mut document).and_then(|()| json.end());
    parsed.map_err(|error| progress.fault.take().unwrap_or_else(|| malformed(&error)))?;
    let directed = document.directed;
    ends::finish(document.graph, document.has_ids == Some(true), document.is_old)?;
    builder.set_directed(directed);
    Ok(())
}

fn malformed(error: &serde_json::Error) -> InputError {
    let message = error.to_string();
    // The parser's column is one in the stream of tokens, and not in the file.
    let cause = brief(message.rsplit_once(" at line ").map_or(&message, |(cause, _)| cause));
    InputError::new(match error.classify() {
        Category::Eof => "the file is cut short".into(),
        Category::Data => format!("the file is not node-link JSON: {cause}"),
        Category::Syntax | Category::Io => format!("the JSON is damaged: {cause}"),
    })
    // At column 0 the fault is the end of the line before, inside a string.
    .at_line(error.line().saturating_sub(usize::from(error.column() == 0)).max(1) as u64)
}

/// The members of the outermost object that are read.
#[derive(Clone, Copy, PartialEq)]
enum Member {
    Directed,
    Graph,
    Nodes,
    Edges,
}

struct Document<'d, 'a> {
    graph: Declared<'d, 'a>,
    progress: &'d Progress,
    directed: bool,
    /// Whether the first node has an id. If not, nodes go by their positions, counted from 0.
    has_ids: Option<bool>,
    /// Whether `graph` is a list, as networkx 1 wrote it. Its links went by position.
    is_old: bool,
}

impl Document<'_, '_> {
    fn node(&mut self, node: &Record, line: u64) -> Result<(), InputError> {
        let has_id = node.get("id")?.is_some();
        let vertex = match (*self.has_ids.get_or_insert(has_id), has_id) {
            (true, _) => self.graph.node(node.require("id", "node")?)?,
            (false, false) => self.graph.node(&self.graph.builder.vertex_count().to_string())?,
            (false, true) => {
                return Err(InputError::new("the node has an `id`, and the first node has none"));
            }
        };
        self.graph.node_attributes(vertex, node, line)
    }

    /// Takes the graph's attributes: an object, or the list of pairs that networkx 1 wrote.
    fn graph_attributes(&mut self, value: &RawValue, line: u64) -> Result<(), InputError> {
        self.is_old = value.get().starts_with('[');
        let object = serde_json::from_str::<HashMap<String, &RawValue>>(value.get());
        let attributes =
            object.or_else(|_| serde_json::from_str::<Vec<_>>(value.get()).map(HashMap::from_iter));
        let mut attributes = attributes.iter().flatten();
        attributes
            .try_for_each(|(label, value)| self.graph.graph_attribute(label, &record::name(value), line))
    }
}

impl<'de> Visitor<'de> for &mut Document<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with `nodes`, and `links` or `edges`")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (progress, start) = (self.progress, self.progress.line.get());
        let mut seen = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            let line = progress.line.get();
            let stop = |fault: InputError| progress.stop(fault.at_line(line));
            let member = match key.as_str() {
                "directed" => Member::Directed,
                "graph" => Member::Graph,
                "nodes" => Member::Nodes,
                "links" | "edges" => Member::Edges,
                _ => {
                    map.next_value::<IgnoredAny>()?;
                    continue;
                }
            };
            if seen.contains(&member) {
                return Err(stop(InputError::new(format!(
                    "`{key}` repeats what the file has given already"
                ))));
            }
            seen.push(member);
            match member {
                Member::Directed => {
                    self.directed = truth(&key, map.next_value::<Box<RawValue>>()?.get()).map_err(stop)?;
                }
                Member::Graph => {
                    self.graph_attributes(&map.next_value::<Box<RawValue>>()?, line).map_err(stop)?
                }
                Member::Nodes => {
                    map.next_value_seed(List(progress, &mut |node, line| self.node(node, line)))?
                }
                Member::Edges => map.next_value_seed(List(progress, &mut |edge, line| {
                    self.graph.edge_from(edge, self.directed, line)
                }))?,
            }
        }
        for (member, name) in [(Member::Nodes, "`nodes`"), (Member::Edges, "`links` or `edges`")] {
            if !seen.contains(&member) {
                let cause = format!("the file is not node-link JSON: it has no {name}");
                return Err(progress.stop(InputError::new(cause).at_line(start)));
            }
        }
        Ok(())
    }
}

/// Hands each object of a list, and its line, to a function.
struct List<'a>(&'a Progress, &'a mut dyn FnMut(&Record, u64) -> Result<(), InputError>);

impl<'de> DeserializeSeed<'de> for List<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of nodes or edges")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let Self(progress, take) = self;
        while let Some((record, line)) = list.next_element_seed(Object(progress))? {
            take(&record, line).map_err(|fault| progress.stop(fault.at_line(line)))?;
        }
        Ok(())
    }
}
