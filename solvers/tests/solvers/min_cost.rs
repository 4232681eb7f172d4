use std::collections::BTreeMap;

use graphwire_graph::{
    BoundedArc, BoundedNetwork, Decimal, Edge, Graph, Names, Number, Quantity, Rng, VertexId, check, generate,
};
use graphwire_solvers::min_cost::{self, MinCostFlow};
use graphwire_solvers::{NoFlow, Operations};

use crate::support::{scale, seeds};

type Solve = fn(&BoundedNetwork<'_>) -> Result<MinCostFlow, NoFlow>;

const ALGORITHMS: [Solve; 4] =
    [min_cost::cost_scaling, min_cost::blocking_refine, min_cost::network_simplex, min_cost::auto];

const DEAREST: i128 = (1 << 90) - 1;

fn number(value: i128) -> Number {
    Number::Finite(value.into())
}

/// From each edge with its lower bound, capacity and cost.
fn graph_of(supplies: &[i128], edges: &[(Edge, [Number; 3])], directed: bool) -> Graph {
    let build = if directed { Graph::directed } else { Graph::undirected };
    let column = |at: usize| edges.iter().map(|(_, numbers)| numbers[at]).collect();
    let supplies =
        supplies.iter().enumerate().map(|(at, &supply)| (VertexId::new(at), Decimal::from(supply)));
    build(Names::numbered(supplies.len()), edges.iter().map(|&(edge, _)| edge).collect())
        .with_column(Quantity::Lower, column(0))
        .with_column(Quantity::Capacity, column(1))
        .with_column(Quantity::Cost, column(2))
        .with_supplies(supplies.collect())
}

/// With parallel arcs, loops, negative and infinite numbers, and amounts and costs on both sides of 64 bits.
/// The supplies are those of a hidden flow, and now and then spoilt.
fn random_problem(seed: u64) -> Graph {
    let mut rng = Rng::new(seed);
    let (n, directed, infinite_in_8) = (1 + rng.index(10), rng.below(6) > 0, [0, 1, 4][rng.index(3)]);
    let unit = [1, 1, 1 << 53, 1 << 70][rng.index(4)];
    let dearest = [1, 5, 1000, 1 << 46, 1 << 62, DEAREST][rng.index(6)];
    let mut supplies = vec![0; n];
    let mut edges = Vec::new();
    for _ in 0..rng.index(5 * n) {
        let (tail, head) = (rng.index(n), rng.index(n));
        let lower = if directed && rng.below(3) == 0 { rng.below(7) as i128 - 3 } else { 0 };
        let width = rng.below(9);
        let hidden = (lower + rng.below(width + 1) as i128) * unit;
        supplies[tail] += hidden;
        supplies[head] -= hidden;
        let most = if directed && rng.below(500) == 0 { lower - 1 } else { lower + width as i128 };
        let capacity = if rng.below(8) < infinite_in_8 { Number::Infinite } else { number(most * unit) };
        let size = (dearest * rng.below(1001) as i128 / 999 - rng.below(3) as i128 / 2).clamp(0, dearest);
        let cost = if directed && rng.below(3) == 0 { -size } else { size };
        edges.push((Edge::new(tail, head), [number(lower * unit), capacity, number(cost)]));
    }
    if rng.below(4) == 0 {
        let moved = rng.below(12) as i128 * unit;
        supplies[rng.index(n)] += moved;
        supplies[rng.index(n)] -= moved + i128::from(rng.below(8) == 0);
    }
    graph_of(&supplies, &edges, directed)
}

/// The positions of a negative cycle among (tail, head, cost), by Bellman and Ford.
fn negative_cycle(n: usize, arcs: &[(usize, usize, i128)]) -> Option<Vec<usize>> {
    let (mut distances, mut parents, mut last) = (vec![0; n], vec![0; n], None);
    for _ in 0..n {
        last = None;
        for (at, &(tail, head, cost)) in arcs.iter().enumerate() {
            if distances[tail] + cost < distances[head] {
                (distances[head], parents[head], last) = (distances[tail] + cost, at, Some(head));
            }
        }
        last?;
    }
    let start = (0..n).fold(last?, |vertex, _| arcs[parents[vertex]].0);
    let before = |&at: &usize| (arcs[at].0 != start).then(|| parents[arcs[at].0]);
    Some(std::iter::successors(Some(parents[start]), before).collect())
}

/// Cancels negative cycles, from a flow that sends every excess over very dear arcs to one more vertex.
/// Gives an optimal flow, or the kind of failure.
fn oracle(network: &BoundedNetwork<'_>) -> Result<Vec<i128>, &'static str> {
    let (n, mut arcs) = (network.graph().vertex_count(), network.arcs().collect::<Vec<_>>());
    if arcs.iter().any(|arc| arc.lower > arc.capacity) {
        return Err("bounds");
    }
    let (mut excess, mut flow) = (vec![0; n], arcs.iter().map(|arc| arc.lower).collect::<Vec<_>>());
    network.supplies().iter().for_each(|&(vertex, supply)| excess[vertex.index()] = supply);
    if excess.iter().sum::<i128>() != 0 {
        return Err("imbalance");
    }
    for arc in &arcs {
        excess[arc.tail.index()] -= arc.lower;
        excess[arc.head.index()] += arc.lower;
    }
    let ends = |arc: &BoundedArc| (arc.tail.index(), arc.head.index(), arc.cost);
    let infinite: Vec<_> = arcs.iter().filter(|arc| arc.capacity == network.infinite()).map(ends).collect();
    for (vertex, &left) in excess.iter().enumerate() {
        let [tail, head] = if left > 0 { [vertex, n] } else { [n, vertex] }.map(VertexId::new);
        arcs.push(BoundedArc { tail, head, lower: 0, capacity: left.abs(), cost: 1 << 100 });
        flow.push(left.abs());
    }
    loop {
        let (mut open, mut moves) = (Vec::new(), Vec::new());
        for (at, arc) in arcs.iter().enumerate() {
            let (tail, head, cost) = ends(arc);
            let ways = [(tail, head, 1, arc.capacity - flow[at]), (head, tail, -1, flow[at] - arc.lower)];
            for (from, to, sign, room) in ways.into_iter().filter(|way| way.3 > 0) {
                open.push((from, to, sign * cost));
                moves.push((at, sign, room));
            }
        }
        let Some(cycle) = negative_cycle(n + 1, &open) else { break };
        let amount = cycle.iter().map(|&step| moves[step].2).min().unwrap();
        cycle.iter().for_each(|&step| flow[moves[step].0] += moves[step].1 * amount);
    }
    if flow.split_off(network.arc_count()).iter().any(|&stranded| stranded > 0) {
        return Err("overfull");
    }
    negative_cycle(n, &infinite).map_or(Ok(flow), |_| Err("cycle"))
}

/// Verifies the reason, and gives its kind.
fn verified(network: &BoundedNetwork<'_>, reason: &NoFlow) -> &'static str {
    let (kind, holds) = match reason {
        NoFlow::Bounds(at) => ("bounds", network.arc(*at).lower > network.arc(*at).capacity),
        NoFlow::Imbalance(sum) => ("imbalance", *sum == network.supplies().iter().map(|pair| pair.1).sum()),
        NoFlow::Overfull(side) => ("overfull", check::overfull(network, side).is_ok()),
        NoFlow::NegativeCycle(cycle) => {
            let cheapest = |pair: &[VertexId]| {
                let infinite = network.arcs().filter(|arc| arc.capacity == network.infinite());
                infinite.filter(|arc| [arc.tail, arc.head] == pair).map(|arc| arc.cost).min().unwrap()
            };
            ("cycle", cycle.first() == cycle.last() && cycle.windows(2).map(cheapest).sum::<i128>() < 0)
        }
        _ => ("other", false),
    };
    assert!(holds, "{reason:?}");
    kind
}

fn keeps_its_bounds(network: &BoundedNetwork<'_>, operations: &Operations) -> bool {
    let (n, m) = (network.graph().vertex_count() as u64, network.arc_count() as u64);
    let dearest = network.arcs().map(|arc| arc.cost.unsigned_abs()).max().unwrap_or(0);
    let phases = operations.get("phases");
    phases <= u64::from(dearest.max(1).ilog(16) + (n + 1).ilog(16) + 2)
        && operations.get("relabels") <= (phases + operations.get("discarded_phases")) * 17 * n * n
        && operations.get("blocking_flows") <= phases * 17 * n
        && operations.get("atoms") <= operations.get("blocking_flows") * (n + m)
        && operations.get("longest_trace") <= 2 * (n - 1)
}

#[test]
fn all_agree_with_the_oracle_and_keep_their_bounds() {
    let mut kinds = BTreeMap::new();
    for seed in seeds(600) {
        let graph = random_problem(seed);
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        let expected = oracle(&network);
        *kinds.entry(expected.as_ref().err().copied()).or_insert(0) += 1;
        for solve in ALGORITHMS {
            match (solve(&network), &expected) {
                (Ok(MinCostFlow { flow, prices, operations, .. }), Ok(other)) => {
                    // Prices that fit both flows show that they cost the same, even past 128 bits.
                    for flow in [&flow, other] {
                        assert_eq!(check::min_cost_flow(&network, flow, &prices), Ok(()), "seed {seed}");
                    }
                    if let (Ok(cost), Ok(least)) = (network.cost_of(&flow), network.cost_of(other)) {
                        assert_eq!(cost, least, "seed {seed}");
                    }
                    assert!(keeps_its_bounds(&network, &operations), "seed {seed}: {operations:?}");
                }
                (Err(reason), Err(kind)) => assert_eq!(verified(&network, &reason), *kind, "seed {seed}"),
                (found, _) => panic!("seed {seed}: {found:?}, and the oracle has {expected:?}"),
            }
        }
    }
    assert!(
        kinds.len() == 5 && kinds.values().all(|&count| count > 4 * scale()) && kinds[&None] > 300 * scale(),
        "{kinds:?}"
    );
}

#[test]
fn all_are_right_where_price_updates_happen() {
    for spec in ["netgen:n=500,m=4000,weights=10000", "netgen:n=400,m=500", "netgen:n=300,m=3000,weights=2"] {
        let graph = generate::from_spec(spec).unwrap();
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        let [pushed, blocked, pivoted, chosen] = ALGORITHMS.map(|solve| solve(&network).unwrap());
        for found in [&pushed, &blocked, &pivoted] {
            check::min_cost_flow(&network, &found.flow, &found.prices).unwrap();
            assert!(keeps_its_bounds(&network, &found.operations), "{spec}");
        }
        assert!(pushed.operations.get("price_updates") > 0 && pushed.operations.get("atoms") == 0, "{spec}");
        assert!(blocked.operations.get("atoms") > 0 && blocked.operations.get("relabels") == 0, "{spec}");
        assert!(pivoted.operations.get("pivots") > 0 && pivoted.operations.get("phases") == 0, "{spec}");
        assert_eq!(
            (blocked.operations.get("fixed_arcs"), chosen.operations.get("restarts")),
            (0, 0),
            "{spec}"
        );
        assert_eq!(chosen.flow, pivoted.flow, "{spec}");
    }
}

/// Large enough for several blocks, renumbering and fixed arcs, with many ties and many pivots that move nothing.
#[test]
fn pivots_and_fixed_arcs_reach_the_same_optimum() {
    let (mut fixed, mut infeasible) = (0, 0);
    for seed in 0..80 {
        let mut rng = Rng::new(seed);
        let (n, dearest) = (20 + rng.index(60), [1, 100, 1 << 20, 1 << 60][rng.index(4)]);
        let (span, widest, rebate) =
            ([3, n][rng.index(2)], [2, 50][rng.index(2)], [0, dearest / 2 + 1][rng.index(2)]);
        let arc = |_| {
            let tail = rng.index(n);
            let cost = i128::from(rng.below(dearest + 1)) - i128::from(rebate);
            (
                Edge::new(tail, (tail + rng.index(span)) % n),
                [0, rng.below(widest + 1).into(), cost].map(number),
            )
        };
        let edges: Vec<_> = (0..6 * n).map(arc).collect();
        let mut supplies = vec![0; n];
        for _ in 0..rng.index(n / 4) {
            supplies[rng.index(n)] += 1;
            supplies[rng.index(n)] -= 1;
        }
        let graph = graph_of(&supplies, &edges, true);
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        match (min_cost::network_simplex(&network), min_cost::cost_scaling(&network)) {
            (Ok(pivoted), Ok(scaled)) => {
                assert_eq!(
                    check::min_cost_flow(&network, &pivoted.flow, &scaled.prices),
                    Ok(()),
                    "seed {seed}"
                );
                assert_eq!(
                    check::min_cost_flow(&network, &scaled.flow, &pivoted.prices),
                    Ok(()),
                    "seed {seed}"
                );
                assert!(keeps_its_bounds(&network, &scaled.operations), "seed {seed}");
                fixed += scaled.operations.get("fixed_arcs");
            }
            (Err(one), Err(other)) => {
                assert_eq!([one, other].map(|reason| verified(&network, &reason)), ["overfull"; 2]);
                infeasible += 1;
            }
            differing => panic!("seed {seed}: {differing:?}"),
        }
    }
    assert!(fixed > 0 && (5..40).contains(&infeasible), "{fixed} {infeasible}");
}

/// A path takes prices furthest, and these costs lie on both sides of the choice of 64 bits.
#[test]
fn prices_along_a_path_of_dear_arcs_do_not_overflow() {
    let mut supplies = [0; 60];
    (supplies[0], supplies[59]) = (1, -1);
    for cost in (50..64).map(|bits| 1 << bits).chain([DEAREST]) {
        let numbers = [number(0), Number::Infinite, number(cost)];
        let edges: Vec<_> = (1..60).map(|head| (Edge::new(head - 1, head), numbers)).collect();
        let graph = graph_of(&supplies, &edges, true);
        let network = BoundedNetwork::with_costs(&graph).unwrap();
        // Blocking flows are slow here, so they take only the dearest of these costs that 64 bits hold.
        let solvers = ALGORITHMS.iter().enumerate().filter(|&(at, _)| at != 1 || cost == 1 << 52);
        for found in solvers.map(|(_, solve)| solve(&network).unwrap()) {
            assert_eq!(found.prices, (0..60).map(|steps| steps * cost).collect::<Vec<_>>());
        }
    }
}
