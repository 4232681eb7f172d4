//! `controller`, `naming` and `bank`.

mod bank;
mod controller;
mod naming;

use graphwire_graph::{Reach, VertexId};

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

/// The chapter's bounds are all `factor` times n log^2 n, with no constant given.
fn message_bound(messages: u64, factor: f64, n: usize, formula: &'static str) -> Bound {
    let log = (n as f64).log2().max(1.0);
    Bound::at_most("messages", messages, (factor.max(1.0) * n as f64 * log * log).ceil() as i128, formula)
        .for_comparison()
}

fn at_root<T>(site: &Site, vertex: VertexId, value: T) -> Option<T> {
    (vertex == site.root).then_some(value)
}
