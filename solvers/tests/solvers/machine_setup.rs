use graphwire_graph::{BoundedNetwork, Rng, Task, Tasks, VertexId, check};
use graphwire_solvers::machine_setup::Workshop;
use graphwire_solvers::min_flow;

use crate::support::seeds;

/// Gives each task in turn to every worker who is free, and to a new one.
fn brute_force(tasks: &Tasks, left: &[VertexId], lasts: &[VertexId]) -> usize {
    let Some((&task, left)) = left.split_first() else { return lasts.len() };
    let free = (0..=lasts.len()).filter(|&at| lasts.get(at).is_none_or(|&last| tasks.can_follow(last, task)));
    let give = |at| [&lasts[..at], &[task], lasts.get(at + 1..).unwrap_or_default()].concat();
    free.map(|at| brute_force(tasks, left, &give(at))).min().unwrap()
}

#[test]
fn the_schedules_are_as_few_as_brute_force_finds() {
    for seed in seeds(300) {
        let mut rng = Rng::new(seed);
        let count = 1 + rng.index(7);
        let mut time = |limit| i128::from(rng.below(limit));
        let all = (0..count).map(|_| {
            let start = time(12);
            let mut task = Task::new(start, start + time(4));
            task.setup = time(3);
            task
        });
        let mut tasks = Tasks::numbered(all.collect());
        for _ in 0..seed % 2 * 10 {
            tasks.setups.insert([(); 2].map(|()| VertexId::new(rng.index(count))), rng.below(6).into());
        }

        let workshop = Workshop::new(&tasks).unwrap();
        let (network, terminals) =
            (BoundedNetwork::new(workshop.graph()).unwrap(), workshop.graph().terminals());
        let schedules = workshop.schedules(&min_flow::bipartite(&network, terminals.unwrap()).unwrap().flow);
        check::schedules(&tasks, &schedules).unwrap();
        let mut order: Vec<_> = tasks.graph.vertices().collect();
        order.sort_by_key(|vertex| {
            let task = tasks.tasks[vertex.index()];
            (task.start, task.end, if tasks.setups.is_empty() { -task.setup } else { 0 })
        });
        assert_eq!(schedules.len(), brute_force(&tasks, &order, &[]), "seed {seed}");
    }
}
