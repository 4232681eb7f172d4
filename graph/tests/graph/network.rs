use graphwire_graph::{Graph, Network, Topology, VertexId, read};

fn chain(capacities: [&str; 2]) -> Graph {
    let text = format!("p max 9 2\nn 2 s\nn 9 t\na 2 5 {}\na 5 9 {}\n", capacities[0], capacities[1]);
    read::from_reader(text.as_bytes(), &read::Options::default()).unwrap().graph
}

#[test]
fn a_circulation_has_a_return_arc_that_earns_more_than_any_path_costs() {
    let text = "from,to,capacity,cost,supply\ns,a,1,2.5,\na,t,1,-1,\ns,,,,4\n";
    let graph = graphwire_graph::read::from_reader(text.as_bytes(), &Default::default()).unwrap().graph;
    let [source, sink] = ["s", "t"].map(|name| graph.names().find(name));
    let closed = graph.with_terminals(source, sink).as_circulation().unwrap();
    let numbers = closed.numbers().iter().map(|numbers| numbers.values.as_ref().unwrap().get(2).to_string());
    assert_eq!(
        (closed.describe(closed.edges()[2]), numbers.collect()),
        ("t -> s".into(), vec!["inf".to_owned(), "-5.1".into()])
    );
    assert!(closed.supplies().is_empty());
}

#[test]
fn decimals_are_scaled_to_integers_and_back() {
    let network = Network::new(&chain(["0.1", "0.25"])).unwrap();
    assert_eq!([network.capacity(0), network.capacity(1)], [10, 25]);
    assert_eq!(network.unscale(35).to_string(), "0.35");
}

#[test]
fn capacities_too_far_apart_to_add_exactly_are_refused() {
    let error = Network::new(&chain(["1e18", "1e-30"])).unwrap_err();
    assert!(error.to_string().contains("at 30 decimal places"), "{error}");
}

#[test]
fn only_a_wholly_infinite_path_is_unbounded() {
    let path =
        |graph: Graph| Network::new(&graph).unwrap().unbounded_path(&graph, &Topology::per_edge(&graph));
    assert_eq!(path(chain(["inf", "7"])), None);
    assert_eq!(path(chain(["inf", "inf"])), Some([1, 4, 8].map(VertexId::new).into()));
}

#[test]
fn dropping_isolated_vertices_keeps_names_and_terminals() {
    let mut graph = chain(["1", "2"]);
    let mut root = VertexId::new(6);
    graph.drop_isolated(std::slice::from_mut(&mut root));
    let name = |vertex: Option<VertexId>| graph.names().of(vertex.unwrap()).into_owned();
    assert_eq!(graph.vertex_count(), 4);
    assert_eq!([name(graph.source()), name(graph.sink()), name(Some(root))], ["2", "9", "7"]);
    assert_eq!(graph.describe(graph.edges()[1]), "5 -> 9");
}
