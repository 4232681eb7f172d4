//! A planar embedding, or the verdict that there is none, by the left-right test.
//!
//! A depth-first search directs the links, as tree arcs away from a root and back arcs towards it. The graph
//! is planar exactly if each back arc can be given a side of the tree, left or right, so that those which
//! would cross on one side are on different ones. A second pass finds the sides, and a third reads off the
//! order round each vertex. It takes O(n) time on one thread, with no recursion.
//!
//! Source: de Fraysseix and Rosenstiehl's criterion, in the form that Brandes gives it in "The left-right
//! planarity test" (2009). The thesis takes the embedding as given.

mod palm;
mod sides;

use graphwire_graph::{Topology, VertexId};
use palm::{Palm, Step};

use crate::lists::Lists;

/// The order of each vertex's neighbours round it, in a drawing without crossings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Embedding(pub(super) Lists<VertexId>);

impl Embedding {
    /// The neighbours of `vertex`, clockwise.
    #[inline]
    pub fn around(&self, vertex: VertexId) -> &[VertexId] {
        self.0.of(vertex.index())
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.0.count()
    }
}

/// An embedding in the plane, or `None` if the graph is not planar.
pub fn embed(topology: &Topology) -> Option<Embedding> {
    let n = topology.vertex_count();
    if n >= 3 && topology.link_count() > 3 * n - 6 {
        return None;
    }
    let palm = Palm::search(topology);
    let outermost_first = palm.by_nesting();
    let is_left = sides::find(&palm, &outermost_first)?;
    let left_to_right = Lists::filled(n, &|vertex, arcs| {
        let leaving = outermost_first.of(vertex).iter();
        arcs.extend(leaving.clone().rev().filter(|&&arc| is_left[arc as usize]));
        arcs.extend(leaving.filter(|&&arc| !is_left[arc as usize]));
    });

    // A back arc comes in beside the tree arc that it returns from: list 2a is left of arc a, and 2a + 1 right.
    let (mut open, mut returns) = (vec![0; n], Vec::new());
    for step in palm.tour(&left_to_right) {
        let Step::Begin(at) = step else { continue };
        let arc = palm.arc(at);
        if palm.is_tree_arc(at) {
            open[arc.tail.index()] = at as usize;
        } else {
            returns.push((2 * open[arc.head.index()] + usize::from(!is_left[at as usize]), arc.tail));
        }
    }
    let beside = Lists::grouped(2 * palm.arc_count(), returns.iter().rev().copied());
    Some(Embedding(Lists::filled(n, &|vertex, around| {
        around.extend(palm.arc_into(VertexId::new(vertex)).map(|at| palm.arc(at).tail));
        for &at in left_to_right.of(vertex) {
            around.extend(beside.of(2 * at as usize));
            around.push(palm.arc(at).head);
            around.extend(beside.of(2 * at as usize + 1));
        }
    })))
}
