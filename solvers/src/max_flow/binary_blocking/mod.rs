//! The binary blocking flow method: Dinitz's, with wide arcs at length zero.
//!
//! A *phase* has a bound F on the flow still to be sent, and a step Delta = F / Lambda, rounded up, where
//! Lambda = min(n^(2/3), m^(1/2)). Each *iteration* contracts the strong components of the admissible graph
//! and sends either Delta or a blocking flow. The phase ends when a canonical cut has at most F / 2 room,
//! and that room is the next F.
//!
//! Invariant: within a phase no distance falls, and a blocking flow raises the source's. Delta can be sent
//! at most Lambda times, and at a distance of 12 Lambda some canonical cut is narrow enough, so a phase has
//! at most 13 Lambda iterations. With dynamic trees the time is O(Lambda m log n log(mU)).
//!
//! Source: Goldberg's slides on Goldberg and Rao's algorithm (1997). Their thresholds of Delta and 2 Delta
//! are 2 Delta and 3 Delta here, since an arc may be in both the in-tree and the out-tree of its component.

mod components;
mod contraction;
mod lengths;
mod merged;

use self::components::Components;
use self::lengths::Lengths;
use crate::Operations;
use crate::amount::Amount;
use crate::residual::{NONE, Residual};

const COUNTS: [&str; 11] = [
    "phases",
    "iterations",
    "longest_phase",
    "delta_flows",
    "blocking_flows",
    "special_arcs",
    "contractions",
    "routing_pushes",
    "links",
    "cuts",
    "augmentations",
];

pub(super) fn maximize<A: Amount>(
    residual: &mut Residual<A>,
    source: usize,
    sink: usize,
    operations: &mut Operations,
) {
    COUNTS.into_iter().for_each(|name| operations.add(name, 0));
    // The n^(2/3) in Lambda holds only without parallel arcs.
    merged::without_parallel_arcs(residual, |residual| {
        let lambda = A::narrow(lambda(residual.vertex_count(), residual.arcs.len() / 2));
        let mut bound = residual.leaving(source).map(|arc| residual.arcs[arc].room).sum();
        while bound > A::ZERO {
            let delta = (bound + lambda - A::from(1)) / lambda;
            operations.add("phases", 1);
            bound = phase(residual, [source, sink], bound, delta, operations);
        }
    });
}

/// The lesser of n^(2/3) and m^(1/2), rounded up.
fn lambda(vertices: usize, arcs: usize) -> i128 {
    let (n, m, mut lambda) = (vertices as i128, arcs as i128, 1);
    while lambda * lambda < m && lambda * lambda * lambda < n * n {
        lambda += 1;
    }
    lambda
}

/// Sends flow until it has a bound of at most half of `bound`, and gives that.
fn phase<A: Amount>(
    residual: &mut Residual<A>,
    [source, sink]: [usize; 2],
    bound: A,
    delta: A,
    operations: &mut Operations,
) -> A {
    let (mut iterations, mut least_distance) = (0, 0);
    loop {
        let lengths = Lengths::new(residual, sink, delta);
        let distance = lengths.distance(source);
        debug_assert!(distance >= least_distance, "a distance fell, or a blocking flow did not raise it");
        if distance == NONE {
            return A::ZERO;
        }
        if let Some(room) = lengths.narrowest_cut(residual, source).filter(|&room| room <= bound / A::from(2))
        {
            return room;
        }
        let admissible = lengths.admissible(residual, operations);
        let components = Components::new(residual, &admissible, source);
        let sent = contraction::send(delta, residual, &admissible, &components, [source, sink], operations);
        (iterations, least_distance) = (iterations + 1, distance + u32::from(sent < delta));
        operations.add("iterations", 1);
        operations.raise("longest_phase", iterations);
        operations.add(if sent < delta { "blocking_flows" } else { "delta_flows" }, 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lambda_is_the_lesser_root_rounded_up() {
        let sizes = [(2, 0), (1000, 2500), (1000, 2501), (1000, 400_000), (1001, 400_000)];
        assert_eq!(sizes.map(|(n, m)| lambda(n, m)), [1, 50, 51, 100, 101]);
    }

    /// Without the special arc from 2 to 1, the path 0-1-2-3 would block and make that arc wide, and the
    /// path 0-2-1-3 would be as short as the first.
    #[test]
    fn a_special_arc_lets_a_blocking_flow_raise_the_distance() {
        let arcs = [(0, 1, 2, 0), (0, 2, 5, 0), (1, 2, 30, 29), (2, 3, 2, 0), (1, 3, 5, 0)];
        let (mut residual, mut operations) =
            (Residual::<i64>::new(4, arcs.len(), &|at| arcs[at]), Operations::default());
        assert_eq!(phase(&mut residual, [0, 3], 7, 10, &mut operations), 0);
        let counts = ["special_arcs", "contractions", "iterations", "blocking_flows"];
        assert_eq!(counts.map(|name| operations.get(name)), [1; 4]);
    }

    #[test]
    fn amounts_of_125_bits_do_not_overflow() {
        let unit = (1_i128 << 122) - 1;
        let edges = [(0, 1, 3 * unit), (1, 2, 3 * unit), (2, 3, unit), (1, 3, unit + 7)];
        let mut residual =
            Residual::new(4, edges.len(), &|at| (edges[at].0, edges[at].1, edges[at].2, edges[at].2));
        maximize(&mut residual, 0, 3, &mut Operations::default());
        assert_eq!(residual.arcs[residual.forward(0).unwrap()].room, unit - 7);

        let mut residual = Residual::new(2, 1, &|_| (0, 1, 8 * unit, 8 * unit));
        maximize(&mut residual, 0, 1, &mut Operations::default());
        assert_eq!([residual.arcs[0].room, residual.arcs[1].room], [0, 16 * unit]);
    }
}
