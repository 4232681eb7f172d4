//! GEXF, Gephi's format. Nested nodes are flattened, and times are not read.
//!
//! The function for nodes calls itself, as deep as `Xml` lets elements nest.

use std::collections::HashMap;
use std::io::Read;

use super::keys::Defaults;
use super::parser::{Element, Xml};
use crate::InputError;
use crate::error::quoted;
use crate::read::builder::Builder;
use crate::read::declared::{Declared, Record};

pub(in crate::read) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    builder.attributes.default_weight = Some(1.into());
    let mut xml = Xml::new(text);
    let root = xml.root("gexf", "GEXF")?;
    let mut document =
        Document { xml, graph: Declared::new(builder), classes: Default::default(), directed: None };
    document.children().map_err(|error| error.at_line(root.line))?;
    document.xml.end("gexf")?;
    if document.directed.is_none() {
        return Err(InputError::new("the file has no `graph` element").at_line(root.line));
    }
    document.graph.finish()
}

/// The attributes that are declared for nodes, or for edges.
#[derive(Default)]
struct Class {
    titles: HashMap<String, String>,
    defaults: Defaults,
}

struct Document<'x, 'd, 'a> {
    xml: Xml<'x>,
    graph: Declared<'d, 'a>,
    classes: [Class; 2],
    /// The graph's `defaultedgetype`, once it has begun.
    directed: Option<bool>,
}

impl Document<'_, '_, '_> {
    fn children(&mut self) -> Result<(), InputError> {
        while let Some(child) = self.xml.child()? {
            self.element(&child).map_err(|error| error.at_line(child.line))?;
        }
        Ok(())
    }

    fn element(&mut self, element: &Element) -> Result<(), InputError> {
        let given = &element.attributes;
        match element.name.as_str() {
            "graph" if self.directed.is_some() => Err(InputError::new("a second graph; a file may hold one")),
            "graph" => {
                let directed = given.get("defaultedgetype")?.map_or(Ok(false), is_arc)?;
                self.graph.builder.set_directed(*self.directed.insert(directed));
                if given.get("mode")? == Some("dynamic") {
                    self.graph.builder.note(
                        "starts a dynamic graph, whose edges of all times are read together",
                        element.line,
                    );
                }
                self.children()
            }
            "nodes" | "edges" => self.children(),
            "attributes" => self.declare(usize::from(given.get("class")? == Some("edge"))),
            "node" => {
                let vertex = self.graph.node(given.require("id", "node")?)?;
                let values = self.values(0, "label", given.get("label")?)?;
                self.graph.node_attributes(vertex, &values, element.line)
            }
            "edge" => {
                let directed = given.get("type")?.map_or(Ok(self.directed == Some(true)), is_arc)?;
                let values = self.values(1, "weight", given.get("weight")?)?;
                self.graph.edge(given.ends()?, directed, element.line)?;
                values.iter().for_each(|(title, value)| self.graph.builder.attribute(title, value));
                Ok(())
            }
            _ => self.xml.skip(),
        }
    }

    fn declare(&mut self, class: usize) -> Result<(), InputError> {
        while let Some(attribute) = self.xml.child()? {
            let id = attribute.attributes.require("id", "attribute")?;
            let title = attribute.attributes.get("title")?.unwrap_or(id);
            self.classes[class].titles.insert(id.into(), title.into());
            while let Some(child) = self.xml.child()? {
                let text = self.xml.text()?;
                let is_used = class == 0 && Defaults::is_for_nodes(title)
                    || class == 1 && self.graph.builder.attributes.named(title).is_some();
                if child.name == "default" && is_used {
                    self.classes[class].defaults.add(title, text.trim())?;
                }
            }
        }
        Ok(())
    }

    /// Reads the rest of a node or an edge, and returns its values, with the one that its tag may have.
    fn values(&mut self, class: usize, name: &str, own: Option<&str>) -> Result<Record, InputError> {
        let mut record = Record::default();
        while let Some(child) = self.xml.child()? {
            if child.name != "attvalues" {
                self.element(&child).map_err(|error| error.at_line(child.line))?;
                continue;
            }
            while let Some(value) = self.xml.child()? {
                // Version 1.0 says `id` for `for`.
                let id = value.attributes.get("for")?.or(value.attributes.get("id")?).unwrap_or_default();
                let title = self.classes[class].titles.get(id).map_or(id, String::as_str);
                record.push(title, value.attributes.get("value")?.unwrap_or_default());
                self.xml.skip()?;
            }
        }
        if let Some(own) = own.filter(|_| record.iter().all(|(title, _)| title != name)) {
            record.push(name, own);
        }
        self.classes[class].defaults.complete(&mut record);
        Ok(record)
    }
}

fn is_arc(kind: &str) -> Result<bool, InputError> {
    match kind.to_ascii_lowercase().as_str() {
        "directed" => Ok(true),
        "undirected" | "mutual" => Ok(false),
        _ => Err(InputError::new(format!(
            "the edge type {} is not directed, undirected or mutual",
            quoted(kind)
        ))),
    }
}
