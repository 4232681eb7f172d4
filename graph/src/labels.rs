//! The labels that GML, GraphML, GEXF, JSON, Pajek and DOT give vertices beside their ids.

use std::collections::{BTreeMap, BTreeSet};

use unicode_normalization::UnicodeNormalization;

use crate::{Names, VertexId};

/// The vertices that have a label, in order, each with its own.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Labels(pub Vec<(VertexId, String)>);

impl Labels {
    /// Of several labels for one vertex, the last counts.
    pub fn new(mut labels: Vec<(VertexId, String)>) -> Self {
        labels.reverse();
        labels.sort_by_key(|&(vertex, _)| vertex);
        labels.dedup_by_key(|&mut (vertex, _)| vertex);
        Self(labels)
    }

    pub fn of(&self, vertex: VertexId) -> Option<&str> {
        self.0.binary_search_by_key(&vertex, |&(other, _)| other).ok().map(|at| self.0[at].1.as_str())
    }

    /// Every vertex with this label, however its accents are written.
    pub fn find(&self, wanted: &str) -> Vec<VertexId> {
        let is_it = |label: &str| label == wanted || !label.is_ascii() && label.nfc().eq(wanted.nfc());
        self.0.iter().filter(|(_, label)| is_it(label)).map(|&(vertex, _)| vertex).collect()
    }

    /// Names that are the labels, or the `ids` where there are none. Vertices that would share a name get
    /// their ids after it, and the first such name is returned too.
    pub fn as_names(&self, ids: &Names) -> (Names, Option<String>) {
        let name =
            |at: usize| self.of(VertexId::new(at)).map_or_else(|| ids.of(VertexId::new(at)), Into::into);
        let mut counts = BTreeMap::new();
        (0..ids.len()).for_each(|at| *counts.entry(name(at)).or_insert(0_usize) += 1);
        let mut added = BTreeSet::new();
        let distinct = (0..ids.len()).map(|at| {
            let mut distinct = name(at).into_owned();
            if counts[&name(at)] > 1 {
                while counts.contains_key(distinct.as_str()) || !added.insert(distinct.clone()) {
                    distinct = format!("{distinct} ({})", ids.of(VertexId::new(at)));
                }
            }
            distinct
        });
        let names = distinct.collect();
        (names, counts.iter().find(|&(_, &count)| count > 1).map(|(name, _)| name.to_string()))
    }
}
