use graphwire_graph::{Rng, VertexId};
use graphwire_protocols::control::Naming;

use super::{network, runners};
use crate::support::{first_is_root, seeds, sync, topology};

#[test]
fn names_are_unique_and_short_for_exactly_those_within_the_radius() {
    for seed in seeds(200) {
        let mut rng = Rng::new(seed);
        let graph = network(&mut rng);
        let radius = (seed % 3 == 1).then(|| rng.below(6) as u32);
        let reach = graph.reach(VertexId::new(0), |_, _| true);
        for runner in runners(seed) {
            let outputs =
                runner.run::<Naming>(&graph, |vertex| (first_is_root(vertex), radius)).unwrap().outputs;
            for (vertex, name) in graph.vertices().zip(&outputs) {
                assert_eq!(
                    name.is_some(),
                    radius.is_none() || reach.distance(vertex) <= radius,
                    "seed {seed}"
                );
            }
            let names: std::collections::BTreeSet<_> = outputs.iter().flatten().copied().collect();
            assert_eq!(names.len(), outputs.iter().flatten().count(), "seed {seed}");
            assert!(names.iter().all(|name| (1..4 * names.len() as u64).contains(name)), "seed {seed}");
        }
    }
}

#[test]
fn cached_ranges_keep_a_long_path_within_the_bound_lemma_3_6_1() {
    let run = sync().run::<Naming>(&topology("path:n=1000"), |vertex| (first_is_root(vertex), None)).unwrap();
    let names: std::collections::BTreeSet<_> = run.outputs.iter().flatten().copied().collect();
    assert!(names.len() == 1000 && names.last() < Some(&4000));
    assert!(run.metrics.messages <= 12 * 1000 * 10 * 10, "{}", run.metrics.messages);
    assert!(run.metrics.messages < 1000 * 999, "asking the root for each name takes n(n - 1)");
}

#[test]
fn the_cost_follows_those_who_join_and_not_the_graph() {
    let messages = |spec| {
        sync()
            .run::<Naming>(&topology(spec), |vertex| (first_is_root(vertex), Some(9)))
            .unwrap()
            .metrics
            .messages
    };
    assert_eq!(messages("path:n=10"), messages("path:n=10000"));
}
