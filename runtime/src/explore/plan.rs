//! The ways to choose a schedule. Each ranks the steps that can be taken, and ties go by the plain order.

use std::collections::BTreeMap;

use graphwire_graph::Rng;

use super::event::{Event, EventKind};
use crate::{Port, VertexId};

/// The rank of a step that is taken only when no other can be.
const LAST: u64 = u64::MAX;

/// A departure from the plain order: an event waits for another, or else for as long as it can.
pub(super) type Hold = (Event, Option<Event>);

pub(super) enum Plan {
    /// These steps, and then the plain order.
    Script(Vec<Event>),
    /// The plain order, but for the events that are still held. `waiting` has them by what they wait for.
    Holding {
        held: BTreeMap<Event, Option<Event>>,
        waiting: BTreeMap<Event, Event>,
    },
    Sample(Sample),
}

impl Plan {
    pub fn holding(holds: impl IntoIterator<Item = Hold>) -> Self {
        let (mut held, mut waiting) = (BTreeMap::new(), BTreeMap::new());
        held.extend(holds);
        waiting.extend(held.iter().filter_map(|(&event, &until)| Some((until?, event))));
        Self::Holding { held, waiting }
    }

    /// The step that must be taken at this position.
    pub fn prescribed(&self, at: usize) -> Option<Event> {
        if let Self::Script(script) = self { script.get(at).copied() } else { None }
    }

    /// The rank of an event that has become possible after `now` steps. The least goes first.
    pub fn rank(&mut self, event: Event, now: usize) -> u64 {
        match self {
            Self::Holding { held, .. } if held.contains_key(&event) => LAST,
            Self::Sample(sample) => sample.rank(event, now as u64),
            _ => 0,
        }
    }

    /// The event that was held until `taken`.
    pub fn release(&mut self, taken: Event) -> Option<Event> {
        let Self::Holding { held, waiting } = self else { return None };
        waiting.remove(&taken).filter(|event| held.remove(event).is_some())
    }
}

/// A random schedule.
pub(super) struct Sample {
    rng: Rng,
    style: Style,
    /// A power of two, drawn for each schedule, since no one value suits every protocol.
    scale: u64,
    priorities: BTreeMap<(VertexId, Option<Port>), u64>,
}

#[derive(Clone, Copy)]
enum Style {
    /// Each message waits for up to `scale` steps, and a few for much longer.
    Delays,
    /// Each direction of each link has a priority, which changes once in `scale` messages.
    LinkPriorities,
    /// Likewise each vertex.
    VertexPriorities,
    /// The plain order, but one message in `scale` waits for all others.
    Stragglers,
}

impl Sample {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let style =
            [Style::Delays, Style::LinkPriorities, Style::VertexPriorities, Style::Stragglers][rng.index(4)];
        Self { style, scale: 2 << rng.below(8), rng, priorities: BTreeMap::new() }
    }

    fn rank(&mut self, event: Event, now: u64) -> u64 {
        let Self { rng, style, scale, priorities } = self;
        let port = if let EventKind::Deliver(port, _) = event.kind { Some(port) } else { None };
        // A vertex that wakes itself again and again must not shut the messages out for good.
        if port.is_none() && rng.below(2) == 0 {
            return LAST;
        }
        let owner = match style {
            Style::Delays => {
                let longest = *scale << rng.bits().trailing_ones().min(16);
                return now + rng.below(longest);
            }
            Style::Stragglers => return u64::from(rng.below(*scale) == 0),
            Style::LinkPriorities => (event.vertex, port),
            Style::VertexPriorities => (event.vertex, None),
        };
        let priority = priorities.entry(owner).or_insert_with(|| rng.bits());
        if rng.below(*scale) == 0 {
            *priority = rng.bits();
        }
        *priority
    }
}
