//! A graph as its input gives it.

use crate::error::quoted;
use crate::labels::Labels;
use crate::names;
use crate::quantity::{self, Numbers};
use crate::{Column, Decimal, InputError, Names, Quantity, VertexId};

/// An arc from `tail` to `head`, or an undirected edge written that way round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// Where it starts.
    pub tail: VertexId,
    /// Where it ends.
    pub head: VertexId,
}

impl Edge {
    /// The edge between the vertices at two positions, counted from 0.
    #[inline]
    pub fn new(tail: usize, head: usize) -> Self {
        Self { tail: VertexId::new(tail), head: VertexId::new(head) }
    }

    /// Whether both ends are one vertex.
    #[inline]
    pub fn is_loop(self) -> bool {
        self.tail == self.head
    }
}

/// Which edges are arcs.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Directions {
    All(bool),
    Mixed(Vec<bool>),
}

impl Directions {
    /// Notes the direction of the edge that follows `before` others.
    #[inline]
    pub fn push(&mut self, before: usize, directed: bool) {
        match self {
            Self::All(all) if *all == directed || before == 0 => *all = directed,
            Self::All(all) => {
                *self = Self::Mixed(std::iter::repeat_n(*all, before).chain([directed]).collect())
            }
            Self::Mixed(each) => each.push(directed),
        }
    }
}

/// Named vertices, and edges in input order. Parallel edges and self-loops are kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    names: Names,
    pub(crate) labels: Labels,
    edges: Vec<Edge>,
    pub(crate) directions: Directions,
    pub(crate) numbers: Vec<Numbers>,
    /// Columns and attributes of the input that stand for no quantity.
    pub(crate) unused: Vec<String>,
    supplies: Vec<(VertexId, Decimal)>,
    left: Option<Vec<VertexId>>,
    source: Option<VertexId>,
    sink: Option<VertexId>,
}

impl Graph {
    /// A graph whose edges are arcs.
    ///
    /// # Panics
    /// If an edge ends at a vertex that has no name.
    pub fn directed(names: Names, edges: Vec<Edge>) -> Self {
        let count = names.len();
        assert!(
            edges.iter().all(|edge| edge.tail.max(edge.head).index() < count),
            "an edge leaves the graph"
        );
        Self {
            names,
            labels: Labels::default(),
            edges,
            directions: Directions::All(true),
            numbers: Vec::new(),
            unused: Vec::new(),
            supplies: Vec::new(),
            left: None,
            source: None,
            sink: None,
        }
    }

    /// A graph whose edges have no direction.
    ///
    /// # Panics
    /// If an edge ends at a vertex that has no name.
    pub fn undirected(names: Names, edges: Vec<Edge>) -> Self {
        Self { directions: Directions::All(false), ..Self::directed(names, edges) }
    }

    /// Gives every edge a number, in place of any that it had for `quantity`.
    ///
    /// # Panics
    /// If `column` has another length than the list of edges.
    #[must_use]
    pub fn with_column(mut self, quantity: Quantity, column: Column) -> Self {
        assert_eq!(column.len(), self.edges.len(), "a column has one number for each edge");
        self.numbers.retain(|numbers| numbers.quantity != quantity);
        self.numbers.push(Numbers::new(quantity, column));
        self.numbers.sort_by_key(|numbers| numbers.quantity);
        self
    }

    /// Says how much flow some vertices put in, or take out if that is negative. Each may be listed once.
    #[must_use]
    pub fn with_supplies(mut self, mut supplies: Vec<(VertexId, Decimal)>) -> Self {
        supplies.retain(|(_, amount)| amount.units() != 0);
        supplies.sort_by_key(|&(vertex, _)| vertex);
        self.supplies = supplies;
        self
    }

    /// Says which vertices are the first side of a bipartite graph.
    #[must_use]
    pub fn with_left_side(mut self, mut left: Vec<VertexId>) -> Self {
        left.sort_unstable();
        left.dedup();
        self.left = Some(left);
        self
    }

    /// Sets the source and the sink. `None` keeps the present one.
    #[must_use]
    pub fn with_terminals(mut self, source: Option<VertexId>, sink: Option<VertexId>) -> Self {
        self.source = source.or(self.source);
        self.sink = sink.or(self.sink);
        self
    }

    /// What the vertices are called.
    pub fn names(&self) -> &Names {
        &self.names
    }

    /// How many vertices there are.
    pub fn vertex_count(&self) -> usize {
        self.names.len()
    }

    /// Every vertex, in input order.
    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = VertexId> + ExactSizeIterator + use<> {
        (0..self.vertex_count()).map(VertexId::new)
    }

    /// Every edge, in input order.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// Whether every edge is an arc.
    pub fn is_directed(&self) -> bool {
        self.directions == Directions::All(true)
    }

    /// Whether the edge at this position is an arc. A graph may have both kinds.
    #[inline]
    pub fn is_arc(&self, edge: usize) -> bool {
        match &self.directions {
            Directions::All(directed) => *directed,
            Directions::Mixed(each) => each[edge],
        }
    }

    /// The supplies that are not 0, in the order of their vertices. A demand is negative.
    pub fn supplies(&self) -> &[(VertexId, Decimal)] {
        &self.supplies
    }

    /// The first side, in order, if the input says that the graph is bipartite.
    pub fn left_side(&self) -> Option<&[VertexId]> {
        self.left.as_deref()
    }

    /// The numbers that the edges have, in the order of [`Quantity::ALL`].
    pub fn numbers(&self) -> &[Numbers] {
        &self.numbers
    }

    /// The input's columns and attributes that stand for no quantity, or the first few dozen of them.
    pub fn unused_attributes(&self) -> &[String] {
        &self.unused
    }

    /// The source of a flow problem, if one is named.
    pub fn source(&self) -> Option<VertexId> {
        self.source
    }

    /// The sink of a flow problem, if one is named.
    pub fn sink(&self) -> Option<VertexId> {
        self.sink
    }

    /// The source and the sink, for a problem that needs two different ones.
    pub fn terminals(&self) -> Result<[VertexId; 2], InputError> {
        let missing = |role: &str| {
            InputError::new(format!("no {role} is named: give one with --{role}, or in the file"))
        };
        let (source, sink) =
            (self.source.ok_or_else(|| missing("source"))?, self.sink.ok_or_else(|| missing("sink"))?);
        if source == sink {
            return Err(InputError::new(format!(
                "the source and the sink are both vertex {}",
                self.names.of(source)
            )));
        }
        Ok([source, sink])
    }

    /// The numbers that serve as `quantity`. Costs and weights stand in for each other. A lone weight also
    /// serves as a capacity, and a lone capacity as a weight. A [fraction](crate::Number::Fraction) is refused.
    pub fn column(&self, quantity: Quantity) -> Result<&Column, InputError> {
        self.optional_column(quantity)?.map_or_else(|| self.column_with_fractions(quantity), Ok)
    }

    /// Like [`column`](Self::column), for a problem that works in rationals.
    pub fn column_with_fractions(&self, quantity: Quantity) -> Result<&Column, InputError> {
        static NONE: Column = Column::EMPTY;
        match quantity::serving(&self.numbers, quantity) {
            Some(numbers) => numbers.serving_as(quantity),
            None if self.edges.is_empty() => Ok(&NONE),
            None => {
                Err(InputError::new(format!("the edges have no {quantity}; {}", self.remedies(quantity))))
            }
        }
    }

    /// The ways to give the edges a `quantity` that they lack.
    fn remedies(&self, quantity: Quantity) -> String {
        let others: Vec<_> =
            self.numbers.iter().map(|numbers| &numbers.label).chain(&self.unused).map(quoted).collect();
        // `--missing` makes up a lone weight, and only where the edges have no numbers.
        let can_fill = self.numbers.is_empty()
            && matches!(quantity, Quantity::Capacity | Quantity::Cost | Quantity::Weight);
        let fill = format!("--missing 1 gives each a {quantity} of 1");
        if others.is_empty() {
            return if can_fill { fill } else { format!("they need a column or attribute `{quantity}`") };
        }
        let unlimited = if quantity == Quantity::Capacity { ", or give --capacity inf" } else { "" };
        let fill = if can_fill { format!(", or {fill}") } else { String::new() };
        format!("choose one of {} with --{quantity}{unlimited}{fill}", others.join(", "))
    }

    /// Like [`column`](Self::column), for a quantity that a problem can do without.
    pub fn optional_column(&self, quantity: Quantity) -> Result<Option<&Column>, InputError> {
        quantity::serving(&self.numbers, quantity).map(|numbers| numbers.decimals_as(quantity)).transpose()
    }

    /// The label that the input gives a vertex beside its name.
    pub fn label(&self, vertex: VertexId) -> Option<&str> {
        self.labels.of(vertex)
    }

    /// The one vertex that has this label.
    pub fn find_label(&self, label: &str) -> Option<VertexId> {
        <[VertexId; 1]>::try_from(self.labels.find(label)).ok().map(|[vertex]| vertex)
    }

    /// The vertex called `name`, or else the one with that label. The error says what it was wanted as (`role`)
    /// and gives a hint.
    pub fn vertex(&self, name: &str, role: &str) -> Result<VertexId, InputError> {
        let fault = match self.names.find(name).map_or_else(|| self.labels.find(name), |vertex| vec![vertex])
            [..]
        {
            [vertex] => return Ok(vertex),
            [] => format!(
                "is not a vertex{}",
                self.hint(name).map(|hint| format!("; {hint}")).unwrap_or_default()
            ),
            ref several => {
                format!("is the label of several vertices, whose ids are {}", self.names.list(several, ", "))
            }
        };
        Err(InputError::new(format!("the {role} {} {fault}", quoted(name))))
    }

    fn hint(&self, name: &str) -> Option<String> {
        let label = names::nearest(name, self.labels.0.iter().map(|(_, label)| label.as_str()));
        let by_label = label
            .filter(|label| self.names.find(label).is_none())
            .map(|label| format!("the nearest label is `{label}`"));
        let hints: Vec<_> = by_label.into_iter().chain(self.names.hint(name)).collect();
        (!hints.is_empty()).then(|| hints.join(", and "))
    }

    /// A warning, if `name` is one vertex's id and another's label. [`vertex`](Self::vertex) takes the id.
    pub fn ambiguity(&self, name: &str, role: &str) -> Option<String> {
        let labelled = Some(self.labels.find(name)).filter(|labelled| !labelled.is_empty())?;
        let vertex = self.names.find(name)?;
        let other = self.names.of(*labelled.first().filter(|_| !labelled.contains(&vertex))?);
        Some(format!(
            "the {role} {} is taken as an id, and is also the label of vertex {}; --names label goes by labels",
            quoted(name),
            quoted(other)
        ))
    }

    /// Adds an arc, whose numbers must follow.
    pub(crate) fn push_arc(&mut self, arc: Edge) {
        self.directions.push(self.edges.len(), true);
        self.edges.push(arc);
    }

    /// Keeps the edges, with their numbers, at whose positions `kept` is true.
    ///
    /// # Panics
    /// If `kept` is shorter than the list of edges.
    pub fn retain_edges(&mut self, kept: &[bool]) {
        let count = self.edges.len();
        let positions = || (0..count).filter(|&at| kept[at]);
        self.edges = positions().map(|at| self.edges[at]).collect();
        if let Directions::Mixed(each) = &mut self.directions {
            *each = positions().map(|at| each[at]).collect();
        }
        for column in self.numbers.iter_mut().flat_map(|numbers| &mut numbers.values) {
            *column = positions().map(|at| column.get(at)).collect();
        }
    }

    /// An edge as a message names it.
    pub fn describe(&self, edge: Edge) -> String {
        let arrow = if self.is_directed() { "->" } else { "--" };
        format!("{} {arrow} {}", self.names.of(edge.tail), self.names.of(edge.head))
    }

    /// Drops the vertices that are neither on an edge, nor a terminal, a supplier or `named`, and gives those
    /// their new ids. Edges keep their order, and the work depends on their number alone.
    pub fn drop_isolated(&mut self, named: &mut [VertexId]) {
        let ends = self.edges.iter().flat_map(|edge| [edge.tail, edge.head]);
        let suppliers = self.supplies.iter().map(|&(vertex, _)| vertex);
        let mut kept: Vec<_> =
            ends.chain(suppliers).chain(self.source).chain(self.sink).chain(named.iter().copied()).collect();
        kept.sort_unstable();
        kept.dedup();
        let renumber = |vertex: VertexId| VertexId::new(kept.partition_point(|&other| other < vertex));
        for edge in &mut self.edges {
            *edge = Edge { tail: renumber(edge.tail), head: renumber(edge.head) };
        }
        self.source = self.source.map(renumber);
        self.sink = self.sink.map(renumber);
        self.supplies.iter_mut().for_each(|(vertex, _)| *vertex = renumber(*vertex));
        if let Some(left) = &mut self.left {
            *left =
                left.iter().filter_map(|vertex| kept.binary_search(vertex).ok().map(VertexId::new)).collect();
        }
        self.labels.0.retain(|(vertex, _)| kept.binary_search(vertex).is_ok());
        self.labels.0.iter_mut().for_each(|(vertex, _)| *vertex = renumber(*vertex));
        self.names = kept.iter().map(|&vertex| self.names.of(vertex)).collect();
        named.iter_mut().for_each(|vertex| *vertex = renumber(*vertex));
    }
}
