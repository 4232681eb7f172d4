//! Canonical relabeling: the highest gain of a residual path from the root to each vertex, or back.
//!
//! Invariant: in the units that the labels define, no residual arc gains, other than those that close a cycle
//! at the root, and the arcs of the best paths have the gain 1. They are called tight.
//!
//! Source: section 6.4.1 of the thesis, whose label to the source is the inverse of the gain kept here. Paths
//! are compared by their exact gains, never by sums of logarithms.

use std::cmp::Ordering;

use graphwire_graph::Rational;

use super::flow::{Arcs, Flow, Gain};
use super::search::{Tree, back, search};

/// A search always moves away from the root. Going to the root, it uses the opposite of each arc that it scans.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    FromRoot = 0,
    ToRoot = 1,
}

impl Direction {
    /// The arc that is used when `arc` is scanned, and the other way round.
    pub fn turn(self, arc: usize) -> usize {
        arc ^ self as usize
    }

    /// Arcs in the order in which they were scanned, as the path that flow takes.
    fn path(self, mut scanned: Vec<usize>) -> Vec<usize> {
        if self == Self::ToRoot {
            scanned.reverse();
        }
        scanned.into_iter().map(|arc| self.turn(arc)).collect()
    }

    /// Which vertices have a residual path from or to `root`.
    pub fn reach(self, flow: &Flow<'_>, root: usize) -> Vec<bool> {
        let mut is_reached: Vec<_> = flow.arcs.vertices().map(|vertex| vertex == root).collect();
        let _ = search(flow.arcs, root..root + 1, |arc, _| {
            let head = flow.arcs.head(arc);
            (flow.is_open(self.turn(arc)) && !std::mem::replace(&mut is_reached[head], true)).then_some(0)
        });
        is_reached
    }
}

#[derive(Clone)]
pub(super) struct Labels<'a> {
    arcs: &'a Arcs,
    root: usize,
    direction: Direction,
    /// `None` where there is no path.
    pub gains: Vec<Option<Gain>>,
    via: Tree,
    /// The scanned arcs that matched a label without improving it.
    ties: Vec<usize>,
}

impl<'a> Labels<'a> {
    /// The labels of a flow whose generating cycles all pass through `root`. They are found sooner if they are
    /// no higher than some `earlier` ones.
    pub fn new(flow: &Flow<'a>, root: usize, direction: Direction, earlier: Option<&Self>) -> Self {
        Self::along(flow, root, direction, earlier, &|_, _| true)
            .expect("only cycles through the root generate flow")
    }

    /// The labels to `root`, or a cycle that generates flow and can send it there.
    pub fn if_passive(flow: &Flow<'a>, root: usize) -> Result<Self, Vec<usize>> {
        let labels = Self::along(flow, root, Direction::ToRoot, None, &|_, _| true)?;
        match labels.best_cycles(flow) {
            Some((_, closing)) => Err(labels.cycle(closing[0])),
            None => Ok(labels),
        }
    }

    /// The labels along the arcs that `admits` lets through, given the gain between each and the root.
    pub fn along(
        flow: &Flow<'a>,
        root: usize,
        direction: Direction,
        earlier: Option<&Self>,
        admits: &dyn Fn(usize, &Gain) -> bool,
    ) -> Result<Self, Vec<usize>> {
        let arcs = flow.arcs;
        let mut gains: Vec<Option<Gain>> = vec![None; arcs.leaving.len()];
        gains[root] = Some(Rational::ONE.into());
        let mut ties = Vec::new();
        let found = search(arcs, root..root + 1, |scanned, via| {
            let (arc, from, far) = (direction.turn(scanned), arcs.tail(scanned), arcs.head(scanned));
            let leads_on = flow.is_open(arc) && far != root && via[from] != Some(scanned ^ 1);
            let near = gains[from].as_ref().filter(|_| leads_on)?;
            let order = gains[far]
                .as_ref()
                .map_or(Ordering::Greater, |known| Gain::compare([near, &arcs.gains[arc]], known));
            ties.extend(order.is_eq().then_some(scanned));
            if order.is_le() || !admits(arc, near) {
                return None;
            }
            let gain = Gain::from(&near.exact * arcs.gain(arc));
            let before = earlier.and_then(|earlier| earlier.gains[far].as_ref());
            let priority = before.map_or(0.0, |before| (gain.log - before.log) * 1e10);
            gains[far] = Some(gain);
            Some(priority as i64)
        });
        let labels =
            Self { arcs, root, direction, gains, ties, via: found.map_err(|cycle| direction.path(cycle))? };
        debug_assert!(earlier.is_none_or(|earlier| labels.is_within(earlier)), "lemmas 6.6.7 and 6.7.7");
        Ok(labels)
    }

    fn is_within(&self, earlier: &Self) -> bool {
        self.arcs.vertices().all(|vertex| self.of(vertex) <= earlier.of(vertex))
    }

    pub fn of(&self, vertex: usize) -> Option<&Rational> {
        self.gains[vertex].as_ref().map(|gain| &gain.exact)
    }

    /// The best path between `vertex` and the root.
    pub fn path(&self, vertex: usize) -> Vec<usize> {
        let mut scanned: Vec<_> = back(self.arcs, &self.via, vertex).collect();
        scanned.reverse();
        self.direction.path(scanned)
    }

    /// For each arc, whether it or its opposite is residual and tight, and closes no cycle at the root.
    pub fn tight_arcs(&self) -> Vec<bool> {
        let is_still_tied = |&&scanned: &&usize| {
            let [near, far] = [self.arcs.tail(scanned), self.arcs.head(scanned)].map(|end| self.of(end));
            near.map(|near| near * self.arcs.gain(self.direction.turn(scanned))).as_ref() == far
        };
        let mut is_tight = vec![false; self.arcs.all().len()];
        for &arc in self.via.iter().flatten().chain(self.ties.iter().filter(is_still_tied)) {
            (is_tight[arc], is_tight[arc ^ 1]) = (true, true);
        }
        is_tight
    }

    /// The highest gain of a residual cycle through the root, if that is above 1, and the arcs that close one.
    pub fn best_cycles(&self, flow: &Flow<'_>) -> Option<(Rational, Vec<usize>)> {
        let (mut best, mut closing) = (Gain::from(Rational::ONE), Vec::new());
        for &outward in &self.arcs.leaving[self.root] {
            let arc = self.direction.turn(outward ^ 1);
            let label = self.gains[self.arcs.head(outward)].as_ref();
            let Some(label) = label.filter(|_| flow.is_open(arc)) else { continue };
            match Gain::compare([label, &self.arcs.gains[arc]], &best) {
                Ordering::Greater => {
                    (best, closing) = ((&label.exact * self.arcs.gain(arc)).into(), vec![arc])
                }
                Ordering::Equal if !closing.is_empty() => closing.push(arc),
                _ => {}
            }
        }
        (!closing.is_empty()).then_some((best.exact, closing))
    }

    /// The best cycle from the root and back that has this `closing` arc.
    pub fn cycle(&self, closing: usize) -> Vec<usize> {
        let path = self.path(self.arcs.tail(self.direction.turn(closing)));
        match self.direction {
            Direction::FromRoot => [path, vec![closing]].concat(),
            Direction::ToRoot => [vec![closing], path].concat(),
        }
    }
}
