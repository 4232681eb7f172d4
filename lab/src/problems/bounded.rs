//! Minimum-cost and minimum flows. Their checked answers serve the protocols too.

use std::collections::HashSet;

use graphwire_graph::{BoundedNetwork, Graph, VertexId, check};
use graphwire_solvers::NoFlow;
use graphwire_solvers::min_cost::{self, MinCostFlow};
use graphwire_solvers::min_flow::MinFlow;

use super::bounds::min_flow::Run;
use super::bounds::{Counted, max_flow, two_stage};
use super::cheapest_maximum::{self, CostOptions};
use super::{Meter, Problem, ProblemOptions, WithOptions, algorithms};
use crate::{Answer, Bound, Error, Value};

pub(crate) const MIN_COST_FLOW: Problem<WithOptions<CostOptions>> = Problem {
    name: "min-cost-flow",
    about: "The cheapest flow that meets the supplies and bounds, with its prices",
    objective: "cost",
    is_unique: true,
    algorithms: algorithms! { economize:
        "auto" = min_cost::auto, "network-simplex, or cost-scaling once that has proved slow";
        "network-simplex" = min_cost::network_simplex, "pivots from one spanning tree to the next";
        "cost-scaling" = min_cost::cost_scaling, "each scale refined by push-relabel";
        "blocking-refine" = min_cost::blocking_refine, "each scale refined by atomic blocking flows";
        "zero-one" = min_cost::zero_one, "by parallel pushes over unit arcs and then paths, for small capacities";
    },
};

macro_rules! min_flow_algorithms {
    ($solve:path) => {{
        use graphwire_solvers::min_flow::{self, plain};
        use $crate::problems::bounds::min_flow as bounds;
        $crate::problems::algorithms! { $solve:
            "highest-label" = min_flow::highest_label => plain::highest_label => bounds::highest_label,
                "pulls at the deficit with the highest label";
            "fifo" = min_flow::fifo => plain::fifo => bounds::fifo,
                "pulls in first-in first-out order";
            "deficit-scaling" = min_flow::deficit_scaling => plain::deficit_scaling => bounds::deficit_scaling,
                "pulls at the large deficits first";
            "bipartite" = min_flow::bipartite => plain::bipartite => bounds::bipartite,
                "deficit scaling by bipulls, for bipartite networks";
            "parallel-bipartite" = min_flow::parallel_bipartite => plain::parallel_bipartite => bounds::parallel_bipartite,
                "the same with parallel pulls";
            "decreasing-path" = min_flow::decreasing_path => plain::decreasing_path => bounds::decreasing_path,
                "shortest paths along which the flow can fall";
            "reverse-max-flow" = min_flow::reverse_max_flow => plain::reverse_max_flow => bounds::reverse_max_flow,
                "a maximum flow from the sink to the source";
        }
    }};
}

pub(super) use min_flow_algorithms;

#[derive(Debug, clap::Args)]
pub(crate) struct MinFlowOptions {
    /// Use no heuristic beyond the paper's: no gap and no global relabeling
    #[arg(long)]
    plain: bool,
}

impl ProblemOptions for MinFlowOptions {
    const TRIMS: bool = true;
}

pub(crate) const MIN_FLOW: Problem<WithOptions<MinFlowOptions>> = Problem {
    name: "min-flow",
    about: "The least flow that meets the lower bounds, and a tight cut",
    objective: "value",
    is_unique: true,
    algorithms: min_flow_algorithms!(minimize),
};

type FindCheapest = fn(&BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow>;
pub(super) type FindLeast = fn(&BoundedNetwork<'_>, [VertexId; 2]) -> Result<MinFlow, NoFlow>;
pub(super) type BoundsOfLeast = fn(&Run<'_>) -> Vec<Bound>;

fn economize(
    given: &WithOptions<CostOptions>,
    meter: &mut Meter,
    find: FindCheapest,
) -> Result<Answer, Error> {
    let circulation = given.options.circulation(&given.graph)?;
    let (graph, input) =
        (circulation.as_ref().unwrap_or(&given.graph), circulation.as_ref().map(|_| &given.graph));
    let network = BoundedNetwork::with_costs(graph)?;
    let found = meter
        .time(|| find(&network))
        .map_err(|cause| cheapest_maximum::explain(input, explain(&network, cause)))?;
    meter.operations = found.operations;
    let bounds = match meter.operations.get("blocking_flows") {
        0 => two_stage::of_min_cost_flow(&meter.operations, graph.vertex_count()),
        _ => max_flow::of_blocking_refine(Counted::new(
            &meter.operations,
            graph.vertex_count(),
            network.arc_count(),
        )),
    };
    let answer = cheapest(input, &network, found.flow, &found.prices)?.bounds(bounds);
    Ok(match meter.operations.iter().find(|&(name, _)| name == "restarts") {
        None => answer,
        Some((_, 0)) => answer.note("auto ran network-simplex"),
        Some(_) => answer.note("auto ran network-simplex, and then cost-scaling"),
    })
}

fn minimize(
    WithOptions { graph, options }: &WithOptions<MinFlowOptions>,
    meter: &mut Meter,
    find: FindLeast,
    plain: FindLeast,
    bounds: BoundsOfLeast,
) -> Result<Answer, Error> {
    let network = BoundedNetwork::new(graph)?;
    let (value, found, bounds) = least(&network, options, meter, [find, plain], bounds)?;
    let lacks = network.arcs().all(|arc| arc.lower == 0).then_some("no arc has a lower bound");
    let answer = Answer::verified("a flow that is as small across the cut as the bounds allow")
        .field("value", network.unscale(value))
        .field("cut", Value::Vertices(found.cut))
        .field("flow", Value::PerEdge(network.by_edge(found.flow)))
        .bounds(bounds);
    Ok(noting(answer, graph, lacks))
}

/// Finds and checks a minimum flow, and gives its scaled value and its bounds too.
pub(super) fn least(
    network: &BoundedNetwork<'_>,
    options: &MinFlowOptions,
    meter: &mut Meter,
    [find, plain]: [FindLeast; 2],
    bounds: BoundsOfLeast,
) -> Result<(i128, MinFlow, Vec<Bound>), Error> {
    let find = if options.plain { plain } else { find };
    let terminals = network.graph().terminals()?;
    let found = meter.time(|| find(network, terminals)).map_err(|cause| explain(network, cause))?;
    meter.operations.clone_from(&found.operations);
    let bounds = bounds(&Run::new(&found.operations, network, terminals[1], options.plain));
    Ok((check::min_flow(network, terminals, &found.flow, &found.cut)?, found, bounds))
}

/// Checks a scaled flow on each arc against a scaled price at each vertex. With `--max-flow`, `input` is the
/// graph that the network was made of.
pub(crate) fn cheapest(
    input: Option<&Graph>,
    network: &BoundedNetwork<'_>,
    flow: Vec<i128>,
    prices: &[i128],
) -> Result<Answer, Error> {
    check::min_cost_flow(network, &flow, prices)?;
    if let Some(input) = input {
        return cheapest_maximum::answer(input, network, flow, prices);
    }
    let prices = network.graph().vertices().zip(prices.iter().map(|&price| network.unscale_price(price)));
    let lacks =
        "no vertex has a supply, so this is the cheapest circulation; a source and a sink need --max-flow";
    let answer =
        Answer::verified("a flow that meets the supplies, and prices under which no change is cheaper")
            .field("cost", network.cost_of(&flow)?)
            .field("flow", Value::PerEdge(network.by_edge(flow)))
            .field("prices", Value::PerVertex(prices.collect()));
    Ok(noting(answer, network.graph(), network.supplies().is_empty().then_some(lacks)))
}

/// Says what the input `lacks`, if anything, beside the columns in which it may hide.
fn noting(answer: Answer, graph: &Graph, lacks: Option<&str>) -> Answer {
    match (lacks, graph.unused_attributes()) {
        (None, _) => answer,
        (Some(lacks), []) => answer.note(lacks),
        (Some(lacks), unused) => answer.note(format!("{lacks}; not read: {}", unused.join(", "))),
    }
}

/// Puts into words why there is no optimum. A cut, a negative cycle or a path is checked first.
pub(crate) fn explain(network: &BoundedNetwork<'_>, cause: NoFlow) -> Error {
    let (names, amount) = (network.graph().names(), |amount| network.unscale(amount));
    let path = |path: &[VertexId]| names.list(path, " -> ");
    match cause {
        NoFlow::Bounds(at) => {
            let arc = network.arc(at);
            let (ends, lower, capacity) =
                (path(&[arc.tail, arc.head]), amount(arc.lower), amount(arc.capacity));
            Error::Infeasible(format!(
                "the arc {ends} has the lower bound {lower}, above its capacity {capacity}"
            ))
        }
        NoFlow::Imbalance(sum) => {
            let (more, less) = if sum > 0 { ("supplies", "demands") } else { ("demands", "supplies") };
            Error::Infeasible(format!("an imbalance: the {more} exceed the {less} by {}", amount(sum.abs())))
        }
        NoFlow::Overfull(side) => match check::overfull(network, &side) {
            Ok(amounts) => {
                let ([enters, leaves], side) = (amounts.map(amount), names.list(&side, ", "));
                Error::Infeasible(format!(
                    "the cut around {{{side}}} must take in {enters}, and can let out only {leaves}"
                ))
            }
            Err(wrong) => wrong.into(),
        },
        NoFlow::NegativeCycle(cycle) => match check::negative_cycle(network, &cycle) {
            Ok(()) => Error::Unbounded(format!(
                "the cycle {} has a negative cost and an infinite capacity",
                path(&cycle)
            )),
            Err(wrong) => wrong.into(),
        },
        NoFlow::ReturnPath(back) => match check_return_path(network, &back) {
            Ok(()) => Error::Unbounded(format!(
                "every capacity on the path {} back to the source is infinite",
                path(&back)
            )),
            Err(wrong) => wrong.into(),
        },
        NoFlow::OddCycle(cycle) => Error::refused(format!(
            "this algorithm needs a bipartite network, and this has the odd cycle {}; deficit-scaling takes any network",
            names.list(&cycle, " - ")
        )),
        NoFlow::Refused(cause) => cause.into(),
        other => Error::Infeasible(other.to_string()),
    }
}

/// Checks that arcs of infinite capacity lead along `path` from the sink to the source.
fn check_return_path(network: &BoundedNetwork<'_>, path: &[VertexId]) -> Result<(), check::Wrong> {
    let (graph, mut missing) = (network.graph(), HashSet::new());
    for ends in path.windows(2) {
        missing.insert([ends[0], ends[1]]);
    }
    for arc in network.arcs().filter(|arc| arc.capacity == network.infinite()) {
        missing.remove(&[arc.tail, arc.head]);
    }
    let ends = [path.first().copied(), path.last().copied()];
    check::require(missing.is_empty() && ends == [graph.sink(), graph.source()], || {
        "the path does not show that the flow is unbounded".into()
    })
}
