use graphwire_graph::{Decimal, Edge, Graph, Names, Number, Quantity, Rng, VertexId, check, generate};
use graphwire_solvers::Operations;
use graphwire_solvers::matching::assignment::{self, Assignment, Costs, Goal, NoAssignment};
use graphwire_solvers::matching::{self, Bipartite, NotBipartite, Sides};

use crate::support::{on_several_pools, scale, seeds};

type Assign = fn(&Bipartite<'_>, &Costs<'_>) -> Result<Assignment, NoAssignment>;
type Entry = (usize, usize, i128);

const ASSIGNERS: [Assign; 2] = [assignment::cost_scaling, assignment::match_and_push];

/// From each edge's row, column and cost.
fn graph_of(rows: usize, columns: usize, entries: &[Entry]) -> Graph {
    let edges = entries.iter().map(|&(row, column, _)| Edge::new(row, rows + column)).collect();
    Graph::directed(Names::numbered(rows + columns), edges)
        .with_column(Quantity::Cost, entries.iter().map(|entry| Number::Finite(entry.2.into())).collect())
        .with_left_side((0..rows).map(VertexId::new).collect())
}

/// With parallel edges, isolated vertices, ties, and costs of both signs on both sides of 64 bits.
fn random_entries(seed: u64) -> (usize, usize, Vec<Entry>) {
    let mut rng = Rng::new(seed);
    let rows = 1 + rng.index(7);
    let columns = if rng.below(3) == 0 { rows } else { 1 + rng.index(7) };
    let unit = [0, 1, 1, 1, 1 << 49, 1 << 59, 1 << 85][rng.index(7)];
    let spread = [2, 15][rng.index(2)];
    let entries = (0..rng.index(4 * (rows + columns))).map(|_| {
        let cost = (rng.below(spread) as i128 - 5) * unit + rng.below(2) as i128 * unit.min(1);
        (rng.index(rows), rng.index(columns), cost)
    });
    (rows, columns, entries.collect())
}

/// The size of a maximum matching and the least cost of one, from the cheapest way to use each set of columns.
fn brute_force(rows: usize, columns: usize, entries: &[Entry], sign: i128) -> (usize, i128) {
    let mut cheapest = vec![None; 1 << columns];
    cheapest[0] = Some(0);
    for row in 0..rows {
        let before = cheapest.clone();
        for &(_, column, cost) in entries.iter().filter(|entry| entry.0 == row) {
            for used in (0..before.len()).filter(|used| used >> column & 1 == 0) {
                let (offer, known) =
                    (before[used].map(|sum| sum + sign * cost), &mut cheapest[used | 1 << column]);
                *known = offer.into_iter().chain(*known).min();
            }
        }
    }
    let ways =
        cheapest.iter().enumerate().filter_map(|(used, sum)| Some((used.count_ones() as usize, -(*sum)?)));
    ways.max().map(|(size, gain)| (size, -sign * gain)).unwrap()
}

/// Lemmas 5.4.3 and 5.4.5, or with costs 5.5.1, 5.5.4 and 5.5.5, under the balance of theorem 5.4.7.
fn assert_bounds(operations: &Operations) {
    let [n, k, l] = ["nodes", "distance_parameter", "activity_parameter"].map(|name| operations.get(name));
    if n == 0 {
        return;
    }
    assert!(k.pow(3) <= n && n < (k + 1).pow(3) && l.pow(3) <= n * n && n * n < (l + 1).pow(3));
    let (rounds, paths, bound) = match operations.get("phases") {
        0 => ("rounds", "paths", n / k + l),
        _ => ("most_rounds", "most_paths", 6 * n / k + l),
    };
    assert!(
        operations.get(rounds) <= n * (k + 1) / l + 1 && operations.get(paths) <= bound,
        "{operations:?}"
    );
    assert!(operations.get("phases") <= operations.get("cost_bits") + u64::from((n + 1).ilog2()) + 1);
}

fn checked_size(graph: &Graph, solve: fn(&Bipartite<'_>) -> matching::Matching) -> (usize, Operations) {
    let found = solve(&Bipartite::new(graph).unwrap());
    check::maximum_matching(graph, &found.edges, &found.cover).unwrap();
    assert_bounds(&found.operations);
    (found.edges.len(), found.operations)
}

fn checked_cost(graph: &Graph, goal: Goal, solve: Assign) -> Option<(Decimal, Operations)> {
    let bipartite = Bipartite::new(graph).unwrap();
    let side = bipartite.smaller_side();
    match solve(&bipartite, &Costs::new(graph, goal).unwrap()) {
        Ok(Assignment { edges, prices, operations, .. }) => {
            assert_bounds(&operations);
            Some((
                check::assignment(graph, side, goal == Goal::Maximize, &edges, &prices).unwrap(),
                operations,
            ))
        }
        Err(NoAssignment::Crowded(crowd)) => {
            assert_eq!(check::hall_violator(graph, side, &crowd).unwrap().len() + 1, crowd.len());
            None
        }
        Err(other) => panic!("{other:?}"),
    }
}

#[test]
fn all_agree_with_brute_force_and_keep_their_bounds() {
    let mut infeasible = 0;
    for seed in seeds(200) {
        let (rows, columns, entries) = random_entries(seed);
        let (goal, sign) = [(Goal::Minimize, 1), (Goal::Maximize, -1)][seed as usize % 2];
        let (graph, (size, cost)) =
            (graph_of(rows, columns, &entries), brute_force(rows, columns, &entries, sign));
        for solve in [matching::push_relabel, matching::match_and_push] {
            assert_eq!(checked_size(&graph, solve).0, size, "seed {seed}");
        }
        let expected = (size == rows.min(columns)).then(|| Decimal::from(cost));
        infeasible += usize::from(expected.is_none());
        for solve in ASSIGNERS {
            assert_eq!(checked_cost(&graph, goal, solve).map(|found| found.0), expected, "seed {seed}");
        }
    }
    assert!((20 * scale()..100 * scale()).contains(&infeasible), "{infeasible}");
}

#[test]
fn both_stages_work_on_larger_graphs() {
    for spec in ["left=150,right=150,degree=3,weights=40", "left=90,right=60,degree=4,weights=1000"] {
        let graph = generate::from_spec(&format!("bipartite:{spec}")).unwrap();
        let [fast, staged] = ASSIGNERS.map(|solve| checked_cost(&graph, Goal::Minimize, solve).unwrap());
        assert!(fast.0 == staged.0 && staged.1.get("rounds") > 0 && staged.1.get("paths") > 0, "{spec}");
    }
}

/// Row i has the columns i + 1 and i, at these costs.
fn chain(rows: usize, columns: usize, costs: impl Fn(usize) -> [i128; 2]) -> Graph {
    let entries = (0..rows).flat_map(|row| [(row, row + 1, costs(row)[0]), (row, row, costs(row)[1])]);
    graph_of(rows, columns, &entries.filter(|entry| entry.1 < columns).collect::<Vec<_>>())
}

#[test]
fn the_defaults_take_few_pushes_on_chains() {
    let (n, few) = (2000, |operations: &Operations| operations.get("double_pushes") < 150 * 2000);
    let misleading = chain(n, n, |_| [0, 9]);
    let (size, operations) = checked_size(&misleading, matching::push_relabel);
    assert!(size == n && operations.get("double_pushes") < 4 * n as u64, "{operations:?}");
    // Both halves would leave their outer column free, and only one can.
    let contested = chain(n, n + 1, |row| if row < n / 2 { [0, 9] } else { [9, 0] });
    let uneven = chain(n, n + 1, |row| [row * row % 97, row * 31 % 89].map(|cost| cost as i128));
    let found = [misleading, contested, uneven]
        .map(|graph| checked_cost(&graph, Goal::Minimize, ASSIGNERS[0]).unwrap());
    assert_eq!([found[0].0, found[1].0], [9 * n, 9 * n / 2].map(Decimal::from));
    assert!(found.iter().all(|found| few(&found.1)), "{found:?}");
    assert!(found[..2].iter().all(|found| found.1.get("price_updates") > 0), "{found:?}");
}

#[test]
fn rows_that_cannot_be_matched_are_given_up_early() {
    let entries: Vec<_> =
        (0..1000).flat_map(|row| [(row, row / 2, 0), (row, (row / 2 + 1) % 500, 0)]).collect();
    let (size, operations) = checked_size(&graph_of(1000, 1000, &entries), matching::push_relabel);
    assert!(size == 500 && operations.get("double_pushes") < 5000, "{operations:?}");
}

/// A chain takes prices furthest. These costs fit 64 bits, and at some of them the prices do not.
#[test]
fn prices_that_outgrow_64_bits_move_to_128() {
    for cost in (44..52).map(|bits| 1 << bits).chain([(1 << 90) - 1]) {
        let found = checked_cost(&chain(100, 100, |_| [0, cost]), Goal::Minimize, ASSIGNERS[0]);
        assert_eq!(found.unwrap().0, Decimal::from(100 * cost));
    }
    let graph = chain(6000, 6000, |_| [0, (1 << 90) - 1]);
    let costs = Costs::new(&graph, Goal::Minimize).unwrap();
    let found = assignment::match_and_push(&Bipartite::new(&graph).unwrap(), &costs);
    assert!(matches!(found, Err(NoAssignment::Refused(_))));
}

#[test]
fn costs_of_up_to_120_bits_give_the_optimum_or_a_refusal() {
    let solved = (100..120).filter(|bits| {
        let graph = chain(12, 12, |_| [0, 1 << bits]);
        let costs = Costs::new(&graph, Goal::Minimize).unwrap();
        let found = assignment::cost_scaling(&Bipartite::new(&graph).unwrap(), &costs);
        !matches!(found, Err(NoAssignment::Refused(_)))
            && checked_cost(&graph, Goal::Minimize, ASSIGNERS[0]).unwrap().0 == Decimal::from(12_i128 << bits)
    });
    assert!(solved.collect::<Vec<_>>().starts_with(&Vec::from_iter(100..115)));
}

#[test]
fn rounds_give_the_same_matching_on_any_number_of_threads() {
    let graph = generate::from_spec("bipartite:left=2500,right=2500,degree=3").unwrap();
    let [one, two, eight] = on_several_pools(|| matching::match_and_push(&Bipartite::new(&graph).unwrap()));
    assert!(one == two && one == eight && one.edges.len() == 2500 && one.operations.get("rounds") > 2);
    assert_bounds(&one.operations);
}

#[test]
fn sides_are_given_or_else_found() {
    let arcs = |pairs: &[(usize, usize)]| {
        Graph::directed(Names::numbered(7), pairs.iter().map(|&(tail, head)| Edge::new(tail, head)).collect())
    };
    let sides = |graph: &Graph| {
        let indices = |side: &[VertexId]| side.iter().map(|vertex| vertex.index()).collect::<Vec<_>>();
        Bipartite::new(graph).map(|found| (found.sides(), indices(found.smaller_side())))
    };
    let left = |graph: Graph, count| graph.with_left_side((0..count).map(VertexId::new).collect());
    assert_eq!(sides(&left(arcs(&[(4, 0), (1, 1)]), 4)), Ok((Sides::Given, vec![4, 5, 6])));
    assert_eq!(sides(&left(arcs(&[(0, 1)]), 2)), Err(NotBipartite::WithinSide(Edge::new(0, 1))));
    assert_eq!(sides(&arcs(&[(0, 2), (1, 2), (2, 2)])), Ok((Sides::Arcs, vec![2])));
    assert_eq!(sides(&arcs(&[(0, 1), (1, 2), (3, 4), (3, 5), (6, 6)])), Ok((Sides::Coloring, vec![1, 3])));
    let triangle = sides(&arcs(&[(0, 1), (1, 2), (0, 2)]));
    assert!(matches!(triangle, Err(NotBipartite::OddCycle(cycle)) if cycle.len() == 4));
}
