//! The bounds of the flow and matching algorithms. A formula says whose it is, and docs/solvers/bounds.md derives
//! those that are ours.

pub(super) mod max_flow;
pub(super) mod min_flow;
pub(super) mod two_stage;

use graphwire_solvers::Operations;

use crate::Bound;

/// An algorithm's counts, and the vertices and arcs of its network.
#[derive(Clone, Copy)]
pub(crate) struct Counted<'a> {
    counts: &'a Operations,
    n: i128,
    m: i128,
}

impl<'a> Counted<'a> {
    pub fn new(counts: &'a Operations, vertices: usize, arcs: usize) -> Self {
        Self { counts, n: vertices as i128, m: arcs as i128 }
    }

    fn get(self, name: &str) -> i128 {
        self.counts.get(name).into()
    }

    fn at_most(self, name: &'static str, bound: i128, formula: &'static str) -> Bound {
        Bound::at_most(name, self.get(name), bound, formula)
    }

    /// n^2 times the square root of m, which is rounded up.
    fn n_squared_root_m(self) -> i128 {
        let root = self.m.isqrt();
        self.n * self.n * (root + i128::from(root * root < self.m))
    }

    fn relabels(self) -> Bound {
        self.at_most("relabels", 2 * self.n * self.n, "2n^2, ours, as labels stay under 2n")
    }

    /// Of Dinitz's method, whose paths have this `name`.
    fn shortest_path_phases(self, name: &'static str) -> Vec<Bound> {
        vec![self.phases(), self.at_most(name, (self.n - 1) * self.m, "(n - 1)m, ours: m in a phase")]
    }

    fn phases(self) -> Bound {
        self.at_most("phases", self.n - 1, "n - 1, ours, as each raises the distance")
    }

    /// Of the augment-relabel method, whose paths have this `name`.
    fn labeled_paths(self, name: &'static str) -> Vec<Bound> {
        vec![
            self.at_most(name, self.n * self.m, "nm, ours: each fills an arc, at most n times"),
            self.at_most("relabels", self.n * self.n, "n^2, ours, as labels stay within n"),
        ]
    }
}

fn bits(number: i128) -> i128 {
    (i128::BITS - number.leading_zeros()).into()
}
