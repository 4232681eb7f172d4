use graphwire_graph::{BoundedNetwork, Decimal, Edge, Graph, Names, Number, Quantity, Rng, VertexId, check};
use graphwire_solvers::min_flow::{self, MinFlow, plain};
use graphwire_solvers::{NoFlow, Operations};

use crate::support::{on_several_pools, scale, seeds};

type Solve = fn(&BoundedNetwork<'_>, [VertexId; 2]) -> Result<MinFlow, NoFlow>;

const GENERAL: [Solve; 5] = [
    min_flow::highest_label,
    min_flow::fifo,
    min_flow::deficit_scaling,
    min_flow::decreasing_path,
    min_flow::reverse_max_flow,
];
const BIPARTITE: [Solve; 2] = [min_flow::bipartite, min_flow::parallel_bipartite];

const PLAIN: [Solve; 7] = [
    plain::highest_label,
    plain::fifo,
    plain::deficit_scaling,
    plain::decreasing_path,
    plain::reverse_max_flow,
    plain::bipartite,
    plain::parallel_bipartite,
];

/// A tail, a head, a lower bound and a capacity, which is infinite if there is none.
type Arc = (usize, usize, i128, Option<i128>);

fn graph_of(n: usize, arcs: &[Arc], directed: bool) -> Graph {
    let number = |units| Number::Finite(Decimal::new(units, 0));
    let build = if directed { Graph::directed } else { Graph::undirected };
    build(Names::numbered(n), arcs.iter().map(|arc| Edge::new(arc.0, arc.1)).collect())
        .with_column(Quantity::Lower, arcs.iter().map(|arc| number(arc.2)).collect())
        .with_column(
            Quantity::Capacity,
            arcs.iter().map(|arc| arc.3.map_or(Number::Infinite, number)).collect(),
        )
}

/// With parallel and opposite arcs, loops, negative bounds, infinities and sums past 64 bits. Every other
/// one is bipartite, with its terminals on any sides.
fn random_problem(seed: u64) -> (Graph, [VertexId; 2]) {
    let mut rng = Rng::new(seed);
    let n = 2 + rng.index(6);
    let (left, largest) = (1 + rng.index(n - 1), [2, 10, 1000, i64::MAX as u64][rng.index(4)]);
    let (directed, infinities) = (rng.below(8) > 0, rng.below(3));
    let arcs: Vec<_> = (0..rng.index(5 * n))
        .map(|_| {
            let mut ends = [[rng.index(left), left + rng.index(n - left)], [rng.index(n), rng.index(n)]];
            let ends = &mut ends[seed as usize % 2];
            rng.shuffle(ends);
            let sign = if directed { [0, 0, 0, 1, 1, -1][rng.index(6)] } else { 0 };
            let lower = sign * i128::from(rng.below(largest / 2 + 1));
            let capacity = lower + i128::from(rng.below(largest));
            (ends[0], ends[1], lower, (rng.below(8) >= infinities).then_some(capacity))
        })
        .collect();
    let source = rng.index(n);
    (graph_of(n, &arcs, directed), [source, (source + 1 + rng.index(n - 1)) % n].map(VertexId::new))
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Verdict {
    Infeasible,
    Unbounded,
    Value(i128),
}

/// By Hoffman's condition and the minimum flow's duality, over every set of vertices.
fn brute_force(network: &BoundedNetwork<'_>, [source, sink]: [VertexId; 2]) -> Verdict {
    let (arcs, mut best) = (network.arcs().collect::<Vec<_>>(), None);
    for set in 0..1_u32 << network.graph().vertex_count() {
        let has = |vertex: VertexId| set >> vertex.index() & 1 == 1;
        let across = arcs.iter().map(|arc| match (has(arc.tail), has(arc.head)) {
            (true, false) => Some(arc.lower),
            (false, true) => (arc.capacity != network.infinite()).then_some(-arc.capacity),
            _ => Some(0),
        });
        let least_outflow: Option<i128> = across.sum();
        if has(source) == has(sink) && least_outflow > Some(0) {
            return Verdict::Infeasible;
        } else if has(source) && !has(sink) {
            best = best.max(least_outflow);
        }
    }
    best.map_or(Verdict::Unbounded, Verdict::Value)
}

/// What an answer says, once its certificate has been checked.
fn proven(
    network: &BoundedNetwork<'_>,
    terminals: [VertexId; 2],
    answer: Result<MinFlow, NoFlow>,
) -> Verdict {
    match answer {
        Ok(MinFlow { flow, cut, operations, .. }) => {
            assert_bounds(network, &operations);
            Verdict::Value(check::min_flow(network, terminals, &flow, &cut).unwrap())
        }
        Err(NoFlow::Overfull(side)) => {
            check::overfull(network, &side).unwrap();
            assert_eq!(side.contains(&terminals[0]), side.contains(&terminals[1]));
            Verdict::Infeasible
        }
        Err(NoFlow::ReturnPath(path)) => {
            let is_infinite = |ends: &[VertexId]| {
                network.arcs().any(|arc| [arc.tail, arc.head] == ends && arc.capacity == network.infinite())
            };
            assert!([path[path.len() - 1], path[0]] == terminals && path.windows(2).all(is_infinite));
            Verdict::Unbounded
        }
        Err(other) => panic!("{other:?}"),
    }
}

fn assert_bounds(network: &BoundedNetwork<'_>, operations: &Operations) {
    let count = |name| operations.get(name);
    let (given, m) = (network.graph().vertex_count() as u64, network.arc_count() as u64);
    let (n, k, phases) = (given + count("added_vertices"), count("small_side"), count("scaling_phases"));
    let is_split = count("degree_limit") > 0;
    let mut holds = vec![
        count("highest_label") < 2 * if is_split { n } else { given },
        count("relabels") < 2 * n * n,
        count("decreasing_paths") <= n * m && count("phases") < n,
        phases <= u64::from(network.volume().ilog2()) + 2,
        count("most_noncanceling") <= 8 * n * n,
    ];
    if phases > 0 {
        holds.extend([
            count("noncanceling") <= count("most_noncanceling") * phases,
            k > 0 || count("pulls") - count("noncanceling") <= 2 * n * m,
        ]);
    }
    if k > 0 {
        holds.extend([
            2 * k <= n && count("highest_label") <= 4 * k,
            count("most_noncanceling") <= 16 * k * k,
            count("bipulls") <= count("noncanceling") + 4 * k * (m + 1),
            count("parallel_bipulls") <= count("noncanceling") + 4 * k * k,
        ]);
    }
    assert!(!holds.contains(&false), "{holds:?} {operations:?}");
}

fn assert_odd_cycle(graph: &Graph, cycle: &[VertexId]) {
    let is_edge = |ends: &[VertexId]| {
        graph.edges().iter().any(|edge| [edge.tail, edge.head] == ends || [edge.head, edge.tail] == ends)
    };
    assert!(cycle.len().is_multiple_of(2) && cycle.first() == cycle.last() && cycle.windows(2).all(is_edge));
    assert!((1..cycle.len()).all(|at| !cycle[1..at].contains(&cycle[at])));
}

#[test]
fn all_agree_with_brute_force_and_keep_their_bounds() {
    let mut seen = [0; 5];
    for seed in seeds(800) {
        let (graph, terminals) = random_problem(seed);
        let network = BoundedNetwork::new(&graph).unwrap();
        let expected = brute_force(&network, terminals);
        for (at, solve) in GENERAL.iter().chain(&BIPARTITE).enumerate() {
            match solve(&network, terminals) {
                Err(NoFlow::OddCycle(cycle)) if at >= GENERAL.len() => {
                    assert_odd_cycle(&graph, &cycle);
                    seen[0] += usize::from(cycle.len() > 2);
                }
                answer => {
                    assert_eq!(proven(&network, terminals, answer), expected, "seed {seed}, algorithm {at}")
                }
            }
        }
        seen[match expected {
            Verdict::Infeasible => 1,
            Verdict::Unbounded => 2,
            Verdict::Value(value) => 3 + usize::from(value > 0),
        }] += 1;
    }
    assert!(seen.iter().all(|&count| count > 10 * scale()), "{seen:?}");
}

/// Feasible, because its bounds lie around walks from vertex 0 to vertex 1, which are among the first `k`.
fn walks(seed: u64, [k, n]: [usize; 2], count: usize) -> Graph {
    let (mut rng, mut arcs) = (Rng::new(seed), Vec::new());
    for _ in 0..count {
        let (amount, mut tail) = (1 + rng.below(20), 0);
        for head in [k + rng.index(n - k), rng.index(k), k + rng.index(n - k), 1] {
            let lower = if rng.below(8) == 0 { rng.below(amount + 1) } else { 0 };
            arcs.push((tail, head, lower.into(), Some((amount + rng.below(5)).into())));
            if rng.below(2) == 0 {
                arcs.push((head, tail, 0, Some(rng.below(20).into())));
            }
            tail = head;
        }
    }
    graph_of(n, &arcs, true)
}

#[test]
fn all_agree_where_vertices_split_and_labels_are_searched_again() {
    let (terminals, mut searches) = ([0, 1].map(VertexId::new), 0);
    for (seed, size) in [[3, 60], [20, 50], [40, 300], [150, 300]].into_iter().cycle().take(12).enumerate() {
        let graph = walks(seed as u64, size, 200);
        let network = BoundedNetwork::new(&graph).unwrap();
        let answers: Vec<_> =
            GENERAL.iter().chain(&BIPARTITE).map(|solve| solve(&network, terminals).unwrap()).collect();
        assert!(answers[6].operations.get("added_vertices") > 1);
        searches += answers[6].operations.get("global_relabels") - 1;
        for answer in &answers {
            assert_eq!(answer.cut, answers[0].cut);
            proven(&network, terminals, Ok(answer.clone()));
        }
    }
    assert!(searches > 0);
}

/// Holds every plain run to the papers' counts, and gives them.
fn plain_runs(graph: &Graph, terminals: [VertexId; 2], expected: Option<Verdict>) -> Vec<Operations> {
    let network = BoundedNetwork::new(graph).unwrap();
    let (n, m) = (graph.vertex_count() as u64, network.arc_count() as u64);
    let expected =
        expected.unwrap_or_else(|| proven(&network, terminals, min_flow::fifo(&network, terminals)));
    let mut runs = Vec::new();
    for (at, solve) in PLAIN.iter().enumerate() {
        let answer = solve(&network, terminals);
        if at >= GENERAL.len() && matches!(answer, Err(NoFlow::OddCycle(_))) {
            continue;
        }
        if let Ok(MinFlow { operations, .. }) = &answer {
            assert!(operations.iter().all(|(name, _)| !["gaps", "global_relabels"].contains(&name)));
            let noncanceling = operations.get("noncanceling");
            let is_within = match at {
                0 => noncanceling.pow(2) <= 64 * n.pow(4) * m,
                1 => noncanceling <= 4 * n.pow(3),
                _ => true,
            };
            assert!(
                is_within && (at > 2 || operations.get("pulls") - noncanceling <= 2 * n * m),
                "{operations:?}"
            );
            runs.push(operations.clone());
        }
        assert_eq!(proven(&network, terminals, answer), expected, "algorithm {at}");
    }
    runs
}

#[test]
fn plain_runs_agree_with_brute_force_and_keep_the_papers_counts() {
    for seed in seeds(400) {
        let (graph, terminals) = random_problem(seed);
        plain_runs(&graph, terminals, Some(brute_force(&BoundedNetwork::new(&graph).unwrap(), terminals)));
    }
    for (seed, size) in [[3, 30], [12, 30], [20, 50]].into_iter().enumerate() {
        assert_eq!(plain_runs(&walks(seed as u64, size, 40), [0, 1].map(VertexId::new), None).len(), 7);
    }
}

/// Half of what the sink pulls cannot reach the source, and only relabels can find that out.
#[test]
fn without_heuristics_a_stranded_deficit_climbs_past_the_sink() {
    for n in [20, 40] {
        let arcs: Vec<_> = (1..n).map(|at| (at, at - 1, 0, Some(if at == 1 { 1 } else { 2 }))).collect();
        let (graph, terminals) = (graph_of(n, &arcs, true), [0, n - 1].map(VertexId::new));
        let runs = plain_runs(&graph, terminals, Some(Verdict::Value(-1)));
        let quick = min_flow::highest_label(&BoundedNetwork::new(&graph).unwrap(), terminals).unwrap();
        assert!(quick.operations.get("relabels") <= 2 && runs[3].get("highest_label") == n as u64);
        for run in &runs[..3] {
            assert!(run.get("relabels") >= n as u64 - 2 && run.get("highest_label") > n as u64, "{run:?}");
        }
    }
}

#[test]
fn parallel_pulls_give_the_same_flow_on_any_number_of_threads() {
    // Three stages of 5000 thin paths back from the sink, which is vertex 3.
    let (mut rng, terminals) = (Rng::new(1), [0, 3].map(VertexId::new));
    let ends = (0..15_000).flat_map(|path| [(path % 3 + 1, 4 + path), (4 + path, path % 3)]);
    let arcs: Vec<_> = ends.map(|(tail, head)| (tail, head, 0, Some(1 + i128::from(rng.below(3))))).collect();
    let graph = graph_of(15_004, &arcs, true);
    let network = BoundedNetwork::new(&graph).unwrap();
    let [one, two, eight] = on_several_pools(|| min_flow::parallel_bipartite(&network, terminals).unwrap());
    assert!(one == two && one == eight && one.operations.get("widest_bipull") > 2048, "{:?}", one.operations);
    proven(&network, terminals, Ok(one));
}

#[test]
fn an_odd_cycle_comes_before_crossed_bounds() {
    let graph = graph_of(3, &[(0, 1, 0, None), (1, 2, 5, Some(4)), (0, 2, 0, None)], true);
    let (network, terminals) = (BoundedNetwork::new(&graph).unwrap(), [0, 2].map(VertexId::new));
    assert!(GENERAL.iter().all(|solve| solve(&network, terminals) == Err(NoFlow::Bounds(1))));
    assert!(BIPARTITE.iter().all(|solve| matches!(solve(&network, terminals), Err(NoFlow::OddCycle(_)))));
}
