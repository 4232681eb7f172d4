//! A maximum matching by *double pushes*: a free row takes its lowest column, and frees the row that had it.
//!
//! Invariant: a column's label is at most the number of matched edges on an alternating path from it to a free
//! column. Free rows take turns first in, first out, so the first pass is the greedy matching. Now and then a
//! search makes the labels exact, and gives up the rows that reach no free column. A row goes on from where it
//! last stopped, so it passes over its edges twice for each rise of its lowest label: O(nm) in all.
//!
//! Source: Goldberg and Tarjan's method, with the double push of Goldberg and Kennedy's "An efficient cost
//! scaling algorithm for the assignment problem" (1995).

use std::collections::VecDeque;

use super::Adjacency;
use crate::Operations;
use crate::residual::NONE;

/// A double push counts as this many edges more than it scans.
const PUSH_WORK: usize = 8;

#[derive(Clone, Copy, Default)]
struct Scan {
    /// No column of the row is lower.
    floor: u32,
    next: u32,
}

pub(super) fn maximize(rows: &Adjacency, operations: &mut Operations) -> Vec<u32> {
    let (mut owners, mut labels) = (vec![NONE; rows.others], vec![0; rows.others]);
    let (mut scans, mut columns) = (vec![Scan::default(); rows.len()], None);
    let mut free: VecDeque<_> = (0..rows.len() as u32).collect();
    let (mut pushes, mut searches, mut work) = (0, 0, 0);
    let allowance = 2 * rows.size() + PUSH_WORK * rows.len();
    while let Some(row) = free.pop_front() {
        if work > allowance {
            let columns = columns.get_or_insert_with(|| rows.transposed());
            relabel_globally(columns, &owners, &mut labels);
            (searches, work) = (searches + 1, 0);
        }
        let (scan, ends) = (&mut scans[row as usize], rows.ends(row as usize));
        let lowest = lowest(scan, ends, &labels, &mut work);
        // No path has more matched edges than there are other rows.
        if let Some(column) = lowest.filter(|_| (scan.floor as usize) < rows.len()) {
            labels[column] = scan.floor + 1;
            free.extend(Some(std::mem::replace(&mut owners[column], row)).filter(|&freed| freed != NONE));
            pushes += 1;
        }
    }
    operations.add("double_pushes", pushes);
    operations.add("global_relabels", searches);
    owners
}

/// The column among `ends` with the lowest label, which becomes the floor.
#[inline]
fn lowest(scan: &mut Scan, ends: &[u32], labels: &[u32], work: &mut usize) -> Option<usize> {
    let label = |&column: &u32| labels[column as usize];
    let rest = &ends[scan.next as usize..];
    let at = match rest.iter().position(|column| label(column) == scan.floor) {
        Some(steps) => {
            *work += PUSH_WORK + steps;
            scan.next as usize + steps
        }
        None => {
            *work += PUSH_WORK + ends.len();
            let keys = ends.iter().zip(0..).map(|(column, at): (_, u64)| u64::from(label(column)) << 32 | at);
            let least = keys.min()?;
            scan.floor = (least >> 32) as u32;
            least as u32 as usize
        }
    };
    scan.next = at as u32 + 1;
    Some(ends[at] as usize)
}

/// Makes the labels exact, by a search from the free columns. One that it does not reach gets [`NONE`].
fn relabel_globally(columns: &Adjacency, owners: &[u32], labels: &mut [u32]) {
    // Each row's column, until the search has been there.
    let (mut unseen, mut queue) = (vec![NONE; columns.others], Vec::with_capacity(owners.len()));
    for (column, &owner) in owners.iter().enumerate() {
        labels[column] = if owner == NONE { 0 } else { NONE };
        match owner {
            NONE => queue.push(column as u32),
            row => unseen[row as usize] = column as u32,
        }
    }
    let mut next = 0;
    while let Some(&column) = queue.get(next) {
        next += 1;
        let label = labels[column as usize] + 1;
        for &row in columns.ends(column as usize) {
            let mate = std::mem::replace(&mut unseen[row as usize], NONE);
            if mate != NONE {
                labels[mate as usize] = label;
                queue.push(mate);
            }
        }
    }
}
