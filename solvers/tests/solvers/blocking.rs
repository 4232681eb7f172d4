use graphwire_graph::{Edge, Graph, check};
use graphwire_solvers::blocking;

use crate::support::{generated, network_of, on_several_pools, random_network, seeds};

#[test]
fn atoms_block_within_lemmas_3_1_and_3_2_and_corollary_3_3() {
    for seed in seeds(600) {
        let (graph, network) = random_network(seed, true);
        let (n, m) = (graph.vertex_count() as u64, graph.edges().len() as u64);
        for found in [blocking::atomic(&graph, &network), blocking::pulse(&graph, &network)] {
            check::blocking_flow(&graph, &network, &found.flow).unwrap();
            let count = |name| found.operations.get(name);
            assert!(count("atoms") <= m && count("moves") <= m * (2 * n - 3), "seed {seed}");
            assert!(count("longest_trace").max(count("pulses")) <= 2 * n - 3, "seed {seed}");
        }
    }
}

#[test]
fn thousands_of_atoms_at_one_vertex_are_shared_out_in_parallel() {
    let arcs = [(0, 1, 5000, 3), (1, 2, 7000, 2), (2, 3, 1, 13_999)];
    let arcs = arcs.iter().flat_map(|&(tail, head, count, capacity)| {
        std::iter::repeat_n((Edge::new(tail, head), capacity), count)
    });
    let (graph, network) = network_of(4, arcs, Graph::directed);
    let [one, two, eight] = on_several_pools(|| blocking::pulse(&graph, &network));
    assert!(one == two && one == eight);
    assert_eq!(check::blocking_flow(&graph, &network, &one.flow), Ok(13_999));
}

#[test]
fn dynamic_trees_block_and_link_no_arc_twice() {
    let large = ["acyclic:n=400,m=6000", "layered:layers=40,width=20", "layered:layers=50000,width=1"];
    let networks = seeds(600).map(|seed| random_network(seed, true)).chain(large.map(generated));
    for (case, (graph, network)) in networks.enumerate() {
        let found = blocking::dynamic_trees(&graph, &network);
        check::blocking_flow(&graph, &network, &found.flow).unwrap();
        let counts = ["augmentations", "cuts", "links"].map(|name| found.operations.get(name));
        assert!(counts.is_sorted() && counts[2] <= graph.edges().len() as u64, "case {case}: {counts:?}");
    }
}

#[test]
fn dynamic_trees_walk_a_shared_path_once() {
    let (units, length) = (5000, 5000);
    let fan = std::iter::repeat_n((Edge::new(0, 1), 1), units);
    let arcs = fan.chain((1..=length).map(|tail| (Edge::new(tail, tail + 1), units as i64)));
    let (graph, network) = network_of(length + 2, arcs, Graph::directed);
    let found = blocking::dynamic_trees(&graph, &network);
    assert_eq!(check::blocking_flow(&graph, &network, &found.flow), Ok(5000));
    assert_eq!(["augmentations", "links"].map(|name| found.operations.get(name)), [5000, 10_000]);
}
