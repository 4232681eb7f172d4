//! `token`.

use graphwire_graph::check::require;
use graphwire_graph::{Port, Topology, VertexId};
use graphwire_protocols::token::Token;
use graphwire_runtime::Run;

use crate::{Answer, Bound, Entry, Error, Site, Value};

#[derive(clap::Args)]
pub(crate) struct TokenEntry {
    /// How many hops the token makes
    #[arg(long, value_name = "H", default_value_t = 1000)]
    hops: u64,
}

impl Entry for TokenEntry {
    type Protocol = Token;
    type Options = Self;
    const ABOUT: &'static str = "One token passed from vertex to vertex, in exactly H messages";

    fn prepare(site: &Site, options: Self) -> Result<Self, Error> {
        if options.hops > 0 && site.topology.degree(site.root) == 0 {
            let root = site.graph.names().of(site.root);
            return Err(Error::refused(format!(
                "the root {root} has no neighbour to pass to: choose another with --root"
            )));
        }
        Ok(options)
    }

    fn input(&self, site: &Site, vertex: VertexId) -> Option<u64> {
        (vertex == site.root).then_some(self.hops)
    }

    fn answer(&self, site: &Site, run: &Run<bool>) -> Result<Answer, Error> {
        let holder = end_of_walk(&site.topology, site.root, self.hops);
        let holders = site.graph.vertices().filter(|vertex| run.outputs[vertex.index()]);
        require(holders.eq([holder]), || {
            format!("{} alone should hold the token", site.graph.names().of(holder))
        })?;
        Ok(Answer::verified("the token ended where its walk does")
            .field("holder", Value::Vertex(holder))
            .bounds([Bound::exactly("messages", run.metrics.layer("token"), self.hops, "H")]))
    }
}

/// The walk permutes the ports, so it comes back to its first, and one lap tells where any length ends.
fn end_of_walk(topology: &Topology, root: VertexId, hops: u64) -> VertexId {
    if hops == 0 {
        return root;
    }
    let first = (root, Port::new(0));
    let next = |&(vertex, port): &(VertexId, Port)| {
        let link = topology.link(vertex, port);
        let next = (link.neighbour, Port::new((link.back.index() + 1) % topology.degree(link.neighbour)));
        (next != first).then_some(next)
    };
    let lap: Vec<_> = std::iter::successors(Some(first), next).collect();
    lap[(hops % lap.len() as u64) as usize].0
}
