//! The lists of sources and sinks, as people type them.

use std::collections::HashMap;

use graphwire_graph::{Graph, InputError, VertexId};

use crate::InputOptions;
use crate::catalog::is_mostly_isolated;
use crate::problems::ProblemOptions;

/// With more names than this, one pass over the graph's is quicker than a pass for each.
const FEW: usize = 16;

#[derive(Debug, clap::Args)]
pub(crate) struct Terminals {
    /// Where paths may start, as a,b,c. Repeat it to give a name with a comma by itself [default: the source]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    sources: Vec<String>,

    /// Where paths may end, likewise [default: the sink]
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    sinks: Vec<String>,
}

impl ProblemOptions for Terminals {
    const TRIMS: bool = true;

    fn read_input_options(&mut self, input: &InputOptions) -> Result<(), InputError> {
        let ends = [("source", &self.sources, &input.source), ("sink", &self.sinks, &input.sink)];
        match ends.into_iter().find(|(_, many, one)| !many.is_empty() && one.is_some()) {
            Some((end, ..)) => Err(InputError::new(format!("--{end}s cannot be used with --{end}"))),
            None => Ok(()),
        }
    }

    fn names(&self) -> Vec<(&str, &'static str)> {
        let mut names = Vec::new();
        for (lists, role) in [(&self.sources, "source"), (&self.sinks, "sink")] {
            names.extend(
                lists.iter().flat_map(|list| list.split([',', '\n'])).map(|name| (name.trim(), role)),
            );
        }
        names
    }

    fn named(&self, graph: &Graph) -> Result<Vec<VertexId>, InputError> {
        Ok(self.find(graph)?.concat())
    }
}

impl Terminals {
    /// The sources and the sinks.
    pub(super) fn find(&self, graph: &Graph) -> Result<[Vec<VertexId>; 2], InputError> {
        Ok([
            listed(graph, &self.sources, graph.source(), "source")?,
            listed(graph, &self.sinks, graph.sink(), "sink")?,
        ])
    }
}

/// The vertices in `lists`, or with no list the `default`. A list that is a vertex's name is not split.
fn listed(
    graph: &Graph,
    lists: &[String],
    default: Option<VertexId>,
    role: &str,
) -> Result<Vec<VertexId>, InputError> {
    let index = index(graph, lists);
    let find = |name: &str| index.get(name).copied().flatten().or_else(|| graph.names().find(name));
    let mut vertices = Vec::from_iter(default.filter(|_| lists.is_empty()));
    for list in lists {
        if let Some(vertex) = find(list).or_else(|| graph.find_label(list)) {
            vertices.push(vertex);
            continue;
        }
        for item in list.split([',', '\n']).filter(|item| !item.trim().is_empty()) {
            let spelled = [item, item.trim()].into_iter().find_map(|name| *index.get(name)?);
            vertices.push(spelled.map_or_else(|| graph.vertex(item.trim(), role), Ok)?);
        }
    }
    if vertices.is_empty() {
        return Err(InputError::new(format!(
            "no {role} is named: give some with --{role}s, as in --{role}s a,b"
        )));
    }
    Ok(vertices)
}

/// The vertex for each name that `lists` could mean.
fn index<'a>(graph: &Graph, lists: &'a [String]) -> HashMap<&'a str, Option<VertexId>> {
    let items = lists.iter().flat_map(|list| list.split([',', '\n']).flat_map(|item| [item, item.trim()]));
    let mut index: HashMap<_, _> =
        items.chain(lists.iter().map(String::as_str)).map(|name| (name, None)).collect();
    if index.len() <= FEW || is_mostly_isolated(graph) {
        index.iter_mut().for_each(|(name, vertex)| *vertex = graph.names().find(name));
    } else {
        for (vertex, name) in graph.vertices().zip(graph.names().iter()) {
            if let Some(entry) = index.get_mut(&*name) {
                entry.get_or_insert(vertex);
            }
        }
    }
    index
}
