//! A bipartite network in the shape that bipulls need, and the way back to the one that was given.
//!
//! Two vertices have at most one pair of arcs between them, and the sink is on the large side, so that the
//! first deficits are on the small one. A sink that is not gets a new sink as its neighbour.
//!
//! Source: Ciupală and Ciurea on deficit scaling, section 5, for the splitting of vertices.

use std::collections::VecDeque;

use crate::amount::Amount;
use crate::residual::Residual;
use crate::sort::{Key, sort};

/// A split takes one arc less than the limit from a vertex and gives it one, so this gains two.
const LEAST_DEGREE_LIMIT: usize = 4;

/// Two vertices, and the room from each to the other.
struct Pair<A> {
    ends: [usize; 2],
    rooms: [A; 2],
}

pub(super) struct Sides<A> {
    /// Whether each vertex is on the small side.
    pub small: Vec<bool>,
    pub terminals: [usize; 2],
    pairs: Vec<Pair<A>>,
    /// Each given arc that leaves the small side, and the pair that it is a part of.
    parts: Vec<(usize, usize)>,
}

impl<A: Amount> Sides<A> {
    pub fn new(given: &Residual<A>, [source, sink]: [usize; 2], small: Vec<bool>) -> Self {
        let (mut pairs, mut parts, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
        let rooms = |arc: usize| [given.arcs[arc].room, given.arcs[given.arcs[arc].mate()].room];
        for vertex in (0..small.len()).filter(|&vertex| small[vertex]) {
            arcs.clear();
            for arc in given.leaving(vertex) {
                if rooms(arc) != [A::ZERO; 2] {
                    arcs.push(Key::ranked(given.arcs[arc].head() as u32, arc));
                }
            }
            sort(&mut arcs);
            for parallel in arcs.chunk_by(Key::ties) {
                let mut pair =
                    Pair { ends: [vertex, given.arcs[parallel[0].item()].head()], rooms: [A::ZERO; 2] };
                for key in parallel {
                    let [forwards, backwards] = rooms(key.item());
                    pair.rooms = [pair.rooms[0] + forwards, pair.rooms[1] + backwards];
                    parts.push((key.item(), pairs.len()));
                }
                pairs.push(pair);
            }
        }
        let mut sides = Self { small, terminals: [source, sink], pairs, parts };
        if sides.small[sink] {
            let (outer, all) = (sides.add_vertex(false), given.leaving(sink).map(|arc| rooms(arc)[0]).sum());
            sides.pairs.push(Pair { ends: [outer, sink], rooms: [all, A::ZERO] });
            sides.terminals[1] = outer;
        }
        sides
    }

    fn add_vertex(&mut self, is_small: bool) -> usize {
        self.small.push(is_small);
        self.small.len() - 1
    }

    pub fn small_count(&self) -> usize {
        self.small.iter().filter(|&&is_small| is_small).count()
    }

    /// More than the length of any path, of whose vertices every other is on the small side.
    pub fn sink_label(&self) -> usize {
        self.small.len().min(2 * self.small_count() + 1)
    }

    /// Brings every degree down to about the small side's average, and returns that limit. Some of a
    /// vertex's arcs move to a copy of it, which a path of two arcs joins to it with room for them all.
    pub fn split(&mut self) -> usize {
        let limit = self.pairs.len().div_ceil(self.small_count().max(1)).max(LEAST_DEGREE_LIMIT);
        let mut incident = vec![VecDeque::new(); self.small.len()];
        for (at, pair) in self.pairs.iter().enumerate() {
            (0..2).for_each(|end| incident[pair.ends[end]].push_back((at, end)));
        }
        for (vertex, mut ends) in incident.into_iter().enumerate() {
            while ends.len() > limit {
                let (middle, copy) =
                    (self.add_vertex(!self.small[vertex]), self.add_vertex(self.small[vertex]));
                let mut rooms = [A::ZERO; 2];
                for (at, end) in ends.drain(..limit - 1) {
                    let pair = &mut self.pairs[at];
                    pair.ends[end] = copy;
                    rooms = [rooms[0] + pair.rooms[end], rooms[1] + pair.rooms[1 - end]];
                }
                ends.push_back((self.pairs.len(), 0));
                self.pairs.extend([[vertex, middle], [middle, copy]].map(|ends| Pair { ends, rooms }));
            }
        }
        limit
    }

    pub fn residual(&self) -> Residual<A> {
        Residual::new(self.small.len(), self.pairs.len(), &|at| {
            let Pair { ends, rooms } = &self.pairs[at];
            (ends[0], ends[1], rooms[0], rooms[1])
        })
    }

    /// Does to `given` what was done to [`residual`](Self::residual) to make it `solved`.
    pub fn write_back(mut self, solved: &Residual<A>, given: &mut Residual<A>) {
        for (arc, pair) in self.parts {
            let room = &mut self.pairs[pair].rooms[0];
            let owed = solved.forward(pair).map_or(A::ZERO, |forward| *room - solved.arcs[forward].room);
            let amount = owed.clamp(-given.arcs[given.arcs[arc].mate()].room, given.arcs[arc].room);
            given.push(arc, amount);
            *room -= amount;
        }
    }
}
