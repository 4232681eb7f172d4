//! What a link's `source` and `target` are: the ids of nodes, their positions in the list, or their names.

use std::collections::HashMap;

use crate::read::declared::Declared;
use crate::{InputError, VertexId};

/// Takes the first of the three that fits every link. Nodes with no ids have their positions for ids.
pub(super) fn finish(graph: Declared<'_, '_>, has_ids: bool, is_old: bool) -> Result<(), InputError> {
    let (ends, builder) = (graph.ends(), &*graph.builder);
    let by = |find: &dyn Fn(&str) -> Option<VertexId>| {
        ends.iter().map(|(end, _)| find(end)).collect::<Option<Vec<_>>>()
    };
    let by_id = by(&|end| builder.find(end));
    if by_id.is_some() && has_ids && !is_old {
        return graph.finish();
    }
    let by_position =
        by(&|end| end.parse().ok().filter(|&at| at < builder.vertex_count()).map(VertexId::new));
    let mut labelled = HashMap::new();
    for (vertex, label) in &builder.labels {
        labelled.entry(label.as_str()).and_modify(|only| *only = None).or_insert(Some(*vertex));
    }
    let by_name = by(&|end| *labelled.get(end)?);
    let has_some_ids = has_ids && ends.iter().any(|(end, _)| builder.find(end).is_some());

    let ways = [("ids", by_id.filter(|_| has_ids)), ("positions", by_position), ("names", by_name)];
    let mut fitting = ways.into_iter().filter_map(|(way, vertices)| Some((way, vertices?)));
    let Some((way, vertices)) = fitting.next() else { return graph.finish() };
    if let Some((other, _)) = fitting.find(|(_, others)| *others != vertices) {
        graph.builder.warn(format!(
            "the links' ends could be the nodes' {way} or their {other}, and are read as {way}"
        ));
    } else if has_some_ids && way != "ids" {
        graph
            .builder
            .warn(format!("not all of the links' ends are ids of nodes, so all are read as their {way}"));
    }
    graph.builder.names_by_label |= way == "names" && !has_ids;
    graph.finish_with(&vertices)
}
