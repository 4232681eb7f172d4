//! Any goal as a circulation with finite capacities, and its optimum as an answer with labels.
//!
//! A sink gets an arc back to the source, whose gain is its price. For a delivery the price is more than a unit at
//! the sink can cost. So a sink only receives, also for a profit.
//!
//! Source: section 6.2.4 of the thesis, and the end of the proof of theorem 6.3.4. The thesis has no infinite
//! capacities, and its nB^2 for the arc back is too little once gains multiply. Here a finite capacity stands in,
//! and grows until the labels prove the flow optimal for the true ones. They do in the end unless the problem is
//! unbounded, which is tested first.

use graphwire_graph::{GainArc, GainNetwork, Goal, Rational, VertexId};

use super::decomposition::{self, Element, ElementType, links};
use super::flow::{Arcs, Flow};
use super::labels::{Direction, Labels};
use super::restricted::{self, Method};
use super::{GeneralizedFlow, NoOptimum};
use crate::Operations;

pub(super) fn solve(network: &GainNetwork<'_>, method: Method<'_>) -> Result<GeneralizedFlow, NoOptimum> {
    let circulation = Circulation::new(network);
    circulation.check_bounded()?;
    let mut operations = Operations::default();
    let volume: Rational = circulation.capacities.iter().flatten().cloned().sum();
    let (mut exponent, mut step) = (volume.log2().max(0.0) as i64, 4);
    loop {
        exponent += step;
        let mut flow = circulation.empty(&Rational::power_of_two(exponent));
        restricted::solve(&mut flow, circulation.source, method, &mut operations)?;
        let (flow, elements) = circulation.useful_part(&flow);
        if let Some([labels, sink_labels]) = circulation.certify(&flow) {
            return Ok(GeneralizedFlow { flow, labels, sink_labels, elements, operations });
        }
        operations.add("restarts", 1);
        step *= 2;
    }
}

/// The network's arcs, and then any arc from the sink back to the source.
struct Circulation<'a> {
    network: &'a GainNetwork<'a>,
    source: usize,
    arcs: Arcs,
    capacities: Vec<Option<Rational>>,
}

impl<'a> Circulation<'a> {
    fn new(network: &'a GainNetwork<'a>) -> Self {
        let (vertices, source) = (network.graph().vertex_count(), network.source().index());
        // What enters an arc of gain 0 is lost, which never helps.
        let usable =
            |arc: &GainArc| if arc.gain.is_zero() { Some(Rational::ZERO) } else { arc.capacity.clone() };
        let (mut links, mut capacities): (_, Vec<_>) =
            (links(network), network.arcs().iter().map(usable).collect());
        if let Some(sink) = network.goal().sink() {
            let price = match network.goal() {
                Goal::Profit(_, price) => price.clone(),
                _ => restricted::beyond_any_path(vertices, source, &links),
            };
            links.push((sink.index(), source, price));
            capacities.push(None);
        }
        Self { network, source, arcs: Arcs::new(vertices, links), capacities }
    }

    /// No flow, with `infinite` standing in.
    fn empty(&self, infinite: &Rational) -> Flow<'_> {
        Flow::new(
            &self.arcs,
            self.capacities.iter().map(|capacity| capacity.as_ref().unwrap_or(infinite).clone()),
        )
    }

    /// Looks for a generating cycle that reaches the source, all on infinite arcs.
    fn check_bounded(&self) -> Result<(), NoOptimum> {
        let unlimited = self.capacities.iter().map(|capacity| i64::from(capacity.is_none()).into());
        let unlimited = Flow::new(&self.arcs, unlimited);
        let Err(mut cycle) = Labels::if_passive(&unlimited, self.source) else { return Ok(()) };
        let start = self.arcs.tail(cycle[0]);
        let path = (start != self.source).then(|| unlimited.path(start, |_| true, |end| end == self.source));
        let mut path = path.flatten().unwrap_or_default();
        decomposition::leave_late(&mut cycle, &mut path);

        let (start, back) = (VertexId::new(self.arcs.tail(cycle[0])), 2 * self.network.arcs().len());
        let walk = |arcs: &[usize]| {
            let given: Vec<_> = arcs.iter().filter(|&&arc| arc != back).map(|arc| arc / 2).collect();
            self.network.walk(start, &given, Rational::ONE)
        };
        Err(match cycle.contains(&back) {
            true => NoOptimum::UnboundedPath(walk(&cycle).into()),
            false => NoOptimum::UnboundedCycle([walk(&cycle), walk(&path)].into()),
        })
    }

    /// The flow on each edge and its elements, without those that bring nothing to the source or the sink.
    fn useful_part(&self, flow: &Flow<'_>) -> (Vec<Rational>, Vec<Element>) {
        let edges = self.network.graph().edges();
        // Where an undirected edge is used both ways, the difference only leaves more to spare at its ends.
        let mut by_edge = vec![Rational::ZERO; edges.len()];
        for (arc, at) in self.network.arcs().iter().zip(self.arcs.given()) {
            by_edge[arc.edge] += &if arc.is_backward { -&flow.on(at) } else { flow.on(at) };
        }
        let terminals = [Some(self.network.source()), self.network.goal().sink()];
        let (useful, spare): (Vec<_>, Vec<_>) =
            decomposition::decompose(self.network, &by_edge).into_iter().partition(|element| {
                matches!(element.kind, ElementType::Path | ElementType::Generating)
                    && terminals.contains(&element.path.vertices.last().copied())
            });
        for walk in spare.iter().flat_map(Element::walks) {
            let mut amount = walk.amount.clone();
            for (&edge, &from) in walk.edges.iter().zip(&walk.vertices) {
                by_edge[edge] -= &if from == edges[edge].tail { amount.clone() } else { -&amount };
                amount *= &self.network.arcs()[edge].gain;
            }
        }
        (by_edge, useful)
    }

    /// The labels to the source and, for a delivery, to the sink, if the flow is optimal for the true capacities.
    fn certify(&self, by_edge: &[Rational]) -> Option<[Vec<(VertexId, Rational)>; 2]> {
        let mut flow = self.empty(&Rational::ZERO);
        let amounts = decomposition::by_arc(self.network, by_edge);
        self.arcs.given().zip(amounts).for_each(|(arc, amount)| flow.push(arc, &amount));
        let back = 2 * self.network.arcs().len();
        self.network.goal().sink().inspect(|sink| flow.push(back, &flow.excess[sink.index()].clone()));
        // Labels ask only whether an arc has room.
        let infinite = self.arcs.given().filter(|arc| self.capacities[arc / 2].is_none());
        infinite.for_each(|arc| flow.room[arc] = Rational::ONE);

        let listed = |labels: Labels<'_>| -> Vec<_> {
            let label = |vertex: VertexId| Some((vertex, labels.of(vertex.index())?.inverse()));
            self.network.graph().vertices().filter_map(label).collect()
        };
        let labels = Labels::if_passive(&flow, self.source).ok()?;
        let Goal::Delivery(sink) = self.network.goal() else { return Some([listed(labels), Vec::new()]) };
        flow.room[back..].fill(Rational::ZERO);
        Some(
            [self.source, sink.index()].map(|root| listed(Labels::new(&flow, root, Direction::ToRoot, None))),
        )
    }
}
