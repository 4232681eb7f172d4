use std::ops::Range;

use graphwire_graph::{Edge, Graph, Names, Network, Quantity, Rng, VertexId};
use petgraph::graph::{DiGraph, NodeIndex};

/// `GRAPHWIRE_TEST_SCALE`, or 1: how many times its usual number of random cases a long test takes.
pub fn scale() -> usize {
    std::env::var("GRAPHWIRE_TEST_SCALE").map_or(1, |scale| scale.parse().expect("the scale is a number"))
}

pub fn seeds(count: usize) -> Range<u64> {
    0..(count * scale()) as u64
}

/// From the first vertex to the last, with parallel and opposite arcs, loops, zeros, ties and sums past 64 bits.
pub fn random_network(seed: u64, acyclic: bool) -> (Graph, Network) {
    let mut rng = Rng::new(seed);
    let n = 2 + rng.index(14);
    let largest = [2, 10, 1000, i64::MAX as u64][rng.index(4)];
    let edges: Vec<_> = (0..rng.index(6 * n))
        .map(|_| (rng.index(n), rng.index(n)))
        .map(
            |(tail, head)| {
                if acyclic { Edge::new(tail.min(head), tail.max(head)) } else { Edge::new(tail, head) }
            },
        )
        .collect();
    let capacities = edges.iter().map(|_| (rng.below(largest) as i64).into()).collect();
    let build = if acyclic || rng.below(4) > 0 { Graph::directed } else { Graph::undirected };
    let graph = build(Names::numbered(n), edges)
        .with_column(Quantity::Capacity, capacities)
        .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(n - 1)));
    let network = Network::new(&graph).unwrap();
    (graph, network)
}

/// From the first of `n` vertices to the last, with these edges and capacities.
pub fn network_of(
    n: usize,
    edges: impl Iterator<Item = (Edge, i64)>,
    build: fn(Names, Vec<Edge>) -> Graph,
) -> (Graph, Network) {
    let (edges, capacities): (Vec<_>, Vec<_>) = edges.unzip();
    let graph = build(Names::numbered(n), edges)
        .with_column(Quantity::Capacity, capacities.into_iter().map(Into::into).collect())
        .with_terminals(Some(VertexId::new(0)), Some(VertexId::new(n - 1)));
    let network = Network::new(&graph).unwrap();
    (graph, network)
}

pub fn generated(spec: &str) -> (Graph, Network) {
    let graph = graphwire_graph::generate::from_spec(spec).unwrap();
    let network = Network::new(&graph).unwrap();
    (graph, network)
}

/// The value of a maximum flow, by petgraph.
pub fn oracle(graph: &Graph, network: &Network) -> i128 {
    let mut oracle = DiGraph::<(), u128>::new();
    graph.vertices().for_each(|_| _ = oracle.add_node(()));
    let node = |vertex: VertexId| NodeIndex::new(vertex.index());
    for (at, edge) in graph.edges().iter().enumerate().filter(|(_, edge)| !edge.is_loop()) {
        let ways = [(edge.tail, edge.head), (edge.head, edge.tail)].into_iter().take(if graph.is_arc(at) {
            1
        } else {
            2
        });
        ways.for_each(|(tail, head)| _ = oracle.add_edge(node(tail), node(head), network.capacity(at)));
    }
    petgraph::algo::ford_fulkerson(&oracle, node(network.source()), node(network.sink())).0 as i128
}

/// What `solve` gives on 1, 2 and 8 threads.
pub fn on_several_pools<T: Send>(solve: impl Fn() -> T + Sync) -> [T; 3] {
    [1, 2, 8]
        .map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(&solve))
}
