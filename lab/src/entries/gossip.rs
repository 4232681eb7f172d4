//! `gossip`.

use graphwire_graph::check::require;
use graphwire_graph::{Topology, VertexId};
use graphwire_protocols::gossip::{Gossip, first_value, next_value};
use graphwire_runtime::Run;

use crate::{Answer, Bound, Entry, Error, Site, Value};

#[derive(clap::Args)]
pub(crate) struct GossipEntry {
    /// How many times each vertex sends to all its neighbours
    #[arg(long, value_name = "R", default_value_t = 10)]
    rounds: u64,
}

impl Entry for GossipEntry {
    type Protocol = Gossip;
    type Options = Self;
    const ABOUT: &'static str = "Neighbours mix 64-bit values, in exactly 2m messages a round";

    fn prepare(_: &Site, options: Self) -> Result<Self, Error> {
        Ok(options)
    }

    fn input(&self, _: &Site, _: VertexId) -> u64 {
        self.rounds
    }

    fn answer(&self, site: &Site, run: &Run<u64>) -> Result<Answer, Error> {
        let expected = without_messages(&site.topology, self.rounds);
        require(run.outputs == expected, || "the values differ from a sequential computation's".into())?;
        let checksum = run.outputs.iter().fold(0, |checksum, &value| next_value(checksum, value));
        let messages = 2 * site.m() * i128::from(self.rounds);
        Ok(Answer::verified("every value equals a sequential computation's")
            .field("checksum", Value::Text(format!("{checksum:016x}")))
            .bounds([Bound::exactly("messages", run.metrics.layer("gossip"), messages, "2mR")]))
    }
}

fn without_messages(topology: &Topology, rounds: u64) -> Vec<u64> {
    let mut values: Vec<_> = topology.vertices().map(first_value).collect();
    let mut next = values.clone();
    let talkers: Vec<_> = topology.vertices().filter(|&vertex| topology.degree(vertex) > 0).collect();
    for _ in (0..rounds).take_while(|_| !talkers.is_empty()) {
        for &vertex in &talkers {
            let heard = topology.links(vertex).iter().map(|link| values[link.neighbour.index()]);
            next[vertex.index()] = next_value(values[vertex.index()], heard.fold(0, u64::wrapping_add));
        }
        std::mem::swap(&mut values, &mut next);
    }
    values
}
