//! Certificates of flows. A flow is one scaled amount for each edge, negative where an undirected edge
//! carries it from head to tail.

use super::{Wrong, require};
use crate::{Graph, Link, Network, Topology, VertexId};

/// Checks that `flow` is a flow which saturates an arc on every source-sink path, and returns its value.
pub fn blocking_flow(graph: &Graph, network: &Network, flow: &[i128]) -> Result<i128, Wrong> {
    let value = feasible_value(graph, network, flow)?;
    let unsaturated =
        |vertex, link: Link| flow[link.edge()].unsigned_abs() < network.capacity_from(graph, vertex, link);
    match Topology::per_edge(graph).reach(network.source(), unsaturated).path_to(network.sink()) {
        Some(path) => Err(Wrong(format!("no arc on {} is saturated", graph.names().list(&path, " -> ")))),
        None => Ok(value),
    }
}

/// Checks that `flow` is a flow as large as the cut whose source side is `cut`, and returns its value.
pub fn max_flow(graph: &Graph, network: &Network, flow: &[i128], cut: &[VertexId]) -> Result<i128, Wrong> {
    let value = feasible_value(graph, network, flow)?;
    let mut inside = vec![false; graph.vertex_count()];
    cut.iter().for_each(|vertex| inside[vertex.index()] = true);
    require(inside[network.source().index()] && !inside[network.sink().index()], || {
        "the cut does not separate the source from the sink".into()
    })?;
    let crossing = graph.edges().iter().enumerate().filter(|&(at, edge)| {
        let (tail, head) = (inside[edge.tail.index()], inside[edge.head.index()]);
        tail != head && (tail || !graph.is_arc(at))
    });
    let capacity: i128 = crossing.map(|(at, _)| network.capacity(at) as i128).sum();
    require(capacity == value, || {
        format!("the flow's value is {}, the cut's {}", network.unscale(value), network.unscale(capacity))
    })?;
    Ok(value)
}

/// Checks capacities and conservation, and returns the net flow into the sink.
fn feasible_value(graph: &Graph, network: &Network, flow: &[i128]) -> Result<i128, Wrong> {
    let edges = graph.edges();
    require(flow.len() == edges.len(), || format!("{} flows for {} edges", flow.len(), edges.len()))?;
    let mut excess = vec![0; graph.vertex_count()];
    for (at, (&edge, &amount)) in edges.iter().zip(flow).enumerate() {
        let capacity = network.capacity(at);
        let fits = (amount.unsigned_abs() <= capacity || capacity == network.infinite())
            && (amount >= 0 || !graph.is_arc(at));
        require(fits, || format!("{} cannot carry {}", graph.describe(edge), network.unscale(amount)))?;
        excess[edge.tail.index()] -= amount;
        excess[edge.head.index()] += amount;
    }
    for vertex in graph.vertices().filter(|vertex| ![network.source(), network.sink()].contains(vertex)) {
        let left = excess[vertex.index()];
        require(left == 0, || {
            format!("an excess of {} is left at {}", network.unscale(left), graph.names().of(vertex))
        })?;
    }
    Ok(excess[network.sink().index()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read;

    /// A diamond whose middle arc lets a flow block without being maximum.
    fn diamond() -> (Graph, Network) {
        let text = "p max 4 5\nn 1 s\nn 4 t\na 1 2 1\na 1 3 1\na 2 3 1\na 2 4 1\na 3 4 1\n";
        let graph = read::from_reader(text.as_bytes(), &read::Options::default()).unwrap().graph;
        let network = Network::new(&graph).unwrap();
        (graph, network)
    }

    #[test]
    fn a_blocking_flow_need_not_be_maximum() {
        let (graph, network) = diamond();
        assert_eq!(blocking_flow(&graph, &network, &[1, 0, 1, 0, 1]), Ok(1));
        assert!(max_flow(&graph, &network, &[1, 0, 1, 0, 1], &[VertexId::new(0)]).is_err());
        assert_eq!(max_flow(&graph, &network, &[1, 1, 0, 1, 1], &[VertexId::new(0)]), Ok(2));
    }

    #[test]
    fn each_kind_of_wrong_answer_is_named() {
        let (graph, network) = diamond();
        for (flow, complaint) in [
            (&[1, 0, 0, 1, 0][..], "no arc on 1 -> 3 -> 4 is saturated"),
            (&[1, 1, 0, 1, 0], "an excess of 1 is left at 3"),
            (&[2, 0, 1, 1, 1], "1 -> 2 cannot carry 2"),
            (&[0, 1, -1, 1, 0], "2 -> 3 cannot carry -1"),
            (&[0], "1 flows for 5 edges"),
        ] {
            assert_eq!(blocking_flow(&graph, &network, flow), Err(Wrong::new(complaint)));
        }
        assert!(max_flow(&graph, &network, &[0; 5], &[]).unwrap_err().0.contains("does not separate"));
    }
}
