use graphwire_graph::{
    BoundedArc, BoundedNetwork, Decimal, Edge, Graph, Names, Number, Quantity, Rng, Topology, VertexId,
    check, generate,
};
use graphwire_protocols::flow::cost::{
    self, ELECTION, Input, LeanMinCostFlow, MinCostFlow, Obstacle, Output, Solution,
};
use graphwire_runtime::{Metrics, Protocol, Runner};

use crate::support::{every_engine, every_schedule, random, scale, seeds, sync};

/// With parallel and opposite arcs, self-loops, ties, negative bounds, infinities, and often several components.
fn multigraph(seed: u64) -> Graph {
    let mut rng = Rng::new(seed);
    let (n, directed) = (1 + rng.index(8), !seed.is_multiple_of(5));
    let (dearest, infinities) = ([1, 3, 20, 5000][rng.index(4)], [0, 0, 2, 6][rng.index(4)]);
    let edges: Vec<_> = (0..1 + rng.index(4 * n)).map(|_| Edge::new(rng.index(n), rng.index(n))).collect();
    let (mut lower, mut capacity, mut costs, mut supply) = (vec![], vec![], vec![], vec![0; n]);
    for edge in &edges {
        let least = if directed && rng.index(3) == 0 { rng.below(7) as i64 - 3 } else { 0 };
        let width = if directed && rng.index(300) == 0 { -1 } else { rng.below(9) as i64 };
        let carried = least + rng.below(width.max(0) as u64 + 1) as i64;
        supply[edge.tail.index()] += carried;
        supply[edge.head.index()] -= carried;
        lower.push(Number::from(least));
        capacity.push(if rng.index(10) < infinities { Number::Infinite } else { (least + width).into() });
        costs.push(Number::from(rng.below(3 * dearest) as i64 - if directed { dearest as i64 } else { 0 }));
    }
    if rng.index(3) == 0 {
        let amount = rng.below(15) as i64;
        supply[rng.index(n)] += amount;
        supply[rng.index(n)] -= amount + i64::from(rng.index(8) == 0);
    }
    let supplies = supply.iter().enumerate().filter(|(_, amount)| **amount != 0);
    let build = if directed { Graph::directed } else { Graph::undirected };
    build(Names::numbered(n), edges)
        .with_column(Quantity::Lower, lower.into_iter().collect())
        .with_column(Quantity::Capacity, capacity.into_iter().collect())
        .with_column(Quantity::Cost, costs.into_iter().collect())
        .with_supplies(
            supplies.map(|(at, &amount)| (VertexId::new(at), Decimal::new(amount.into(), 0))).collect(),
        )
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Outcome {
    Cost(i128),
    Infeasible,
    Unbounded,
}

/// Successive shortest paths, from the flow that fills every negative arc.
fn least_cost(network: &BoundedNetwork, infinite: i128) -> Option<i128> {
    let mut excess = vec![0; network.graph().vertex_count()];
    network.supplies().iter().for_each(|&(vertex, supply)| excess[vertex.index()] += supply);
    let (mut residual, mut total) = (Vec::new(), 0);
    for BoundedArc { tail, head, lower, capacity, cost } in network.arcs() {
        let capacity = if capacity == network.infinite() { infinite } else { capacity };
        let (tail, head, flow) = (tail.index(), head.index(), if cost < 0 { capacity } else { lower });
        if lower > capacity {
            return None;
        }
        excess[tail] -= flow;
        excess[head] += flow;
        total += flow * cost;
        residual.extend([(tail, head, capacity - flow, cost), (head, tail, flow - lower, -cost)]);
    }
    while let Some(from) = excess.iter().position(|&excess| excess > 0) {
        let mut paths: Vec<Option<(i128, Vec<usize>)>> = vec![None; excess.len()];
        paths[from] = Some((0, Vec::new()));
        for _ in 0..excess.len() {
            for (at, &(tail, head, _, cost)) in residual.iter().enumerate().filter(|(_, arc)| arc.2 > 0) {
                let Some((far, path)) = &paths[tail] else { continue };
                if paths[head].as_ref().is_none_or(|(best, _)| far + cost < *best) {
                    paths[head] = Some((far + cost, [&path[..], &[at]].concat()));
                }
            }
        }
        let to = (0..excess.len()).find(|&to| excess[to] < 0 && paths[to].is_some())?;
        let (cost, path) = paths[to].take()?;
        let amount = path.iter().map(|&at| residual[at].2).chain([excess[from], -excess[to]]).min()?;
        for at in path {
            residual[at].2 -= amount;
            residual[at ^ 1].2 += amount;
        }
        excess[from] -= amount;
        excess[to] += amount;
        total += amount * cost;
    }
    excess.iter().all(|&excess| excess == 0).then_some(total)
}

fn oracle(network: &BoundedNetwork) -> Outcome {
    match [1 << 20, 1 << 21].map(|infinite| least_cost(network, infinite)) {
        [Some(cost), Some(wider)] if cost == wider => Outcome::Cost(cost),
        [None, _] => Outcome::Infeasible,
        _ => Outcome::Unbounded,
    }
}

/// Runs both forms, which must agree.
fn solve(network: &BoundedNetwork, runner: &Runner) -> Outcome {
    let (outcome, _) = solve_by::<MinCostFlow>(network, runner);
    assert_eq!(solve_by::<LeanMinCostFlow>(network, runner).0, outcome, "lean differs");
    outcome
}

/// Runs one form, and checks its certificate and its counts. It returns the messages too.
fn solve_by<P>(network: &BoundedNetwork, runner: &Runner) -> (Outcome, u64)
where
    P: Protocol<Input = Input, Output = Output>,
{
    let topology = Topology::simple(network.graph());
    let inputs = cost::inputs(network, &topology).unwrap();
    let run = runner.run::<P>(&topology, |vertex| inputs[vertex.index()].clone()).unwrap();
    match Solution::collect(network, &topology, &run.outputs) {
        Ok(solution) => {
            check::min_cost_flow(network, &solution.flow, &solution.prices).unwrap();
            keeps_its_bounds(network, &topology, &solution, &run.metrics);
            let cost = network.arcs().zip(solution.flow).map(|(arc, flow)| arc.cost * flow).sum();
            return (Outcome::Cost(cost), run.metrics.messages);
        }
        Err(Obstacle::NegativeCycle(cycle)) => {
            let step = |ends: &[VertexId]| {
                let endless = network.arcs().filter(|arc| arc.capacity == network.infinite());
                endless.filter(|arc| [arc.tail, arc.head] == ends).map(|arc| arc.cost).min().unwrap()
            };
            assert!(cycle.first() == cycle.last() && cycle.windows(2).map(step).sum::<i128>() < 0);
            return (Outcome::Unbounded, run.metrics.messages);
        }
        Err(Obstacle::Bounds(at)) => assert!(network.arc(at).lower > network.arc(at).capacity),
        Err(Obstacle::Imbalance(sum)) => {
            assert!(sum != 0 && sum == network.supplies().iter().map(|(_, supply)| supply).sum());
        }
        Err(Obstacle::Overfull(side)) => _ = check::overfull(network, &side).unwrap(),
    }
    (Outcome::Infeasible, run.metrics.messages)
}

fn keeps_its_bounds(network: &BoundedNetwork, topology: &Topology, solution: &Solution, metrics: &Metrics) {
    let (n, m, work) = (topology.vertex_count() as u64, topology.link_count() as u64, solution.work);
    let largest = network.arcs().map(|arc| arc.cost.unsigned_abs()).max().unwrap();
    let halvings = (largest * u128::from(n + 1)).next_power_of_two().ilog2();
    assert!(u64::from(work.longest_refine) <= 3 * (n - 1));
    assert!(work.atoms <= (m + n) * work.blocking_flows);
    assert!(metrics.layer(ELECTION) as f64 <= 5.0 * n as f64 * (n as f64).log2() + 2.0 * m as f64);
    if let Some(&acknowledgements) = metrics.by_layer.get("termination") {
        assert!(work.refines <= halvings);
        assert_eq!(acknowledgements, metrics.layer("min-cost-flow"));
    } else {
        let sent = |kind| metrics.kind(&format!("min-cost-flow/{kind}"));
        assert!(work.refines <= halvings.div_ceil(2));
        assert_eq!(sent("census") + sent("done"), sent("order"), "one answer for each order");
    }
}

#[test]
fn small_multigraphs_agree_with_the_oracle() {
    let mut seen = [0; 3];
    for seed in seeds(200) {
        let graph = multigraph(seed);
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        let expected = oracle(&network);
        for runner in [sync(), random(seed)] {
            assert_eq!(solve(&network, &runner), expected, "seed {seed}");
        }
        seen[match expected {
            Outcome::Cost(_) => 0,
            Outcome::Infeasible => 1,
            Outcome::Unbounded => 2,
        }] += 1;
    }
    assert!(seen.iter().all(|&count| count >= 10 * scale()), "{seen:?}");
}

#[test]
fn no_schedule_or_engine_changes_the_outcome() {
    for seed in seeds(10).map(|seed| 1000 + seed) {
        let graph = multigraph(seed);
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        let expected = oracle(&network);
        let schedules = every_schedule(seed).into_iter().filter(|_| graph.vertex_count() > 1);
        for runner in schedules.chain(every_engine(seed)) {
            assert_eq!(solve(&network, &runner), expected, "seed {seed}");
        }
    }
}

#[test]
fn lean_holds_on_larger_networks_under_every_schedule() {
    for seed in seeds(1) {
        let graph = generate::from_spec(&format!("netgen:n=24,m=100,seed={seed}")).unwrap();
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        let expected = oracle(&network);
        for runner in every_schedule(seed) {
            assert_eq!(solve_by::<LeanMinCostFlow>(&network, &runner).0, expected, "seed {seed}");
        }
    }
}

#[test]
fn lean_sends_fewer_messages_and_the_other_form_keeps_its_counts() {
    let graph = generate::from_spec("netgen:n=30,m=200").unwrap();
    let network = BoundedNetwork::with_costs(&graph).unwrap();
    let counts = [sync(), random(0)].map(|runner| {
        [solve_by::<MinCostFlow>, solve_by::<LeanMinCostFlow>].map(|solve| solve(&network, &runner).1)
    });
    assert_eq!(counts, [[102_155, 6777], [104_319, 7648]]);
    assert!(counts.iter().all(|&[atomic, lean]| 10 * lean < atomic));
}

/// A ring of infinite arcs, the first of which costs `first` and the others `rest`.
fn ring(n: usize, first: i128, rest: i128) -> Graph {
    let costs = (0..n).map(|at| Number::Finite(Decimal::new(if at == 0 { first } else { rest }, 0)));
    Graph::directed(Names::numbered(n), (0..n).map(|at| Edge::new(at, (at + 1) % n)).collect())
        .with_column(Quantity::Capacity, (0..n).map(|_| Number::Infinite).collect())
        .with_column(Quantity::Cost, costs.collect())
}

#[test]
fn a_cycle_through_every_vertex_is_unbounded_only_if_negative() {
    for n in 2..12 {
        for (spare, expected) in [(0, Outcome::Cost(0)), (-1, Outcome::Unbounded)] {
            let graph = ring(n, n as i128 - 1 + spare, -1);
            assert_eq!(solve(&BoundedNetwork::with_costs(&graph).unwrap(), &sync()), expected, "{n}");
        }
    }
}

#[test]
fn the_largest_costs_work_until_prices_could_overflow() {
    let dearest = (1 << 90) - 1;
    let graph = ring(4, -dearest, dearest);
    assert_eq!(solve(&BoundedNetwork::with_costs(&graph).unwrap(), &sync()), Outcome::Cost(0));
    let graph = ring(100_000, dearest, 1);
    let refusal = cost::inputs(&BoundedNetwork::with_costs(&graph).unwrap(), &Topology::simple(&graph));
    assert!(refusal.unwrap_err().to_string().contains("past 127 bits"));
}
