use graphwire_graph::{Edge, Graph, Names, Network, Rng, Topology, VertexId, check, generate};
use graphwire_protocols::control::Budget;
use graphwire_protocols::echo::Echo;
use graphwire_protocols::flow::{self, MaxFlow, Merged, Solution};
use graphwire_protocols::gossip::Gossip;
use graphwire_protocols::layers::{Allowance, Budgeted};
use graphwire_protocols::token::Token;
use graphwire_runtime::{Cause, Failure, Protocol, Run};

use super::{network, runners};
use crate::support::{first_is_root, scale, seeds, sync, topology};

fn allowance(vertex: VertexId, budget: Budget) -> Allowance {
    Allowance::new((vertex.index() == 0).then_some(budget), 0)
}

fn some_budget(rng: &mut Rng, needed: u64) -> Budget {
    let permits = [0, needed, 2 * needed, rng.below(3 * needed + 1)][rng.index(4)];
    Budget { permits, waste: [0, permits / 2, rng.below(permits + 1)][rng.index(3)] }
}

/// The run, if it ended well, after checking what the budget promises either way.
#[track_caller]
fn within<P: Protocol>(budget: Budget, ended: Result<Run<P::Output>, Failure>) -> Option<Run<P::Output>> {
    match ended {
        Ok(run) => Some(run).inspect(|run| assert!(run.metrics.layer(P::NAME) <= budget.permits)),
        Err(failure) => {
            assert_eq!(failure.cause, Cause::BudgetExhausted);
            let spent = failure.metrics.unwrap().layer(P::NAME);
            assert!(
                (budget.permits - budget.waste..=budget.permits).contains(&spent),
                "{spent} of {budget:?}"
            );
            None
        }
    }
}

#[test]
fn a_protocol_is_untouched_below_m_minus_w_and_stopped_by_m() {
    for seed in seeds(100) {
        let mut rng = Rng::new(seed);
        let graph = network(&mut rng);
        let bare = sync().run::<Gossip>(&graph, |_| 2).unwrap();
        let (needed, budget) = (bare.metrics.messages, some_budget(&mut rng, bare.metrics.messages));
        for runner in runners(seed) {
            match within::<Gossip>(
                budget,
                runner.run::<Budgeted<Gossip>>(&graph, |vertex| (allowance(vertex, budget), 2)),
            ) {
                Some(run) => assert_eq!((&run.outputs, run.metrics.layer("gossip")), (&bare.outputs, needed)),
                None => assert!(needed > budget.permits - budget.waste, "seed {seed}"),
            }
            let echo = runner
                .run::<Budgeted<Echo>>(&graph, |vertex| (allowance(vertex, budget), first_is_root(vertex)));
            assert!(
                within::<Echo>(budget, echo).is_some() || needed / 2 > budget.permits - budget.waste,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn it_composes_with_termination_detection() {
    let (mut finished, mut stopped) = (0, 0);
    for seed in seeds(100) {
        let graph = generate::from_spec(&format!("layered:layers=3,width=3,seed={seed}")).unwrap();
        let (topology, network) = (Topology::per_edge(&graph), Network::new(&graph).unwrap());
        let budget = some_budget(&mut Rng::new(seed), 200);
        for runner in runners(seed) {
            let input =
                |vertex| (allowance(vertex, budget), flow::input(&graph, &topology, &network, vertex));
            let Some(run) =
                within::<MaxFlow>(budget, runner.run::<Budgeted<MaxFlow<Merged>>>(&topology, input))
            else {
                stopped += 1;
                continue;
            };
            let solution = Solution::collect(&graph, &topology, &network, &run.outputs);
            check::max_flow(&graph, &network, &solution.flow, &solution.cut).unwrap();
            assert_eq!(run.metrics.layer("termination"), run.metrics.layer("max-flow"));
            finished += 1;
        }
    }
    assert!(finished > 20 * scale() && stopped > 20 * scale(), "{finished}, {stopped}");
}

#[test]
fn a_runaway_is_stopped_and_the_premium_does_not_grow_with_the_budget() {
    let premium = |permits| {
        let budget = Budget { permits, waste: permits / 2 };
        let input = |vertex: VertexId| (allowance(vertex, budget), (vertex.index() == 0).then_some(u64::MAX));
        let failure = sync().run::<Budgeted<Token>>(&topology("ring:n=20"), input).unwrap_err();
        assert_eq!(failure.cause, Cause::BudgetExhausted);
        failure.metrics.unwrap().layer("budget")
    };
    assert!(premium(1 << 19) <= 2 * premium(1 << 14));
}

#[test]
fn only_vertices_that_send_join_the_controller() {
    let budget = Budget { permits: 100, waste: 50 };
    let input = |vertex: VertexId| (allowance(vertex, budget), (vertex.index() == 0).then_some(5));
    let metrics = sync().run::<Budgeted<Token>>(&topology("path:n=1000"), input).unwrap().metrics;
    assert_eq!([metrics.kind("budget/welcome"), metrics.kind("budget/seek")], [4, 0]);
}

#[test]
fn extra_links_put_every_component_under_one_budget() {
    let edges = [(1, 2), (3, 4), (4, 5), (7, 8)].map(|(tail, head)| Edge::new(tail, head));
    let islands = Topology::simple(&Graph::undirected(Names::numbered(9), edges.into()));
    let bridged = islands.bridged(VertexId::new(0)).unwrap();
    assert_eq!(bridged.link_count(), 4 + 3);
    let run = |permits| {
        sync().run::<Budgeted<Gossip>>(&bridged, |vertex| {
            let extra_ports = bridged.degree(vertex) - islands.degree(vertex);
            (Allowance::new(allowance(vertex, Budget { permits, waste: 0 }).budget, extra_ports), 3)
        })
    };
    assert_eq!(run(24).unwrap().outputs, sync().run::<Gossip>(&islands, |_| 3).unwrap().outputs);
    assert_eq!(run(23).unwrap_err().cause, Cause::BudgetExhausted);
}
