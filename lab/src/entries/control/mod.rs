//! `controller`, `naming` and `bank`.

mod bank;
mod controller;
mod naming;

use graphwire_graph::{Reach, VertexId};
use graphwire_runtime::Metrics;

use super::growth::{compared, log};
use crate::{Answer, Bound, Catalog, Site};

#[inline]
pub(super) fn add(catalog: Catalog) -> Catalog {
    bank::add(controller::add(catalog).with::<naming::NamingEntry>())
}

/// The vertices that can join, since invitations travel by links.
fn component(site: &Site) -> Reach {
    site.topology.reach(site.root, |_, _| true)
}

fn noting_outsiders(answer: Answer, site: &Site, component: &Reach) -> Answer {
    match site.graph.vertex_count() - component.count() {
        0 => answer,
        outsiders => {
            answer.note(format!("vertices that the root cannot reach, and that never join: {outsiders}"))
        }
    }
}

/// What the controller itself sent in a run. The messages that invite vertices, or walk among them, are the
/// workload's: section 3.3 leaves finding the tree to another process.
struct Traffic {
    messages: u64,
    /// Unknown under a layer, whose headers and messages are in the same total.
    bits: Option<u64>,
}

impl Traffic {
    fn of(metrics: &Metrics, layer: &str) -> Self {
        let [invites, returns] = ["invite", "done"].map(|kind| metrics.kind(&format!("{layer}/{kind}")));
        // A kind takes one byte, and an invitation another to say that its reach has no limit.
        let bits = is_bare(metrics).then(|| metrics.bits - 16 * invites - 8 * returns);
        Self { messages: metrics.layer(layer) - invites - returns, bits }
    }

    /// The chapter's bounds are all `factor` times n log^2 n messages of log log n bits, with no constant given.
    fn bounds(
        &self,
        factor: f64,
        n: usize,
        [messages, bits]: [&'static str; 2],
    ) -> impl Iterator<Item = Bound> {
        let most = factor.max(1.0) * n as f64 * log(n as f64).powi(2);
        let bits = self.bits.map(|sent| compared("bits", sent, most * log(log(n as f64)), bits));
        [compared("messages", self.messages, most, messages)].into_iter().chain(bits)
    }
}

const WITHOUT_INVITATIONS: &str = "the bounds leave out the invitations, which belong to the workload";

fn is_bare(metrics: &Metrics) -> bool {
    metrics.by_layer.len() == 1
}

fn at_root<T>(site: &Site, vertex: VertexId, value: T) -> Option<T> {
    (vertex == site.root).then_some(value)
}
