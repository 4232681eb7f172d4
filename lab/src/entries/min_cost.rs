//! `min-cost-flow`, with refines by blocking flows or by pushes.

use graphwire_graph::{BoundedNetwork, Graph, InputError, VertexId};
use graphwire_protocols::flow::cost::{
    self, ELECTION, Input, LeanMinCostFlow, MinCostFlow, Obstacle, Output, Solution, Work,
};
use graphwire_protocols::layers::termination;
use graphwire_runtime::Run;
use graphwire_solvers::NoFlow;

use super::flow::COUNTS_MOVES;
use super::growth::compared;
use crate::problems::bounded::{cheapest, explain};
use crate::problems::cheapest_maximum::{self, CostOptions};
use crate::{Answer, Bound, Catalog, Entry, Error, Site, Variant, Wiring};

#[inline]
pub(super) fn add(catalog: Catalog) -> Catalog {
    catalog.with::<MinCostEntry>().with::<LeanEntry>()
}

struct MinCostEntry(Vec<Input>);

impl Entry for MinCostEntry {
    type Protocol = MinCostFlow;
    type Options = CostOptions;
    const ABOUT: &'static str = "A minimum-cost flow, by cost scaling with blocking flows";
    const VARIANT: Option<Variant> = Variant::form("atomic", "refines by atomic blocking flows (section 5)");
    const WIRING: Wiring = Wiring::PerPair;

    fn actors_with(
        input: &Graph,
        root: VertexId,
        options: CostOptions,
    ) -> Result<Option<(Graph, VertexId)>, InputError> {
        Ok(options.circulation(input)?.map(|graph| (graph, root)))
    }

    fn prepare(site: &Site, _: CostOptions) -> Result<Self, Error> {
        inputs(site).map(Self)
    }

    fn input(&self, _: &Site, vertex: VertexId) -> Input {
        self.0[vertex.index()].clone()
    }

    fn answer(&self, site: &Site, run: &Run<Output>) -> Result<Answer, Error> {
        let Optimum { answer, work, halvings } = optimum(site, run)?;
        let (n, m, metrics) = (site.n(), site.m(), &run.metrics);
        let (acknowledged, sent) = (metrics.layer(termination::LAYER), metrics.layer(Self::NAME));
        let most_atoms = (m + n) * i128::from(work.blocking_flows);
        let formulas = ["n^2 m log(nC); ours, from section 5", "n^2 log(nC), section 5"];
        Ok(answer
            .field("blocking_flows", work.blocking_flows)
            .field("atoms", work.atoms)
            .bounds([
                Bound::at_most("refines", work.refines, halvings, "log2((n + 1)C), rounded up; ours"),
                Bound::at_most(
                    "longest_refine",
                    work.longest_refine,
                    3 * (n - 1),
                    "3(n - 1) blocking flows; ours",
                ),
                Bound::at_most(
                    "atoms",
                    work.atoms,
                    most_atoms,
                    "m + n a blocking flow; ours, from lemma 3.1",
                ),
                election(site, run),
                Bound::exactly("acknowledgements", acknowledged, sent, "one a message after the election"),
            ])
            .bounds(totals(site, run, halvings, formulas))
            .note(COUNTS_MOVES))
    }
}

struct LeanEntry(Vec<Input>);

impl Entry for LeanEntry {
    type Protocol = LeanMinCostFlow;
    type Options = CostOptions;
    const ABOUT: &'static str = "A minimum-cost flow, by cost scaling with pushes and relabels";
    const VARIANT: Option<Variant> =
        Variant::form("lean", "refines by pushes that carry the prices and are not acknowledged");
    const WIRING: Wiring = Wiring::PerPair;

    fn actors_with(
        input: &Graph,
        root: VertexId,
        options: CostOptions,
    ) -> Result<Option<(Graph, VertexId)>, InputError> {
        Ok(options.circulation(input)?.map(|graph| (graph, root)))
    }

    fn prepare(site: &Site, _: CostOptions) -> Result<Self, Error> {
        inputs(site).map(Self)
    }

    fn input(&self, _: &Site, vertex: VertexId) -> Input {
        self.0[vertex.index()].clone()
    }

    fn answer(&self, site: &Site, run: &Run<Output>) -> Result<Answer, Error> {
        let Optimum { answer, work, halvings } = optimum(site, run)?;
        let sent = |kind| run.metrics.kind(&format!("{}/{kind}", Self::NAME));
        let (answers, asked) = (sent("census") + sent("done") + sent("heard"), sent("order") + sent("offer"));
        let formulas = ["n^2 m log(nC), as for the atomic variant", "n^2 log(nC), as for the atomic variant"];
        Ok(answer
            .bounds([
                Bound::at_most(
                    "refines",
                    work.refines,
                    halvings.div_ceil(2),
                    "log4((n + 1)C), rounded up; ours",
                ),
                election(site, run),
                Bound::exactly("answers", answers, asked, "one for each order and offer"),
            ])
            .bounds(totals(site, run, halvings, formulas)))
    }
}

fn inputs(site: &Site) -> Result<Vec<Input>, Error> {
    Ok(cost::inputs(&BoundedNetwork::with_costs(&site.graph)?, &site.topology)?)
}

/// A checked answer, and what it took.
struct Optimum {
    answer: Answer,
    work: Work,
    /// How many times the first ε can be halved.
    halvings: u32,
}

fn optimum(site: &Site, run: &Run<Output>) -> Result<Optimum, Error> {
    let network = BoundedNetwork::with_costs(&site.graph)?;
    let input = site.is_derived().then(|| site.input_graph());
    let Solution { flow, prices, work, .. } = Solution::collect(&network, &site.topology, &run.outputs)
        .map_err(|obstacle| cheapest_maximum::explain(input, no_optimum(&network, obstacle)))?;
    let answer = cheapest(input, &network, flow, &prices)?.field("refines", work.refines).note(
        "vertices know their neighbours' ids, for the election; learning them would take 2m more messages",
    );
    let largest = network.arcs().map(|arc| arc.cost.abs()).max().unwrap_or(0);
    Ok(Optimum {
        answer,
        work,
        halvings: (largest * (site.n() + 1)).unsigned_abs().next_power_of_two().ilog2(),
    })
}

/// The whole algorithm's messages and rounds, with those of the election and of detecting termination.
fn totals(site: &Site, run: &Run<Output>, halvings: u32, formulas: [&'static str; 2]) -> Vec<Bound> {
    let sent: u64 =
        [MinCostEntry::NAME, ELECTION, termination::LAYER].map(|layer| run.metrics.layer(layer)).iter().sum();
    // The refine that finds a feasible flow counts as one, whatever the costs.
    let time = (site.n() as f64).powi(2) * f64::from(halvings.max(1));
    let rounds = run.metrics.rounds.map(|rounds| compared("rounds", rounds, time, formulas[1]));
    [compared("messages", sent, time * site.m() as f64, formulas[0])].into_iter().chain(rounds).collect()
}

fn election(site: &Site, run: &Run<Output>) -> Bound {
    let merging = (5.0 * site.n() as f64 * (site.n() as f64).log2()) as i128;
    Bound::at_most(
        "election",
        run.metrics.layer(ELECTION),
        merging + 2 * site.m(),
        "5n log2 n + 2m, Gallager et al.",
    )
}

fn no_optimum(network: &BoundedNetwork<'_>, obstacle: Obstacle) -> Error {
    let cause = match obstacle {
        Obstacle::Bounds(arc) => NoFlow::Bounds(arc),
        Obstacle::Imbalance(sum) => NoFlow::Imbalance(sum),
        Obstacle::Overfull(side) => NoFlow::Overfull(side),
        Obstacle::NegativeCycle(cycle) => NoFlow::NegativeCycle(cycle),
    };
    explain(network, cause)
}
