//! The second stage of Maximal-Paths: finishes one path, from its last vertex that can reach an idle sink.
//!
//! A breadth-first search goes through the idle vertices. If it finds no sink, all that it
//! met dies with the vertex that it began at, so one path takes O(n + m) work however much of it is clipped.
//! Where the frontier is wide, its edges are scanned in parallel.
//!
//! Source: Plotkin's thesis, figure 5.1, which computes all connected components for an undirected graph and
//! searches only a directed one. Here both are searched, and only as far as the nearest sink. The figure
//! includes the edges from active vertices to idle ones. Those must count in that direction only, or a
//! component would reach across another path.

use std::ops::Range;

use super::states::{DEAD, IDLE};
use super::{Path, States};
use crate::parallel::{self, GRAIN};

/// A vertex, and the place in the queue of the one that it was reached from.
type Visit = (u32, u32);

impl States<'_> {
    /// Leaves `path` either in a sink or empty.
    pub fn finish(&mut self, path: &mut Path) {
        let mut queue = Vec::new();
        while let Some(&end) = path.vertices.last() {
            queue.clear();
            queue.push((end, 0));
            let found = self.search(&mut queue);
            let met = queue[1..].iter().map(|&(vertex, _)| vertex);
            if let Some(last) = found {
                met.for_each(|vertex| self.marks[vertex as usize] = IDLE);
                let back = |&(_, from): &Visit| (from > 0).then(|| queue[from as usize]);
                let way: Vec<_> = std::iter::successors(Some(last), back).collect();
                return way.into_iter().rev().for_each(|(vertex, _)| self.extend(path, vertex));
            }
            self.dead.extend(met);
            self.clip(path);
        }
    }

    /// The first visit to a sink. Whatever it adds to `queue` before then is marked as dead.
    fn search(&mut self, queue: &mut Vec<Visit>) -> Option<Visit> {
        let (graph, mut done) = (self.graph, 0);
        while done < queue.len() {
            // What is scanned past the first sink is wasted, so a batch is small beside the work so far.
            let batch = done..queue.len().min(done + done / 4 + 1);
            done = batch.end;
            if batch.len() < 2 * GRAIN {
                for from in batch {
                    for &next in graph.of(queue[from].0) {
                        if self.meets_sink((next, from as u32), queue) {
                            return Some((next, from as u32));
                        }
                    }
                }
            } else {
                let idle = self.idle_neighbours(queue, batch);
                if let Some(last) = idle.into_iter().find(|&visit| self.meets_sink(visit, queue)) {
                    return Some(last);
                }
            }
        }
        None
    }

    /// The visits that a `batch` of the queue could make, in order.
    fn idle_neighbours(&self, queue: &[Visit], batch: Range<usize>) -> Vec<Visit> {
        parallel::collect(batch, GRAIN, &|part, idle| {
            for from in part {
                let neighbours = self.graph.of(queue[from].0).iter().filter(|&&next| self.is_idle(next));
                idle.extend(neighbours.map(|&next| (next, from as u32)));
            }
        })
    }

    /// Whether the vertex is in an idle sink. Any other idle one joins the queue.
    #[inline]
    fn meets_sink(&mut self, visit: Visit, queue: &mut Vec<Visit>) -> bool {
        let mark = &mut self.marks[visit.0 as usize];
        if *mark == IDLE {
            *mark = DEAD;
            queue.push(visit);
        }
        *mark < IDLE
    }
}
