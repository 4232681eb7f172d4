//! Graphviz's DOT. Subgraphs are flattened, and an edge to a port is an edge to its node.
//!
//! The functions for statements and subgraphs call each other, as deep as the limit on nesting allows.

mod tokens;

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use tokens::{Token, Tokens};

use super::builder::Builder;
use super::declared::{Declared, Record};
use super::scanner::check_nesting;
use crate::error::quoted;
use crate::{Edge, InputError, VertexId, limits};

/// Whether `text` starts as `strict digraph name {` does.
pub(super) fn is_dot(text: &str) -> bool {
    Tokens::new(&mut text.as_bytes()).and_then(|mut tokens| opening(&mut tokens)).is_ok()
}

/// Reads up to the first `{`, and returns whether the graph is strict and whether it is directed.
fn opening(tokens: &mut Tokens<'_>) -> Result<(bool, bool), InputError> {
    let is_strict = tokens.is_keyword("strict") && tokens.advance().map(|_| true)?;
    let is_directed = tokens.is_keyword("digraph");
    if !is_directed && !tokens.is_keyword("graph") {
        return Err(expected("`graph` or `digraph`", tokens));
    }
    tokens.advance()?;
    if tokens.is_id() {
        tokens.advance()?;
    }
    // A table's third field may be networkx's `{}` or `{'weight': 3}`.
    if tokens.take('{')? && tokens.token != Token::Mark('\'') {
        Ok((is_strict, is_directed))
    } else {
        Err(expected("`{`", tokens))
    }
}

fn expected(what: &str, tokens: &Tokens<'_>) -> InputError {
    InputError::new(match tokens.token {
        Token::End => format!("the file is cut short before {what}"),
        _ => format!("expected {what}, found {}", quoted(&tokens.text)),
    })
    .at_line(tokens.line)
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut tokens = Tokens::new(text)?;
    let (is_strict, is_directed) = opening(&mut tokens)?;
    builder.set_directed(is_directed);
    let (graph, (held, positions, subgraphs)) = (Declared::new(builder), Default::default());
    let mut parser = Parser { tokens, graph, is_strict, is_directed, held, positions, subgraphs };
    parser.statements(Attributes::new(), 0)?;
    parser.tokens.take(';')?;
    if parser.tokens.token != Token::End {
        return Err(InputError::new("more follows the graph's `}`; a file may hold one graph")
            .at_line(parser.tokens.line));
    }
    for (edge, attributes, line) in std::mem::take(&mut parser.held) {
        parser.add(edge, &attributes, line)?;
    }
    parser.graph.finish()
}

/// Names and values. A later one replaces an earlier one of its name.
type Attributes = Vec<(String, String)>;

fn extend(attributes: &mut Attributes, more: &Attributes) {
    attributes.retain(|(name, _)| more.iter().all(|(other, _)| other != name));
    attributes.extend_from_slice(more);
}

struct Parser<'t, 'd, 'a> {
    tokens: Tokens<'t>,
    graph: Declared<'d, 'a>,
    is_strict: bool,
    is_directed: bool,
    /// A strict graph's edges and their lines, since a repeat of one only changes its attributes.
    held: Vec<(Edge, Attributes, u64)>,
    positions: BTreeMap<[VertexId; 2], usize>,
    /// The vertices of each subgraph that has a name.
    subgraphs: BTreeMap<String, BTreeSet<VertexId>>,
}

impl Parser<'_, '_, '_> {
    /// Reads up to the closing `}`, and returns the vertices of a subgraph. `defaults` are those of edges.
    fn statements(
        &mut self,
        mut defaults: Attributes,
        depth: usize,
    ) -> Result<BTreeSet<VertexId>, InputError> {
        let mut members = BTreeSet::new();
        while !self.tokens.take('}')? {
            if self.tokens.take(';')? || self.tokens.take(',')? {
                continue;
            }
            let line = self.tokens.line;
            let named = self.statement(&mut defaults, depth).map_err(|error| error.at_line(line))?;
            members.extend(named.into_iter().filter(|_| depth > 0));
        }
        Ok(members)
    }

    /// Returns the vertices that the statement names.
    fn statement(&mut self, defaults: &mut Attributes, depth: usize) -> Result<Vec<VertexId>, InputError> {
        let line = self.tokens.line;
        if let Some(keyword) =
            ["graph", "node", "edge"].into_iter().find(|keyword| self.tokens.is_keyword(keyword))
        {
            self.tokens.advance()?;
            if self.tokens.token != Token::Mark('[') {
                return Err(expected(&format!("`[` after `{keyword}`"), &self.tokens));
            }
            let attributes = self.attributes()?;
            match keyword {
                "edge" => extend(defaults, &attributes),
                "graph" if depth == 0 => attributes
                    .iter()
                    .try_for_each(|(name, value)| self.graph.graph_attribute(name, value, line))?,
                _ => {}
            }
            return Ok(Vec::new());
        }
        let is_subgraph = self.is_at_subgraph();
        let first = if is_subgraph { None } else { Some(self.id("a statement or `}`")?) };
        if let (Some(name), true) = (&first, !is_subgraph && self.tokens.take('=')?) {
            let value = self.id("a value")?;
            return if depth == 0 { self.graph.graph_attribute(name, &value, line) } else { Ok(()) }
                .map(|()| Vec::new());
        }
        let mut chain = vec![self.end(first, defaults, depth)?];
        while let Token::Link { is_arc } = self.tokens.token {
            if is_arc != self.is_directed {
                return Err(InputError::new("a `graph` has edges `--`, and a `digraph` has `->`")
                    .at_line(self.tokens.line));
            }
            self.tokens.advance()?;
            chain.push(self.end(None, defaults, depth)?);
        }
        let attributes = self.attributes()?;
        if let ([vertices], false) = (&chain[..], is_subgraph) {
            let mut record = Record::default();
            attributes
                .iter()
                .filter(|(_, value)| value != "\\N")
                .for_each(|(name, value)| record.push(name, value));
            vertices.iter().try_for_each(|&vertex| self.graph.node_attributes(vertex, &record, line))?;
        }
        for pair in chain.windows(2) {
            limits::check_size(0, pair[0].len() as u128 * pair[1].len() as u128)?;
            for &tail in &pair[0] {
                pair[1]
                    .iter()
                    .try_for_each(|&head| self.edge(Edge { tail, head }, defaults, &attributes, line))?;
            }
        }
        Ok(chain.concat())
    }

    fn is_at_subgraph(&self) -> bool {
        self.tokens.is_keyword("subgraph") || self.tokens.token == Token::Mark('{')
    }

    /// The vertices at one end of edges: a subgraph's, or a list whose `first` id may have been read.
    fn end(
        &mut self,
        mut first: Option<String>,
        defaults: &Attributes,
        depth: usize,
    ) -> Result<Vec<VertexId>, InputError> {
        if first.is_none() && self.is_at_subgraph() {
            return self.subgraph(defaults, depth);
        }
        let mut vertices = Vec::new();
        loop {
            let id = first.take().map_or_else(|| self.id("a node"), Ok)?;
            vertices.push(self.graph.builder.vertex(&id)?);
            while self.tokens.take(':')? {
                self.id("a port")?;
            }
            if !self.tokens.take(',')? || !self.tokens.is_id() {
                return Ok(vertices);
            }
        }
    }

    fn subgraph(&mut self, defaults: &Attributes, depth: usize) -> Result<Vec<VertexId>, InputError> {
        check_nesting(depth + 1)?;
        if self.tokens.is_keyword("subgraph") {
            self.tokens.advance()?;
        }
        let name = self.tokens.is_id().then(|| self.tokens.advance()).transpose()?;
        let mut members = if self.tokens.take('{')? {
            self.statements(defaults.clone(), depth + 1)?
        } else {
            BTreeSet::new()
        };
        let Some(name) = name else { return Ok(members.into_iter().collect()) };
        let all = self.subgraphs.entry(name).or_default();
        all.append(&mut members);
        Ok(all.iter().copied().collect())
    }

    fn id(&mut self, what: &str) -> Result<String, InputError> {
        if self.tokens.is_id() { self.tokens.advance() } else { Err(expected(what, &self.tokens)) }
    }

    /// Reads any lists in square brackets.
    fn attributes(&mut self) -> Result<Attributes, InputError> {
        let mut attributes = Attributes::new();
        while self.tokens.take('[')? {
            while !self.tokens.take(']')? {
                if !self.tokens.take(',')? && !self.tokens.take(';')? {
                    let name = self.id("an attribute or `]`")?;
                    let value = if self.tokens.take('=')? { self.id("a value")? } else { "true".into() };
                    extend(&mut attributes, &vec![(name, value)]);
                }
            }
        }
        Ok(attributes)
    }

    fn edge(
        &mut self,
        edge: Edge,
        defaults: &Attributes,
        own: &Attributes,
        line: u64,
    ) -> Result<(), InputError> {
        if self.is_strict {
            let mut ends = [edge.tail, edge.head];
            if !self.is_directed {
                ends.sort_unstable();
            }
            let at = *self.positions.entry(ends).or_insert(self.held.len());
            if at == self.held.len() {
                self.held.push((edge, defaults.clone(), line));
            }
            extend(&mut self.held[at].1, own);
            return Ok(());
        }
        let mut attributes = defaults.clone();
        extend(&mut attributes, own);
        self.add(edge, &attributes, line)
    }

    fn add(&mut self, edge: Edge, attributes: &Attributes, line: u64) -> Result<(), InputError> {
        let has_no_arrow =
            attributes.iter().any(|(name, value)| name == "dir" && (value == "none" || value == "both"));
        self.graph.builder.edge(edge, self.is_directed && !has_no_arrow, line)?;
        attributes
            .iter()
            .filter(|(name, _)| name != "dir")
            .for_each(|(name, value)| self.graph.builder.attribute(name, value));
        Ok(())
    }
}
