//! A depth-first tree by divide and conquer.
//!
//! An *initial segment* is a tree from the root such that each component of what is left has all its
//! neighbours on one branch. Depth-first trees of those components, each hung from its lowest neighbour,
//! complete it. A segment that covers a separator leaves components of at most half the size, so there are at
//! most log n *levels*. The components of a level are solved in parallel.
//!
//! The segment grows as one path, by the second stage of Maximal-Paths with the separator's paths as sinks.
//! What is clipped stays in the tree, and no later branch touches its components. Each *join* takes over the
//! greater half of one of 11 paths, so there are at most 11b, where b is the number of bits in n.
//!
//! Source: Aggarwal and Anderson, "A random NC algorithm for depth first search", and theorem 5.3.4 of
//! Plotkin's thesis. One thread finds the components that a segment leaves.

use super::adjacency::{REMOVED, UNSEEN};
use super::separator::separator;
use super::{Adjacency, DepthFirstTree, States, id};
use crate::{Operations, parallel};

/// Counts that add up over the components.
const TOTALS: [&str; 7] = ["levels", "separators", "reductions", "calls", "iterations", "searches", "joins"];
/// The largest for one separator, reduction, call and segment.
const PEAKS: [&str; 4] = ["most_reductions", "most_calls", "most_iterations", "most_joins"];

/// A connected graph of two vertices or more, whose root is vertex 0.
struct Component {
    graph: Adjacency,
    /// What the input calls its vertices.
    originals: Vec<u32>,
}

/// What an initial segment makes of a component.
struct Division {
    /// Pairs of a vertex of the input and its parent.
    edges: Vec<(u32, u32)>,
    rest: Vec<Component>,
    operations: Operations,
}

pub(super) fn by_separators(whole: Adjacency, root: u32) -> DepthFirstTree {
    let mut parents = vec![None; whole.vertex_count()];
    let (graph, originals) = whole.component(root, &mut vec![UNSEEN; parents.len()]);
    drop(whole);
    let mut level = Vec::from_iter((originals.len() > 1).then_some(Component { graph, originals }));
    let mut operations = Operations::default();
    TOTALS.iter().chain(&PEAKS).for_each(|name| operations.add(name, 0));
    while !level.is_empty() {
        operations.add("levels", 1);
        operations.add("separators", level.len() as u64);
        let mut divisions: Vec<_> = level.drain(..).map(|component| (Some(component), None)).collect();
        parallel::for_each(&mut divisions, 1, |_, (component, division)| {
            *division = component.take().map(divide)
        });
        for Division { edges, rest, operations: own } in divisions.into_iter().filter_map(|pair| pair.1) {
            edges.iter().for_each(|(vertex, parent)| parents[*vertex as usize] = Some(id(parent)));
            level.extend(rest);
            for (name, count) in own.iter() {
                if PEAKS.contains(&name) {
                    operations.raise(name, count)
                } else {
                    operations.add(name, count)
                }
            }
        }
    }
    DepthFirstTree { parents, operations }
}

fn divide(Component { graph, originals }: Component) -> Division {
    let mut operations = Operations::default();
    let segment = initial_segment(&graph, separator(&graph, &mut operations), &mut operations);
    let original = |vertex: u32| originals[vertex as usize];
    let mut edges: Vec<_> =
        segment[1..].iter().map(|&(vertex, parent)| (original(vertex), original(parent))).collect();
    let mut numbers = vec![UNSEEN; graph.vertex_count()];
    segment.iter().for_each(|&(vertex, _)| numbers[vertex as usize] = REMOVED);
    let mut rest = Vec::new();
    // Descendants come first, so a component is met from its lowest neighbour.
    for &(vertex, _) in segment.iter().rev() {
        for &next in graph.of(vertex) {
            if numbers[next as usize] == UNSEEN {
                let (part, members) = graph.component(next, &mut numbers);
                assert!(2 * members.len() <= graph.vertex_count(), "a separator halves its component");
                edges.push((original(next), original(vertex)));
                if members.len() > 1 {
                    rest.push(Component {
                        graph: part,
                        originals: members.into_iter().map(original).collect(),
                    });
                }
            }
        }
    }
    Division { edges, rest, operations }
}

/// Pairs of a vertex and its parent, with parents first, that cover `separator`. The root, vertex 0, is its
/// own parent.
pub(super) fn initial_segment(
    graph: &Adjacency,
    separator: Vec<Vec<u32>>,
    operations: &mut Operations,
) -> Vec<(u32, u32)> {
    let mut states = States::new(graph, separator);
    let mut branch = states.start(0).expect("every vertex is idle");
    let (mut segment, mut joins) = (vec![(0, 0)], 0);
    while states.sinks.iter().any(|sink| !sink.is_empty()) {
        if branch.sink.is_none() {
            states.finish(&mut branch);
        }
        let fork = branch.given.checked_sub(1).expect("the graph is connected");
        states.join(&mut branch);
        segment.extend(branch.vertices[fork..].windows(2).map(|pair| (pair[1], pair[0])));
        joins += 1;
    }
    operations.add("joins", joins);
    operations.raise("most_joins", joins);
    segment
}
