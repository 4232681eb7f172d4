//! `controller`.

use std::marker::PhantomData;

use graphwire_graph::VertexId;
use graphwire_graph::check::require;
use graphwire_protocols::control::{Budget, Grants, Method, Requester, Requests, Roaming};
use graphwire_runtime::{Protocol, Run};

use super::{at_root, component, message_bound, noting_outsiders};
use crate::{Answer, Bound, Catalog, Entry, Error, Site, Value, Variant};

#[inline]
pub(super) fn add(catalog: Catalog) -> Catalog {
    catalog
        .with::<ControllerEntry<Requests, 0>>()
        .with::<ControllerEntry<Requests, 1>>()
        .with::<ControllerEntry<Requests, 2>>()
        .with::<ControllerEntry<Requests, 3>>()
        .with::<ControllerEntry<Requests, 4>>()
        .with::<ControllerEntry<Roaming, 5>>()
}

const VARIANTS: [(&str, &str, Method); 6] = [
    ("main", "the Main Controller, which knows no bound on n", Method::Main),
    ("basic", "the Basic Controller, which knows a bound on n", Method::Basic { bound: 0 }),
    ("naive", "every request goes to the root", Method::Naive),
    ("halving", "for little or no waste: iterations that each halve it", Method::Halving),
    ("doubling", "for an unknown M: iterations that each double it", Method::Doubling),
    ("shrinking", "participants also leave, following a depth-first walk", Method::Main),
];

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

    /// The bound on the number of vertices that the basic variant knows [default: their number]
    #[arg(long, value_name = "U")]
    bound: Option<u32>,
}

struct ControllerEntry<P, const VARIANT: usize> {
    method: Method,
    budget: Budget,
    requests: u64,
    protocol: PhantomData<fn() -> P>,
}

impl<P: Protocol<Input = Requester, Output = Grants>, const VARIANT: usize> Entry
    for ControllerEntry<P, VARIANT>
{
    type Protocol = P;
    type Options = Options;
    const ABOUT: &'static str = "The resource controller: at most M permits, and at most W of them wasted";
    const VARIANT: Option<Variant> = Variant::form(VARIANTS[VARIANT].0, VARIANTS[VARIANT].1);

    fn prepare(site: &Site, options: Options) -> Result<Self, Error> {
        let n = site.graph.vertex_count() as u64;
        let permits = options.permits.unwrap_or(options.requests.saturating_mul(2 * n));
        let budget = crate::catalog::budget("--permits", permits, options.waste)?;
        let method = match (VARIANTS[VARIANT].2, options.bound.map(u64::from)) {
            (Method::Basic { .. }, Some(bound)) if bound < n => {
                return Err(Error::refused(format!("--bound {bound} is below the number of vertices, {n}")));
            }
            (Method::Basic { .. }, bound) => Method::Basic { bound: bound.unwrap_or(n) },
            (_, Some(_)) => return Err(Error::refused("only --variant basic knows a --bound")),
            (Method::Main, None) if budget.waste == 0 => Method::Halving,
            (method, None) => method,
        };
        Ok(Self { method, budget, requests: options.requests, protocol: PhantomData })
    }

    fn input(&self, site: &Site, vertex: VertexId) -> Requester {
        Requester::new(self.method, at_root(site, vertex, self.budget), self.requests)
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
        let answer =
            Answer::verified("at most M granted, a signal only for a blocked request, at most W wasted")
                .field("granted", granted)
                .field("exhausted", Value::Flag(exhausted))
                .field("joined", joined)
                .field("iterations", iterations)
                .bounds([Bound::at_most("granted", granted, permits, "M")])
                .bounds(exhausted.then(|| Bound::at_most("wasted", unused, waste, "W")))
                .bounds([self.message_bound(site, run, joined)]);
        let answer = noting_outsiders(answer, site, &component);
        let extended = self.method == Method::Halving && VARIANTS[VARIANT].2 == Method::Main;
        Ok(if extended {
            answer.note("with W = 0 the Main Controller runs in iterations that halve the waste")
        } else {
            answer
        })
    }
}

impl<P: Protocol, const VARIANT: usize> ControllerEntry<P, VARIANT> {
    fn message_bound(&self, site: &Site, run: &Run<Grants>, n: usize) -> Bound {
        let messages = run.metrics.layer(P::NAME);
        let (permits, waste) = (self.budget.permits.max(1) as f64, self.budget.waste.max(1) as f64);
        match self.method {
            Method::Naive => {
                let most = 2 * site.n() * site.n() * i128::from(self.requests) + 2 * (site.m() + site.n());
                Bound::at_most("messages", messages, most, "2n a request, 2m + 2n to join")
            }
            Method::Basic { bound } => {
                message_bound(messages, permits / waste, bound as usize, "(M/W) U log^2 U, lemma 3.4.2")
            }
            Method::Halving => {
                message_bound(messages, (permits / waste).log2(), n, "n log^2 n log(M/W), section 3.5")
            }
            Method::Doubling => {
                let iterations = permits.log2() + (permits / waste).log2();
                message_bound(messages, iterations, n, "n log^2 n (log M + log(M/W)), section 3.5")
            }
            _ => message_bound(messages, permits / waste, n, "(M/W) n log^2 n, theorem 3.5.1"),
        }
    }
}
