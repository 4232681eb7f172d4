//! What GML, GraphML, GEXF, JSON and SNDlib share: nodes are declared by id, edges refer to them, and both have attributes.

use std::mem;

use super::attributes::Attributes;
use super::builder::Builder;
use super::interner::Interner;
use super::lines;
use crate::error::quoted;
use crate::names::NameList;
use crate::{Edge, InputError, Number, VertexId, limits};

/// The attributes of one node, edge or graph, in the file's order.
#[derive(Default)]
pub(super) struct Record(NameList);

impl Record {
    pub fn push(&mut self, label: &str, value: &str) {
        self.0.push(label);
        self.0.push(value.trim());
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        (0..self.0.len()).step_by(2).map(|index| (self.0.get(index), self.0.get(index + 1)))
    }

    /// The value of an attribute that may be given once.
    pub fn get(&self, label: &str) -> Result<Option<&str>, InputError> {
        let mut values = self.iter().filter(|&(other, _)| other == label).map(|(_, value)| value);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(InputError::new(format!("`{label}` is given twice"))),
        }
    }

    /// The value of an attribute that a node or an edge (`owner`) must have.
    pub fn require(&self, label: &str, owner: &str) -> Result<&str, InputError> {
        let value = self.get(label)?.filter(|value| !value.is_empty());
        value.ok_or_else(|| InputError::new(format!("the {owner} has no `{label}`")))
    }

    /// An edge's `source` and `target`.
    pub fn ends(&self) -> Result<[&str; 2], InputError> {
        Ok([self.require("source", "edge")?, self.require("target", "edge")?])
    }
}

/// A truth value, as any of the formats writes it.
pub(super) fn truth(label: &str, value: &str) -> Result<bool, InputError> {
    match value.trim().to_ascii_lowercase().as_str() {
        "1" | "1.0" | "true" => Ok(true),
        "0" | "0.0" | "false" => Ok(false),
        _ => Err(InputError::new(format!("`{label}` is {}, and not 0, 1, false or true", quoted(value)))),
    }
}

/// What a graph's `source` or `sink` attribute says.
struct Terminal {
    name: String,
    line: u64,
}

/// Fills a builder with vertices in the order of their declarations, and edges in their own.
pub(super) struct Declared<'d, 'a> {
    pub builder: &'d mut Builder<'a>,
    /// The edges, and whether each is an arc, from the first that came before one of its nodes.
    waiting: Vec<(Edge, bool)>,
    /// The ids by which the waiting edges' ends are numbered, and the line that first used each.
    pending_ids: Interner,
    pending_lines: Vec<u64>,
    terminals: [Option<Terminal>; 2],
    /// The `name` of each node that has a `label` too.
    other_names: Vec<(VertexId, String)>,
    /// Why the nodes' `bipartite` attributes give no sides.
    sides_flaw: Option<InputError>,
}

impl<'d, 'a> Declared<'d, 'a> {
    pub fn new(builder: &'d mut Builder<'a>) -> Self {
        Self {
            builder,
            waiting: Vec::new(),
            pending_ids: Interner::default(),
            pending_lines: Vec::new(),
            terminals: [None, None],
            other_names: Vec::new(),
            sides_flaw: None,
        }
    }

    pub fn node(&mut self, id: &str) -> Result<VertexId, InputError> {
        let before = self.builder.vertex_count();
        let vertex = self.builder.vertex(id)?;
        if vertex.index() < before {
            return Err(InputError::new(format!("a second node has the id {}", quoted(id))));
        }
        Ok(vertex)
    }

    pub fn node_attributes(
        &mut self,
        vertex: VertexId,
        record: &Record,
        line: u64,
    ) -> Result<(), InputError> {
        let (mut supplied, mut own_label, mut name) = (false, None, None);
        for (label, value) in record.iter().filter(|(_, value)| !value.is_empty()) {
            let is = |word: &str| label.eq_ignore_ascii_case(word);
            if is("supply") || is("demand") {
                let amount = lines::number(value, label)?;
                if amount == Number::from(0) {
                    continue;
                }
                if mem::replace(&mut supplied, true) {
                    return Err(InputError::new("the node has more than one supply or demand"));
                }
                self.builder.supply(vertex, amount, is("demand"))?;
            } else if is("bipartite") {
                match truth(label, value) {
                    Ok(is_right) => {
                        self.builder.left.get_or_insert_default().extend((!is_right).then_some(vertex))
                    }
                    Err(flaw) => _ = self.sides_flaw.get_or_insert(flaw.at_line(line)),
                }
            } else if is("label") {
                own_label.get_or_insert(value);
            } else if is("name") {
                name.get_or_insert(value);
            }
        }
        own_label.or(name).inspect(|label| self.builder.label(vertex, label));
        self.other_names.extend(own_label.and(name).map(|name| (vertex, name.into())));
        Ok(())
    }

    /// Adds an edge. Its attributes follow, through the builder.
    pub fn edge(&mut self, ends: [&str; 2], directed: bool, line: u64) -> Result<(), InputError> {
        if let (true, [Some(tail), Some(head)]) =
            (self.waiting.is_empty(), ends.map(|id| self.builder.find(id)))
        {
            return self.builder.edge(Edge { tail, head }, directed, line);
        }
        let edges = self.builder.edges().len() + self.waiting.len();
        limits::check_size(0, edges as u128 + 1)?;
        let reserved = self.waiting.try_reserve(1);
        reserved.map_err(|_| InputError::new(format!("there is no memory for more than {edges} edges")))?;
        let [tail, head] = ends.map(|id| self.pending_ids.intern(id.trim()));
        self.waiting.push((Edge { tail: tail?, head: head? }, directed));
        self.pending_lines.resize(self.pending_ids.names.len(), line);
        self.builder.attributes.next_edge(line);
        Ok(())
    }

    /// Adds an edge whose `source` and `target` stand among its attributes.
    pub fn edge_from(&mut self, record: &Record, directed: bool, line: u64) -> Result<(), InputError> {
        self.edge(record.ends()?, directed, line)?;
        let attributes = record.iter().filter(|(label, _)| !["source", "target"].contains(label));
        attributes.for_each(|(label, value)| self.builder.attribute(label, value));
        Ok(())
    }

    /// Takes an attribute of the whole graph. Letter case counts: the Topology Zoo's `Source` is a citation.
    pub fn graph_attribute(&mut self, label: &str, value: &str, line: u64) -> Result<(), InputError> {
        let (terminal, name) = match (label, value.trim()) {
            ("source", name) if !name.is_empty() => (&mut self.terminals[0], name),
            ("sink", name) if !name.is_empty() => (&mut self.terminals[1], name),
            _ => return Ok(()),
        };
        if terminal.get_or_insert_with(|| Terminal { name: name.into(), line }).name != name {
            return Err(InputError::new(format!("a second {label}; a network has one")));
        }
        Ok(())
    }

    /// Each id that an edge ends at, with its node if that came before the edge.
    pub fn ends(&self) -> Vec<(&str, Option<VertexId>)> {
        let mut is_end = vec![false; self.builder.vertex_count()];
        self.builder
            .edges()
            .iter()
            .flat_map(|edge| [edge.tail, edge.head])
            .for_each(|end| is_end[end.index()] = true);
        let known = (0..is_end.len())
            .filter(|&at| is_end[at])
            .map(|at| (self.builder.name(at), Some(VertexId::new(at))));
        (0..self.pending_lines.len()).map(|at| (self.pending_ids.names.get(at), None)).chain(known).collect()
    }

    /// Finishes with edges that end at `vertices`, one for each of the [`ends`](Self::ends).
    pub fn finish_with(mut self, vertices: &[VertexId]) -> Result<(), InputError> {
        let mut moved: Vec<_> = (0..self.builder.vertex_count()).map(VertexId::new).collect();
        for ((_, known), &vertex) in self.ends().into_iter().zip(vertices) {
            known.inspect(|known| moved[known.index()] = vertex);
        }
        self.builder.renumber(&moved);
        self.add_waiting_edges(vertices)?;
        self.apply_attributes();
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), InputError> {
        let vertices = self.pending_lines.iter().enumerate().map(|(index, &line)| {
            let id = self.pending_ids.names.get(index);
            let cause = || format!("the edge ends at {}, which is the id of no node", quoted(id));
            self.builder.find(id).ok_or_else(|| InputError::new(cause()).at_line(line))
        });
        self.add_waiting_edges(&vertices.collect::<Result<Vec<_>, _>>()?)?;
        self.apply_attributes();
        Ok(())
    }

    fn apply_attributes(mut self) {
        let [source, sink] = mem::take(&mut self.terminals);
        self.builder.source = source.and_then(|terminal| self.locate(terminal, "source"));
        self.builder.sink = sink.and_then(|terminal| self.locate(terminal, "sink"));
        if let Some(flaw) = self.sides_flaw {
            self.builder.left = None;
            self.builder.warnings.push(format!("{flaw}, so the file's sides are not used"));
        }
    }

    fn add_waiting_edges(&mut self, vertices: &[VertexId]) -> Result<(), InputError> {
        // The attributes have counted these edges already.
        let attributes = mem::replace(&mut self.builder.attributes, Attributes::new(self.builder.options));
        for &(Edge { tail, head }, directed) in &self.waiting {
            self.builder.edge(
                Edge { tail: vertices[tail.index()], head: vertices[head.index()] },
                directed,
                0,
            )?;
        }
        self.builder.attributes = attributes;
        Ok(())
    }

    /// The one node that a terminal can mean. A `source` may also be where the data came from, so none is no error.
    fn locate(&mut self, terminal: Terminal, role: &str) -> Option<VertexId> {
        let Terminal { name, line } = terminal;
        // networkx and igraph number the ids, and keep the names in labels.
        let labelled =
            self.builder.labels.iter().chain(&self.other_names).filter(|(_, label)| *label == name);
        let mut meant: Vec<_> = labelled.map(|&(vertex, _)| vertex).collect();
        meant.extend(self.builder.find(&name));
        let fault = match meant.first() {
            Some(&first) if meant.iter().all(|&other| other == first) => return Some(first),
            Some(_) => "is the id or label of several nodes",
            None => "is no node",
        };
        let name = quoted(name);
        self.builder
            .warnings
            .push(format!("line {line}: the graph's {role} {name} {fault}; --{role} names one by id"));
        None
    }
}
