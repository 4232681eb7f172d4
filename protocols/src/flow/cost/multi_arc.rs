//! All the arcs between two neighbours, as one arc whose cost rises with its flow.

use std::cmp::Ordering;

use super::Incident;

/// One arc's room for sending to the neighbour: a linear piece of the cost. To fill that of an arc that comes
/// in is to take flow off it.
#[derive(Clone, Copy, Debug)]
struct Segment {
    cost: i128,
    width: i128,
    leaves: bool,
    /// The arc's position among the vertex's own.
    at: usize,
}

/// One end of a link. The cheapest segments are always the full ones, so one number gives the flow on them all.
/// The other end has the same segments in the opposite order, and what is full here is empty there.
#[derive(Clone, Debug, Default)]
pub(super) struct MultiArc {
    segments: Vec<Segment>,
    pub(super) filled: i128,
    /// The price at this end less that at the other, as last heard.
    pub(super) gap: i128,
    /// The least cost of an arc that leaves with an infinite capacity.
    pub(super) infinite_cost: Option<i128>,
}

impl MultiArc {
    /// The multi-arc at each port, with every arc at its lower bound.
    pub(super) fn all(arcs: &[Incident], degree: usize, infinite: i128) -> Vec<Self> {
        let mut links = vec![Self::default(); degree];
        for (at, &Incident { port, leaves, lower, capacity, cost }) in arcs.iter().enumerate() {
            let Some(port) = port else { continue };
            let (link, width) = (&mut links[port.index()], capacity.unwrap_or(infinite) - lower);
            link.segments.push(Segment { cost: if leaves { cost } else { -cost }, width, leaves, at });
            if !leaves {
                link.filled += width;
            } else if capacity.is_none() {
                link.infinite_cost = Some(link.infinite_cost.map_or(cost, |least| least.min(cost)));
            }
        }
        for link in &mut links {
            let tie = |segment: &Segment| {
                if segment.leaves { segment.at as isize } else { -1 - segment.at as isize }
            };
            link.segments.sort_unstable_by_key(|segment| (segment.cost, tie(segment)));
        }
        links
    }

    /// How much the admissible arcs can take to the neighbour, or if negative bring from it, with costs
    /// multiplied by `scale`. They never run both ways.
    pub(super) fn admissible(&self, scale: i128) -> i128 {
        let (mut gainful, mut free) = (0, 0);
        for segment in &self.segments {
            match (segment.cost * scale + self.gap).cmp(&0) {
                Ordering::Less => gainful += segment.width,
                Ordering::Equal => free += segment.width,
                Ordering::Greater => break,
            }
        }
        self.filled.clamp(gainful, gainful + free) - self.filled
    }

    /// The cost of the cheapest segment that has room.
    pub(super) fn open_cost(&self) -> Option<i128> {
        self.fills().find(|(segment, fill)| *fill < segment.width).map(|(segment, _)| segment.cost)
    }

    /// The least cost of sending one more unit, if one can go. An infinite arc is never full.
    pub(super) fn marginal_cost(&self) -> Option<i128> {
        self.open_cost().into_iter().chain(self.infinite_cost).min()
    }

    /// For each arc that leaves: its position, and its flow above the lower bound.
    pub(super) fn flows(&self) -> impl Iterator<Item = (usize, i128)> {
        self.fills().filter(|(segment, _)| segment.leaves).map(|(segment, fill)| (segment.at, fill))
    }

    fn fills(&self) -> impl Iterator<Item = (&Segment, i128)> {
        self.segments.iter().scan(self.filled, |left, segment| {
            let fill = segment.width.min(*left);
            *left -= fill;
            Some((segment, fill))
        })
    }
}
