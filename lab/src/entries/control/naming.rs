//! `naming`.

use graphwire_graph::VertexId;
use graphwire_graph::check::require;
use graphwire_protocols::control::Naming;
use graphwire_runtime::{Role, Run};

use super::{at_root, component, message_bound, noting_outsiders};
use crate::{Answer, Bound, Entry, Error, Site, Value};

#[derive(clap::Args)]
pub(super) struct NamingEntry {
    /// Only vertices within this many links of the root join [default: all]
    #[arg(long, value_name = "R")]
    radius: Option<u32>,
}

impl Entry for NamingEntry {
    type Protocol = Naming;
    type Options = Self;
    const ABOUT: &'static str = "Unique names of at most 6n + 1 for the n vertices that join";

    fn prepare(_: &Site, options: Self) -> Result<Self, Error> {
        Ok(options)
    }

    fn input(&self, site: &Site, vertex: VertexId) -> (Role, Option<u32>) {
        (site.role(vertex), at_root(site, vertex, self.radius).flatten())
    }

    fn answer(&self, site: &Site, run: &Run<Option<u64>>) -> Result<Answer, Error> {
        let component = component(site);
        let mut named = Vec::new();
        for (vertex, name) in site.graph.vertices().zip(&run.outputs) {
            let joins = component
                .distance(vertex)
                .is_some_and(|distance| self.radius.is_none_or(|radius| distance <= radius));
            require(name.is_some() == joins, || {
                format!(
                    "{} should {}have a name",
                    site.graph.names().of(vertex),
                    if joins { "" } else { "not " }
                )
            })?;
            named.extend(name.map(|name| (vertex, name)));
        }
        let mut names: Vec<_> = named.iter().map(|&(_, name)| name).collect();
        names.sort_unstable();
        let (n, largest) = (names.len(), names.last().copied().unwrap_or(0));
        require(names.windows(2).all(|pair| pair[0] < pair[1]), || "two vertices share a name".into())?;
        require(largest <= 6 * n as u64 + 1, || format!("the name {largest} is above 6n + 1"))?;

        let controlling = run.metrics.layer(Self::NAME) - run.metrics.kind("naming/invite");
        let answer = Answer::verified("exactly the vertices that joined have names, all different and short")
            .field(
                "names",
                Value::PerVertex(named.into_iter().map(|(vertex, name)| (vertex, name.into())).collect()),
            )
            .field("joined", n)
            .field("largest_name", largest)
            .bounds([Bound::at_most("largest_name", largest, 6 * n + 1, "6n + 1")])
            .bounds([message_bound(controlling, 1.0, n, "n log^2 n without invitations, lemma 3.6.1")]);
        Ok(noting_outsiders(answer, site, &component))
    }
}
