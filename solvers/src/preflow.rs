//! Push-relabel: excess flows downhill along labels, towards any vertex with a deficit.
//!
//! Invariant: a label is at most the distance to a deficit, so a vertex at label n can reach none, and
//! neither can any above a label that nobody has (a *gap*). Now and then a search makes the labels exact.
//! A maximum flow takes two such routings: to the sink, and of what is left back to the source. Counted
//! on from n in the second, labels stay under 2n.
//!
//! Source: Goldberg and Tarjan's method, as Goldberg's slides on the binary blocking flow outline it.

use crate::Operations;
use crate::amount::Amount;
use crate::labels::{Levels, Order};
use crate::residual::{NONE, Residual};

/// A relabel counts as this many arcs more than it scans.
const RELABEL_WORK: usize = 12;

/// The labels are made exact after this many times n, plus the number of residual arcs, of such work.
const WORK_PER_VERTEX: usize = 12;

pub(crate) fn maximize<A: Amount, O: Order>(
    residual: &mut Residual<A>,
    source: usize,
    sink: usize,
    operations: &mut Operations,
) {
    let (mut excess, mut total) = (vec![A::ZERO; residual.vertex_count()], A::ZERO);
    for arc in residual.leaving(source) {
        let room = residual.arcs[arc].room;
        residual.push(arc, room);
        excess[residual.arcs[arc].head()] += room;
        total += room;
    }
    // One more than can ever arrive, so that it stays a deficit.
    let bottomless = -total - A::from(1);
    excess[sink] = bottomless;
    let highest = route::<A, O>(residual, &mut excess, Some(source), operations);
    operations.raise("highest_label", highest.into());
    (excess[sink], excess[source]) = (A::ZERO, bottomless);
    if excess.iter().any(|&left| left > A::ZERO) {
        let highest = route::<A, O>(residual, &mut excess, Some(sink), operations);
        operations.raise("highest_label", excess.len() as u64 + u64::from(highest));
    }
}

/// Moves as much excess as possible to deficits, not through `barred`. Returns the highest label at which
/// a vertex pushed.
pub(crate) fn route<A: Amount, O: Order>(
    residual: &mut Residual<A>,
    excess: &mut [A],
    barred: Option<usize>,
    operations: &mut Operations,
) -> u32 {
    let n = residual.vertex_count();
    let mut run = Routing {
        labels: vec![0; n],
        cursors: residual.cursors(),
        levels: Levels::new(n),
        active: O::new(n),
        queue: Vec::with_capacity(n),
        dead: n as u32,
        counts: Counts::default(),
        residual,
        excess,
        barred,
    };
    let (allowance, mut highest) = (WORK_PER_VERTEX * n + run.residual.arcs.len(), 0);
    run.relabel_globally();
    while let Some(vertex) = run.active.pop() {
        if run.labels[vertex] < run.dead {
            highest = highest.max(run.labels[vertex]);
            run.discharge(vertex);
        }
        if run.counts.work > allowance {
            run.relabel_globally();
        }
    }
    let Counts { pushes, relabels, gaps, global_relabels, .. } = run.counts;
    for (name, count) in
        [("pushes", pushes), ("relabels", relabels), ("gaps", gaps), ("global_relabels", global_relabels)]
    {
        operations.add(name, count);
    }
    highest
}

#[derive(Default)]
struct Counts {
    pushes: u64,
    relabels: u64,
    gaps: u64,
    global_relabels: u64,
    work: usize,
}

struct Routing<'a, A, O> {
    residual: &'a mut Residual<A>,
    excess: &'a mut [A],
    barred: Option<usize>,
    labels: Vec<u32>,
    cursors: Vec<u32>,
    levels: Levels,
    active: O,
    queue: Vec<u32>,
    /// The label of a vertex that can reach no deficit: n.
    dead: u32,
    counts: Counts,
}

impl<A: Amount, O: Order> Routing<'_, A, O> {
    fn discharge(&mut self, vertex: usize) {
        let end = self.residual.leaving(vertex).end;
        while self.labels[vertex] < self.dead {
            let below = self.labels[vertex].wrapping_sub(1);
            for at in self.cursors[vertex] as usize..end {
                let arc = self.residual.arcs[at];
                if arc.room > A::ZERO && self.labels[arc.head()] == below {
                    let (amount, before) = (arc.room.min(self.excess[vertex]), self.excess[arc.head()]);
                    self.residual.push(at, amount);
                    self.excess[vertex] -= amount;
                    self.excess[arc.head()] = before + amount;
                    self.counts.pushes += 1;
                    if before <= A::ZERO && before + amount > A::ZERO {
                        self.active.push(arc.head(), below);
                    }
                    if self.excess[vertex] == A::ZERO {
                        self.cursors[vertex] = at as u32;
                        return;
                    }
                }
            }
            self.relabel(vertex);
        }
    }

    fn relabel(&mut self, vertex: usize) {
        let (old, arcs) = (self.labels[vertex], self.residual.leaving(vertex));
        self.counts.relabels += 1;
        self.counts.work += RELABEL_WORK + arcs.len();
        if self.levels.remove(vertex, old) {
            self.counts.gaps += 1;
            self.labels[vertex] = self.dead;
            return self.levels.clear_above(old, |lost| self.labels[lost] = self.dead);
        }
        let mut lowest = self.dead;
        for (at, arc) in arcs.clone().zip(&self.residual.arcs[arcs]) {
            if arc.room > A::ZERO && self.labels[arc.head()] < lowest {
                (lowest, self.cursors[vertex]) = (self.labels[arc.head()], at as u32);
            }
        }
        self.labels[vertex] = self.dead.min(lowest + 1);
        if lowest + 1 < self.dead {
            self.levels.insert(vertex, lowest + 1);
        }
    }

    fn relabel_globally(&mut self) {
        let Self { residual, excess, labels, cursors, levels, active, queue, dead, .. } = self;
        (self.counts.global_relabels, self.counts.work) = (self.counts.global_relabels + 1, 0);
        labels.fill(*dead);
        levels.clear();
        active.clear();
        queue.clear();
        queue.extend(
            (0..excess.len())
                .filter(|&vertex| excess[vertex] < A::ZERO)
                .inspect(|&vertex| labels[vertex] = 0)
                .map(|vertex| vertex as u32),
        );
        self.barred.iter().for_each(|&barred| labels[barred] = NONE);
        let mut next = 0;
        while let Some(&vertex) = queue.get(next) {
            let (vertex, label) = (vertex as usize, labels[vertex as usize]);
            next += 1;
            levels.insert(vertex, label);
            cursors[vertex] = residual.leaving(vertex).start as u32;
            if excess[vertex] > A::ZERO {
                active.push(vertex, label);
            }
            for arc in &residual.arcs[residual.leaving(vertex)] {
                if labels[arc.head()] == *dead && residual.arcs[arc.mate()].room > A::ZERO {
                    labels[arc.head()] = label + 1;
                    queue.push(arc.head() as u32);
                }
            }
        }
        self.barred.iter().for_each(|&barred| labels[barred] = *dead);
    }
}
