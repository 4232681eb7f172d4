//! Vertex-disjoint paths and depth-first trees.

mod terminals;

use graphwire_graph::{Graph, InputError, Topology, VertexId, check};
use graphwire_solvers::Operations;
use graphwire_solvers::paths::{self, DepthFirstTree};

use self::terminals::Terminals;
use super::options::noting_merged;
use super::{Algorithm, Meter, Problem, ProblemOptions, WithOptions, algorithms};
use crate::{Answer, Bound, Error, Value};

pub(crate) const DISJOINT_PATHS: Problem<WithOptions<Terminals>> = Problem {
    name: "disjoint-paths",
    about: "Paths from sources to sinks that share no vertex and leave no room for another",
    objective: "count",
    is_unique: false,
    algorithms: &[Algorithm {
        name: "maximal-paths",
        about: "many paths at once by matchings, and the last few by searches",
        solve: connect,
    }],
};

pub(crate) const DFS: Problem<WithOptions<Root>> = Problem {
    name: "dfs",
    about: "A depth-first tree of the root's component",
    objective: "size",
    is_unique: true,
    algorithms: algorithms! { span:
        "separator" = paths::separator_dfs, "Aggarwal and Anderson's path separators, in parallel";
        "sequential" = paths::sequential_dfs, "one search, which takes edges in input order";
    },
};

#[derive(Debug, clap::Args)]
pub(crate) struct Root {
    /// The root of the tree [default: the first vertex]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    root: Option<String>,
}

impl ProblemOptions for Root {
    const TRIMS: bool = true;

    fn names(&self) -> Vec<(&str, &'static str)> {
        self.root.iter().map(|name| (name.as_str(), "root")).collect()
    }

    fn named(&self, graph: &Graph) -> Result<Vec<VertexId>, InputError> {
        Ok(vec![self.find(graph)?])
    }
}

impl Root {
    fn find(&self, graph: &Graph) -> Result<VertexId, InputError> {
        self.root.as_ref().map_or(Ok(VertexId::new(0)), |name| graph.vertex(name, "root"))
    }
}

fn connect(
    WithOptions { graph, options }: &WithOptions<Terminals>,
    meter: &mut Meter,
) -> Result<Answer, Error> {
    let [sources, sinks] = options.find(graph)?;
    let found = meter.time(|| paths::maximal_paths(graph, &sources, &sinks));
    check::maximal_disjoint_paths(graph, &sources, &sinks, &found.paths)?;

    let alone = found.paths.iter().filter(|path| path.len() == 1).count();
    let notes = [
        (0..graph.edges().len())
            .any(|edge| graph.is_arc(edge))
            .then(|| "arcs are followed only forwards; --undirected lets paths go either way".to_owned()),
        (alone > 0)
            .then(|| format!("vertices that are both source and sink, each a path by itself: {alone}")),
    ];
    let answer = Answer::verified("disjoint paths that meet every other path from a source to a sink")
        .field("count", found.paths.len())
        .field("paths", Value::Paths(found.paths))
        .bounds(path_bounds(&found.operations, graph.vertex_count()));
    meter.operations = found.operations;
    Ok(notes.into_iter().flatten().fold(answer, Answer::note))
}

fn path_bounds(operations: &Operations, n: usize) -> [Bound; 3] {
    let bounds = [
        ("iterations", (4 * n).isqrt(), "2 sqrt n, ours; lemma 5.3.2 has O(sqrt n)"),
        ("moves", 2 * n, "2n, ours; the proof of lemma 5.3.2 has 3n"),
        ("searches", (n - 1).isqrt(), "below sqrt n, figure 5.1"),
    ];
    bounds.map(|(name, bound, formula)| Bound::at_most(name, operations.get(name), bound, formula))
}

fn span(
    WithOptions { graph, options }: &WithOptions<Root>,
    meter: &mut Meter,
    find: fn(&Graph, VertexId) -> DepthFirstTree,
) -> Result<Answer, Error> {
    let root = options.find(graph)?;
    let found = meter.time(|| find(graph, root));
    let simple = Topology::simple(graph);
    check::depth_first_tree(graph.names(), &simple, root, &found.parents)?;

    let parents: Vec<_> =
        graph.vertices().zip(found.parents).filter_map(|(at, parent)| Some((at, parent?))).collect();
    let size = parents.len() + 1;
    let answer = Answer::verified("a tree on the root's component with no edge between two branches")
        .field("root", Value::Vertex(root))
        .field("size", size)
        .field("parent", Value::VertexMap(parents))
        .bounds(tree_bounds(&found.operations, size));
    meter.operations = found.operations;
    let outside = graph.vertex_count() - size;
    let note =
        (outside > 0).then(|| format!("vertices outside the root's component, not counted in n: {outside}"));
    Ok(note.into_iter().fold(noting_merged(answer, graph, &simple), Answer::note))
}

fn tree_bounds(operations: &Operations, n: usize) -> impl Iterator<Item = Bound> {
    let bits = n.ilog2() as usize + 1;
    operations.iter().filter_map(move |(name, count)| {
        let (bound, formula) = match name {
            "levels" => (bits - 1, "log n, ours, as separators halve"),
            "most_reductions" => (8 * bits, "8 (log n + 1) for one separator, ours"),
            "most_calls" => (7 * bits, "7 (log n + 1) for one reduction, ours"),
            "most_iterations" => ((4 * n).isqrt(), "2 sqrt n for one call, ours; lemma 5.3.2 has O(sqrt n)"),
            "most_joins" => (11 * bits, "11 (log n + 1) for one initial segment, ours"),
            _ => return None,
        };
        Some(Bound::at_most(name, count, bound, formula))
    })
}
