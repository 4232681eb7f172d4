//! Debug builds also assert, in the solver, that a blocking flow raises the source's distance and that
//! every arc of an in-tree or out-tree has room for its load.

use graphwire_graph::{Edge, Graph, Network, Rng, check};
use graphwire_solvers::{Operations, max_flow};

use crate::support::{generated, network_of, oracle, random_network, scale, seeds};

/// Solves, and checks the certificate and every counted bound. Gives the value and the counts.
fn solve(graph: &Graph, network: &Network) -> (i128, Operations) {
    let found = max_flow::binary_blocking(graph, network);
    let value = check::max_flow(graph, network, &found.flow, &found.cut).unwrap();
    let (n, m) = (graph.vertex_count() as f64, graph.edges().len() as f64);
    let lambda = n.powf(2.0 / 3.0).min(m.sqrt()).ceil() as u64;
    let count = |name| found.operations.get(name);
    let bounds = [
        count("phases") <= u64::from(i128::BITS - network.volume().leading_zeros()),
        count("longest_phase") <= 13 * lambda,
        count("delta_flows") <= count("phases") * lambda,
        count("iterations") == count("delta_flows") + count("blocking_flows"),
        count("iterations") <= count("phases") * count("longest_phase"),
        count("links") <= count("iterations") * m as u64,
    ];
    assert_eq!(bounds, [true; 6], "{:?}", found.operations);
    (value, found.operations)
}

/// Long and thin, with capacities of every order of size, so that wide and narrow arcs mix at every Delta.
fn mixed_network(seed: u64) -> (Graph, Network) {
    let mut rng = Rng::new(seed);
    let (n, bits) = (4 + rng.index(16), 3 + rng.below(8));
    let build = if rng.below(3) > 0 { Graph::directed } else { Graph::undirected };
    let edges = (0..4 * n).map(|_| {
        let (tail, largest) = (rng.index(n), 2 << rng.below(bits));
        let head = (tail + rng.index(7)).saturating_sub(3).min(n - 1);
        (Edge::new(tail, head), 1 + rng.below(largest) as i64)
    });
    network_of(n, edges, build)
}

#[test]
fn agrees_with_the_oracle_on_inputs_that_need_every_part() {
    let parts = ["delta_flows", "blocking_flows", "special_arcs", "contractions", "routing_pushes"];
    let mut inputs_using = [0; 5];
    for seed in seeds(400) {
        for (graph, network) in [random_network(3000 + seed, false), mixed_network(seed)] {
            let (value, operations) = solve(&graph, &network);
            assert_eq!(value, oracle(&graph, &network), "seed {seed}");
            for (inputs, part) in inputs_using.iter_mut().zip(parts) {
                *inputs += usize::from(operations.get(part) > 0);
            }
        }
    }
    assert!(inputs_using.iter().all(|&inputs| inputs >= 80 * scale()), "{parts:?}: {inputs_using:?}");
}

#[test]
fn keeps_its_bounds_on_larger_networks() {
    for spec in ["level:rows=12,cols=20", "image:rows=12,cols=12", "acyclic:n=60,m=1500"] {
        let (graph, network) = generated(spec);
        assert_eq!(solve(&graph, &network).0, oracle(&graph, &network), "{spec}");
    }
}

/// Paths of every length up to 60, on which Dinitz's method needs a blocking flow for each length.
#[test]
fn a_canonical_cut_ends_a_phase_before_the_paths_run_out() {
    let sink = 60;
    let spine = (1..sink).map(|head| (Edge::new(head - 1, head), 1000));
    let exits = (0..sink).map(|tail| (Edge::new(tail, sink), 1));
    let (graph, network) = network_of(sink + 1, spine.chain(exits), Graph::directed);
    let (value, operations) = solve(&graph, &network);
    assert_eq!((value, max_flow::dinitz(&graph, &network).operations.get("phases")), (60, 60));
    assert!(operations.get("phases") > 1 && operations.get("iterations") < 30, "{operations:?}");
}

#[test]
fn routes_through_a_component_too_deep_for_recursion() {
    let n = 50_000;
    let edges = (1..n).map(|head| (Edge::new(head - 1, head), if head == 1 { 1 } else { 100 }));
    let (graph, network) = network_of(n, edges, Graph::undirected);
    let (value, operations) = solve(&graph, &network);
    assert_eq!(
        (value, operations.get("contractions"), operations.get("routing_pushes")),
        (1, 1, n as u64 - 2)
    );
}
