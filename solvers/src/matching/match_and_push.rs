//! Matching and assignment by the [two stages](crate::zero_one), with Match-and-Push as the first one's round.
//!
//! Each row has a unit of excess and each column a deficit. A round matches the active rows to columns along
//! admissible arcs and pushes, and a column that then has excess pushes it on to a row. Invariant: no row has
//! more than a unit, and between rounds no column has any (lemma 5.4.1). With k = n^(1/3) and l = n^(2/3) there
//! are at most n(k + 1)/l + 1 rounds (lemmas 5.4.3 and 5.5.5). They leave at most n/k + l paths to the second
//! stage (lemma 5.4.5), or 6n/k + l in a phase with costs (lemma 5.5.4).
//!
//! Source: Plotkin's thesis, sections 5.4.2 and 5.5.2. Lemma 5.5.5 has + l where its proof gives + 1. The
//! maximal matching is by parallel proposals, whose work is linear, and not by Israeli and Shiloach's method,
//! whose depth is polylogarithmic. The thesis assumes that a perfect matching exists; see [`assign`].

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use graphwire_graph::InputError;

use super::{Adjacency, Assigned, Weighted};
use crate::Operations;
use crate::amount::{Amount, narrowest};
use crate::parallel::{self, GRAIN};
use crate::residual::{NONE, Residual};
use crate::zero_one::{Parameters, Round, Stages, height_bound};

/// The network's vertices are the rows and then the columns.
struct MatchAndPush {
    rows: usize,
    /// For each vertex, the first row that proposed to it in the present round.
    suitors: Vec<AtomicU32>,
}

impl MatchAndPush {
    /// Also gives the network of these edges between rows and columns, and its excess.
    fn new<A: Amount>(
        [rows, columns]: [usize; 2],
        edges: &[[u32; 2]],
        operations: &mut Operations,
    ) -> (Self, Residual<A>, Vec<A>, Parameters) {
        let (n, parameters) = (rows + columns, Parameters::of((rows + columns) as u64));
        operations.add("nodes", n as u64);
        parameters.record(operations);
        let arc = |at: usize| (edges[at][0] as usize, rows + edges[at][1] as usize, A::from(1), A::ZERO);
        let excess = (0..n).map(|vertex| A::from(if vertex < rows { 1 } else { -1 })).collect();
        let suitors = (0..n).map(|_| AtomicU32::new(NONE)).collect();
        (Self { rows, suitors }, Residual::new(n, edges.len(), &arc), excess, parameters)
    }

    /// Step 1. Each row proposes along its next admissible arc to a column that is not taken, and each column
    /// takes the first of its suitors.
    fn maximal_matching<A: Amount>(&self, stages: &Stages<'_, A>, active: &[u32]) -> Vec<usize> {
        let suitor = |arc: usize| &self.suitors[stages.residual.arcs[arc].head()];
        // A row, and how many of its arcs it has tried. Rows start at different arcs, so that few collide.
        let next = |(row, tried): (u32, usize)| {
            let arcs = stages.residual.leaving(row as usize);
            let turned = |tried: usize| arcs.start + (row as usize + tried) % arcs.len();
            let is_open = |arc| stages.is_admissible(row as usize, arc) && suitor(arc).load(Relaxed) == NONE;
            (tried..arcs.len()).find(|&tried| is_open(turned(tried))).map(|tried| (row, tried, turned(tried)))
        };
        let (mut single, mut matched): (Vec<_>, _) =
            (active.iter().map(|&row| (row, 0)).collect(), Vec::new());
        while !single.is_empty() {
            let mut proposals = parallel::collect(0..single.len(), GRAIN, &|part, proposals| {
                for &row in &single[part] {
                    if let Some(proposal) = next(row) {
                        proposals.push(proposal);
                    }
                }
            });
            parallel::for_each(&mut proposals, GRAIN, |_, &mut (row, _, arc)| {
                _ = suitor(arc).fetch_min(row, Relaxed)
            });
            single.clear();
            for (row, tried, arc) in proposals {
                if suitor(arc).load(Relaxed) == row {
                    matched.push(arc)
                } else {
                    single.push((row, tried + 1))
                }
            }
        }
        matched.iter().for_each(|&arc| suitor(arc).store(NONE, Relaxed));
        matched
    }

    /// A column's arc back to its row.
    fn way_back<A: Amount>(residual: &Residual<A>, column: usize) -> Option<usize> {
        residual.leaving(column).find(|&arc| residual.arcs[arc].room > A::ZERO)
    }
}

impl<A: Amount> Round<A> for MatchAndPush {
    /// Figure 5.12 lifts the columns by 2ε, so that only matched edges need to change. Lowering the rows too,
    /// until not even those have a negative reduced cost, keeps a column from rising further than its row.
    fn prepare(&self, stages: &mut Stages<'_, A>) {
        for column in self.rows..stages.heights.len() {
            stages.heights[column] += stages.epsilon + stages.epsilon;
            if let Some(back) = Self::way_back(stages.residual, column) {
                let gap = stages.reduced_cost(column, back).max(A::ZERO);
                stages.heights[stages.residual.arcs[back].head()] -= gap;
            }
        }
    }

    fn run(&mut self, stages: &mut Stages<'_, A>, active: &[u32]) {
        let (rows, columns) = (0..self.rows, self.rows..stages.heights.len());
        self.maximal_matching(stages, active).into_iter().for_each(|arc| stages.push(arc, A::from(1)));
        stages.relabel(columns.clone(), false);
        stages.share_out(&stages.with_excess(columns.clone(), false));
        stages.relabel(columns.clone(), false);
        stages.relabel(rows.clone(), true);
        debug_assert!(stages.excess[rows].iter().all(|&left| (A::ZERO..=A::from(1)).contains(&left)));
        debug_assert!(stages.excess[columns].iter().all(|&left| left <= A::ZERO));
    }
}

pub(super) fn maximize(rows: &Adjacency, operations: &mut Operations) -> Vec<u32> {
    let edges = rows.pairs();
    let (mut round, mut residual, excess, parameters) =
        MatchAndPush::new::<i64>([rows.len(), rows.others], &edges, operations);
    let (mut stages, mut own) = (Stages::new(&mut residual, excess, parameters), Operations::default());
    stages.route(&mut round, parameters.distance + 1, None, &mut own);
    ["rounds", "pushes", "relabels", "paths"]
        .into_iter()
        .for_each(|name| operations.add(name, own.get(name)));
    let owner =
        |column| MatchAndPush::way_back(&residual, column).map(|arc| residual.arcs[arc].head() as u32);
    (rows.len()..residual.vertex_count()).map(|column| owner(column).unwrap_or(NONE)).collect()
}

/// The cheapest matching of all `rows`, which must exist, with costs from 0 to `dearest`.
///
/// If there are more columns than rows, the graph gets a mirror image, and each column a free edge to its own.
/// A cheapest perfect matching is then an answer in both halves, and a column's price is the mean of its two,
/// rounded down.
pub(super) fn assign(
    rows: &Weighted<i128>,
    dearest: i128,
    operations: &mut Operations,
) -> Result<Vec<Assigned>, InputError> {
    let (r, c) = (rows.len(), rows.others);
    let is_mirrored = r < c;
    let side = if is_mirrored { r + c } else { r };
    let bound = height_bound(2 * side, Parameters::of(2 * side as u64), dearest)?;
    let (mut edges, mut costs) = (rows.pairs(), rows.costs.clone());
    if is_mirrored {
        for at in 0..edges.len() {
            edges.push([r as u32 + edges[at][1], c as u32 + edges[at][0]]);
        }
        costs.extend_from_within(..);
        edges.extend((0..c as u32).map(|column| [r as u32 + column, column]));
        costs.resize(edges.len(), 0);
    }
    let mut assigned = narrowest!(bound, |A| match_all::<A>(side, &edges, &costs, operations));
    let images = assigned.split_off(r);
    for own in assigned.iter_mut().filter(|_| is_mirrored) {
        let image = images[own.column as usize];
        own.price = (own.price - image.cost - image.price) / 2;
    }
    Ok(assigned)
}

/// The cheapest perfect matching of `side` rows and as many columns.
fn match_all<A: Amount>(
    side: usize,
    edges: &[[u32; 2]],
    costs: &[i128],
    operations: &mut Operations,
) -> Vec<Assigned> {
    let (mut round, mut residual, excess, parameters) = MatchAndPush::new::<A>([side; 2], edges, operations);
    let heights =
        Stages::new(&mut residual, excess, parameters).optimize(&|at| costs[at], &mut round, operations);
    let mut assigned = vec![Assigned::default(); side];
    for (at, &[row, column]) in edges.iter().enumerate() {
        if residual.forward(at).is_some_and(|arc| residual.arcs[arc].room == A::ZERO) {
            assigned[row as usize] =
                Assigned { column, cost: costs[at], price: heights[side + column as usize] };
        }
    }
    assigned
}
