//! The atomic method in parallel: in each *pulse* every atom moves.
//!
//! The atoms are sorted by vertex. At each unblocked one, the running sums of their sizes and of the
//! admissible arcs' rooms lie on one line, and an atom goes to the arcs that overlap it there. Vertices that
//! have no admissible arc left then block, and every atom at a blocked vertex steps back. No trace is longer
//! than 2n - 3, so neither is the number of pulses. Sorting, summing and assigning are parallel; the moves
//! are written back by one thread.
//!
//! Source: Goldberg and Tarjan (1988), section 4. Its step 2 marks a vertex when all its arcs are saturated,
//! which must be when no admissible arc is left.

use std::sync::Mutex;

use super::Admissible;
use crate::Operations;
use crate::amount::Amount;
use crate::parallel;
use crate::residual::Residual;
use crate::sort::{Key, sort};

/// Fewer items than this are not worth waking another thread for.
const GRAIN: usize = 1024;

/// The empty stack.
const BOTTOM: usize = usize::MAX;

#[derive(Clone, Copy)]
struct Atom<A> {
    size: A,
    /// The top of its stack, among the frames.
    path: usize,
    position: u32,
}

/// What one pulse does with part of an atom: sends it along an arc, or leaves it.
type Assignment<A> = (Atom<A>, Option<u32>);

pub(crate) fn block<A: Amount>(
    residual: &mut Residual<A>,
    admissible: impl Admissible,
    source: usize,
    sink: usize,
    operations: &mut Operations,
) {
    // Erased, so that the pulses are compiled once for all callers.
    pulse(residual, &admissible, source, sink, operations);
}

fn pulse<A: Amount>(
    residual: &mut Residual<A>,
    admissible: &dyn Admissible,
    source: usize,
    sink: usize,
    operations: &mut Operations,
) {
    let mut blocked = vec![false; residual.vertex_count()];
    // Each frame is an arc and the frame below. They never change, so a split atom's parts share them.
    let mut frames: Vec<(u32, usize)> = Vec::new();
    let launch = open_arcs(residual, admissible, &blocked, source);
    let at_source = |arc: usize| {
        (Atom { size: residual.arcs[arc].room, path: BOTTOM, position: source as u32 }, Some(arc as u32))
    };
    let mut assignments: Vec<Assignment<A>> = launch.into_iter().map(at_source).collect();
    let (mut created, mut pulses, mut moves) = (assignments.len(), 0, 0);
    blocked[source] = true;
    loop {
        let mut atoms = Vec::with_capacity(assignments.len());
        for (mut atom, arc) in assignments {
            if let Some(arc) = arc {
                residual.push(arc as usize, atom.size);
                frames.push((arc, atom.path));
                (atom.position, atom.path, moves) =
                    (residual.arcs[arc as usize].head() as u32, frames.len() - 1, moves + 1);
            }
            if blocked[atom.position as usize] {
                let (arc, below) = frames[atom.path];
                residual.push(arc as usize, -atom.size);
                (atom.position, atom.path, moves) = (residual.tail(arc as usize) as u32, below, moves + 1);
            }
            if ![source, sink].contains(&(atom.position as usize)) {
                atoms.push(atom);
            }
        }
        if atoms.is_empty() {
            break;
        }
        pulses += 1;
        assignments = assign_all(residual, admissible, &mut blocked, &atoms);
        created += assignments.len() - atoms.len();
    }
    operations.add("pulses", pulses);
    operations.add("atoms", created as u64);
    operations.add("moves", moves);
}

fn open_arcs<A: Amount>(
    residual: &Residual<A>,
    admissible: &dyn Admissible,
    blocked: &[bool],
    vertex: usize,
) -> Vec<usize> {
    let is_open = |&at: &usize| {
        let arc = &residual.arcs[at];
        arc.room > A::ZERO && !blocked[arc.head()] && admissible(vertex, at, arc.head())
    };
    residual.leaving(vertex).filter(is_open).collect()
}

/// Step 2, at every vertex that has atoms. Those that use up their admissible arcs then block.
fn assign_all<A: Amount>(
    residual: &Residual<A>,
    admissible: &dyn Admissible,
    blocked: &mut [bool],
    atoms: &[Atom<A>],
) -> Vec<Assignment<A>> {
    let mut order: Vec<_> = (0..atoms.len()).map(|at| Key::ranked(atoms[at].position, at)).collect();
    sort(&mut order);
    let groups: Vec<_> = order.chunk_by(Key::ties).collect();
    let (was_blocked, marked) = (&*blocked, Mutex::new(Vec::new()));
    let grain = (GRAIN * groups.len()).div_ceil(atoms.len());
    let assignments = parallel::collect(0..groups.len(), grain, &|range, assignments| {
        let mut exhausted = Vec::new();
        for &group in &groups[range] {
            let vertex = atoms[group[0].item()].position as usize;
            let arcs = if was_blocked[vertex] {
                Vec::new()
            } else {
                open_arcs(residual, admissible, was_blocked, vertex)
            };
            let sizes = running_sums(group.len(), &|at| atoms[group[at].item()].size);
            let rooms = running_sums(arcs.len(), &|at| residual.arcs[arcs[at]].room);
            if sizes.last() >= rooms.last() {
                exhausted.push(vertex);
            }
            parallel::extend(assignments, 0..group.len(), GRAIN, &|range, assignments| {
                for at in range {
                    overlaps(atoms[group[at].item()], sizes[at], &arcs, &rooms, assignments);
                }
            });
        }
        marked.lock().expect("no holder panics").append(&mut exhausted);
    });
    for vertex in marked.into_inner().expect("no holder panics") {
        blocked[vertex] = true;
    }
    assignments
}

/// Adds the `parts` of an atom that ends at `end` on the line, where each of `arcs` ends at its entry in `rooms`.
fn overlaps<A: Amount>(atom: Atom<A>, end: A, arcs: &[usize], rooms: &[A], parts: &mut Vec<Assignment<A>>) {
    let mut start = end - atom.size;
    let mut at = rooms.partition_point(|&room| room <= start);
    while start < end {
        let (until, arc) =
            if at < arcs.len() { (rooms[at].min(end), Some(arcs[at] as u32)) } else { (end, None) };
        parts.push((Atom { size: until - start, ..atom }, arc));
        (start, at) = (until, at + 1);
    }
}

/// The sum of `amount` up to and including each position: within blocks in parallel, and then across them.
fn running_sums<A: Amount>(count: usize, amount: &(dyn Fn(usize) -> A + Sync)) -> Vec<A> {
    let mut sums = vec![A::ZERO; count];
    let sum_up = |start: usize, block: &mut [A]| {
        let mut sum = A::ZERO;
        for (at, entry) in block.iter_mut().enumerate() {
            sum += amount(start + at);
            *entry = sum;
        }
    };
    if count < 2 * GRAIN {
        sum_up(0, &mut sums);
        return sums;
    }
    let mut blocks: Vec<_> = sums.chunks_mut(GRAIN).map(|block| (block, A::ZERO)).collect();
    parallel::for_each(&mut blocks, 1, |at, (block, _)| sum_up(at * GRAIN, block));
    let mut total = A::ZERO;
    for (block, before) in &mut blocks {
        (*before, total) = (total, total + block[block.len() - 1]);
    }
    parallel::for_each(&mut blocks, 1, |_, (block, before)| block.iter_mut().for_each(|sum| *sum += *before));
    sums
}
