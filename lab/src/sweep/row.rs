//! One run, and the figures that a sweep keeps of it.

use std::collections::BTreeMap;

use graphwire_graph::Decimal;
use graphwire_runtime::Metrics;

use crate::{Bound, Report, Status, Value};

/// The finished runs, by their numbers in the plan.
pub(super) type Rows = BTreeMap<usize, Row>;

type Meter = fn(&Metrics) -> Option<Decimal>;

/// The counts of every row, under their names in the table.
pub(super) const METERS: [(&str, Meter); 7] = [
    ("messages", |metrics| Some(metrics.messages.into())),
    ("bits", |metrics| Some(metrics.bits.into())),
    ("rounds", |metrics| metrics.rounds),
    ("depth", |metrics| Some(metrics.depth.into())),
    ("largest_message_bits", |metrics| Some(metrics.largest_message_bits.into())),
    ("hottest_vertex_messages", |metrics| metrics.loads.hottest_vertex.map(|(_, load)| load.into())),
    ("hottest_link_messages", |metrics| metrics.loads.hottest_link.map(|(_, load)| load.into())),
];

/// One run of a sweep.
#[derive(Debug)]
#[non_exhaustive]
pub struct Row {
    /// The command that repeats it.
    pub command: String,
    /// How it ended.
    pub status: Status,
    /// Why it has no answer, or else empty.
    pub reason: String,
    /// The input's vertices.
    pub vertices: usize,
    /// The input's edges.
    pub edges: usize,
    /// The messages of each layer.
    pub layers: BTreeMap<String, u64>,
    /// The numbers in the answer, with a flag as 0 or 1.
    pub results: Vec<(&'static str, Decimal)>,
    /// Each bound, and whether it is proven for such a run.
    pub bounds: Vec<(Bound, bool)>,
    /// The quantities whose proven bound it did not keep.
    pub broken: Vec<&'static str>,
    /// In the order of [`METERS`].
    pub(super) counts: [Option<Decimal>; METERS.len()],
    pub(super) notes: Vec<String>,
}

impl Row {
    /// A count by its column in the table, such as `messages`, `bits`, `rounds` or `depth`.
    pub fn count(&self, name: &str) -> Option<Decimal> {
        self.counts[METERS.iter().position(|(meter, _)| *meter == name)?]
    }

    pub(super) fn of(report: &Report, command: String) -> Self {
        let (answer, metrics) = (report.outcome.as_ref().ok(), report.metrics.as_ref());
        let fields = answer.iter().flat_map(|answer| &answer.fields);
        let results = fields.filter_map(|(name, value)| match *value {
            Value::Number(number) => Some((*name, number)),
            Value::Flag(flag) => Some((*name, u64::from(flag).into())),
            _ => None,
        });
        let bounds = answer.iter().flat_map(|answer| &answer.bounds);
        Self {
            command,
            status: report.status(),
            reason: report.outcome.as_ref().err().map(|(_, reason)| reason.clone()).unwrap_or_default(),
            vertices: report.input.vertices,
            edges: report.input.edges,
            counts: METERS.map(|(_, meter)| metrics.and_then(meter)),
            layers: metrics.map(|metrics| metrics.by_layer.clone()).unwrap_or_default(),
            results: results.collect(),
            bounds: bounds
                .map(|bound| (bound.clone(), bound.holds(report.is_synchronous()).is_some()))
                .collect(),
            broken: report.broken_bounds().collect(),
            notes: answer.map(|answer| answer.notes.clone()).unwrap_or_default(),
        }
    }

    pub(super) fn bound(&self, quantity: &str) -> Option<&(Bound, bool)> {
        self.bounds.iter().find(|(bound, _)| bound.quantity == quantity)
    }
}

/// Each item once, in the order of first appearance. There are few.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut found = Vec::new();
    for item in items {
        if !found.contains(&item) {
            found.push(item);
        }
    }
    found
}
