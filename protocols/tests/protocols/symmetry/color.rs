use graphwire_graph::pseudoforest::{TreeColor, orient};
use graphwire_graph::{Edge, Rng, VertexId, check};
use graphwire_protocols::symmetry::{DegreeColoring, PlanarColoring, TreeColoring};
use graphwire_runtime::{Cause, Port};

use super::{Case, assert_rounds};
use crate::support::{every_engine, seeds, sync};

fn three_colors(case: &Case, parents: &[Option<usize>]) -> Vec<u32> {
    let mut colors: Vec<_> = case.ids.iter().map(|&id| TreeColor::new(id, case.bits)).collect();
    for _ in 0..case.steps() {
        let before = colors.clone();
        colors
            .iter_mut()
            .zip(parents)
            .for_each(|(color, parent)| color.step(parent.map(|at| before[at].get())));
    }
    colors.iter().map(|color| color.get() as u32).collect()
}

fn smallest_free(taken: &[u32]) -> u32 {
    (0..).find(|color| !taken.contains(color)).unwrap()
}

/// Figure 1.2 with all its idle steps, on the subgraph in which each vertex has these neighbours.
fn figure_1_2(case: &Case, near: &[Vec<usize>]) -> Vec<u32> {
    let (n, most) = (near.len(), near.iter().map(Vec::len).max().unwrap());
    let mut by_id = Vec::from_iter(0..n);
    by_id.sort_by_key(|&vertex| case.ids[vertex]);
    let (mut forests, mut taken) = (vec![vec![None; n]; most], Vec::new());
    for (forest, parents) in forests.iter_mut().enumerate() {
        for &vertex in &by_id {
            parents[vertex] =
                near[vertex].get(forest).copied().filter(|&other| !taken.contains(&(other, vertex)));
            taken.extend(parents[vertex].map(|parent| (vertex, parent)));
        }
    }

    let (mut colors, mut back) = (vec![0; n], vec![Vec::new(); n]);
    for parents in forests.iter().rev() {
        let (shades, before, mut members) = (three_colors(case, parents), colors.clone(), vec![false; n]);
        for (child, parent) in (0..n).filter_map(|child| Some((child, parents[child]?))) {
            back[child].push(parent);
            back[parent].push(child);
            (members[child], members[parent]) = (true, true);
        }
        for turn in (1..=2).flat_map(|shade| (0..=most as u32).map(move |color| (shade, color))) {
            for vertex in (0..n).filter(|&vertex| members[vertex] && (shades[vertex], before[vertex]) == turn)
            {
                colors[vertex] =
                    smallest_free(&Vec::from_iter(back[vertex].iter().map(|&other| colors[other])));
            }
        }
    }
    colors
}

/// Figure 1.3, stopping after as many levels as a planar graph can have.
pub fn figure_1_3(case: &Case) -> Vec<Option<u32>> {
    let n = case.ids.len();
    let mut levels = vec![u32::MAX; n];
    for level in 0..PlanarColoring::levels(case.n()) {
        for vertex in 0..n {
            if case.neighbours(vertex).filter(|&other| levels[other] >= level).count() <= 6 {
                levels[vertex] = levels[vertex].min(level);
            }
        }
    }
    let within =
        |a: usize| case.neighbours(a).filter(|&b| levels[a] == levels[b] && levels[a] < u32::MAX).collect();
    let first = figure_1_2(case, &Vec::from_iter((0..n).map(within)));
    let mut order = Vec::from_iter((0..n).filter(|&vertex| levels[vertex] < u32::MAX));
    order.sort_by_key(|&vertex| (!levels[vertex], first[vertex]));
    let mut colors = vec![None; n];
    for vertex in order {
        colors[vertex] =
            Some(smallest_free(&Vec::from_iter(case.neighbours(vertex).filter_map(|at| colors[at]))));
    }
    colors
}

#[test]
fn theorem_1_3_2_three_colors_on_a_pseudoforest_in_log_star_rounds() {
    for seed in seeds(20) {
        let case = Case::pseudoforest(&mut Rng::new(seed));
        let ports = orient(&case.graph, &case.topology).unwrap();
        let parent =
            |at: VertexId| ports[at.index()].map(|port| case.topology.link(at, port).neighbour.index());
        let expected = three_colors(&case, &Vec::from_iter(case.graph.vertices().map(parent)));
        check::coloring(case.graph.names(), &case.topology, &expected).unwrap();
        assert!(expected.iter().all(|&color| color < 3));
        for runner in every_engine(seed) {
            let run = runner
                .run::<TreeColoring>(&case.topology, |at| (case.identity(at), ports[at.index()]))
                .unwrap();
            assert_eq!(run.outputs, expected, "seed {seed}");
            assert_eq!(run.metrics.layer("color"), case.m() * case.steps());
            assert_eq!(run.metrics.layer("synchronizer"), 2 * case.m() * (case.steps() + 1));
            assert_rounds(&run.metrics, case.steps() + 1);
        }
    }
}

#[test]
fn a_link_without_one_child_and_one_parent_fails_the_run() {
    let case = Case::new(&mut Rng::new(0), 2, vec![Edge::new(0, 1)]);
    for parent in [None, Some(Port::new(0))] {
        let failure =
            sync().run::<TreeColoring>(&case.topology, |at| (case.identity(at), parent)).unwrap_err();
        assert!(matches!(failure.cause, Cause::Panicked { message, .. } if message.contains("its parent")));
    }
}

#[test]
fn theorem_1_4_1_degree_plus_one_colors_as_in_figure_1_2() {
    for seed in seeds(30) {
        let case = Case::any(&mut Rng::new(seed));
        let near = Vec::from_iter((0..case.ids.len()).map(|vertex| case.neighbours(vertex).collect()));
        let expected = figure_1_2(&case, &near);
        check::coloring(case.graph.names(), &case.topology, &expected).unwrap();
        assert!(expected.iter().zip(&near).all(|(&color, near)| color as usize <= near.len()));
        let runs: Vec<_> = every_engine(seed)
            .iter()
            .map(|runner| runner.run::<DegreeColoring>(&case.topology, |at| case.identity(at)).unwrap())
            .collect();
        for run in &runs {
            assert_eq!(
                (&run.outputs, &run.metrics.by_kind),
                (&expected, &runs[0].metrics.by_kind),
                "seed {seed}"
            );
            case.assert_coloring_cost(&run.metrics, 0, 0);
        }
    }
}

#[test]
fn hubs_cost_a_few_messages_a_link_and_few_rounds() {
    for hubs in [1, 4] {
        let case = Case::wheel(&mut Rng::new(0), 1500, hubs);
        let run = sync().run::<DegreeColoring>(&case.topology, |at| case.identity(at)).unwrap();
        check::coloring(case.graph.names(), &case.topology, &run.outputs).unwrap();
        assert!(run.metrics.messages < 25 * case.m());
        assert_rounds(&run.metrics, 60);
    }
}

#[test]
fn theorem_1_5_1_seven_colors_on_a_planar_graph_as_in_figure_1_3() {
    for seed in seeds(12) {
        let rng = &mut Rng::new(seed);
        let case = if seed == 0 { Case::wheel(rng, 300, 1) } else { Case::planar(rng) };
        let (expected, levels) = (figure_1_3(&case), u64::from(PlanarColoring::levels(case.n())));
        let colors = Vec::from_iter(expected.iter().map(|color| color.filter(|&color| color < 7).unwrap()));
        check::coloring(case.graph.names(), &case.topology, &colors).unwrap();
        for runner in every_engine(seed) {
            let run =
                runner.run::<PlanarColoring>(&case.topology, |at| (case.identity(at), case.n())).unwrap();
            assert_eq!(run.outputs, expected, "seed {seed}");
            assert!(run.metrics.messages <= case.m() * (2 * levels + case.steps() + 16));
            assert_rounds(&run.metrics, 8 * levels + case.steps() + 85);
        }
    }
}

#[test]
fn peeling_leaves_exactly_the_dense_core_uncolored() {
    let mut partly_peeled = 0;
    for seed in seeds(20) {
        let case = Case::any(&mut Rng::new(seed));
        let expected = figure_1_3(&case);
        partly_peeled += usize::from(expected.contains(&None) && expected.iter().any(Option::is_some));
        for runner in every_engine(seed) {
            let run =
                runner.run::<PlanarColoring>(&case.topology, |at| (case.identity(at), case.n())).unwrap();
            assert_eq!(run.outputs, expected, "seed {seed}");
        }
    }
    assert!(partly_peeled > 0);
}

#[test]
fn levels_grow_as_the_logarithm() {
    assert_eq!([1, 5, 6, 12].map(PlanarColoring::levels), [1, 1, 2, 3]);
    assert!((1..64).all(|bits| 2 * PlanarColoring::levels(1 << bits) < 5 * bits + 2));
}
