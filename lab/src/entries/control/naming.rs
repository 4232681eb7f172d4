//! `naming`.

use graphwire_graph::VertexId;
use graphwire_graph::check::require;
use graphwire_protocols::control::Naming;
use graphwire_runtime::{Role, Run};

use super::{Traffic, WITHOUT_INVITATIONS, at_root, component, is_bare, noting_outsiders};
use crate::entries::growth::{compared, log};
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
    const ABOUT: &'static str = "Unique names below 4n for the n vertices that join";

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
        require(largest < 4 * n as u64, || format!("the name {largest} is not below 4n"))?;

        let (metrics, log) = (&run.metrics, log(n as f64));
        let sent = Traffic::of(metrics, Self::NAME).messages;
        let size = compared("largest_message", metrics.largest_message_bits, log, "log n bits, lemma 3.6.1");
        let answer =
            Answer::verified("exactly the vertices that joined have names, all different and below 4n")
                .field(
                    "names",
                    Value::PerVertex(named.into_iter().map(|(vertex, name)| (vertex, name.into())).collect()),
                )
                .field("joined", n)
                .field("largest_name", largest)
                .bounds([Bound::at_most(
                    "largest_name",
                    largest,
                    4 * n - 1,
                    "4n - 1, ours; the thesis has O(n)",
                )])
                .bounds([compared("messages", sent, n as f64 * log * log, "n log^2 n, lemma 3.6.1")])
                .bounds(is_bare(metrics).then_some(size))
                .note(WITHOUT_INVITATIONS);
        Ok(noting_outsiders(answer, site, &component))
    }
}
