//! Colorings, maximal independent sets and maximal matchings.

pub(crate) mod answers;
mod color;
mod sets;

pub(crate) use color::COLOR;
use graphwire_graph::pseudoforest::{PLANAR_THRESHOLD, planar_levels};
use graphwire_graph::{Graph, Topology};
use graphwire_solvers::Operations;
use graphwire_solvers::symmetry::{Core, Threshold};
pub(crate) use sets::{MAXIMAL_MATCHING, MIS};

use super::options::noting_merged;
use super::{Meter, ProblemOptions, WithOptions};
use crate::{Answer, Bound, Error};

#[derive(Clone, Copy, Debug, clap::Args)]
pub(crate) struct Peeling<const TRIMS: bool = false> {
    /// For planar7: peel the vertices with at most this many neighbours left, or as in `2x`, this many times
    /// the average [default: 6]
    #[arg(long, value_name = "DEGREE", value_parser = threshold, allow_negative_numbers = true)]
    threshold: Option<Threshold>,
}

impl<const TRIMS: bool> ProblemOptions for Peeling<TRIMS> {
    const TRIMS: bool = TRIMS;
    const ONLY_FOR: &[(&str, &str)] = &[("threshold", "planar7")];
}

fn threshold(text: &str) -> Result<Threshold, &'static str> {
    let threshold = match text.trim().strip_suffix(['x', 'X']) {
        Some(factor) => factor
            .parse()
            .ok()
            .filter(|&factor: &f64| factor > 1.0 && factor.is_finite())
            .map(Threshold::TimesAverage),
        None => text.trim().parse().ok().map(Threshold::Degree),
    };
    threshold.ok_or("expected a whole number such as 12, or a factor above 1 such as 1.5x")
}

/// The simple graph of an input, with the figures that the bounds are made of.
struct Simple<'a> {
    graph: &'a Graph,
    topology: Topology,
    threshold: Threshold,
    max_degree: i128,
}

/// An algorithm with its checker and its bounds.
type Method = fn(&Simple<'_>, &mut Meter) -> Result<Answer, Error>;

fn solve<const TRIMS: bool>(
    input: &WithOptions<Peeling<TRIMS>>,
    meter: &mut Meter,
    method: Method,
) -> Result<Answer, Error> {
    let (graph, topology) = (&input.graph, Topology::simple(&input.graph));
    let max_degree = graph.vertices().map(|vertex| topology.degree(vertex)).max().unwrap_or(0) as i128;
    let simple =
        Simple { graph, topology, threshold: input.options.threshold.unwrap_or_default(), max_degree };
    Ok(noting_merged(method(&simple, meter)?, graph, &simple.topology))
}

impl Simple<'_> {
    fn unpeeled(&self, core: &Core) -> Error {
        let advice = "raise --threshold, or use --algorithm degree, which takes any graph";
        answers::unpeeled(self.graph, core.threshold, &core.vertices, advice)
    }

    /// The bounds of a degree coloring.
    fn degree_bounds(&self, counts: &Operations) -> [Bound; 2] {
        let most = self.max_degree;
        [
            at_most(counts, "pseudoforests", most, "maximum degree D, the proof of theorem 1.4.1"),
            at_most(counts, "turns", 2 * most * (most + 1), "2D(D + 1), ours; theorem 1.4.1 has O(D^2)"),
        ]
    }

    /// The bound on the levels of a peeling. It is no promise, since graphs that are not planar peel too.
    fn levels_bound(&self, counts: &Operations) -> Option<Bound> {
        let most = planar_levels(self.graph.vertex_count() as u64).into();
        (self.threshold == Threshold::Degree(PLANAR_THRESHOLD)).then(|| {
            at_most(counts, "levels", most, "the most if planar, ours; theorem 1.5.1 has O(log n)")
                .for_comparison()
        })
    }
}

fn at_most(counts: &Operations, name: &'static str, most: i128, formula: &'static str) -> Bound {
    Bound::at_most(name, counts.get(name), most, formula)
}

/// The most colors in a level of a peeling, and in the graph.
fn peeled_colors(counts: &Operations) -> i128 {
    i128::from(counts.get("peeled_degree")) + 1
}
