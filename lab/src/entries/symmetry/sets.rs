//! `mis` and `maximal-matching`.

use graphwire_graph::{Port, VertexId};
use graphwire_protocols::symmetry::{Identity, MaximalMatching, Mis};
use graphwire_runtime::Run;

use super::cost::{DegreeCost, rounds};
use super::ids::{IdOptions, Ids};
use crate::problems::symmetry::answers::{independent, matched};
use crate::{Answer, Bound, Entry, Error, Site};

pub(super) struct MisEntry(Ids);

impl Entry for MisEntry {
    type Protocol = Mis;
    type Options = IdOptions;
    const ABOUT: &'static str = "A maximal independent set, from a coloring by pseudoforests";

    fn prepare(site: &Site, options: IdOptions) -> Result<Self, Error> {
        Ok(Self(Ids::new(site, options)))
    }

    fn input(&self, _: &Site, vertex: VertexId) -> Identity {
        self.0.of(vertex)
    }

    fn answer(&self, site: &Site, run: &Run<bool>) -> Result<Answer, Error> {
        let members: Vec<_> = site.graph.vertices().filter(|vertex| run.outputs[vertex.index()]).collect();
        let (cost, sent) = (DegreeCost::new(site, &self.0), run.metrics.layer(Self::NAME));
        Ok(independent(&site.graph, &site.topology, members)?
            .bounds([Bound::at_most("messages", sent, cost.messages + site.m(), "the coloring's + m")])
            .bounds(rounds(&run.metrics, cost.rounds + cost.max_degree, "the coloring's + maximum degree")))
    }
}

pub(super) struct MatchingEntry(Ids);

impl Entry for MatchingEntry {
    type Protocol = MaximalMatching;
    type Options = IdOptions;
    const ABOUT: &'static str = "A maximal matching, from a coloring by pseudoforests";

    fn prepare(site: &Site, options: IdOptions) -> Result<Self, Error> {
        Ok(Self(Ids::new(site, options)))
    }

    fn input(&self, _: &Site, vertex: VertexId) -> Identity {
        self.0.of(vertex)
    }

    fn answer(&self, site: &Site, run: &Run<Option<Port>>) -> Result<Answer, Error> {
        let (cost, sent) = (DegreeCost::new(site, &self.0), run.metrics.layer(Self::NAME));
        let proposing = cost.max_degree * (2 * cost.max_degree + 1);
        Ok(matched(&site.graph, &site.topology, &run.outputs)?
            .bounds([Bound::at_most("messages", sent, cost.messages + 3 * site.m(), "the coloring's + 3m")])
            .bounds(rounds(
                &run.metrics,
                cost.rounds + proposing,
                "the coloring's + D(2D + 1), for maximum degree D",
            )))
    }
}
