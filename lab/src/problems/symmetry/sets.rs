//! `mis` and `maximal-matching`, by each algorithm.

use graphwire_graph::Topology;
use graphwire_solvers::symmetry::color::{self, Coloring};
use graphwire_solvers::symmetry::{self, Core, independent_set};

use super::answers::{independent, matched};
use super::{Peeling, Simple, at_most, peeled_colors, solve};
use crate::problems::{Meter, Problem, WithOptions, algorithms};
use crate::{Answer, Error};

pub(crate) const MIS: Problem<WithOptions<Peeling>> = Problem {
    name: "mis",
    about: "A maximal independent set",
    objective: "size",
    is_unique: false,
    algorithms: algorithms! { solve:
        "degree" = degree_mis, "on any graph, from a coloring by pseudoforests";
        "planar7" = planar_mis, "on a planar graph or any that peels, from its 7 colors";
        "genus" = genus_mis, "on any graph, from Heawood's number of colors";
    },
};

pub(crate) const MAXIMAL_MATCHING: Problem<WithOptions<Peeling<true>>> = Problem {
    name: "maximal-matching",
    about: "A matching that no edge can be added to",
    objective: "size",
    is_unique: false,
    algorithms: algorithms! { solve:
        "degree" = degree_matching, "on any graph, from a coloring by pseudoforests";
        "planar7" = planar_matching, "on a planar graph or any that peels, level by level";
    },
};

fn degree_mis(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let answer = mis(simple, meter, |topology| Ok(color::degree(topology)))?;
    let turns =
        at_most(&meter.operations, "joining_turns", simple.max_degree + 1, "D + 1, ours: one for each color");
    Ok(answer.bounds(simple.degree_bounds(&meter.operations)).bounds([turns]))
}

fn planar_mis(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    peeled_mis(simple, meter, |topology| color::planar7(topology, simple.threshold))
}

fn genus_mis(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    peeled_mis(simple, meter, |topology| Ok(color::genus(topology)))
}

fn peeled_mis(
    simple: &Simple<'_>,
    meter: &mut Meter,
    color: impl Fn(&Topology) -> Result<Coloring, Core>,
) -> Result<Answer, Error> {
    let (answer, counts) = (mis(simple, meter, color)?, &meter.operations);
    let turns = at_most(
        counts,
        "joining_turns",
        peeled_colors(counts),
        "peeled degree + 1, ours: one for each color",
    );
    Ok(answer.bounds(simple.levels_bound(counts)).bounds([turns]))
}

fn mis(
    simple: &Simple<'_>,
    meter: &mut Meter,
    color: impl Fn(&Topology) -> Result<Coloring, Core>,
) -> Result<Answer, Error> {
    let topology = &simple.topology;
    let found = meter.time(|| color(topology).map(|coloring| independent_set(topology, coloring)));
    let found = found.map_err(|core| simple.unpeeled(&core))?;
    meter.operations = found.operations;
    independent(simple.graph, topology, found.vertices)
}

fn degree_matching(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| symmetry::maximal_matching(&simple.topology));
    meter.operations = found.operations;
    let (counts, most) = (&meter.operations, simple.max_degree);
    Ok(matched(simple.graph, &simple.topology, &found.mates)?
        .bounds(simple.degree_bounds(counts))
        .bounds([at_most(counts, "proposal_rounds", most * (most + 1), "D for each of D + 1 colors, ours")]))
}

fn planar_matching(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| symmetry::planar_matching(&simple.topology, simple.threshold));
    let found = found.map_err(|core| simple.unpeeled(&core))?;
    meter.operations = found.operations;
    let (counts, colors) = (&meter.operations, peeled_colors(&meter.operations));
    let rounds = (colors - 1) * colors * i128::from(counts.get("levels"));
    Ok(matched(simple.graph, &simple.topology, &found.mates)?.bounds(simple.levels_bound(counts)).bounds([
        at_most(counts, "proposal_rounds", rounds, "d(d + 1) in each level, for peeled degree d, ours"),
    ]))
}
