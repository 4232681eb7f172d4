use std::num::NonZeroUsize;
use std::ops::Range;

use graphwire_graph::{Edge, Graph, Names, Rng, Topology, VertexId, generate};
use graphwire_runtime::{Conditions, Cut, Dataflow, Engine, Role, Runner, Schedule, Shards};

/// `GRAPHWIRE_TEST_SCALE`, or 1: how many times its usual number of random cases each test takes.
pub fn scale() -> u64 {
    std::env::var("GRAPHWIRE_TEST_SCALE").map_or(1, |scale| scale.parse().expect("the scale is a number"))
}

pub fn seeds(count: u64) -> Range<u64> {
    0..count * scale()
}

pub fn sync() -> Runner {
    Runner::new(Engine::Sim(Schedule::Sync))
}

pub fn random(seed: u64) -> Runner {
    Runner::new(Engine::Sim(Schedule::Random { seed }))
}

pub fn shards(count: usize) -> Runner {
    Runner::new(Engine::Channels(Shards::Count(NonZeroUsize::new(count).unwrap())))
}

/// Timely is slow without optimisation, so it takes only the first seeds.
pub fn every_engine(seed: u64) -> Vec<Runner> {
    let timely = Runner::new(Engine::Timely(Dataflow::threads(NonZeroUsize::new(3).unwrap())));
    let others = [sync(), random(seed), shards(3), Runner::new(Engine::Channels(Shards::PerVertex))];
    others.into_iter().chain(seeds(2).contains(&seed).then_some(timely)).collect()
}

pub fn every_schedule(seed: u64) -> [Runner; 8] {
    let [first, second] = [0, 1].map(VertexId::new);
    [
        Schedule::Sync,
        Schedule::Random { seed },
        Schedule::Exponential { seed },
        Schedule::HeavyTailed { seed },
        Schedule::NewestFirst,
        Schedule::Priorities { seed },
        Schedule::StarveVertex(second),
        Schedule::StarveLink(first, second),
    ]
    .map(|schedule| Runner::new(Engine::Sim(schedule)))
}

pub fn conditions(set: impl FnOnce(&mut Conditions)) -> Conditions {
    let mut conditions = Conditions::default();
    set(&mut conditions);
    conditions
}

/// Loss, duplication, reordering, and a partition that heals.
pub fn hostile(seed: u64) -> Conditions {
    conditions(|network| {
        (network.seed, network.drop, network.duplicate, network.reorder) = (seed, 0.3, 0.2, true);
        network.cuts = vec![Cut::new([VertexId::new(1)], 2000..90_000)];
    })
}

pub fn topology(spec: &str) -> Topology {
    Topology::simple(&generate::from_spec(spec).unwrap())
}

pub fn first_is_root(vertex: VertexId) -> Role {
    Role::root_if(vertex.index() == 0)
}

/// A random tree on up to `most` vertices, with random edges added.
pub fn connected(rng: &mut Rng, most: usize) -> Topology {
    let n = 1 + rng.index(most);
    let mut edges: Vec<_> = (1..n).map(|vertex| Edge::new(vertex, rng.index(vertex))).collect();
    edges.extend((0..rng.index(2 * n)).map(|_| Edge::new(rng.index(n), rng.index(n))));
    Topology::simple(&Graph::undirected(Names::numbered(n), edges))
}
