//! Deficit scaling: of the deficits above half the *scale*, the one with the lowest label moves next.
//!
//! Invariant: no deficit exceeds the scale, which halves when none is large. A deficit moves to a lower
//! label and so to a small one, which lets a pull that cancels no arc move half the scale: there are at
//! most 8n^2 of those in a phase. A label is at most the distance to the source, or else the sink's label
//! plus the distance to the sink, so under 2n. As a heuristic, a search now and then makes them exact.
//!
//! Source: Ciupală and Ciurea on deficit scaling, section 3. Here the first pulls also fill the arcs that
//! leave the sink, the scale starts from the largest deficit, and neither terminal has a limit.

use crate::Operations;
use crate::amount::Amount;
use crate::labels::Heuristics;
use crate::residual::{NONE, Residual};

pub(super) fn minimize<A: Amount>(
    residual: &mut Residual<A>,
    terminals: [usize; 2],
    heuristics: Heuristics,
    operations: &mut Operations,
) {
    let sink_label = residual.vertex_count();
    Preflow::new(residual, terminals, sink_label, heuristics).run(&mut Pull, operations);
}

/// What is done at the chosen vertex.
pub(super) trait Rule<A> {
    /// Moves some of its deficit, or raises a label.
    fn step(&mut self, preflow: &mut Preflow<'_, A>, vertex: usize);

    /// Hears that any label may have changed.
    fn refresh(&mut self, _: &Preflow<'_, A>) {}
}

/// A pull on one arc.
pub(super) struct Pull;

impl<A: Amount> Rule<A> for Pull {
    fn step(&mut self, preflow: &mut Preflow<'_, A>, vertex: usize) {
        if let Some(arc) = preflow.admissible_or_relabel(vertex) {
            preflow.pull_along(vertex, &[arc]);
        }
    }
}

#[derive(Default)]
pub(super) struct Counts {
    pub pulls: u64,
    /// The steps that moved all that the deficits and the scale allowed.
    pub noncanceling: u64,
    relabels: u64,
    global_relabels: u64,
    /// The arcs that relabels have scanned since the labels were exact.
    work: usize,
}

impl Counts {
    pub fn record(&self, operations: &mut Operations) {
        operations.add("pulls", self.pulls);
        operations.add("noncanceling", self.noncanceling);
        operations.add("relabels", self.relabels);
    }
}

pub(super) struct Preflow<'a, A> {
    pub residual: &'a mut Residual<A>,
    /// How much each vertex has yet to pull. A terminal never has any.
    pub deficits: Vec<A>,
    pub labels: Vec<u32>,
    pub scale: A,
    pub counts: Counts,
    terminals: [usize; 2],
    sink_label: u32,
    heuristics: Heuristics,
    cursors: Vec<u32>,
    /// The vertices with large deficits, by label.
    large: Vec<Vec<u32>>,
    /// None of them has a label under this.
    lowest: usize,
}

impl<'a, A: Amount> Preflow<'a, A> {
    /// Pulls all that it can at the sink, whose label must be more than the length of any path.
    pub fn new(
        residual: &'a mut Residual<A>,
        terminals @ [source, sink]: [usize; 2],
        sink_label: usize,
        heuristics: Heuristics,
    ) -> Self {
        let mut deficits = vec![A::ZERO; residual.vertex_count()];
        let mut labels = residual.distances_to(source);
        if labels[sink] != NONE {
            for at in residual.leaving(sink) {
                let arc = residual.arcs[at];
                residual.push(at, arc.room);
                deficits[arc.head()] += arc.room;
            }
            deficits[source] = A::ZERO;
        }
        labels[sink] = NONE;
        labels.iter_mut().for_each(|label| *label = (*label).min(sink_label as u32));
        let largest: i128 = deficits.iter().copied().fold(A::ZERO, A::max).into();
        let scale = if largest == 0 { 0 } else { largest.unsigned_abs().next_power_of_two() as i128 };
        Self {
            cursors: residual.cursors(),
            residual,
            deficits,
            labels,
            heuristics,
            scale: A::narrow(scale),
            counts: Counts::default(),
            terminals,
            sink_label: sink_label as u32,
            large: vec![Vec::new(); 2 * sink_label],
            lowest: 0,
        }
    }

    /// Applies `rule` until no deficit is left.
    pub fn run(mut self, rule: &mut dyn Rule<A>, operations: &mut Operations) {
        let (mut phases, mut highest, mut most_noncanceling) = (0, 0, 0);
        let allowance = match self.heuristics {
            Heuristics::On => {
                self.relabel_globally(rule);
                self.deficits.len() + self.residual.arcs.len()
            }
            Heuristics::Off => {
                rule.refresh(&self);
                usize::MAX
            }
        };
        while self.scale > A::ZERO {
            phases += 1;
            let before = self.counts.noncanceling;
            self.list_large();
            while let Some(vertex) = self.pop_lowest() {
                highest = highest.max(self.labels[vertex]);
                rule.step(&mut self, vertex);
                self.list_if_large(vertex);
                if self.counts.work > allowance {
                    self.relabel_globally(rule);
                    self.list_large();
                }
            }
            most_noncanceling = most_noncanceling.max(self.counts.noncanceling - before);
            self.scale = self.half_scale();
        }
        operations.add("scaling_phases", phases);
        self.counts.record(operations);
        if self.heuristics == Heuristics::On {
            operations.add("global_relabels", self.counts.global_relabels);
        }
        operations.raise("highest_label", highest.into());
        operations.raise("most_noncanceling", most_noncanceling);
    }

    #[inline]
    pub fn half_scale(&self) -> A {
        self.scale / A::from(2)
    }

    #[inline]
    pub fn is_terminal(&self, vertex: usize) -> bool {
        self.terminals.contains(&vertex)
    }

    /// Whether a vertex with this label may pull on `arc`, which must be one of its own.
    #[inline]
    pub fn is_admissible(&self, label: u32, arc: usize) -> bool {
        let arc = &self.residual.arcs[arc];
        arc.room > A::ZERO && self.labels[arc.head()] + 1 == label
    }

    /// The next admissible arc of `vertex`. If there is none, it gets a new label instead.
    pub fn admissible_or_relabel(&mut self, vertex: usize) -> Option<usize> {
        let mut untried = self.cursors[vertex] as usize..self.residual.leaving(vertex).end;
        let found = untried.find(|&arc| self.is_admissible(self.labels[vertex], arc));
        match found {
            Some(arc) => self.cursors[vertex] = arc as u32,
            None => self.relabel(vertex, self.next_label(vertex)),
        }
        found
    }

    /// Moves as much of the deficit of `vertex` as the arcs of `path` and the scale allow to its far end.
    pub fn pull_along(&mut self, vertex: usize, path: &[usize]) {
        let end = path.last().map_or(vertex, |&arc| self.residual.arcs[arc].head());
        let wanted = self.deficits[vertex].min(self.scale - self.deficits[end]);
        let amount = path.iter().map(|&arc| self.residual.arcs[arc].room).fold(wanted, A::min);
        path.iter().for_each(|&arc| self.pull(arc, amount));
        self.counts.noncanceling += u64::from(amount == wanted);
        self.hand_over(vertex, end, amount);
    }

    /// Changes the flow on one arc. The deficits follow with [`hand_over`](Self::hand_over).
    #[inline]
    pub fn pull(&mut self, arc: usize, amount: A) {
        self.residual.push(arc, amount);
        self.counts.pulls += 1;
    }

    /// Moves some deficit from the chosen vertex to another.
    #[inline]
    pub fn hand_over(&mut self, from: usize, to: usize, amount: A) {
        self.deficits[from] -= amount;
        if !self.is_terminal(to) {
            let was_small = self.deficits[to] <= self.half_scale();
            self.deficits[to] += amount;
            if was_small {
                self.list_if_large(to);
            }
        }
    }

    /// The highest label that `vertex` may have.
    pub fn next_label(&self, vertex: usize) -> u32 {
        let with_room =
            self.residual.arcs[self.residual.leaving(vertex)].iter().filter(|arc| arc.room > A::ZERO);
        with_room.map(|arc| self.labels[arc.head()] + 1).fold(2 * self.sink_label, u32::min)
    }

    pub fn relabel(&mut self, vertex: usize, label: u32) {
        debug_assert!(label > self.labels[vertex]);
        let arcs = self.residual.leaving(vertex);
        (self.labels[vertex], self.cursors[vertex]) = (label, arcs.start as u32);
        self.counts.relabels += 1;
        self.counts.work += arcs.len();
    }

    fn relabel_globally(&mut self, rule: &mut dyn Rule<A>) {
        let [to_source, to_sink] = self.terminals.map(|terminal| self.residual.distances_to(terminal));
        let exact =
            |(to_source, to_sink): (u32, u32)| to_source.min(self.sink_label + to_sink.min(self.sink_label));
        self.labels = to_source.into_iter().zip(to_sink).map(exact).collect();
        self.cursors = self.residual.cursors();
        (self.counts.global_relabels, self.counts.work) = (self.counts.global_relabels + 1, 0);
        rule.refresh(self);
    }

    fn list_large(&mut self) {
        self.large.iter_mut().for_each(Vec::clear);
        (0..self.deficits.len()).for_each(|vertex| self.list_if_large(vertex));
    }

    #[inline]
    fn list_if_large(&mut self, vertex: usize) {
        if self.deficits[vertex] > self.half_scale() {
            let label = self.labels[vertex] as usize;
            self.large[label].push(vertex as u32);
            self.lowest = self.lowest.min(label);
        }
    }

    fn pop_lowest(&mut self) -> Option<usize> {
        self.lowest += self.large[self.lowest..].iter().position(|vertices| !vertices.is_empty())?;
        self.large[self.lowest].pop().map(|vertex| vertex as usize)
    }
}
