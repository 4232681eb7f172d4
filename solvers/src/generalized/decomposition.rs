//! A generalized pseudoflow as a sum of elementary ones, of five types.
//!
//! Cycles come out first, each with one arc's whole flow. One that generates flow then counts as a supply at a
//! vertex, and one that absorbs it as a demand. What is left is acyclic, and splits into paths from supplies and
//! deficits to demands and excesses. There are at most m elements.
//!
//! Source: theorem 6.2.6 of the thesis, whose paths of type I run from deficits to excesses and not as it says. Each
//! element is found by its own breadth-first search, which keeps it short and takes O(m^2) in all, not O(nm).

use std::cmp::Ordering;
use std::fmt;

use graphwire_graph::{GainArc, GainNetwork, Rational, VertexId, Walk};

use super::flow::{Arcs, Flow, Link};

/// The five types of elementary flow. They print as `I` to `V`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ElementType {
    /// I: a path from a deficit to an excess.
    Path,
    /// II: a cycle that generates flow, and a path from it to an excess.
    Generating,
    /// III: a path from a deficit to a cycle that absorbs flow.
    Absorbing,
    /// IV: a cycle of gain 1.
    UnitCycle,
    /// V: a generating cycle, and a path from it to an absorbing one.
    Bicycle,
}

impl fmt::Display for ElementType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["I", "II", "III", "IV", "V"][*self as usize])
    }
}

/// An elementary flow.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// Its type.
    pub kind: ElementType,
    /// The cycle that generates what `path` takes from its first vertex.
    pub generating: Option<Walk>,
    /// The path, which may have no edge. In type IV it is the cycle.
    pub path: Walk,
    /// The cycle that absorbs what `path` brings to its first vertex.
    pub absorbing: Option<Walk>,
}

impl Element {
    /// Its cycles and its path, in the order in which flow meets them.
    pub fn walks(&self) -> impl Iterator<Item = &Walk> {
        self.generating.iter().chain([&self.path]).chain(&self.absorbing)
    }
}

/// What a vertex has yet to put in or take out, by a cycle or else by itself.
struct Terminal {
    cycle: Option<Vec<usize>>,
    amount: Rational,
}

/// The elements of a `flow` on each edge, which need not be conserved, by type and then by what their paths deliver.
///
/// # Panics
/// If there is not one amount for each edge, or if an edge of gain 0 has flow.
pub fn decompose(network: &GainNetwork<'_>, flow: &[Rational]) -> Vec<Element> {
    let arcs = Arcs::new(network.graph().vertex_count(), links(network));
    let mut rest = Flow::new(&arcs, by_arc(network, flow));
    let mut excess = vec![Rational::ZERO; arcs.leaving.len()];
    for (arc, amount) in network.arcs().iter().zip(rest.room.iter().step_by(2)) {
        assert!(amount.is_zero() || arc.gain.is_positive(), "an edge of gain 0 has flow");
        excess[arc.tail.index()] -= amount;
        excess[arc.head.index()] += &(amount * &arc.gain);
    }

    let is_given = |arc: usize| arc.is_multiple_of(2);
    let (mut elements, mut supplies) = (Vec::new(), Vec::new());
    let mut demands: Vec<Vec<Terminal>> = arcs.vertices().map(|_| Vec::new()).collect();
    // A cycle through an excess needs no path.
    let (mut order, others): (Vec<_>, Vec<_>) =
        arcs.vertices().partition(|&vertex| excess[vertex].is_positive());
    order.extend(others);
    for vertex in order {
        let mut add = |cycle, made: Rational| match made.cmp(&Rational::ZERO) {
            Ordering::Greater => supplies.push((vertex, Terminal { cycle, amount: made })),
            Ordering::Less => demands[vertex].push(Terminal { cycle, amount: -&made }),
            Ordering::Equal => {}
        };
        while let Some(cycle) = rest.path(vertex, is_given, |end| end == vertex) {
            let [sent, returned] = rest.augment(&cycle, None, None);
            if sent == returned {
                let path = walk(network, vertex, &cycle, sent);
                elements.push(Element {
                    kind: ElementType::UnitCycle,
                    generating: None,
                    path,
                    absorbing: None,
                });
            } else {
                add(Some(cycle), returned - &sent);
            }
        }
        add(None, -&excess[vertex]);
    }
    for (start, mut supply) in supplies {
        while supply.amount.is_positive() {
            let is_end = |vertex: usize| !demands[vertex].is_empty();
            let path =
                (!is_end(start)).then(|| rest.path(start, is_given, is_end)).flatten().unwrap_or_default();
            let end = path.last().map_or(start, |&arc| arcs.head(arc));
            let mut demand = demands[end].pop().expect("what is supplied is demanded");
            let [sent, arrived] =
                rest.augment(&path, Some(supply.amount.clone()), Some(demand.amount.clone()));
            supply.amount -= &sent;
            demand.amount -= &arrived;
            elements.push(element(
                network,
                &arcs,
                [supply.cycle.clone(), demand.cycle.clone()],
                start,
                path,
                sent,
            ));
            demands[end].extend(Some(demand).filter(|demand| demand.amount.is_positive()));
        }
    }
    elements.sort_by_cached_key(|element| (element.kind, -&element.path.arrival()));
    elements
}

/// The element in which `amount` sets out from `start` along `path`, with a cycle or none at each end.
fn element(
    network: &GainNetwork<'_>,
    arcs: &Arcs,
    [mut generating, mut absorbing]: [Option<Vec<usize>>; 2],
    mut start: usize,
    mut path: Vec<usize>,
    mut amount: Rational,
) -> Element {
    if let Some(cycle) = &mut generating {
        amount *= &arcs.gain_of(&leave_late(cycle, &mut path));
        start = arcs.tail(cycle[0]);
    }
    if let Some(cycle) = &mut absorbing {
        while path.pop_if(|arc| cycle.last() == Some(arc)).is_some() {
            cycle.rotate_right(1);
        }
    }
    let path = walk(network, start, &path, amount);
    let round = |cycle: Vec<usize>, made: Rational| {
        walk(network, arcs.tail(cycle[0]), &cycle, made / &(arcs.gain_of(&cycle) - &Rational::ONE))
    };
    let kind = match (&generating, &absorbing) {
        (None, None) => ElementType::Path,
        (Some(_), None) => ElementType::Generating,
        (None, Some(_)) => ElementType::Absorbing,
        (Some(_), Some(_)) => ElementType::Bicycle,
    };
    let generating = generating.map(|cycle| round(cycle, path.amount.clone()));
    let absorbing = absorbing.map(|cycle| round(cycle, -&path.arrival()));
    Element { kind, generating, path, absorbing }
}

/// Turns `cycle` to start where `path` leaves it, and gives the arcs that the path loses by that.
pub(super) fn leave_late(cycle: &mut [usize], path: &mut Vec<usize>) -> Vec<usize> {
    let shared = cycle.iter().zip(&*path).take_while(|(a, b)| a == b).count();
    cycle.rotate_left(shared);
    path.drain(..shared).collect()
}

fn walk(network: &GainNetwork<'_>, start: usize, arcs: &[usize], amount: Rational) -> Walk {
    network.walk(VertexId::new(start), &arcs.iter().map(|arc| arc / 2).collect::<Vec<_>>(), amount)
}

/// The network's arcs. A gain of 0 has no inverse, so 1 stands in, on an arc that must stay empty.
pub(super) fn links(network: &GainNetwork<'_>) -> Vec<Link> {
    let gain = |arc: &GainArc| if arc.gain.is_zero() { Rational::ONE } else { arc.gain.clone() };
    network.arcs().iter().map(|arc| (arc.tail.index(), arc.head.index(), gain(arc))).collect()
}

/// A `flow` on each edge as one on each arc.
pub(super) fn by_arc(network: &GainNetwork<'_>, flow: &[Rational]) -> Vec<Rational> {
    assert_eq!(flow.len(), network.graph().edges().len(), "a flow has one amount for each edge");
    let signed = |arc: &GainArc| if arc.is_backward { -&flow[arc.edge] } else { flow[arc.edge].clone() };
    network.arcs().iter().map(|arc| signed(arc).max(Rational::ZERO)).collect()
}
