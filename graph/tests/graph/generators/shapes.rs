use std::collections::{BTreeMap, BTreeSet};

use graphwire_graph::{Graph, Topology, VertexId};

use super::{ends, simple};

fn degrees(graph: &Graph) -> Vec<usize> {
    let topology = Topology::simple(graph);
    graph.vertices().map(|vertex| topology.degree(vertex)).collect()
}

#[test]
fn fixed_shapes_have_exactly_their_edges() {
    assert!(ends(&simple("star:n=4")).eq([(1, 0), (2, 0), (3, 0)]));
    for (rows, cols) in [(1, 1), (1, 5), (5, 1), (4, 7)] {
        let grid = simple(&format!("grid:rows={rows},cols={cols}"));
        assert_eq!(grid.edges().len(), 2 * rows * cols - rows - cols);
        assert!(ends(&grid).all(|(a, b)| (a / cols).abs_diff(b / cols) + (a % cols).abs_diff(b % cols) == 1));
    }
    for dim in 0..7 {
        let cube = simple(&format!("hypercube:dim={dim}"));
        assert_eq!(degrees(&cube), vec![dim; 1 << dim]);
        assert!(ends(&cube).all(|(a, b)| (a ^ b).is_power_of_two()));
    }
}

#[test]
fn gnm_draws_every_graph_equally_often() {
    for m in 0..=21 {
        assert_eq!(simple(&format!("gnm:n=7,m={m}")).edges().len(), m);
    }
    assert_eq!(simple("gnm:n=100000000,m=50").edges().len(), 50);
    let mut counts = BTreeMap::<BTreeSet<_>, u32>::new();
    for seed in 0..4000 {
        *counts.entry(ends(&simple(&format!("gnm:n=4,m=3,seed={seed}"))).collect()).or_default() += 1;
    }
    assert_eq!(counts.len(), 20);
    assert!(counts.values().all(|count| (150..250).contains(count)), "{counts:?}");
}

#[test]
fn preferential_attachment_follows_its_power_law() {
    assert_eq!(simple("preferential:n=6,degree=5").edges().len(), 15);
    let degrees = degrees(&simple("preferential:n=10000,degree=3"));
    assert_eq!(degrees.iter().sum::<usize>(), 2 * (6 + 3 * 9996));
    // In the limit, a share of d(d + 1) / k(k + 1) has degree k or more.
    for least in [3, 4, 10, 30] {
        let found = degrees.iter().filter(|&&degree| degree >= least).count();
        let expected = 10_000 * 12 / (least * (least + 1));
        assert!(found.abs_diff(expected) <= 3 * expected.isqrt(), "{found} of degree {least}");
    }
}

fn is_connected(mut unseen: BTreeSet<usize>, adjacent: impl Fn(usize, usize) -> bool) -> bool {
    let mut stack = Vec::from_iter(unseen.pop_first());
    while let Some(vertex) = stack.pop() {
        let next: Vec<_> = unseen.iter().copied().filter(|&other| adjacent(vertex, other)).collect();
        unseen.retain(|other| !next.contains(other));
        stack.extend(next);
    }
    unseen.is_empty()
}

/// A triangulation's faces are the triangles that do not separate it. If they close up to a surface whose Euler
/// characteristic is 2, the graph is drawn on a sphere.
#[test]
fn a_planar_graph_triangulates_the_sphere() {
    assert_eq!([1, 2, 3].map(|n| simple(&format!("planar:n={n}")).edges().len()), [0, 1, 3]);
    for (n, seed) in (4..30).flat_map(|n| [(n, 0), (n, 1)]) {
        let graph = simple(&format!("planar:n={n},seed={seed}"));
        let arcs: BTreeSet<_> = ends(&graph).flat_map(|(a, b)| [(a, b), (b, a)]).collect();
        let adjacent = |a, b| arcs.contains(&(a, b));
        let is_face = |a, b, c| {
            let rest = || (0..n).filter(|other| ![a, b, c].contains(other)).collect();
            adjacent(a, b) && adjacent(b, c) && adjacent(c, a) && is_connected(rest(), adjacent)
        };
        assert!(is_connected((0..n).collect(), adjacent));
        assert!(ends(&graph).all(|(a, b)| (0..n).filter(|&c| is_face(a, b, c)).count() == 2));
        for a in 0..n {
            assert!(is_connected((0..n).filter(|&b| adjacent(a, b)).collect(), |b, c| is_face(a, b, c)));
        }
        let m = graph.edges().len();
        assert_eq!(n + 2 * m / 3 - m, 2);

        let thinned = simple(&format!("planar:n={n},m={n},seed={seed}"));
        assert_eq!(ends(&thinned).filter(|&(a, b)| adjacent(a, b)).count(), n);
    }
}

#[test]
fn a_bipartite_graph_meets_halls_condition_on_its_smaller_side() {
    for (left, right, degree) in [(6, 6, 1), (6, 6, 2), (4, 8, 1), (8, 5, 1), (8, 5, 2), (3, 4, 4)] {
        for seed in 0..10 {
            let graph = simple(&format!("bipartite:left={left},right={right},degree={degree},seed={seed}"));
            assert_eq!(graph.left_side().unwrap(), Vec::from_iter((0..left).map(VertexId::new)));
            assert_eq!(degrees(&graph)[..left], vec![degree; left]);
            assert!(ends(&graph).all(|(tail, head)| tail < left && head >= left));
            let from_smaller = |(tail, head)| if left <= right { (tail, head) } else { (head - left, tail) };
            for subset in 0..1_u32 << left.min(right) {
                let leaving = ends(&graph).map(from_smaller).filter(|(near, _)| subset >> near & 1 == 1);
                let reached: BTreeSet<_> = leaving.map(|(_, far)| far).collect();
                assert!(reached.len() >= subset.count_ones() as usize);
            }
        }
    }
}
