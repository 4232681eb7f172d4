//! The two sides of a graph: those that it names, or that its arcs or a 2-coloring show.

use graphwire_graph::{Edge, Graph, Names, VertexId};

use super::Weighted;
use crate::residual::NONE;
use crate::two_coloring::small_side;

/// Where the sides come from: the first of these that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sides {
    /// The graph names its left side, and every other vertex is on the right.
    Given,
    /// All edges are arcs, and no vertex is both a tail and a head. An isolated vertex is on neither side.
    Arcs,
    /// A 2-coloring, in which the smaller class of each component is on the smaller side. An isolated vertex is
    /// on neither.
    Coloring,
}

/// Why a graph has no two sides.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotBipartite {
    /// A cycle of odd length, whichever way its arcs point, with its first vertex repeated at the end.
    #[error("the graph has a cycle of odd length")]
    OddCycle(Vec<VertexId>),
    /// An edge within one of the sides that the graph names.
    #[error("an edge joins two vertices of one side")]
    WithinSide(Edge),
}

/// A graph and its two sides. Self-loops play no part.
#[derive(Clone, Debug)]
pub struct Bipartite<'a> {
    graph: &'a Graph,
    sides: Sides,
    /// The rows, and then the columns that have an edge.
    vertices: Vec<VertexId>,
    rows: usize,
    /// Where each vertex is among those, or [`NONE`].
    places: Vec<u32>,
}

impl<'a> Bipartite<'a> {
    /// Finds the sides of `graph`.
    pub fn new(graph: &'a Graph) -> Result<Self, NotBipartite> {
        let n = graph.vertex_count();
        let links = graph.edges().iter().copied().filter(|edge| !edge.is_loop());
        let (mut is_tail, mut is_head) = (vec![false; n], vec![false; n]);
        links
            .clone()
            .for_each(|edge| (is_tail[edge.tail.index()], is_head[edge.head.index()]) = (true, true));
        let count = |side: &[bool]| side.iter().filter(|&&is_in| is_in).count();
        let (sides, is_row) = if let Some(left) = graph.left_side().filter(|left| !left.is_empty()) {
            let left_is_smaller = 2 * left.len() <= n;
            let mut is_row = vec![!left_is_smaller; n];
            left.iter().for_each(|vertex| is_row[vertex.index()] = left_is_smaller);
            let within = links.clone().find(|edge| is_row[edge.tail.index()] == is_row[edge.head.index()]);
            (Sides::Given, within.map_or(Ok(is_row), |edge| Err(NotBipartite::WithinSide(edge)))?)
        } else if graph.is_directed() && !is_tail.iter().zip(&is_head).any(|(&tail, &head)| tail && head) {
            (Sides::Arcs, if count(&is_tail) <= count(&is_head) { &is_tail } else { &is_head }.clone())
        } else {
            (Sides::Coloring, color(n, links.collect())?)
        };

        let mut vertices: Vec<_> = graph.vertices().filter(|vertex| is_row[vertex.index()]).collect();
        let (rows, mut places) = (vertices.len(), vec![NONE; n]);
        vertices.extend((0..n).filter(|&at| !is_row[at] && (is_tail[at] || is_head[at])).map(VertexId::new));
        vertices.iter().zip(0..).for_each(|(vertex, place)| places[vertex.index()] = place);
        Ok(Self { graph, sides, vertices, rows, places })
    }

    /// The graph whose sides these are.
    pub fn graph(&self) -> &'a Graph {
        self.graph
    }

    /// Where the sides came from.
    pub fn sides(&self) -> Sides {
        self.sides
    }

    /// The side that an assignment must match, in order. Of two equal ones, the left or the tails.
    pub fn smaller_side(&self) -> &[VertexId] {
        &self.vertices[..self.rows]
    }

    /// The vertices that are on a side, in order, each with its place among the rows and then the columns.
    pub(super) fn places(&self) -> impl Iterator<Item = (VertexId, usize)> {
        let placed = self.places.iter().enumerate().filter(|&(_, &place)| place != NONE);
        placed.map(|(vertex, &place)| (VertexId::new(vertex), place as usize))
    }

    /// Each edge's row, column and position.
    fn links(&self) -> impl Iterator<Item = (u32, u32, usize)> + Clone {
        self.graph.edges().iter().enumerate().filter(|(_, edge)| !edge.is_loop()).map(|(at, edge)| {
            let (tail, head) = (self.places[edge.tail.index()], self.places[edge.head.index()]);
            (tail.min(head), tail.max(head) - self.rows as u32, at)
        })
    }

    /// The edges by their rows, with the `cost` of the one at each position.
    pub(super) fn adjacency<T: Copy + Default>(&self, cost: impl Fn(usize) -> T) -> Weighted<T> {
        Weighted::new([self.rows, self.vertices.len() - self.rows], self.links(), cost)
    }

    /// For each column with one of `owners`, the position of the first edge between them that `counts`. That
    /// is told the edge's position and row.
    pub(super) fn edges_of(&self, mut owners: Vec<u32>, counts: impl Fn(usize, usize) -> bool) -> Vec<usize> {
        let mut edges = Vec::with_capacity(self.rows);
        for (row, column, at) in self.links() {
            if owners[column as usize] == row && counts(at, row as usize) {
                owners[column as usize] = NONE;
                edges.push(at);
            }
        }
        edges
    }

    /// The vertices that are marked, in order, from a mark for each row and then perhaps for each column.
    pub(super) fn members(&self, marks: &[bool]) -> Vec<VertexId> {
        self.places()
            .filter(|&(_, place)| marks.get(place) == Some(&true))
            .map(|(vertex, _)| vertex)
            .collect()
    }
}

/// Whether each vertex is in the smaller class of its component.
fn color(n: usize, links: Vec<Edge>) -> Result<Vec<bool>, NotBipartite> {
    let Some(last) = links.first().map(|edge| edge.head) else { return Ok(vec![false; n]) };
    small_side(&Graph::undirected(Names::numbered(n), links), last).map_err(NotBipartite::OddCycle)
}
