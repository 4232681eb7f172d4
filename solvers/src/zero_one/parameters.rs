//! The two parameters that balance the stages.

use crate::Operations;

#[derive(Clone, Copy)]
pub(crate) struct Parameters {
    /// k: how many times ε a vertex may rise and still be active.
    pub distance: u64,
    /// l: the least active excess for which the first stage goes on.
    pub activity: u64,
}

impl Parameters {
    /// For a matching network of `size` vertices, or any other of `size` unit arcs (theorems 5.4.7, 5.4.13).
    pub fn of(size: u64) -> Self {
        Self { distance: root(size.into(), 3), activity: root(u128::from(size).pow(2), 3) }
    }

    /// For a network without multiple arcs, if it is dense enough to gain by that (theorem 5.4.15). The thesis
    /// gives only l. This k makes the first stage's mk/l rounds as many.
    pub fn of_dense(n: u64, m: u64) -> Option<Self> {
        let activity = root(u128::from(n * m).pow(2), 5);
        (activity < Self::of(m).activity).then(|| Self { distance: (activity.pow(2) / m).max(2), activity })
    }

    pub fn record(self, operations: &mut Operations) {
        operations.add("distance_parameter", self.distance);
        operations.add("activity_parameter", self.activity);
    }
}

/// Rounded down, and at least 1.
fn root(number: u128, degree: u32) -> u64 {
    let fits = |root: &u64| u128::from(*root).pow(degree) <= number;
    (0..25).rev().fold(0, |root, bit| Some(root | 1 << bit).filter(fits).unwrap_or(root)).max(1)
}
