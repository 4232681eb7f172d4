//! `color`, by each algorithm.

use graphwire_graph::check;
use graphwire_graph::pseudoforest::id_bits;
use graphwire_solvers::symmetry::color::{self, Coloring};
use graphwire_solvers::symmetry::embed;

use super::answers::{colored, parents};
use super::{Peeling, Simple, at_most, peeled_colors, solve};
use crate::problems::{Meter, Problem, WithOptions, algorithms};
use crate::{Answer, Error};

pub(crate) const COLOR: Problem<WithOptions<Peeling>> = Problem {
    name: "color",
    about: "Colors that differ between neighbours",
    objective: "count",
    is_unique: false,
    algorithms: algorithms! { solve:
        "degree" = degree, "maximum degree + 1 colors on any graph, by pseudoforests";
        "tree" = tree, "3 colors on a forest or pseudoforest, in O(log* n) steps";
        "split" = split, "maximum degree + 1 colors on any graph, by halves";
        "planar7" = planar7, "7 colors on a planar graph, or --threshold + 1 on any that peels";
        "planar5" = planar5, "5 colors on a planar graph, by its embedding";
        "genus" = genus, "Heawood's number of colors on any graph, by peeling";
        "bitwise" = bitwise, "exponentially many colors in the maximum degree, in O(log* n) steps";
    },
};

fn degree(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| color::degree(&simple.topology));
    let answer = checked(simple, meter, found, simple.max_degree + 1, "maximum degree D + 1, theorem 1.4.1")?;
    Ok(answer.bounds(simple.degree_bounds(&meter.operations)))
}

fn tree(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let (parents, _) = parents(simple.graph, &simple.topology)?;
    let found = meter.time(|| color::tree(&simple.topology, &parents));
    checked(simple, meter, found, 3, "3, theorem 1.3.2")
}

fn split(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| color::split(&simple.topology));
    let most = simple.max_degree + 1;
    let turns = most * i128::from(id_bits(simple.graph.vertex_count()));
    let turns = at_most(&found.operations, "turns", turns, "(D + 1) log2 n rounded up, ours");
    Ok(checked(simple, meter, found, most, "maximum degree D + 1, section 1.4")?.bounds([turns]))
}

fn planar7(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| color::planar7(&simple.topology, simple.threshold));
    peeled(simple, meter, found.map_err(|core| simple.unpeeled(&core))?)
}

fn genus(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| color::genus(&simple.topology));
    peeled(simple, meter, found)
}

fn peeled(simple: &Simple<'_>, meter: &mut Meter, found: Coloring) -> Result<Answer, Error> {
    let (counts, most) = (&found.operations, peeled_colors(&found.operations));
    let turns = most * i128::from(counts.get("levels"));
    let turns = at_most(counts, "settling_turns", turns, "peeled degree + 1 in each level, ours");
    let bounds = simple.levels_bound(counts).into_iter().chain([turns]);
    Ok(checked(simple, meter, found, most, "peeled degree + 1, ours; theorem 1.5.1 has 7 if planar")?
        .bounds(bounds))
}

fn planar5(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found =
        meter.time(|| embed(&simple.topology).map(|embedding| (color::planar5(&embedding), embedding)));
    let (found, embedding) = found.ok_or_else(|| {
        Error::refused("the graph is not planar, so --algorithm planar5 cannot embed it; --algorithm degree takes any graph")
    })?;
    check::planar_embedding(simple.graph.names(), &simple.topology, |vertex| embedding.around(vertex))?;
    let share = at_most(
        &found.operations,
        "candidate_ratio",
        301,
        "vertices for each candidate, the proof of lemma 1.5.2",
    );
    Ok(checked(simple, meter, found, 5, "5, theorem 1.5.3")?.bounds([share]))
}

fn bitwise(simple: &Simple<'_>, meter: &mut Meter) -> Result<Answer, Error> {
    let found = meter.time(|| color::bitwise(&simple.topology));
    let most = 1 << found.operations.get("color_bits");
    let is_idle = found.operations.get("steps") == 0;
    let answer = checked(simple, meter, found, most, "2 to the color bits, section 1.4")?;
    Ok(if is_idle {
        answer.note("no step can shorten these ids at this degree, so the colors are the ids")
    } else {
        answer
    })
}

fn checked(
    simple: &Simple<'_>,
    meter: &mut Meter,
    found: Coloring,
    most: i128,
    formula: &'static str,
) -> Result<Answer, Error> {
    meter.operations = found.operations;
    colored(simple.graph, &simple.topology, &found.colors, most, formula)
}
