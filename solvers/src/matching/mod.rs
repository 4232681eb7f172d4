//! A maximum matching of a bipartite graph, with a vertex cover of the same size, and the [`assignment`] problem.
//!
//! Inside this module the vertices of the smaller side are *rows*, and the others *columns*.

mod adjacency;
pub mod assignment;
mod bipartite;
mod match_and_push;
mod push_relabel;

use graphwire_graph::VertexId;

use crate::Operations;
use crate::residual::NONE;
use adjacency::{Adjacency, Weighted};
pub use bipartite::{Bipartite, NotBipartite, Sides};

/// A matching and the cover that proves it maximum.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Matching {
    /// The positions of its edges in the graph, in order.
    pub edges: Vec<usize>,
    /// One end of each, in order, so that every edge of the graph but a self-loop has an end among them.
    pub cover: Vec<VertexId>,
    /// The algorithm's counts.
    pub operations: Operations,
}

/// Push-relabel by double pushes, with global relabeling: O(nm).
pub fn push_relabel(bipartite: &Bipartite<'_>) -> Matching {
    solve(bipartite, push_relabel::maximize)
}

/// Plotkin's parallel rounds of Match-and-Push, and then augmenting paths: O(n^(2/3)) of each.
pub fn match_and_push(bipartite: &Bipartite<'_>) -> Matching {
    solve(bipartite, match_and_push::maximize)
}

/// What an assignment gives a row: no other of its edges has a smaller cost and price together. No column's price
/// is negative, and a free one's is 0.
#[derive(Clone, Copy, Default)]
struct Assigned {
    column: u32,
    cost: i128,
    price: i128,
}

/// Gives the row that each column has in a maximum matching, or [`NONE`].
type Maximize = fn(&Adjacency, &mut Operations) -> Vec<u32>;

fn solve(bipartite: &Bipartite<'_>, maximize: Maximize) -> Matching {
    let (rows, mut operations) = (bipartite.adjacency(|_| ()).links, Operations::default());
    let owners = maximize(&rows, &mut operations);
    let [mut in_cover, columns] = alternating_reach(&rows, &owners, free_rows(&rows, &owners));
    in_cover.iter_mut().for_each(|is_reached| *is_reached = !*is_reached);
    let cover = bipartite.members(&[in_cover, columns].concat());
    Matching { edges: bipartite.edges_of(owners, |_, _| true), cover, operations }
}

/// [`push_relabel`] on the edges between so many rows and columns. Gives each column's row or [`NONE`], and
/// whether alternating paths from the free rows reach each row and each column.
pub(crate) fn match_rows(
    sizes: [usize; 2],
    edges: impl Iterator<Item = (u32, u32, ())> + Clone,
    operations: &mut Operations,
) -> (Vec<u32>, [Vec<bool>; 2]) {
    let rows = Weighted::new(sizes, edges, |()| ()).links;
    let owners = push_relabel::maximize(&rows, operations);
    let reached = alternating_reach(&rows, &owners, free_rows(&rows, &owners));
    (owners, reached)
}

fn free_rows(rows: &Adjacency, owners: &[u32]) -> Vec<u32> {
    let mut is_free = vec![true; rows.len()];
    owners.iter().filter(|&&row| row != NONE).for_each(|&row| is_free[row as usize] = false);
    (0..rows.len() as u32).filter(|&row| is_free[row as usize]).collect()
}

/// Whether alternating paths from some free rows reach each row and each column. The matching is maximum, so
/// those columns all have rows.
fn alternating_reach(rows: &Adjacency, owners: &[u32], mut waiting: Vec<u32>) -> [Vec<bool>; 2] {
    let [mut reached_rows, mut reached_columns] = [rows.len(), owners.len()].map(|count| vec![false; count]);
    let mut next = 0;
    while let Some(&row) = waiting.get(next) {
        (reached_rows[row as usize], next) = (true, next + 1);
        for &column in rows.ends(row as usize) {
            if !std::mem::replace(&mut reached_columns[column as usize], true) {
                waiting.push(owners[column as usize]);
            }
        }
    }
    [reached_rows, reached_columns]
}
