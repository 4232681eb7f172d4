//! Gallager, Humblet and Spira's leader and tree, against petgraph's Kruskal.

use graphwire_graph::{Edge, Graph, Names, Rng, Topology, check};
use graphwire_protocols::ghs::{self, Elect, Mst, Output};
use graphwire_runtime::{Context, Port, Protocol, Run, Runner};
use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use petgraph::graph::{NodeIndex, UnGraph};

use crate::support::{connected, every_engine, random, scale, seeds, sync};

struct Weighted {
    graph: Graph,
    weights: Vec<i128>,
}

impl Weighted {
    fn new(n: usize, edges: impl Iterator<Item = (usize, usize, i128)>) -> Self {
        let (edges, weights) = edges.map(|(tail, head, weight)| (Edge::new(tail, head), weight)).unzip();
        Self { graph: Graph::undirected(Names::numbered(n), edges), weights }
    }

    /// Sparse to dense, with loops, parallel edges, several components, and from all ties to none.
    fn random(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let n = 1 + rng.index(48);
        let (density, spread) = ([1, 2, 4, n][rng.index(4)], [1, 3, 1 << 40][rng.index(3)]);
        let count = rng.index(density * n + 1);
        Self::new(n, (0..count).map(|_| (rng.index(n), rng.index(n), i128::from(rng.below(spread)) - 1)))
    }

    /// The size and the weight of a minimum spanning forest.
    fn oracle(&self) -> (usize, i128) {
        let mut graph = UnGraph::<(), i128>::default();
        self.graph.vertices().for_each(|_| _ = graph.add_node(()));
        for (edge, &weight) in self.graph.edges().iter().zip(&self.weights) {
            graph.add_edge(NodeIndex::new(edge.tail.index()), NodeIndex::new(edge.head.index()), weight);
        }
        min_spanning_tree(&graph).fold((0, 0), |(size, total), element| match element {
            Element::Edge { weight, .. } => (size + 1, total + weight),
            Element::Node { .. } => (size, total),
        })
    }

    /// Runs `mst`, checks everything about it, and returns the tree's edges and the highest level.
    fn solve(&self, runner: &Runner) -> (Vec<usize>, u8) {
        let weight = |edge: usize| self.weights[edge];
        let topology = Topology::simple_by(&self.graph, weight);
        let run = runner.run::<Mst>(&topology, |vertex| ghs::input(&topology, vertex, weight)).unwrap();
        let edges = check_run(&topology, &run);
        assert_eq!((edges.len(), edges.iter().map(|&edge| weight(edge)).sum()), self.oracle());
        check::minimum_spanning_forest(&self.graph, weight, &edges).unwrap();
        (edges, run.outputs.iter().map(|output| output.level).max().unwrap())
    }
}

/// Asserts that the vertices agree on a forest within the paper's bounds, and returns its edges.
fn check_run(topology: &Topology, Run { outputs, metrics, .. }: &Run<Output>) -> Vec<usize> {
    let (n, m) = (topology.vertex_count(), topology.link_count());
    let (leaders, parents): (Vec<_>, Vec<_>) =
        outputs.iter().map(|output| (output.leader, output.parent)).unzip();
    check::elected_forest(&Names::numbered(n), topology, &leaders, &parents).unwrap();

    let (mut edges, mut children, mut sizes) = (Vec::new(), vec![Vec::new(); n], vec![0_usize; n]);
    for (vertex, output) in topology.vertices().zip(outputs) {
        sizes[output.leader.index()] += 1;
        if let Some(link) = output.parent.map(|port| topology.link(vertex, port)) {
            edges.push(link.edge());
            children[link.neighbour.index()].push(link.back);
        }
    }
    for (output, mut children) in outputs.iter().zip(children) {
        children.sort_unstable();
        assert_eq!(output.children, children);
        assert!(1 << output.level <= sizes[output.leader.index()]);
    }
    let merging = 5 * n * n.ilog2() as usize;
    assert!(metrics.messages as usize <= merging + 2 * m, "{} messages", metrics.messages);
    assert!(metrics.rounds.is_none_or(|rounds| rounds <= (merging + 2 * n).into()));
    edges.sort_unstable();
    edges
}

#[test]
fn every_engine_finds_the_same_minimum_forest() {
    for seed in seeds(30) {
        let problem = Weighted::random(seed);
        let forests: Vec<_> = every_engine(seed).iter().map(|runner| problem.solve(runner).0).collect();
        assert!(forests.iter().all(|forest| *forest == forests[0]), "seed {seed}");
    }
}

#[test]
fn the_forest_is_minimum_and_within_the_bounds_under_any_delays() {
    let levels = seeds(600).map(|seed| Weighted::random(seed).solve(&random(seed)).1);
    assert!(levels.max() >= Some(3), "the graphs should make fragments merge again and again");
}

#[test]
fn a_path_that_pairs_off_at_every_level_reaches_log_n() {
    let path = Weighted::new(256, (1..256_usize).map(|at| (at - 1, at, at.trailing_zeros().into())));
    for runner in every_engine(1).into_iter().chain(seeds(10).map(random)) {
        assert_eq!(path.solve(&runner).1, 8);
    }
}

#[test]
fn hubs_and_long_paths_are_ordinary() {
    let n = 20_000 * scale() as usize;
    // The lightest link is the last to connect, so the hub has postponed all the others.
    Weighted::new(n, (1..n).map(|leaf| (0, leaf, -(leaf as i128)))).solve(&sync());
    Weighted::new(n, (1..n).map(|at| (at - 1, at, 0))).solve(&sync());
}

/// An election whose leader announces as soon as it has an outcome, as a next phase would begin.
#[derive(Debug)]
struct Embedded(Elect);

type Signal = <Elect as Protocol>::Message;

impl Embedded {
    fn announce_if_leader(&self, ctx: &mut impl Context<Signal>) {
        if self.0.outcome().is_some_and(|outcome| outcome.parent.is_none()) {
            ctx.announce();
        }
    }
}

impl Protocol for Embedded {
    const NAME: &'static str = "embedded";
    const ANNOUNCES: bool = true;
    type Input = ghs::Input<()>;
    type Message = Signal;
    type Output = Output;

    fn start(input: Self::Input, ctx: &mut impl Context<Signal>) -> Self {
        let vertex = Self(Elect::start(input, ctx));
        vertex.announce_if_leader(ctx);
        vertex
    }

    fn receive(&mut self, from: Port, signal: Signal, ctx: &mut impl Context<Signal>) {
        assert!(self.0.is_waiting() && self.0.outcome().is_none(), "a signal came after the outcome");
        self.0.receive(from, signal, ctx);
        self.announce_if_leader(ctx);
    }

    fn finish(self) -> Output {
        self.0.finish()
    }
}

#[test]
fn all_is_quiet_when_the_leader_has_its_outcome() {
    for seed in seeds(200) {
        let graph = connected(&mut Rng::new(seed), 40);
        let run = random(seed).run::<Embedded>(&graph, |vertex| ghs::input(&graph, vertex, |_| ())).unwrap();
        assert_eq!(check_run(&graph, &run).len(), graph.vertex_count() - 1);
    }
}
