//! Protocols with exact counts, which show that the meters are right.

use graphwire_graph::{Names, Rng, VertexId, check};
use graphwire_protocols::echo::Echo;
use graphwire_protocols::gossip::Gossip;
use graphwire_protocols::token::Token;
use graphwire_runtime::{Context, Engine, Port, Protocol, Role, Shards};

use crate::support::{connected, every_engine, first_is_root, random, seeds, shards, sync, topology};

#[test]
fn echo_spans_the_graph_in_two_messages_a_link() {
    for seed in seeds(20) {
        let graph = connected(&mut Rng::new(seed), 20);
        for runner in every_engine(seed) {
            let run = runner.run::<Echo>(&graph, first_is_root).unwrap();
            assert_eq!((run.metrics.messages, run.metrics.bits), (2 * graph.link_count() as u64, 0));
            let names = Names::numbered(graph.vertex_count());
            check::spanning_tree(&names, &graph, VertexId::new(0), &run.outputs).unwrap();
        }
    }
}

#[test]
fn a_hub_too_wide_for_packed_addresses_loses_no_message() {
    let star = topology("star:n=70000");
    for runner in [sync(), shards(2)] {
        let run = runner.run::<Echo>(&star, |vertex| Role::root_if(vertex.index() == 69_999)).unwrap();
        assert_eq!((run.metrics.messages, run.metrics.depth), (2 * 69_999, 4));
        check::spanning_tree(&Names::numbered(70_000), &star, VertexId::new(69_999), &run.outputs).unwrap();
    }
}

/// Sends a run of numbers over each link, and is content if each link's arrive in order.
#[derive(Debug)]
struct Counting(Vec<u32>);

impl Protocol for Counting {
    const NAME: &'static str = "counting";
    type Input = u32;
    type Message = u32;
    type Output = ();

    fn start(count: u32, ctx: &mut impl Context<u32>) -> Self {
        (0..count).for_each(|number| ctx.broadcast(number));
        Self(vec![0; ctx.degree()])
    }

    fn receive(&mut self, from: Port, number: u32, _: &mut impl Context<u32>) {
        assert_eq!(std::mem::replace(&mut self.0[from.index()], number + 1), number);
    }

    fn finish(self) {}
}

#[test]
fn links_keep_their_order_across_blocks_and_chunks() {
    let graph = topology("regular:n=14000,degree=3");
    let count = |vertex: VertexId| if vertex.index().is_multiple_of(2000) { 1500 } else { 1 };
    for runner in every_engine(0)
        .into_iter()
        .filter(|runner| !matches!(runner.engine(), Engine::Channels(Shards::PerVertex)))
    {
        assert_eq!(runner.run::<Counting>(&graph, count).unwrap().metrics.messages, 3 * (14_000 + 7 * 1499));
    }
}

#[test]
fn a_token_is_one_chain_of_as_many_messages_as_hops() {
    for runner in every_engine(1) {
        let run = runner
            .run::<Token>(&topology("path:n=4"), |vertex| (vertex.index() == 0).then_some(304))
            .unwrap();
        let metrics = run.metrics;
        assert_eq!((metrics.messages, metrics.depth, metrics.peak_in_flight), (304, 304, 1));
        // The hops that remain take one byte up to 250, and three above.
        assert_eq!((metrics.bits, metrics.largest_message_bits), (8 * (251 + 3 * 53), 24));
        assert_eq!(run.outputs, [false, false, true, false], "there and back is 6 hops, and 304 is 4 more");
    }
}

#[test]
fn gossip_gives_the_same_values_and_counts_on_every_engine() {
    let graph = topology("regular:n=3000,degree=3");
    let expected = sync().run::<Gossip>(&graph, |_| 5).unwrap();
    assert_eq!((expected.metrics.rounds, expected.metrics.peak_in_flight), (Some(5.into()), 9000));
    for runner in every_engine(2) {
        let run = runner.run::<Gossip>(&graph, |_| 5).unwrap();
        assert_eq!(run.outputs, expected.outputs);
        assert_eq!((run.metrics.messages, run.metrics.bits), (45_000, 64 * 45_000));
        assert_eq!(run.metrics.by_kind, [("gossip/value".into(), 45_000)].into());
    }
}

#[test]
fn random_delays_take_at_most_a_round_each() {
    let rounds =
        |seed| random(seed).run::<Gossip>(&topology("ring:n=9"), |_| 20).unwrap().metrics.rounds.unwrap();
    assert!((0..50).map(rounds).all(|rounds| rounds > 5.into() && rounds <= 20.into()));
    assert_eq!(rounds(1), rounds(1));
    assert_ne!(rounds(1), rounds(2));
}
