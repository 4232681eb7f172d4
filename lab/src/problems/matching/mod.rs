//! Maximum matchings and assignments in bipartite graphs.

mod bipartition;

use bipartition::{Bipartition, ByColumn};
use graphwire_graph::{Graph, InputError, VertexId, check};
use graphwire_solvers::matching::assignment::{self, Assignment, Costs, Goal, NoAssignment};
use graphwire_solvers::matching::{self, Bipartite, Matching};

use super::bounds::two_stage as bounds;
use super::{Meter, Problem, ProblemOptions, WithOptions, algorithms};
use crate::input::Sides;
use crate::{Answer, Error, InputOptions, Value};

pub(crate) const MATCHING: Problem<WithOptions<ByColumn>> = Problem {
    name: "matching",
    about: "A maximum matching of a bipartite graph, and a vertex cover of its size",
    objective: "size",
    is_unique: true,
    algorithms: algorithms! { pair:
        "push-relabel" = matching::push_relabel, "double pushes, with global relabeling";
        "match-and-push" = matching::match_and_push, "parallel pushes along maximal matchings, and then paths";
    },
};

pub(crate) const ASSIGNMENT: Problem<WithOptions<AssignmentOptions>> = Problem {
    name: "assignment",
    about: "The cheapest matching of a bipartite graph's smaller side, with its prices",
    objective: "cost",
    is_unique: true,
    algorithms: algorithms! { assign:
        "cost-scaling" = assignment::cost_scaling, "each scale refined by double pushes";
        "match-and-push" = assignment::match_and_push, "by parallel pushes along maximal matchings, and then paths";
    },
};

impl ProblemOptions for ByColumn {
    const SIDES: Option<Sides> = Some(Sides::Pairs);
    const TRIMS: bool = true;

    fn read_input_options(&mut self, input: &InputOptions) -> Result<(), InputError> {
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

impl ProblemOptions for AssignmentOptions {
    const SIDES: Option<Sides> = Some(Sides::Costs);

    fn read_input_options(&mut self, input: &InputOptions) -> Result<(), InputError> {
        self.by_column.read_input_options(input)
    }
}

type FindBest = fn(&Bipartite<'_>, &Costs<'_>) -> Result<Assignment, NoAssignment>;

fn pair(
    input: &WithOptions<ByColumn>,
    meter: &mut Meter,
    find: fn(&Bipartite<'_>) -> Matching,
) -> Result<Answer, Error> {
    let sides = Bipartition::new(&input.graph, &input.options);
    let bipartite = sides.bipartite()?;
    let found = meter.time(|| find(&bipartite));
    meter.operations = found.operations;
    check::maximum_matching(&sides.graph, &found.edges, &found.cover)?;
    let answer = Answer::verified("a matching, and a set of as many vertices that touches every edge");
    let answer =
        sides.with_edges(answer, &bipartite, &found.edges).bounds(bounds::of_matching(&meter.operations));
    let members = found.cover.into_iter().map(|vertex| (vertex, ())).collect();
    Ok(sides.with_field(answer, ["cover", "left_cover", "right_cover"], members, |members| {
        Value::Vertices(members.into_iter().map(|(vertex, ())| vertex).collect())
    }))
}

fn assign(
    input: &WithOptions<AssignmentOptions>,
    meter: &mut Meter,
    find: FindBest,
) -> Result<Answer, Error> {
    let AssignmentOptions { maximize, ref by_column } = input.options;
    let sides = Bipartition::new(&input.graph, by_column).with_costs()?;
    sides.refuse_namesakes()?;
    let whole = sides.bipartite()?;
    let allowed = sides.without_forbidden(&whole)?;
    let narrowed = allowed.as_ref().and_then(|(graph, _)| Bipartite::new(graph).ok());
    let bipartite = narrowed.as_ref().unwrap_or(&whole);
    let costs = Costs::new(bipartite.graph(), if maximize { Goal::Maximize } else { Goal::Minimize })?;
    let found = meter.time(|| find(bipartite, &costs)).map_err(|cause| match cause {
        NoAssignment::Crowded(violator) => explain(&sides, &whole, bipartite.graph(), &violator),
        NoAssignment::Refused(cause) => cause.into(),
        other => Error::Infeasible(other.to_string()),
    })?;
    meter.operations = found.operations;
    let cost = check::assignment(
        bipartite.graph(),
        bipartite.smaller_side(),
        maximize,
        &found.edges,
        &found.prices,
    )?;
    let answer =
        Answer::verified("a matching of the whole smaller side, and prices under which none is better")
            .field("cost", cost)
            .bounds(bounds::of_assignment(&meter.operations));
    let position = |&at: &usize| allowed.as_ref().map_or(at, |(_, positions)| positions[at]);
    let answer = sides.with_edges(answer, &whole, &found.edges.iter().map(position).collect::<Vec<_>>());
    Ok(sides.with_field(answer, ["prices", "left_prices", "right_prices"], found.prices, Value::PerVertex))
}

/// Checks a Hall violator, and puts it into words.
fn explain(
    sides: &Bipartition<'_>,
    bipartite: &Bipartite<'_>,
    allowed: &Graph,
    violator: &[VertexId],
) -> Error {
    let near = match check::hall_violator(allowed, bipartite.smaller_side(), violator) {
        Ok(near) => near,
        Err(wrong) => return wrong.into(),
    };
    let ([members, neighbours], size) =
        ([violator, &near].map(|set| sides.graph.names().list(set, ", ")), violator.len());
    let lack = match near.len() {
        0 => format!("{members} has no neighbour"),
        1 => format!("the {size} vertices {{{members}}} have only the neighbour {neighbours}"),
        count => {
            format!("the {size} vertices {{{members}}} have only the {count} neighbours {{{neighbours}}}")
        }
    };
    let caveat = sides.caveat(bipartite).map(|caveat| format!(" ({caveat})")).unwrap_or_default();
    Error::Infeasible(format!("the smaller side fails Hall's condition: {lack}{caveat}"))
}
