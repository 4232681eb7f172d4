use graphwire_graph::{Edge, Port, Rng, VertexId, check};
use graphwire_protocols::symmetry::{
    DegreeColoring, MaximalMatching, Mis, PlanarColoring, PlanarMatching, PlanarMis,
};

use super::color::figure_1_3;
use super::{Case, assert_rounds};
use crate::support::{every_engine, every_schedule, random, seeds, sync};

#[track_caller]
pub fn assert_matching(case: &Case, mates: &[Option<Port>]) {
    let mut pairs = Vec::new();
    for tail in case.graph.vertices() {
        let Some(link) = mates[tail.index()].map(|port| case.topology.link(tail, port)) else { continue };
        assert_eq!(mates[link.neighbour.index()], Some(link.back));
        pairs.extend((tail < link.neighbour).then_some(Edge { tail, head: link.neighbour }));
    }
    check::maximal_matching(case.graph.names(), &case.topology, &pairs).unwrap();
}

#[test]
fn theorem_1_4_2_the_set_is_the_greedy_one_in_order_of_color() {
    for seed in seeds(20) {
        let case = Case::any(&mut Rng::new(seed));
        let coloring = sync().run::<DegreeColoring>(&case.topology, |at| case.identity(at)).unwrap();
        let (mut order, mut expected) = (Vec::from_iter(0..case.ids.len()), vec![false; case.ids.len()]);
        order.sort_by_key(|&vertex| coloring.outputs[vertex]);
        for vertex in order {
            expected[vertex] = case.neighbours(vertex).all(|other| !expected[other]);
        }
        let members: Vec<VertexId> = case.graph.vertices().filter(|at| expected[at.index()]).collect();
        check::maximal_independent_set(case.graph.names(), &case.topology, &members).unwrap();
        for runner in every_engine(seed) {
            let run = runner.run::<Mis>(&case.topology, |at| case.identity(at)).unwrap();
            assert_eq!(run.outputs, expected, "seed {seed}");
            assert_eq!(run.metrics.layer("mis"), coloring.metrics.messages + case.m());
            case.assert_coloring_cost(&run.metrics, case.m(), case.max_degree());
        }
    }
}

#[test]
fn theorem_1_5_4_the_matching_is_maximal_under_any_schedule() {
    for seed in seeds(20) {
        let case = Case::any(&mut Rng::new(seed));
        for runner in every_engine(seed).into_iter().chain((1..5).map(|more| random(seed + 100 * more))) {
            let run = runner.run::<MaximalMatching>(&case.topology, |at| case.identity(at)).unwrap();
            assert_matching(&case, &run.outputs);
            let sent = |kind| run.metrics.kind(&format!("maximal-matching/{kind}"));
            assert!(sent("propose") <= case.m() && sent("accept") + sent("matched") <= 2 * case.m());
            case.assert_coloring_cost(
                &run.metrics,
                3 * case.m(),
                case.max_degree() * (2 * case.max_degree() + 1),
            );
        }
    }
}

#[test]
fn a_long_path_with_ids_in_order_takes_few_rounds() {
    let n = 10_000;
    let case = Case::new(&mut Rng::new(0), n, (1..n).map(|at| Edge::new(at, at - 1)).collect());
    let case = Case { ids: (0..n as u64).collect(), ..case };
    assert_rounds(&sync().run::<Mis>(&case.topology, |at| case.identity(at)).unwrap().metrics, 25);
    assert_rounds(
        &sync().run::<MaximalMatching>(&case.topology, |at| case.identity(at)).unwrap().metrics,
        33,
    );
}

/// Mostly planar graphs, one with a hub, and some with a core that is never peeled.
fn planar_or_not(seed: u64) -> Case {
    let rng = &mut Rng::new(seed);
    match seed % 3 {
        _ if seed == 0 => Case::wheel(rng, 200, 1),
        0 => Case::any(rng),
        _ => Case::planar(rng),
    }
}

#[test]
fn the_planar_set_is_the_greedy_one_in_order_of_the_seven_colors() {
    let mut refused = 0;
    for seed in seeds(15) {
        let case = planar_or_not(seed);
        let (colors, levels) = (figure_1_3(&case), u64::from(PlanarColoring::levels(case.n())));
        let mut order = Vec::from_iter((0..colors.len()).filter(|&vertex| colors[vertex].is_some()));
        order.sort_by_key(|&vertex| colors[vertex]);
        let mut expected = vec![None; colors.len()];
        for vertex in order {
            expected[vertex] = Some(case.neighbours(vertex).all(|other| expected[other] != Some(true)));
        }
        refused += u32::from(expected.contains(&None));
        for runner in [sync(), random(seed), every_schedule(seed)[4].clone()] {
            let run = runner.run::<PlanarMis>(&case.topology, |at| (case.identity(at), case.n())).unwrap();
            assert_eq!(run.outputs, expected, "seed {seed}");
            assert!(run.metrics.messages <= case.m() * (2 * levels + case.steps() + 18));
            assert_rounds(&run.metrics, 8 * levels + case.steps() + 92);
        }
    }
    assert!(refused > 0);
}

#[test]
fn theorem_1_5_4_a_planar_matching_is_maximal_in_logarithmic_rounds() {
    for seed in seeds(15) {
        let case = planar_or_not(seed);
        let (colors, levels) = (figure_1_3(&case), u64::from(PlanarColoring::levels(case.n())));
        for runner in [sync(), random(seed), every_schedule(seed)[4].clone()] {
            let run =
                runner.run::<PlanarMatching>(&case.topology, |at| (case.identity(at), case.n())).unwrap();
            assert!(run.outputs.iter().map(Option::is_some).eq(colors.iter().map(Option::is_some)));
            if let Some(mates) = run.outputs.into_iter().collect::<Option<Vec<_>>>() {
                assert_matching(&case, &mates);
            }
            assert!(run.metrics.messages <= case.m() * (2 * levels + case.steps() + 18));
            assert_rounds(&run.metrics, 92 * levels + case.steps() + 85);
        }
    }
}
