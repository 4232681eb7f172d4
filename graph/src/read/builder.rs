//! A graph while it is being read. Every reader fills one, so all share the input rules.

use std::mem::take;

use super::attributes::{Attributes, plain};
use super::interner::Interner;
use super::options::Options;
use super::spellings;
use crate::error::quoted;
use crate::graph::Directions;
use crate::labels::Labels;
use crate::{Decimal, Edge, Graph, InputError, Names, Number, VertexId, limits};

pub(super) struct Builder<'a> {
    pub options: &'a Options,
    interner: Interner,
    /// For a format that numbers its vertices, in place of names that are met one by one.
    pub names: Option<Names>,
    pub labels: Vec<(VertexId, String)>,
    /// Whether the labels become the names.
    pub names_by_label: bool,
    /// Whether arcs that all come in opposite pairs are undirected edges, as in a symmetric matrix.
    pub joins_mirrors: bool,
    edges: Vec<Edge>,
    directions: Directions,
    pub attributes: Attributes<'a>,
    pub source: Option<VertexId>,
    pub sink: Option<VertexId>,
    supplies: Vec<(VertexId, Decimal)>,
    /// The first side of a graph that says it is bipartite.
    pub left: Option<Vec<VertexId>>,
    /// What the user should check, and what `info` alone tells.
    pub warnings: Vec<String>,
    pub remarks: Vec<String>,
    /// Each kind of doubtful line, the first of them, and their count.
    notes: Vec<(&'static str, u64, u64)>,
}

impl<'a> Builder<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            interner: Interner::default(),
            names: None,
            labels: Vec::new(),
            names_by_label: options.labels,
            joins_mirrors: false,
            notes: Vec::new(),
            edges: Vec::new(),
            directions: Directions::All(true),
            attributes: Attributes::new(options),
            source: None,
            sink: None,
            supplies: Vec::new(),
            left: None,
            warnings: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// The vertex called `name`, which is new if the name is. White space around a name is no part of it.
    #[inline]
    pub fn vertex(&mut self, name: &str) -> Result<VertexId, InputError> {
        self.interner.intern(name.trim())
    }

    pub fn find(&self, name: &str) -> Option<VertexId> {
        self.interner.find(name.trim())
    }

    /// The name of the vertex that was met at this position.
    pub fn name(&self, index: usize) -> &str {
        self.interner.names.get(index)
    }

    /// Gives a vertex a label, as far as that could be a name.
    pub fn label(&mut self, vertex: VertexId, label: &str) {
        let label = label.trim();
        if !label.is_empty() && label.len() <= limits::NAME_BYTES {
            self.labels.push((vertex, label.replace(|letter: char| letter.is_control(), " ")));
        }
    }

    /// Moves the edges' ends from each vertex to the one at its position in `moved`.
    pub fn renumber(&mut self, moved: &[VertexId]) {
        for edge in &mut self.edges {
            *edge = Edge { tail: moved[edge.tail.index()], head: moved[edge.head.index()] };
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.names.as_ref().map_or(self.interner.names.len(), Names::len)
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Adds an edge. Its numbers follow, before the next edge does.
    #[inline]
    pub fn edge(&mut self, edge: Edge, directed: bool, line: u64) -> Result<(), InputError> {
        if self.edges.len() == self.edges.capacity() {
            self.grow()?;
        }
        self.directions.push(self.edges.len(), directed);
        self.edges.push(edge);
        self.attributes.next_edge(line);
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<(), InputError> {
        let len = self.edges.len();
        limits::check_size(0, len as u128 + 1)?;
        // Asking for the columns' share too makes this the allocation that fails, and not one that aborts.
        let more = len.clamp(1024, (limits::EDGES - len).max(1024));
        limits::check_memory(&format!("reading more than {len} edges"), 16 * more as u64)?;
        let columns = Vec::<[u64; 4]>::new().try_reserve_exact(more);
        let reserved = columns.and_then(|()| self.edges.try_reserve_exact(more));
        reserved.map_err(|_| InputError::new(format!("there is no memory for more than {len} edges")))
    }

    /// Gives the latest edge an attribute, whose number is written as programs write them.
    pub fn attribute(&mut self, label: &str, text: &str) {
        if let Some(slot) = self.attributes.named(label) {
            self.attributes.put(slot, text.trim(), plain);
        }
    }

    /// Makes every edge so far, and a graph with none, directed or not.
    pub fn set_directed(&mut self, directed: bool) {
        self.directions = Directions::All(directed);
    }

    /// Says how much flow `vertex` puts in. A demand is a negative supply.
    pub fn supply(&mut self, vertex: VertexId, amount: Number, negated: bool) -> Result<(), InputError> {
        let amount = match amount {
            Number::Finite(amount) => amount,
            Number::Fraction(_) => {
                return Err(InputError::new(format!("the supply {amount} is no exact decimal")));
            }
            Number::Infinite => return Err(InputError::new("a supply cannot be infinite")),
        };
        let units = if negated { -amount.units() } else { amount.units() };
        self.supplies.push((vertex, Decimal::new(units, amount.places())));
        Ok(())
    }

    /// Says something that the user should check.
    pub fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    /// Warns of a line, once for all the lines of which the same is said.
    pub fn note(&mut self, what: &'static str, line: u64) {
        match self.notes.iter_mut().find(|(known, ..)| *known == what) {
            Some((.., count)) => *count += 1,
            None => self.notes.push((what, line, 1)),
        }
    }

    /// Takes the graph, and leaves what there is to say about it.
    pub fn finish(&mut self) -> Result<Graph, InputError> {
        for (what, line, count) in take(&mut self.notes) {
            let more = if count > 1 { format!(" (and {} more like it)", count - 1) } else { String::new() };
            self.warn(format!("line {line} {what}{more}"));
        }
        let numbers = self.attributes.finish()?;
        if self.attributes.filled > 0 {
            self.remarks.push(format!("numbers given by --missing: {}", self.attributes.filled));
        }
        let interner = take(&mut self.interner);
        self.warnings.extend(spellings::warnings(&interner));
        let mut names = self.names.take().unwrap_or_else(|| interner.into_names());
        let mut labels = Labels::new(take(&mut self.labels));
        if self.names_by_label {
            names = self.rename(names, &take(&mut labels))?;
        }
        self.supplies.sort_by_key(|&(vertex, _)| vertex);
        if let Some(pair) = self.supplies.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(InputError::new(format!(
                "vertex {} has two supplies",
                quoted(&*names.of(pair[0].0))
            )));
        }
        self.edges.shrink_to_fit();
        let mut graph = Graph::directed(names, take(&mut self.edges))
            .with_terminals(self.source, self.sink)
            .with_supplies(take(&mut self.supplies));
        (graph.numbers, graph.unused, graph.labels) = (numbers, take(&mut self.attributes.unused), labels);
        if let Some(left) = self.left.take() {
            graph = graph.with_left_side(left);
        } else if self.joins_mirrors && self.options.directed != Some(true) && is_symmetric(&graph) {
            let kept: Vec<_> = graph.edges().iter().map(|edge| edge.tail <= edge.head).collect();
            graph.retain_edges(&kept);
            self.set_directed(false);
            self.remarks.push("every edge is given both ways, so the graph is undirected".into());
        }
        let directions = std::mem::replace(&mut self.directions, Directions::All(true));
        graph.directions = self.options.directed.map_or(directions, Directions::All);
        Ok(graph)
    }

    fn rename(&mut self, ids: Names, labels: &Labels) -> Result<Names, InputError> {
        if labels.0.is_empty() {
            self.warn("--names label has no effect, since no vertex has a label".into());
            return Ok(ids);
        }
        limits::check_memory("naming the vertices", 100 * ids.len() as u64)?;
        let (names, shared) = labels.as_names(&ids);
        if let Some(label) = shared {
            self.warn(format!(
                "several vertices have the label {}, so each has its id after it",
                quoted(label)
            ));
        }
        if labels.0.len() < ids.len() {
            self.warn(format!(
                "vertices that have no label, and keep their ids: {}",
                ids.len() - labels.0.len()
            ));
        }
        Ok(names)
    }
}

/// Whether each arc has an opposite one with the same number.
fn is_symmetric(graph: &Graph) -> bool {
    let edges = graph.edges();
    let key = |tail: VertexId, head: VertexId| (tail.index() as u128) << 64 | (head.index() as u128) << 32;
    let (mut forward, mut backward) = (Vec::new(), Vec::new());
    if edges.iter().filter(|edge| edge.tail < edge.head).count()
        != edges.iter().filter(|edge| edge.tail > edge.head).count()
    {
        return false;
    }
    for (at, &Edge { tail, head }) in edges.iter().enumerate().filter(|(_, edge)| !edge.is_loop()) {
        if tail < head { &mut forward } else { &mut backward }
            .push(key(tail.min(head), tail.max(head)) | at as u128);
    }
    forward.sort_unstable();
    backward.sort_unstable();
    let column = graph.numbers().first().and_then(|numbers| numbers.values.as_ref().ok());
    let number = |keyed: u128| column.map(|column| column.get(keyed as u32 as usize));
    forward
        .into_iter()
        .zip(backward)
        .all(|(one, other)| one >> 32 == other >> 32 && number(one) == number(other))
}
