//! Moving excess to deficits in two stages: parallel rounds while much of it is active, then one path at a time.
//!
//! A *height* is a price negated. Invariant: no arc with room has a reduced cost, `cost + height(head) -
//! height(tail)`, below -ε, and a deficit's height stays as it is. An arc is *admissible* if it has room and a
//! negative reduced cost. With costs of 0 and ε = 1, heights are distance labels, so one code serves both.
//! Pushes and relabels are chosen in parallel, and the pushes are written back by one thread.
//!
//! Source: Plotkin's thesis, figures 5.4, 5.6 and 5.12. A relabel here stops at the height where its vertex
//! is no longer active, and passes over a vertex that has an admissible arc, so that any other rise is at least ε.

use std::ops::Range;

use super::Parameters;
use super::paths;
use crate::Operations;
use crate::amount::Amount;
use crate::parallel::{self, GRAIN};
use crate::residual::Residual;

/// What the first stage repeats.
pub(crate) trait Round<A> {
    /// Adjusts the heights before a phase of scaling saturates arcs, when ε has just been halved.
    fn prepare(&self, _: &mut Stages<'_, A>) {}

    fn run(&mut self, stages: &mut Stages<'_, A>, active: &[u32]);
}

pub(crate) struct Stages<'a, A> {
    pub residual: &'a mut Residual<A>,
    pub excess: Vec<A>,
    /// Of each residual arc.
    pub costs: Vec<A>,
    pub heights: Vec<A>,
    pub epsilon: A,
    pub(super) parameters: Parameters,
    /// A vertex with excess is active while it is below its ceiling.
    ceilings: Vec<A>,
    pushes: u64,
    relabels: u64,
}

impl<'a, A: Amount> Stages<'a, A> {
    /// Without costs.
    pub fn new(residual: &'a mut Residual<A>, excess: Vec<A>, parameters: Parameters) -> Self {
        let (costs, heights) = (vec![A::ZERO; residual.arcs.len()], vec![A::ZERO; excess.len()]);
        let (epsilon, ceilings) = (A::from(1), Vec::new());
        Self { residual, excess, costs, heights, epsilon, parameters, ceilings, pushes: 0, relabels: 0 }
    }

    /// Moves all the excess that can reach a deficit. A vertex is active until it has risen `rise` times ε.
    /// The second stage avoids `barred`.
    pub fn route(
        &mut self,
        round: &mut dyn Round<A>,
        rise: u64,
        barred: Option<usize>,
        operations: &mut Operations,
    ) {
        let rise = self.epsilon * A::narrow(rise.into());
        self.ceilings = self.heights.iter().map(|&height| height + rise).collect();
        let mut rounds = 0;
        loop {
            let active = self.with_excess(0..self.excess.len(), true);
            let activity: A = active.iter().map(|&vertex| self.excess[vertex as usize]).sum();
            if activity.into() < i128::from(self.parameters.activity) {
                break;
            }
            round.run(self, &active);
            rounds += 1;
        }
        debug_assert!(self.is_within_epsilon());
        operations.add("rounds", rounds);
        operations.add("pushes", std::mem::take(&mut self.pushes));
        operations.add("relabels", std::mem::take(&mut self.relabels));
        let paths = paths::augment_all(self, barred);
        self.pushes = 0;
        operations.add("paths", paths);
        operations.raise("most_rounds", rounds);
        operations.raise("most_paths", paths);
    }

    /// Those of `vertices` that have excess, and that are active if they `must_be_active`.
    pub fn with_excess(&self, vertices: Range<usize>, must_be_active: bool) -> Vec<u32> {
        parallel::collect(vertices, 16 * GRAIN, &|vertices, found| {
            for at in vertices {
                if self.excess[at] > A::ZERO && (!must_be_active || self.heights[at] < self.ceilings[at]) {
                    found.push(at as u32);
                }
            }
        })
    }

    #[inline]
    pub fn reduced_cost(&self, tail: usize, arc: usize) -> A {
        self.costs[arc] + self.heights[self.residual.arcs[arc].head()] - self.heights[tail]
    }

    #[inline]
    pub fn is_admissible(&self, tail: usize, arc: usize) -> bool {
        self.residual.arcs[arc].room > A::ZERO && self.reduced_cost(tail, arc) < A::ZERO
    }

    /// Pushes along `units` of the unit arcs that `arc` stands for.
    #[inline]
    pub fn push(&mut self, arc: usize, units: A) {
        self.residual.push(arc, units);
        self.excess[self.residual.tail(arc)] -= units;
        self.excess[self.residual.arcs[arc].head()] += units;
        self.pushes += units.into() as u64;
    }

    /// Each of `vertices`, which have excess, fills its admissible arcs in turn, while the excess that it has now lasts.
    pub fn share_out(&mut self, vertices: &[u32]) {
        let pushes = parallel::collect(0..vertices.len(), GRAIN, &|part, pushes| {
            for &vertex in &vertices[part] {
                let mut left = self.excess[vertex as usize];
                for arc in self.residual.leaving(vertex as usize) {
                    if self.is_admissible(vertex as usize, arc) {
                        let units = self.residual.arcs[arc].room.min(left);
                        pushes.push((arc, units));
                        left -= units;
                        if left == A::ZERO {
                            break;
                        }
                    }
                }
            }
        });
        for &(arc, units) in &pushes {
            self.push(arc, units);
        }
    }

    /// Relabels all of `vertices` at once. Unless the rise `is_capped`, each must have an arc with room.
    pub fn relabel(&mut self, vertices: Range<usize>, is_capped: bool) {
        let relabeled = |vertex: usize| {
            let height = self.heights[vertex];
            let mut next = if is_capped { self.ceilings[vertex] } else { A::MAX };
            if self.excess[vertex] < A::ZERO || height == next {
                return height;
            }
            let arcs = self.residual.leaving(vertex);
            for (arc, &cost) in self.residual.arcs[arcs.clone()].iter().zip(&self.costs[arcs]) {
                if arc.room > A::ZERO {
                    let level = cost + self.heights[arc.head()];
                    if level < height {
                        return height;
                    }
                    next = next.min(level + self.epsilon);
                }
            }
            next
        };
        let next = parallel::map(vertices.clone(), GRAIN, relabeled);
        for (height, next) in self.heights[vertices].iter_mut().zip(next) {
            self.relabels += u64::from(std::mem::replace(height, next) != next);
        }
    }

    pub(super) fn is_within_epsilon(&self) -> bool {
        let is_within = |tail, arc: usize| {
            self.residual.arcs[arc].room == A::ZERO || self.reduced_cost(tail, arc) >= -self.epsilon
        };
        (0..self.heights.len()).all(|tail| self.residual.leaving(tail).all(|arc| is_within(tail, arc)))
    }
}
