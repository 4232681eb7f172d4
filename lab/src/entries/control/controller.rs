//! `controller`.

use std::marker::PhantomData;

use graphwire_graph::VertexId;
use graphwire_graph::check::require;
use graphwire_protocols::control::{Budget, Grants, Method, Requester, Requests, Roaming};
use graphwire_runtime::{Protocol, Run};

use super::{Traffic, WITHOUT_INVITATIONS, at_root, component, noting_outsiders};
use crate::entries::growth::log;
use crate::{Answer, Bound, Catalog, Entry, Error, Site, Value, Variant};

#[inline]
pub(super) fn add(catalog: Catalog) -> Catalog {
    catalog
        .with::<ControllerEntry<Requests, 0>>()
        .with::<ControllerEntry<Requests, 1>>()
        .with::<ControllerEntry<Requests, 2>>()
        .with::<ControllerEntry<Requests, 3>>()
        .with::<ControllerEntry<Requests, 4>>()
        .with::<ControllerEntry<Roaming, SHRINKING>>()
}

const VARIANTS: [(&str, &str, Method); 6] = [
    ("main", "the Main Controller, which knows no bound on n", Method::Main),
    ("basic", "the Basic Controller, which knows a bound on n", Method::Basic { bound: 0 }),
    ("naive", "every request goes to the root", Method::Naive),
    ("halving", "for little or no waste: iterations that each halve it", Method::Halving),
    ("doubling", "for an unknown M: iterations that each double it", Method::Doubling),
    ("shrinking", "participants also leave, and it knows a bound on those that are active", Method::Main),
];

const SHRINKING: usize = 5;

#[derive(clap::Args)]
struct Options {
    /// The most requests to grant [default: twice the requests of all vertices]
    #[arg(long, value_name = "M")]
    permits: Option<u64>,

    /// The most permits left unused when a request is blocked [default: M/2]
    #[arg(long, value_name = "W")]
    waste: Option<u64>,

    /// The requests of each vertex
    #[arg(long, value_name = "R", default_value_t = 10)]
    requests: u64,

    /// The bound that basic knows on the number of vertices, or shrinking on those that are active at one time
    /// [default: the least that holds]
    #[arg(long, value_name = "U")]
    bound: Option<u32>,
}

struct ControllerEntry<P, const VARIANT: usize> {
    method: Method,
    budget: Budget,
    requests: u64,
    most_active: Option<u32>,
    protocol: PhantomData<fn() -> P>,
}

impl<P: Protocol<Input = Requester, Output = Grants>, const VARIANT: usize> Entry
    for ControllerEntry<P, VARIANT>
{
    type Protocol = P;
    type Options = Options;
    const ABOUT: &'static str = "The resource controller: at most M permits, and at most W of them wasted";
    const VARIANT: Option<Variant> = Variant::form(VARIANTS[VARIANT].0, VARIANTS[VARIANT].1);
    /// In revision 1 `shrinking` knew no bound, and rebuilt its tree after nearly every departure.
    const REVISION: u32 = if VARIANT == SHRINKING { 2 } else { 1 };

    fn prepare(site: &Site, options: Options) -> Result<Self, Error> {
        let n = site.graph.vertex_count() as u64;
        let permits = options.permits.unwrap_or(options.requests.saturating_mul(2 * n));
        let budget = crate::catalog::budget("--permits", permits, options.waste)?;
        let method = match (VARIANTS[VARIANT].2, options.bound.map(u64::from)) {
            (Method::Basic { .. }, Some(bound)) if bound < n => {
                return Err(Error::refused(format!("--bound {bound} is below the number of vertices, {n}")));
            }
            (Method::Basic { .. }, bound) => Method::Basic { bound: bound.unwrap_or(n) },
            (_, Some(_)) if VARIANT != SHRINKING => {
                return Err(Error::refused("only --variant basic and --variant shrinking know a --bound"));
            }
            (Method::Main, _) if budget.waste == 0 => Method::Halving,
            (method, _) => method,
        };
        let knows_bound = VARIANT == SHRINKING && site.revision > 1;
        let most_active = knows_bound.then(|| most_active(site, options.bound)).transpose()?;
        Ok(Self { method, budget, requests: options.requests, most_active, protocol: PhantomData })
    }

    fn input(&self, site: &Site, vertex: VertexId) -> Requester {
        let requester = Requester::new(self.method, at_root(site, vertex, self.budget), self.requests);
        self.most_active.map_or(requester, |most| requester.with_most_active(most))
    }

    fn answer(&self, site: &Site, run: &Run<Grants>) -> Result<Answer, Error> {
        let Budget { permits, waste } = self.budget;
        let component = component(site);
        let Grants { exhausted, iterations, .. } = run.outputs[site.root.index()];
        let granted: i128 = run.outputs.iter().map(|grants| i128::from(grants.granted)).sum();
        let blocked = component.count() as i128 * i128::from(self.requests) - granted;
        let unused = i128::from(permits) - granted;
        require(unused >= 0, || format!("{granted} requests were granted with {permits} permits"))?;
        require(exhausted == (blocked > 0), || {
            format!("the signal is {exhausted}, with {blocked} requests blocked")
        })?;
        require(!exhausted || unused <= waste.into(), || format!("{unused} permits were wasted"))?;

        let joined = run.outputs.iter().filter(|grants| grants.joined).count();
        let answer = Answer::verified(
            "at the end: at most M granted, a signal exactly if one is blocked, and then at most W unused",
        )
        .field("granted", granted)
        .field("exhausted", Value::Flag(exhausted))
        .field("joined", joined)
        .field("iterations", iterations)
        .bounds([Bound::at_most("granted", granted, permits, "M")])
        .bounds(exhausted.then(|| Bound::at_most("wasted", unused, waste, "W")))
        .bounds(self.traffic_bounds(&Traffic::of(&run.metrics, P::NAME), joined))
        .note(WITHOUT_INVITATIONS);
        let answer = match self.most_active {
            Some(most) => answer
                .field("most_active", most)
                .note("every vertex is told A, a bound on the vertices that are active at one time"),
            None => answer,
        };
        let answer = noting_outsiders(answer, site, &component);
        let extended = self.method == Method::Halving && VARIANTS[VARIANT].2 == Method::Main;
        Ok(if extended {
            answer.note("with W = 0 the Main Controller runs in iterations that halve the waste")
        } else {
            answer
        })
    }
}

/// The `given` bound on the active vertices, or else the least that holds.
fn most_active(site: &Site, given: Option<u32>) -> Result<u32, Error> {
    let least = Roaming::most_active(&site.topology, site.root);
    match given {
        Some(bound) if bound < least => Err(Error::refused(format!(
            "--bound {bound} is below the {least} vertices that are active at one time"
        ))),
        _ => Ok(given.unwrap_or(least)),
    }
}

impl<P, const VARIANT: usize> ControllerEntry<P, VARIANT> {
    /// The bounds on messages and bits, for the `n` vertices that joined.
    fn traffic_bounds(&self, traffic: &Traffic, n: usize) -> Vec<Bound> {
        let permits = self.budget.permits.max(1) as f64;
        let per_waste = permits / self.budget.waste.max(1) as f64;
        let (factor, size, formulas) = match (self.method, self.most_active) {
            (Method::Naive, _) => {
                let most = (2 * n as i128 * n as i128)
                    .saturating_mul(self.requests.into())
                    .saturating_add(2 * n as i128);
                return vec![Bound::at_most(
                    "messages",
                    traffic.messages,
                    most,
                    "2n a request, 2n to join; ours",
                )];
            }
            (Method::Basic { bound }, _) => (
                per_waste,
                bound as usize,
                ["(M/W) U log^2 U, lemma 3.4.2", "(M/W) U log^2 U log log U, corollary 3.4.4"],
            ),
            (Method::Halving, Some(most)) => (
                log(per_waste) + n as f64 / f64::from(most),
                most as usize,
                ["(log(M/W) + n/A) A log^2 A; ours", "that of messages times log log A; ours"],
            ),
            (_, Some(most)) => (
                per_waste + n as f64 / f64::from(most),
                most as usize,
                ["(M/W + n/A) A log^2 A; ours", "that of messages times log log A; ours"],
            ),
            (Method::Halving, None) => (
                log(per_waste),
                n,
                ["n log^2 n log(M/W); section 3.5 for W = 0", "that of messages times log log n; ours"],
            ),
            (Method::Doubling, None) => (
                log(permits) + per_waste.log2(),
                n,
                ["n log^2 n (log M + log(M/W)); ours", "that of messages times log log n; ours"],
            ),
            _ => {
                (per_waste, n, ["(M/W) n log^2 n, theorem 3.5.1", "(M/W) n log^2 n log log n, theorem 3.5.1"])
            }
        };
        traffic.bounds(factor, size, formulas).collect()
    }
}
