//! The invariants of deficit scaling, checked at every step of each rule.

use graphwire_graph::Rng;

use super::bipartite::Bipull;
use super::parallel::ParallelBipull;
use super::scaling::{Preflow, Pull, Rule};
use super::sides::Sides;
use crate::Operations;
use crate::labels::Heuristics;
use crate::residual::Residual;

struct Watched<R> {
    rule: R,
    may_have_deficit: Vec<bool>,
    /// The room that leaves each vertex before any pull.
    rooms: Vec<i64>,
}

fn room_at(residual: &Residual<i64>, vertex: usize) -> i64 {
    residual.arcs[residual.leaving(vertex)].iter().map(|arc| arc.room).sum()
}

impl<R: Rule<i64>> Rule<i64> for Watched<R> {
    fn step(&mut self, preflow: &mut Preflow<'_, i64>, chosen: usize) {
        let large = (0..self.rooms.len()).filter(|&vertex| 2 * preflow.deficits[vertex] > preflow.scale);
        assert!(2 * preflow.deficits[chosen] > preflow.scale);
        assert_eq!(large.map(|vertex| preflow.labels[vertex]).min(), Some(preflow.labels[chosen]));
        self.rule.step(preflow, chosen);
        let Preflow { residual, deficits, labels, scale, .. } = &*preflow;
        for vertex in (0..self.rooms.len()).filter(|&vertex| !preflow.is_terminal(vertex)) {
            assert_eq!(deficits[vertex], room_at(residual, vertex) - self.rooms[vertex]);
            assert!((0..=if self.may_have_deficit[vertex] { *scale } else { 0 }).contains(&deficits[vertex]));
            for arc in &residual.arcs[residual.leaving(vertex)] {
                assert!(arc.room == 0 || arc.room > 0 && labels[vertex] <= labels[arc.head()] + 1);
            }
        }
    }

    fn refresh(&mut self, preflow: &Preflow<'_, i64>) {
        self.rule.refresh(preflow);
    }
}

/// Returns how many pulls there were.
fn watch(
    sides: &Sides<i64>,
    rule: impl Rule<i64>,
    may_have_deficit: Vec<bool>,
    heuristics: Heuristics,
) -> u64 {
    let (mut residual, mut operations) = (sides.residual(), Operations::default());
    let rooms = (0..residual.vertex_count()).map(|vertex| room_at(&residual, vertex)).collect();
    let mut watched = Watched { rule, may_have_deficit, rooms };
    Preflow::new(&mut residual, sides.terminals, sides.sink_label(), heuristics)
        .run(&mut watched, &mut operations);
    operations.get("pulls")
}

#[test]
fn deficits_stay_within_the_scale_and_on_the_small_side() {
    let mut pulls = 0;
    for (seed, heuristics) in
        (0..600).map(|seed| (seed, if seed < 400 { Heuristics::On } else { Heuristics::Off }))
    {
        let mut rng = Rng::new(seed);
        let (k, n) = (1 + rng.index(5), 10 + rng.index(10));
        let arcs: Vec<_> = (0..rng.index(5 * n))
            .map(|_| (rng.index(k), k + rng.index(n - k), rng.below(40) as i64, rng.below(9) as i64))
            .collect();
        let terminals = [[0, n - 1], [n - 1, 0], [k, n - 1], [0, 1]][rng.index(4)];
        let small = (0..n).map(|vertex| vertex < k).collect();
        let mut sides = Sides::new(&Residual::new(n, arcs.len(), &|at| arcs[at]), terminals, small);
        pulls += watch(&sides, Pull, vec![true; sides.small.len()], heuristics);
        pulls += watch(&sides, Bipull::default(), sides.small.clone(), heuristics);

        let (limit, residual) = (sides.split(), sides.residual());
        for (vertex, &is_small) in sides.small.iter().enumerate() {
            let arcs = &residual.arcs[residual.leaving(vertex)];
            assert!(arcs.len() <= limit && arcs.iter().all(|arc| sides.small[arc.head()] != is_small));
        }
        assert!(sides.small_count() <= 5 * k, "seed {seed}");
        pulls += watch(&sides, ParallelBipull::new(sides.small.clone()), sides.small.clone(), heuristics);
    }
    assert!(pulls > 10_000, "{pulls}");
}
