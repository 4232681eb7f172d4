//! `echo`.

use graphwire_graph::{Port, VertexId, check};
use graphwire_protocols::echo::Echo;
use graphwire_runtime::{Role, Run};

use crate::{Answer, Bound, Entry, Error, NoOptions, Site, Value};

pub(crate) struct EchoEntry;

impl Entry for EchoEntry {
    type Protocol = Echo;
    type Options = NoOptions;
    const ABOUT: &'static str = "A wave out and back, which builds a spanning tree in exactly 2m messages";

    fn prepare(_: &Site, _: NoOptions) -> Result<Self, Error> {
        Ok(Self)
    }

    fn input(&self, site: &Site, vertex: VertexId) -> Role {
        site.role(vertex)
    }

    fn answer(&self, site: &Site, run: &Run<Option<Port>>) -> Result<Answer, Error> {
        let Site { graph, topology, root, .. } = site;
        check::spanning_tree(graph.names(), topology, *root, &run.outputs)?;
        let parent = |(vertex, port): (VertexId, &Option<Port>)| {
            Some((vertex, topology.link(vertex, (*port)?).neighbour))
        };
        let parents: Vec<_> = graph.vertices().zip(&run.outputs).filter_map(parent).collect();
        let ports: usize = parents
            .iter()
            .map(|&(vertex, _)| vertex)
            .chain([*root])
            .map(|vertex| topology.degree(vertex))
            .sum();
        let unreached = graph.vertex_count() - parents.len() - 1;

        let answer = Answer::verified("the parents form a tree on the root's component")
            .field("root", Value::Vertex(*root))
            .field("parent", Value::VertexMap(parents))
            .bounds([Bound::exactly(
                "messages",
                run.metrics.layer("echo"),
                ports,
                "2m in the root's component",
            )]);
        Ok(if unreached > 0 {
            answer.note(format!("vertices that the root cannot reach: {unreached}"))
        } else {
            answer
        })
    }
}
