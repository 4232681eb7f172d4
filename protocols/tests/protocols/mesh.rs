//! The systolic mesh, against petgraph's Kruskal.

use std::collections::BTreeSet;

use graphwire_graph::{Rng, Topology, VertexId};
use graphwire_protocols::layers::Reliable;
use graphwire_protocols::mesh::{self, Cell, Input, Output};
use graphwire_runtime::{Protocol, Run, Runner};
use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use petgraph::graph::UnGraph;

use crate::support::{conditions, every_engine, every_schedule, hostile, random, seeds, sync};

/// A symmetric matrix of weights, row by row.
struct Matrix {
    n: usize,
    weights: Vec<Option<i128>>,
}

impl Matrix {
    /// Sparse to complete, with loops, and from all ties to none.
    fn random(n: usize, seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let (rarity, spread) = ([1, 2, n][rng.index(3)], [1, 3, u64::MAX][rng.index(3)]);
        let mut weights = vec![None; n * n];
        for (row, column) in (0..n).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let weight = (rng.index(rarity) == 0).then(|| i128::from(rng.below(spread)) - 1);
            (weights[row * n + column], weights[column * n + row]) = (weight, weight);
        }
        Self { n, weights }
    }

    /// Both cells of each edge in the forest that is minimum when ties go by ends.
    fn oracle(&self) -> BTreeSet<usize> {
        let n = self.n;
        let edges = (0..n * n).filter(|at| at / n < at % n);
        let edges = edges.filter_map(|at| Some(((at / n) as u32, (at % n) as u32, (self.weights[at]?, at))));
        min_spanning_tree(&UnGraph::<(), _>::from_edges(edges))
            .flat_map(|element| match element {
                Element::Edge { weight: (_, at), .. } => vec![at, at % n * n + at / n],
                Element::Node { .. } => vec![],
            })
            .collect()
    }

    fn input(&self) -> impl Fn(VertexId) -> Input {
        |cell| mesh::input(self.n, cell, self.weights[cell.index()])
    }

    /// Asserts the forest and the exact count of messages.
    fn solve<P: Protocol<Input = Input, Output = Output>>(&self, runner: &Runner) -> Run<Output> {
        let n = self.n;
        let run = runner.run::<P>(&wired(n), self.input()).unwrap();
        let chosen: BTreeSet<_> = (0..n * n).filter(|&at| run.outputs[at].is_chosen).collect();
        assert_eq!(chosen, self.oracle(), "{:?}", self.weights);
        assert_eq!(run.metrics.layer("mst") as usize, 2 * n * n * (n - 1) + n.saturating_sub(2));
        run
    }
}

fn wired(n: usize) -> Topology {
    Topology::simple(&mesh::graph(n).unwrap())
}

fn longest_queue(run: &Run<Output>) -> u32 {
    run.outputs.iter().map(|output| output.longest_queue).max().unwrap()
}

#[test]
fn a_cell_is_linked_to_its_neighbours_alone() {
    let topology = wired(4);
    let near = |cell| topology.links(VertexId::new(cell)).iter().map(|link| link.neighbour.index()).collect();
    let expected: [Vec<_>; 3] = [vec![1, 4], vec![1, 4, 6, 9], vec![7, 10, 15]];
    assert_eq!(([0, 5, 11].map::<_, Vec<_>>(near), topology.link_count()), (expected, 24));
    assert!(mesh::graph(257).unwrap_err().to_string().contains("limit of 256"));
}

#[test]
fn synchronous_rounds_are_linear_and_a_cell_holds_one_operand() {
    for n in (1..=12).chain([30]) {
        let run = Matrix::random(n, n as u64).solve::<Cell>(&sync());
        assert_eq!(run.metrics.rounds, Some((6 * n).saturating_sub(8).into()));
        assert!(longest_queue(&run) <= 1, "n = {n}");
    }
}

#[test]
fn every_schedule_finds_the_oracles_forest() {
    let mut longest = 0;
    for seed in seeds(24) {
        let matrix = Matrix::random(2 + seed as usize % 6, seed);
        let runs = every_schedule(seed).map(|runner| matrix.solve::<Cell>(&runner));
        // The first four have delays of at most one round, and the others have no clock.
        assert!(runs[..4].iter().all(|run| run.metrics.rounds <= Some((6 * matrix.n - 8).into())));
        longest = runs.iter().map(longest_queue).fold(longest, u32::max);
    }
    assert!(longest > 3, "some schedule should make operands queue");
}

#[test]
fn every_engine_finds_the_oracles_forest() {
    for seed in 5..11 {
        let matrix = Matrix::random(seed as usize - 2, seed);
        every_engine(seed).iter().for_each(|runner| _ = matrix.solve::<Cell>(runner));
    }
}

#[test]
fn faults_are_masked_by_the_reliable_layer_and_never_cause_a_panic() {
    for seed in seeds(2) {
        let matrix = Matrix::random(5, seed);
        matrix.solve::<Reliable<Cell>>(&random(seed).conditions(hostile(seed)));
        let noisy =
            conditions(|network| (network.seed, network.duplicate, network.reorder) = (seed, 0.3, true));
        random(seed).conditions(noisy).run::<Cell>(&wired(5), matrix.input()).unwrap();
    }
}
