//! The invariants that no answer shows, step by step.

use graphwire_graph::{Rng, generate};

use super::adjacency::{REMOVED, UNSEEN};
use super::depth_first::initial_segment;
use super::separator::{FEW, reduce};
use super::states::DEAD;
use super::{Adjacency, States};
use crate::Operations;

/// Connected graphs, from trees to dense ones.
fn graphs() -> impl Iterator<Item = Adjacency> {
    (0..20).flat_map(|seed| {
        let n = 12 + 14 * seed;
        let specs = [
            format!("path:n={n}"),
            format!("star:n={n}"),
            format!("tree:n={n}"),
            format!("grid:rows={},cols=12", seed + 1),
            format!("planar:n={n}"),
            format!("regular:n={n},degree=3"),
            format!("gnm:n={n},m={}", 5 * n),
        ];
        specs.map(|spec| {
            let graph = generate::from_spec(&format!("{spec},seed={seed}")).unwrap();
            Adjacency::new(&graph, |_| true).component(seed, &mut vec![UNSEEN; n as usize]).0
        })
    })
}

fn singles(graph: &Adjacency) -> Vec<Vec<u32>> {
    (0..graph.vertex_count() as u32).map(|vertex| vec![vertex]).collect()
}

/// The components that are left without `removed`, which must not repeat a vertex.
fn components(graph: &Adjacency, removed: impl Iterator<Item = u32>) -> Vec<Vec<u32>> {
    let mut numbers = vec![UNSEEN; graph.vertex_count()];
    removed.for_each(|vertex| assert_eq!(std::mem::replace(&mut numbers[vertex as usize], REMOVED), UNSEEN));
    let component =
        |first: u32| (numbers[first as usize] == UNSEEN).then(|| graph.component(first, &mut numbers).1);
    (0..graph.vertex_count() as u32).filter_map(component).collect()
}

fn is_path(graph: &Adjacency, path: &[u32]) -> bool {
    !path.is_empty() && path.windows(2).all(|pair| graph.of(pair[0]).contains(&pair[1]))
}

#[test]
fn no_dead_vertex_can_reach_an_idle_sink_lemma_5_3_1() {
    let mut rng = Rng::new(0);
    for graph in graphs() {
        let mut paths = singles(&graph);
        while paths.len() > FEW {
            let mut sinks = paths.clone();
            rng.shuffle(&mut sinks);
            let inputs = sinks.split_off(rng.index(sinks.len()));
            let mut states = States::new(&graph, sinks);
            let mut outputs: Vec<_> = inputs.iter().map(|input| states.adopt(input.clone())).collect();
            states.maximal_paths(&mut outputs);
            for (input, output) in inputs.iter().zip(&outputs) {
                let given = output.vertices[..output.given].iter();
                assert!(given.chain(output.clipped.iter().rev()).eq(input));
                assert!(output.clipped.iter().all(|&vertex| states.marks[vertex as usize] == DEAD));
                match output.sink {
                    Some(sink) => {
                        assert!(is_path(&graph, &output.vertices));
                        assert!(states.sinks[sink as usize].contains(output.vertices.last().unwrap()));
                    }
                    None => assert!(output.vertices.is_empty()),
                }
            }
            assert!(states.dead.iter().flat_map(|&dead| graph.of(dead)).all(|&next| !states.is_idle(next)));
            assert!(states.cursors.iter().all(|&cursor| cursor == 0));
            paths = reduce(&graph, paths, &mut Operations::default());
        }
    }
}

#[test]
fn each_reduction_leaves_a_separator_with_a_twelfth_fewer_paths() {
    let mut operations = Operations::default();
    for graph in graphs() {
        let mut paths = singles(&graph);
        while paths.len() > FEW {
            let before = paths.len();
            paths = reduce(&graph, paths, &mut operations);
            assert!(12 * paths.len() <= 11 * before);
            assert!(paths.iter().all(|path| is_path(&graph, path)));
            let left = components(&graph, paths.iter().flatten().copied());
            assert!(left.iter().all(|component| 2 * component.len() <= graph.vertex_count()));
        }
    }
    assert!(operations.get("most_calls") > 1 && operations.get("most_iterations") > 1, "{operations:?}");
}

#[test]
fn clipped_paths_stay_if_more_than_half_the_vertices_die() {
    let graph = Adjacency::new(&generate::from_spec("path:n=100").unwrap(), |_| true);
    // Only the first long path reaches a short one, and the last is all that halves the graph.
    let paths = (0..9).map(|vertex| vec![vertex]).chain([vec![9, 10], vec![11, 12], vec![50, 51]]);
    let reduced = reduce(&graph, paths.collect(), &mut Operations::default());
    assert_eq!(reduced, [vec![10], vec![9, 8], vec![12, 11], vec![51, 50]]);
}

#[test]
fn a_segment_covers_its_separator_and_each_component_hangs_from_one_branch() {
    for graph in graphs() {
        let mut operations = Operations::default();
        let separator = super::separator::separator(&graph, &mut operations);
        let segment = initial_segment(&graph, separator.clone(), &mut operations);
        let halvings: u32 = separator.iter().map(|path| path.len().ilog2() + 1).sum();
        assert!(operations.get("joins") <= halvings.into());

        // Each vertex's way down from the root, which is empty off the segment.
        let mut ways = vec![Vec::new(); graph.vertex_count()];
        for &(vertex, parent) in &segment {
            let way = [&ways[parent as usize][..], &[vertex]].concat();
            assert!(way[0] == 0 && is_path(&graph, &way));
            ways[vertex as usize] = way;
        }
        assert!(separator.iter().flatten().all(|&vertex| !ways[vertex as usize].is_empty()));
        for component in components(&graph, segment.iter().map(|&(vertex, _)| vertex)) {
            let around =
                component.iter().flat_map(|&vertex| graph.of(vertex)).map(|&next| &ways[next as usize]);
            let lowest = around.clone().max_by_key(|way| way.len()).unwrap();
            assert!(around.into_iter().all(|way| lowest.starts_with(way)));
        }
    }
}
