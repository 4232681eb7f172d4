//! The refusal that the algorithms for planar graphs share.

use graphwire_graph::pseudoforest::PLANAR_THRESHOLD;

use crate::problems::symmetry::answers::unpeeled;
use crate::{Error, Site};

/// Each vertex's output, unless some have none because they were never peeled.
pub(super) fn peeled<T: Copy>(site: &Site, outputs: &[Option<T>]) -> Result<Vec<T>, Error> {
    outputs.iter().copied().collect::<Option<_>>().ok_or_else(|| {
        let left: Vec<_> = site.graph.vertices().filter(|vertex| outputs[vertex.index()].is_none()).collect();
        unpeeled(&site.graph, PLANAR_THRESHOLD, &left, "--algorithm degree takes any graph")
    })
}
