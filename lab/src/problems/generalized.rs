//! Generalized flows: a circulation, a delivery to a sink, or a profit.

use graphwire_graph::{GainArc, GainNetwork, Goal, Graph, Number, Quantity, Rational, Walk, check};
use graphwire_solvers::Operations;
use graphwire_solvers::generalized::{self, Element, GeneralizedFlow, NoOptimum};

use super::{Algorithm, Meter, Problem, ProblemOptions, WithOptions};
use crate::{Answer, Bound, Error, Value};

#[derive(Debug, clap::Args)]
pub(crate) struct GainOptions {
    /// With --sink: maximize the profit, where each unit that the sink receives is worth R at the source
    #[arg(long, value_name = "R", value_parser = price, allow_hyphen_values = true)]
    price: Option<Rational>,

    /// The most augmentations of --algorithm best-cycle
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    limit: u64,
}

impl ProblemOptions for GainOptions {
    const TRIMS: bool = true;
    const ONLY_FOR: &[(&str, &str)] = &[("limit", "best-cycle")];
}

fn price(text: &str) -> Result<Rational, String> {
    let number = text.parse::<Number>().map_err(|fault| format!("it {fault}"))?;
    number.to_rational().filter(Rational::is_positive).ok_or_else(|| "a price is finite and above 0".into())
}

pub(crate) const GENERALIZED_FLOW: Problem<WithOptions<GainOptions>> = Problem {
    name: "generalized-flow",
    about: "The most that arcs with gains can bring to the source or a sink, and the cycles that earn it",
    objective: "value",
    is_unique: true,
    algorithms: &[
        Algorithm {
            name: "max-flow",
            about: "Truemper's maximum flows on all cycles of the highest gain",
            solve: |input, meter| maximize(input, meter, &generalized::max_flow, |_, _| Vec::new()),
        },
        Algorithm {
            name: "best-cycle",
            about: "Onaga's augmentations, on one cycle of the highest gain at a time",
            solve: |input, meter| {
                maximize(
                    input,
                    meter,
                    &|network| generalized::best_cycle(network, input.options.limit),
                    |_, _| Vec::new(),
                )
            },
        },
        Algorithm {
            name: "mcf",
            about: "minimum-cost flows whose costs are the logarithms of the gains",
            solve: |input, meter| maximize(input, meter, &generalized::mcf, mcf_bounds),
        },
        Algorithm {
            name: "fat-path",
            about: "cycles canceled on dynamic trees, and their excess brought back by fat paths",
            solve: |input, meter| maximize(input, meter, &generalized::fat_path, fat_path_bounds),
        },
    ],
};

fn maximize(
    input: &WithOptions<GainOptions>,
    meter: &mut Meter,
    find: &dyn Fn(&GainNetwork<'_>) -> Result<GeneralizedFlow, NoOptimum>,
    bounds: fn(&GainNetwork<'_>, &Operations) -> Vec<Bound>,
) -> Result<Answer, Error> {
    let network = GainNetwork::new(&input.graph, input.options.price.clone())?;
    let GeneralizedFlow { flow, labels, sink_labels, elements, operations, .. } =
        meter.time(|| find(&network)).map_err(|cause| explain(&network, cause))?;
    meter.operations = operations;
    let excess = check::generalized_flow(&network, &flow, &labels, &sink_labels)?;
    check::decomposition(&network, &flow, elements.iter().flat_map(Element::walks))?;

    let at_source = &excess[network.source().index()];
    let figures = match network.goal() {
        Goal::Delivery(sink) => vec![("value", excess[sink.index()].clone()), ("sent", -at_source)],
        Goal::Profit(sink, price) => {
            let received = &excess[sink.index()];
            vec![
                ("value", received * price + at_source),
                ("sent", -at_source),
                ("received", received.clone()),
            ]
        }
        _ => vec![("value", at_source.clone())],
    };
    let answer = Answer::verified("a flow, and labels under which no arc with room gains")
        .bounds(bounds(&network, &meter.operations));
    let mut answer = figures
        .into_iter()
        .fold(answer, |answer, (name, figure)| answer.field(name, Value::Rational(figure)))
        .field("flow", Value::RationalPerEdge(flow))
        .field("labels", Value::RationalPerVertex(labels));
    if !sink_labels.is_empty() {
        answer = answer.field("sink_labels", Value::RationalPerVertex(sink_labels));
    }
    Ok(left_out(&input.graph)
        .into_iter()
        .fold(answer.field("decomposition", Value::Elements(elements)), Answer::note))
}

/// Says what the input has that plays no part.
fn left_out(graph: &Graph) -> Option<String> {
    let is_given = |quantity| {
        let numbers = graph.numbers().iter().find(|numbers| numbers.quantity == quantity);
        numbers
            .is_some_and(|numbers| numbers.values.iter().all(|column| column.iter().any(|x| x != 0.into())))
    };
    let parts = [
        ("lower bounds", is_given(Quantity::Lower)),
        ("costs", is_given(Quantity::Cost)),
        ("supplies", !graph.supplies().is_empty()),
    ];
    let given: Vec<_> = parts.into_iter().filter_map(|(part, is_given)| is_given.then_some(part)).collect();
    (!given.is_empty()).then(|| format!("the input's {} are no part of this problem", given.join(" and ")))
}

/// The size of the restricted problem, how often it was solved, and the bits of the input's largest integer.
fn sizes(network: &GainNetwork<'_>, counts: &Operations) -> [u64; 4] {
    let bits = |arc: &GainArc| arc.gain.bits().max(arc.capacity.as_ref().map_or(0, Rational::bits));
    let log_b = network.arcs().iter().map(bits).max().unwrap_or(0) as u64;
    [counts.get("restricted_n"), counts.get("restricted_m"), counts.get("restarts") + 1, log_b]
}

fn mcf_bounds(network: &GainNetwork<'_>, counts: &Operations) -> Vec<Bound> {
    let [n, m, starts, log_b] = sizes(network, counts);
    let bound =
        |name, most: u64, formula| Bound::at_most(name, counts.get(name), most, formula).for_comparison();
    vec![
        bound("iterations", starts * n * network.path_bits() as u64, "O(n log T), theorem 6.6.14"),
        bound("longest_bits", m * log_b, "O(m log B), theorem 6.6.15"),
    ]
}

fn fat_path_bounds(network: &GainNetwork<'_>, counts: &Operations) -> Vec<Bound> {
    let [n, m, starts, log_b] = sizes(network, counts);
    let bound = |name, most: u64, formula| Bound::at_most(name, counts.get(name), most, formula);
    vec![
        bound(
            "most_augmentations",
            n + 2 * m,
            "n + 2m in a phase, ours; the proof of theorem 6.7.3 has O(m)",
        ),
        bound("most_cycles", m, "m in a phase of Cancel-Cycles, by section 6.7.3"),
        bound("phases", starts * m * log_b, "O(m log B), the proof of theorem 6.7.3").for_comparison(),
    ]
}

/// Puts into words why there is no optimum. An unbounded flow is checked first.
fn explain(network: &GainNetwork<'_>, cause: NoOptimum) -> Error {
    let names = |walk: &Walk| network.graph().names().list(&walk.vertices, " -> ");
    let unbounded = |cycle, path, reason| {
        check::unbounded_gain(network, cycle, path).map_or_else(Error::from, |()| Error::Unbounded(reason))
    };
    match &cause {
        NoOptimum::UnboundedCycle(walks) => {
            let [cycle, path] = &**walks;
            let onward =
                if path.edges.is_empty() { String::new() } else { format!(" and on {}", names(path)) };
            let reason = format!(
                "the cycle {} has a gain above 1, and every capacity on it{onward} is infinite",
                names(cycle)
            );
            unbounded(Some(cycle), path, reason)
        }
        NoOptimum::UnboundedPath(path) => {
            let pays =
                if matches!(network.goal(), Goal::Profit(..)) { ", which makes a profit," } else { "" };
            unbounded(None, path, format!("every capacity on the path {}{pays} is infinite", names(path)))
        }
        NoOptimum::Limit(limit) => Error::refused(format!(
            "best-cycle has not finished within its limit of {limit} augmentations; raise --limit, or choose another algorithm"
        )),
        other => Error::refused(other.to_string()),
    }
}
