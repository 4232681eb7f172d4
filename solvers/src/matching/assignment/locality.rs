//! Bidding with the vertices numbered in the order of a search. Where rows have few edges, bids follow long
//! chains, and in any other order each bid waits for memory.

use super::auction;
use crate::Operations;
use crate::amount::Amount;
use crate::matching::{Adjacency, Assigned, Weighted};
use crate::residual::NONE;

/// With more edges than this to a row, chains are short.
const FEW_EDGES: usize = 3;

/// Does what [`auction::assign`] does.
pub(super) fn assign<P: Amount>(
    rows: &Weighted<P>,
    dearest: P,
    operations: &mut Operations,
) -> Option<Vec<Assigned>> {
    if rows.size() - rows.len() - rows.others >= FEW_EDGES * rows.len() {
        return auction::assign(rows, dearest, operations);
    }
    let (row_order, column_order, numbers) = breadth_first(rows);
    let ordered = rows.renumbered(&row_order, &numbers, column_order.len());
    let mut all = vec![Assigned::default(); rows.len()];
    for (&row, assigned) in row_order.iter().zip(auction::assign(&ordered, dearest, operations)?) {
        all[row] = Assigned { column: column_order[assigned.column as usize], ..assigned };
    }
    Some(all)
}

/// The rows and the columns in the order of a search, and the place of each column in it.
fn breadth_first(rows: &Adjacency) -> (Vec<usize>, Vec<u32>, Vec<u32>) {
    let columns = rows.transposed();
    let (mut row_order, mut column_order) = (Vec::with_capacity(rows.len()), Vec::new());
    let (mut is_seen, mut numbers) = (vec![false; rows.len()], vec![NONE; rows.others]);
    let mut next = 0;
    for start in 0..rows.len() {
        row_order.extend((!std::mem::replace(&mut is_seen[start], true)).then_some(start));
        while let Some(&row) = row_order.get(next) {
            next += 1;
            for &column in rows.ends(row) {
                if numbers[column as usize] == NONE {
                    numbers[column as usize] = column_order.len() as u32;
                    column_order.push(column);
                    let others = columns.ends(column as usize).iter().map(|&other| other as usize);
                    row_order.extend(others.filter(|&other| !std::mem::replace(&mut is_seen[other], true)));
                }
            }
        }
    }
    (row_order, column_order, numbers)
}
