//! GraphML. Nested graphs are flattened, and an edge to a port is an edge to its node.
//!
//! The functions for graphs, nodes and edges call each other, as deep as `Xml` lets elements nest.

use std::io::Read;

use super::keys::Keys;
use super::parser::{Element, Xml};
use crate::InputError;
use crate::error::quoted;
use crate::read::builder::Builder;
use crate::read::declared::{Declared, Record, truth};

pub(in crate::read) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut xml = Xml::new(text);
    let root = xml.root("graphml", "GraphML")?;
    let mut document = Document { xml, keys: Keys::default(), graph: Declared::new(builder), nested: 0 };
    document.root().map_err(|error| error.at_line(root.line))?;
    document.xml.end("graphml")?;
    if document.nested > 0 {
        document.graph.builder.remarks.push(format!("nested graphs flattened: {}", document.nested));
    }
    document.graph.finish()
}

struct Document<'x, 'd, 'a> {
    xml: Xml<'x>,
    keys: Keys,
    graph: Declared<'d, 'a>,
    nested: usize,
}

impl Document<'_, '_, '_> {
    fn root(&mut self) -> Result<(), InputError> {
        let mut has_graph = false;
        while let Some(child) = self.xml.child()? {
            let taken = match child.name.as_str() {
                "key" if has_graph => Err(InputError::new("a key must come before the graph")),
                "key" => self.keys.declare(&child, &mut self.xml, self.graph.builder),
                "graph" if has_graph => Err(InputError::new("a second graph; a file may hold one")),
                "graph" => {
                    has_graph = true;
                    self.graph(&child, None)
                }
                "data" => self.xml.skip(),
                _ => Err(child.unexpected("graphml")),
            };
            taken.map_err(|error| error.at_line(child.line))?;
        }
        if has_graph { Ok(()) } else { Err(InputError::new("the file has no `graph` element")) }
    }

    /// `outer` is the `edgedefault` of the graph that this one is nested in.
    fn graph(&mut self, graph: &Element, outer: Option<bool>) -> Result<(), InputError> {
        let directed = self.edge_default(graph, outer)?;
        if outer.is_none() {
            self.graph.builder.set_directed(directed);
        }
        let mut data = Record::default();
        while let Some(child) = self.xml.child()? {
            let taken = match child.name.as_str() {
                "node" => self.node(&child, directed),
                "edge" => self.edge(&child, directed),
                "data" if outer.is_none() => self.graph_data(&child, &mut data),
                "data" => self.xml.skip(),
                "hyperedge" => Err(InputError::new("a hyperedge; an edge has two ends")),
                "locator" => Err(elsewhere()),
                _ => Err(child.unexpected("graph")),
            };
            taken.map_err(|error| error.at_line(child.line))?;
        }
        if outer.is_none() {
            self.keys.graph.complete(&mut data);
            data.iter().try_for_each(|(name, value)| self.graph.graph_attribute(name, value, graph.line))?;
        }
        Ok(())
    }

    fn edge_default(&mut self, graph: &Element, outer: Option<bool>) -> Result<bool, InputError> {
        match (graph.attributes.get("edgedefault")?, outer) {
            (Some(word), _) => direction(word).ok_or_else(|| {
                InputError::new(format!("`edgedefault` is {}, and not directed or undirected", quoted(word)))
            }),
            (None, Some(directed)) => Ok(directed),
            (None, None) => {
                if self.graph.builder.options.directed.is_none() {
                    self.graph.builder.warnings.push(format!(
                        "line {}: the graph has no `edgedefault`, and is read as undirected; --directed makes arcs",
                        graph.line
                    ));
                }
                Ok(false)
            }
        }
    }

    /// Passes an attribute of the graph on at once, with its own line.
    fn graph_data(&mut self, data: &Element, all: &mut Record) -> Result<(), InputError> {
        let mut one = Record::default();
        self.keys.read_data(data, &mut self.xml, &mut one, &mut self.graph.builder.warnings)?;
        one.iter().try_for_each(|(name, value)| {
            all.push(name, "");
            self.graph.graph_attribute(name, value, data.line)
        })
    }

    fn node(&mut self, node: &Element, edge_default: bool) -> Result<(), InputError> {
        let vertex = self.graph.node(node.attributes.require("id", "node")?)?;
        let mut data = self.content(node, edge_default)?;
        self.keys.node.complete(&mut data);
        self.graph.node_attributes(vertex, &data, node.line)
    }

    fn edge(&mut self, edge: &Element, edge_default: bool) -> Result<(), InputError> {
        let own = edge.attributes.get("directed")?.map(|value| truth("directed", value)).transpose()?;
        let directed = own.or(edge.attributes.get("type")?.and_then(direction)).unwrap_or(edge_default);
        let mut data = self.content(edge, edge_default)?;
        self.keys.edge.complete(&mut data);
        self.graph.edge(edge.attributes.ends()?, directed, edge.line)?;
        data.iter().for_each(|(name, value)| self.graph.builder.attribute(name, value));
        Ok(())
    }

    /// Reads the rest of a node or an edge, and returns its data.
    fn content(&mut self, parent: &Element, edge_default: bool) -> Result<Record, InputError> {
        let mut data = Record::default();
        while let Some(child) = self.xml.child()? {
            let taken = match child.name.as_str() {
                "data" => {
                    self.keys.read_data(&child, &mut self.xml, &mut data, &mut self.graph.builder.warnings)
                }
                "graph" => {
                    self.nested += 1;
                    self.graph(&child, Some(edge_default))
                }
                "port" => self.xml.skip(),
                "locator" => Err(elsewhere()),
                _ => Err(child.unexpected(&parent.name)),
            };
            taken.map_err(|error| error.at_line(child.line))?;
        }
        Ok(data)
    }
}

/// Whether a word means arcs.
fn direction(word: &str) -> Option<bool> {
    [("directed", true), ("undirected", false)]
        .into_iter()
        .find_map(|(known, directed)| word.eq_ignore_ascii_case(known).then_some(directed))
}

fn elsewhere() -> InputError {
    InputError::new("a locator puts part of the graph in another file, which is not read")
}
