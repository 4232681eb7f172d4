use graphwire_graph::{Edge, Graph, Names, Rng, Topology, VertexId};
use graphwire_protocols::control::{Budget, Grants, Method, Requester, Requests, Roaming};
use graphwire_runtime::{Protocol, Run, Runner};

use super::{network, pattern, runners};
use crate::support::{random, scale, seeds, sync, topology};

fn run<P>(runner: &Runner, tree: &Topology, method: Method, budget: Budget, requests: &[u64]) -> Run<Grants>
where
    P: Protocol<Input = Requester, Output = Grants>,
{
    run_knowing::<P>(None, runner, tree, method, budget, requests)
}

fn run_knowing<P: Protocol<Input = Requester, Output = Grants>>(
    most_active: Option<u32>,
    runner: &Runner,
    tree: &Topology,
    method: Method,
    budget: Budget,
    requests: &[u64],
) -> Run<Grants> {
    let input = |vertex: VertexId| {
        let requester =
            Requester::new(method, (vertex.index() == 0).then_some(budget), requests[vertex.index()]);
        most_active.map_or(requester, |most| requester.with_most_active(most))
    };
    runner.run::<P>(tree, input).unwrap()
}

/// Section 3.3, on random networks, request patterns, budgets and schedules.
fn meets_the_three_requirements<P>(knows_most_active: bool, method: impl Fn(u64) -> Method)
where
    P: Protocol<Input = Requester, Output = Grants>,
{
    let (mut signals, mut wasteful) = (0, 0);
    for seed in seeds(200) {
        let mut rng = Rng::new(seed);
        let tree = network(&mut rng);
        let n = tree.vertex_count();
        let most = if n > 20 { 12 } else { 60 };
        let requests = pattern(&mut rng, n, most);
        let wanted: u64 = requests.iter().sum();
        let permits = [0, wanted, wanted.saturating_sub(1), rng.below(2 * wanted + 1), rng.below(wanted + 1)]
            [rng.index(5)];
        let waste = [0, permits, permits / 2, rng.below(permits + 1)][rng.index(4)];
        // The two forms of the third extension take every other seed.
        let most_active =
            (knows_most_active && seed % 2 == 0).then(|| Roaming::most_active(&tree, VertexId::new(0)));
        for runner in runners(seed) {
            let budget = Budget { permits, waste };
            let outputs =
                run_knowing::<P>(most_active, &runner, &tree, method(n as u64), budget, &requests).outputs;
            let (granted, exhausted) =
                (outputs.iter().map(|grants| grants.granted).sum::<u64>(), outputs[0].exhausted);
            assert!(granted <= permits, "seed {seed}");
            assert_eq!(exhausted, granted < wanted, "seed {seed}");
            assert!(!exhausted || granted >= permits - waste, "seed {seed}");
            signals += u32::from(exhausted);
            wasteful += u32::from(exhausted && granted < permits);
        }
    }
    assert!(
        u64::from(signals) > 40 * scale()
            && (u64::from(wasteful) > 2 * scale() || method(1) == Method::Naive),
        "too few cases ran out: {signals}, {wasteful}"
    );
}

#[test]
fn naive_meets_the_three_requirements() {
    meets_the_three_requirements::<Requests>(false, |_| Method::Naive);
}

#[test]
fn basic_meets_the_three_requirements() {
    meets_the_three_requirements::<Requests>(false, |bound| Method::Basic { bound });
}

#[test]
fn main_meets_the_three_requirements() {
    meets_the_three_requirements::<Requests>(false, |_| Method::Main);
}

#[test]
fn halving_meets_the_three_requirements() {
    meets_the_three_requirements::<Requests>(false, |_| Method::Halving);
}

#[test]
fn doubling_meets_the_three_requirements() {
    meets_the_three_requirements::<Requests>(false, |_| Method::Doubling);
}

#[test]
fn a_shrinking_set_meets_the_three_requirements() {
    meets_the_three_requirements::<Roaming>(
        true,
        |n| if n % 2 == 0 { Method::Main } else { Method::Halving },
    );
}

#[test]
fn the_naive_controller_pays_twice_the_depth_for_each_request() {
    let budget = Budget { permits: 1000, waste: 500 };
    let metrics = run::<Requests>(&sync(), &topology("path:n=20"), Method::Naive, budget, &[3; 20]).metrics;
    assert_eq!([metrics.kind("controller/request"), metrics.kind("controller/permit")], [3 * 190; 2]);
}

#[test]
fn bins_that_are_nearly_all_half_full_waste_at_most_w_lemma_3_4_3() {
    // One request at each vertex fills its bins, and the last vertex then drains the root.
    for n in [2, 3, 33, 128] {
        let mut requests = vec![1; n];
        requests[n - 1] = 1 << 30;
        let budget = Budget { permits: 200_000, waste: 100_000 };
        let method = Method::Basic { bound: n as u64 };
        let outputs =
            run::<Requests>(&sync(), &topology(&format!("path:n={n}")), method, budget, &requests).outputs;
        let granted: u64 = outputs.iter().map(|grants| grants.granted).sum();
        assert!((100_000..200_000).contains(&granted), "{granted} on {n} vertices");
    }
}

#[test]
fn messages_follow_m_over_w_and_not_m_theorem_3_5_1() {
    let path = topology("path:n=128");
    for method in [Method::Basic { bound: 128 }, Method::Main] {
        for requests in [16, 256, 4096] {
            let budget = Budget { permits: 256 * requests, waste: 128 * requests };
            let messages = run::<Requests>(&sync(), &path, method, budget, &[requests; 128]).metrics.messages;
            assert!(messages <= 12 * 2 * 128 * 7 * 7, "{messages} by {method:?} for {requests}");
        }
    }
}

#[test]
fn halving_and_doubling_take_logarithmically_many_iterations() {
    for (method, most) in [(Method::Halving, 17 + 5), (Method::Doubling, 2 * 17 + 5)] {
        let budget = Budget { permits: 100_000, waste: 0 };
        let run = run::<Requests>(&sync(), &topology("path:n=16"), method, budget, &[10_000; 16]);
        assert!((3..=most).contains(&run.outputs[0].iterations), "{:?}", run.outputs[0]);
        assert!(
            run.metrics.messages < 15 * 100_000 / 10,
            "asking the root would take 15 a request: {}",
            run.metrics.messages
        );
    }
}

#[test]
fn a_shrinking_set_keeps_its_tree_as_small_as_the_members_at_one_time() {
    let tree = topology("tree:n=3000");
    let reach = tree.reach(VertexId::new(0), |_, _| true);
    let deepest = tree.vertices().filter_map(|vertex| reach.distance(vertex)).max();
    let run = run::<Roaming>(&sync(), &tree, Method::Main, Budget { permits: 9000, waste: 4000 }, &[1; 3000]);
    let recounted = run.metrics.kind("controller/recount") / u64::from(run.outputs[0].iterations - 1);
    assert!(run.outputs.iter().all(|grants| grants.granted == 1));
    assert!(recounted < 3 * u64::from(deepest.unwrap() + 1), "{recounted} vertices in an average tree");
}

#[test]
fn the_third_extension_rebuilds_only_when_more_than_the_bound_have_left() {
    // Paths that hang from the root, each of which leaves its bins half full when it has gone.
    let legs = (1..=400).map(|vertex| Edge::new(vertex, if vertex % 40 == 1 { 0 } else { vertex - 1 }));
    let spider = ("spider", Topology::simple(&Graph::undirected(Names::numbered(401), legs.collect())));
    let specs = ["star:n=300", "tree:n=300", "preferential:n=150,degree=2", "complete:n=30", "path:n=60"];
    for (spec, graph) in specs.map(|spec| (spec, topology(spec))).into_iter().chain([spider]) {
        let (n, most) = (graph.vertex_count() as u64, Roaming::most_active(&graph, VertexId::new(0)));
        let (budget, requests) = (Budget { permits: 4 * n, waste: 2 * n }, vec![2; n as usize]);
        let run = run_knowing::<Roaming>(Some(most), &random(n), &graph, Method::Main, budget, &requests);
        let (most, rebuilds) = (u64::from(most), u64::from(run.outputs[0].iterations - 1));
        assert!(run.outputs.iter().all(|grants| grants.granted == 2), "{spec}");
        assert!(((n - 2) / (3 * most + 1)..=(n - 1) / (most + 1)).contains(&rebuilds), "{spec}: {rebuilds}");
        assert!(run.metrics.kind("controller/recount") <= rebuilds * 4 * most, "{spec}");
        assert!(run.metrics.kind("controller/restart") <= rebuilds * (most - 1), "{spec}");
        assert_eq!(run.metrics.kind("controller/probe"), 0, "{spec}");
    }
}

#[test]
fn the_most_active_are_the_longest_path_of_the_walk() {
    let most = |spec, root| Roaming::most_active(&topology(spec), VertexId::new(root));
    assert_eq!([most("star:n=9", 0), most("star:n=9", 4), most("complete:n=9", 0)], [2, 3, 9]);
    assert_eq!([most("path:n=1", 0), most("path:n=9", 3)], [1, 6]);
}
