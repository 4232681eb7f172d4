//! The simulator's schedules and faults, and the layer that masks them.

use graphwire_graph::{Network, Rng, Topology, VertexId, check, generate};
use graphwire_protocols::control::Budget;
use graphwire_protocols::echo::Echo;
use graphwire_protocols::flow::{self, MaxFlow, Merged, Solution};
use graphwire_protocols::gossip::Gossip;
use graphwire_protocols::layers::{Allowance, Budgeted, Reliable};
use graphwire_runtime::{Cause, Conditions, Context, Cut, Port, Protocol, Runner};

use crate::support::{
    conditions, connected, every_engine, every_schedule, first_is_root, hostile, random, seeds, sync,
    topology,
};

/// Vertex 0 sends 0, 1, 2, ... to each neighbour. The output is what arrived, in order.
#[derive(Debug)]
struct Count(Vec<u32>);

impl Protocol for Count {
    const NAME: &'static str = "count";
    type Input = u32;
    type Message = u32;
    type Output = Vec<u32>;

    fn start(count: u32, ctx: &mut impl Context<u32>) -> Self {
        let is_first = ctx.id().index() == 0;
        (0..count).filter(|_| is_first).for_each(|number| ctx.broadcast(number));
        Self(Vec::new())
    }

    fn receive(&mut self, _: Port, number: u32, _: &mut impl Context<u32>) {
        self.0.push(number);
    }

    fn finish(self) -> Vec<u32> {
        self.0
    }
}

fn with(runner: Runner, set: impl FnOnce(&mut Conditions)) -> Runner {
    runner.conditions(conditions(set))
}

#[test]
fn every_schedule_keeps_links_in_order_unless_told_not_to() {
    for runner in every_schedule(1) {
        let arrived =
            |runner: Runner| runner.run::<Count>(&topology("path:n=2"), |_| 50).unwrap().outputs.remove(1);
        assert!(arrived(runner.clone()).into_iter().eq(0..50), "{runner:?}");
        let mut reordered = arrived(with(runner, |network| network.reorder = true));
        assert!(!reordered.is_sorted());
        reordered.sort_unstable();
        assert!(reordered.into_iter().eq(0..50));
    }
}

#[test]
fn under_every_schedule_a_message_takes_at_most_a_round() {
    for seed in seeds(6) {
        let graph = connected(&mut Rng::new(seed), 12);
        let expected = sync().run::<Gossip>(&graph, |_| 6).unwrap().outputs;
        for runner in every_schedule(seed) {
            let run = runner.run::<Gossip>(&graph, |_| 6).unwrap();
            assert_eq!(run.outputs, expected);
            assert!(run.metrics.rounds <= Some(6.into()), "{runner:?}");
            assert_eq!(run.metrics.per_round.unwrap().messages.iter().sum::<u64>(), run.metrics.messages);
        }
    }
}

#[test]
fn adversaries_choose_the_tree_that_a_wave_builds() {
    let ring = topology("ring:n=8");
    let depth = |runner: &Runner| runner.run::<Echo>(&ring, first_is_root).unwrap().metrics.depth;
    let [sync, .., newest_first, _, _, starved_link] = every_schedule(0);
    // In rounds the wave meets itself opposite the root. Otherwise it goes all the way round.
    assert_eq!([depth(&sync), depth(&newest_first), depth(&starved_link)], [8, 14, 14]);
}

#[test]
fn losses_and_copies_are_as_likely_as_asked_and_are_counted() {
    let runner = with(random(1), |network| (network.drop, network.duplicate) = (0.2, 0.1));
    let run = runner.run::<Count>(&topology("path:n=2"), |_| 10_000).unwrap();
    let (dropped, duplicated) = (run.metrics.dropped, run.metrics.duplicated);
    assert!((1850..2150).contains(&dropped) && (700..900).contains(&duplicated), "{dropped}, {duplicated}");
    assert_eq!((run.metrics.messages, run.outputs[1].len() as u64), (10_000, 10_000 - dropped + duplicated));
}

#[test]
fn a_link_takes_as_long_as_its_latency() {
    let run = with(sync(), |network| network.latency = vec![1000, 250, 5])
        .run::<Echo>(&topology("path:n=4"), first_is_root);
    assert_eq!(run.unwrap().metrics.rounds.unwrap().to_string(), "2.51");
}

#[test]
fn a_crash_or_a_cut_stalls_those_who_wait_for_it() {
    let [first, second, third] = [0, 1, 2].map(VertexId::new);
    let waiting = |set: &dyn Fn(&mut Conditions)| match with(sync(), set)
        .run::<Echo>(&topology("path:n=4"), first_is_root)
    {
        Ok(_) => None,
        Err(failure) => {
            Some(if let Cause::Stalled { waiting } = failure.cause { waiting } else { panic!("{failure}") })
        }
    };
    assert_eq!(waiting(&|network| network.crashes = vec![(third, 0)]), Some(vec![first, second]));
    assert_eq!(waiting(&|network| network.crashes = vec![(first, 0)]), Some(vec![]));
    assert_eq!(waiting(&|network| network.crashes = vec![(third, 4001)]), None, "it has answered by then");
    assert_eq!(
        waiting(&|network| network.cuts = vec![Cut::new([third], 0..u64::MAX).one_way()]),
        Some(vec![first, second, third])
    );
    assert_eq!(
        waiting(&|network| network.cuts = vec![Cut::new([first], 1..4000)]),
        None,
        "nothing crosses it in that time"
    );
}

#[test]
fn the_reliable_layer_makes_max_flow_right_on_a_hostile_network() {
    for seed in seeds(8) {
        let graph = generate::from_spec(&format!("layered:layers=3,width=3,seed={seed}")).unwrap();
        let (topology, network) = (Topology::per_edge(&graph), Network::new(&graph).unwrap());
        let input = |vertex| flow::input(&graph, &topology, &network, vertex);
        for runner in every_schedule(seed).map(|runner| runner.conditions(hostile(seed))) {
            let run = runner.run::<Reliable<MaxFlow<Merged>>>(&topology, input).unwrap();
            let solution = Solution::collect(&graph, &topology, &network, &run.outputs);
            check::max_flow(&graph, &network, &solution.flow, &solution.cut).unwrap();
            assert_eq!(run.metrics.layer("termination"), run.metrics.layer("max-flow"));
            assert!(run.metrics.kind("reliable/resend") > 0 && run.metrics.dropped > 0);
        }
    }
}

#[test]
fn the_protocols_own_counts_are_untouched_by_what_the_layer_masks() {
    for seed in seeds(40) {
        let graph = connected(&mut Rng::new(seed), 10);
        let bare = sync().run::<Gossip>(&graph, |_| 3).unwrap();
        let budget = Budget { permits: bare.metrics.messages, waste: 0 };
        let allowance = |vertex: VertexId| Allowance::new((vertex.index() == 0).then_some(budget), 0);
        let runner = random(seed).conditions(hostile(seed));
        let run = runner.run::<Reliable<Budgeted<Gossip>>>(&graph, |vertex| (allowance(vertex), 3)).unwrap();
        assert_eq!(
            (run.outputs, run.metrics.layer("gossip")),
            (bare.outputs, bare.metrics.messages),
            "seed {seed}"
        );
    }
}

#[test]
fn on_sound_links_the_layer_costs_one_acknowledgement_each_and_no_time() {
    let ring = topology("ring:n=9");
    for runner in every_engine(1) {
        let metrics = runner.run::<Reliable<Gossip>>(&ring, |_| 20).unwrap().metrics;
        assert_eq!(metrics.layer("gossip"), 360);
        if let Some(rounds) = metrics.rounds {
            assert!(metrics.layer("reliable") == 360 && rounds <= 21.into());
        }
    }
}

#[test]
fn the_layer_gives_up_on_a_dead_neighbour() {
    let runner = with(sync(), |network| network.crashes = vec![(VertexId::new(1), 0)]);
    let failure = runner.run::<Reliable<Count>>(&topology("path:n=2"), |_| 1).unwrap_err();
    assert_eq!(failure.cause, Cause::Stalled { waiting: vec![VertexId::new(0)] });
}

#[test]
fn loads_add_up_and_name_the_hottest_on_every_engine() {
    for runner in every_engine(1) {
        let loads = runner.all_loads().run::<Gossip>(&topology("star:n=5"), |_| 3).unwrap().metrics.loads;
        assert_eq!(
            (loads.hottest_vertex, &loads.by_vertex[..]),
            (Some((VertexId::new(0), 24)), &[24, 6, 6, 6, 6][..])
        );
        assert_eq!(loads.by_link.iter().map(|&(_, load)| load).collect::<Vec<_>>(), [6; 4]);
    }
}

#[test]
fn a_run_fails_at_the_first_message_past_the_limit_on_bits() {
    for runner in every_engine(1) {
        let run = |bits| {
            runner
                .clone()
                .max_bits(bits)
                .run::<Count>(&topology("path:n=2"), |_| 300)
                .map(drop)
                .map_err(|failure| failure.cause)
        };
        assert_eq!(
            run(8),
            Err(Cause::Oversized { vertex: VertexId::new(0), message: "251".into(), bits: 24, limit: 8 })
        );
        assert_eq!(run(24), Ok(()));
    }
}
