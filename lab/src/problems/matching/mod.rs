//! Maximum matchings and assignments in bipartite graphs.

pub(super) mod bounds;
mod reading;

use graphwire_graph::{InputError, VertexId, check};
use graphwire_solvers::matching::assignment::{self, Assignment, Costs, Goal, NoAssignment};
use graphwire_solvers::matching::{self, Bipartite, Matching};
use reading::{ByColumn, Reading};

use super::{Meter, Posed, Problem, Question, algorithms};
use crate::{Answer, Error, InputOptions, Value};

pub(crate) const MATCHING: Problem<Posed<ByColumn>> = Problem {
    name: "matching",
    about: "A maximum matching of a bipartite graph, and a vertex cover of its size",
    objective: "size",
    is_unique: true,
    algorithms: algorithms! { pair:
        "push-relabel" = matching::push_relabel, "double pushes, with global relabeling";
        "match-and-push" = matching::match_and_push, "parallel pushes along maximal matchings, and then paths";
    },
};

pub(crate) const ASSIGNMENT: Problem<Posed<AssignmentOptions>> = Problem {
    name: "assignment",
    about: "The cheapest matching of a bipartite graph's smaller side, with its prices",
    objective: "cost",
    is_unique: true,
    algorithms: algorithms! { assign:
        "cost-scaling" = assignment::cost_scaling, "each scale refined by double pushes";
        "match-and-push" = assignment::match_and_push, "by parallel pushes along maximal matchings, and then paths";
    },
};

impl Question for ByColumn {
    const IS_BIPARTITE: bool = true;
    const TRIMS: bool = true;

    fn meet(&mut self, input: &InputOptions) -> Result<(), InputError> {
        self.is_given = input.bipartite;
        Ok(())
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct AssignmentOptions {
    /// Find the greatest total, and not the least
    #[arg(long)]
    maximize: bool,

    #[command(flatten)]
    by_column: ByColumn,
}

impl Question for AssignmentOptions {
    const IS_BIPARTITE: bool = true;

    fn meet(&mut self, input: &InputOptions) -> Result<(), InputError> {
        self.by_column.meet(input)
    }
}

type FindBest = fn(&Bipartite<'_>, &Costs<'_>) -> Result<Assignment, NoAssignment>;

fn pair(
    posed: &Posed<ByColumn>,
    meter: &mut Meter,
    find: fn(&Bipartite<'_>) -> Matching,
) -> Result<Answer, Error> {
    let reading = Reading::new(&posed.graph, &posed.options);
    let bipartite = reading.bipartite()?;
    let found = meter.time(|| find(&bipartite));
    meter.operations = found.operations;
    check::maximum_matching(&reading.graph, &found.edges, &found.cover)?;
    let answer = Answer::verified("a matching, and a set of as many vertices that touches every edge");
    let answer =
        reading.with_edges(answer, &bipartite, &found.edges).bounds(bounds::of_matching(&meter.operations));
    let members = found.cover.into_iter().map(|vertex| (vertex, ())).collect();
    Ok(reading.with_field(answer, ["cover", "left_cover", "right_cover"], members, |members| {
        Value::Vertices(members.into_iter().map(|(vertex, ())| vertex).collect())
    }))
}

fn assign(posed: &Posed<AssignmentOptions>, meter: &mut Meter, find: FindBest) -> Result<Answer, Error> {
    let AssignmentOptions { maximize, ref by_column } = posed.options;
    let reading = Reading::new(&posed.graph, by_column).with_costs()?;
    reading.refuse_namesakes()?;
    let bipartite = reading.bipartite()?;
    let costs = Costs::new(&reading.graph, if maximize { Goal::Maximize } else { Goal::Minimize })?;
    let found = meter.time(|| find(&bipartite, &costs)).map_err(|cause| match cause {
        NoAssignment::Crowded(crowd) => explain(&reading, &bipartite, &crowd),
        NoAssignment::Refused(cause) => cause.into(),
        other => Error::Infeasible(other.to_string()),
    })?;
    meter.operations = found.operations;
    let cost =
        check::assignment(&reading.graph, bipartite.smaller_side(), maximize, &found.edges, &found.prices)?;
    let answer =
        Answer::verified("a matching of the whole smaller side, and prices under which none is better")
            .field("cost", cost)
            .bounds(bounds::of_assignment(&meter.operations));
    let answer = reading.with_edges(answer, &bipartite, &found.edges);
    Ok(reading.with_field(answer, ["prices", "left_prices", "right_prices"], found.prices, Value::PerVertex))
}

/// Checks a Hall violator, and puts it into words.
fn explain(reading: &Reading<'_>, bipartite: &Bipartite<'_>, crowd: &[VertexId]) -> Error {
    let near = match check::hall_violator(&reading.graph, bipartite.smaller_side(), crowd) {
        Ok(near) => near,
        Err(wrong) => return wrong.into(),
    };
    let ([members, neighbours], size) =
        ([crowd, &near].map(|set| reading.graph.names().list(set, ", ")), crowd.len());
    let lack = match near.len() {
        0 => format!("{members} has no neighbour"),
        1 => format!("the {size} vertices {{{members}}} have only the neighbour {neighbours}"),
        count => {
            format!("the {size} vertices {{{members}}} have only the {count} neighbours {{{neighbours}}}")
        }
    };
    let caveat = reading.caveat(bipartite).map(|caveat| format!(" ({caveat})")).unwrap_or_default();
    Error::Infeasible(format!("the smaller side fails Hall's condition: {lack}{caveat}"))
}
