//! A network that poses a bipartite matching, solved as one: each inner edge is an arc from an excess of 1 to
//! a deficit of 1.

use super::terminals::Folded;
use crate::Operations;
use crate::amount::Amount;
use crate::matching::match_rows;
use crate::max_flow::MaxFlow;
use crate::residual::NONE;

pub(super) fn applies<A: Amount>(folded: Folded<'_>, balances: &[A]) -> bool {
    folded.inner_edges().all(|(at, tail, head)| {
        folded.is_arc(at) && (balances[tail], balances[head]) == (A::from(1), A::from(-1))
    })
}

pub(super) fn maximize<A: Amount>(folded: Folded<'_>, mut balances: Vec<A>) -> MaxFlow {
    let is_row: Vec<_> = balances.iter().map(|&balance| balance > A::ZERO).collect();
    let mut operations = Operations::default();
    let Matched { places, mut owners, is_matched, is_reached } = match_up(folded, &is_row, &mut operations);
    for (balance, is_matched) in balances.iter_mut().zip(is_matched) {
        if is_matched {
            *balance = A::ZERO;
        }
    }
    let flow = folded.flow(balances, |at, edge| {
        let owner = &mut owners[places[edge.head.index()] as usize];
        let is_used = *owner == places[edge.tail.index()] && folded.capacity::<A>(at) > A::ZERO;
        // Of parallel arcs, only the first.
        *owner = if is_used { NONE } else { *owner };
        A::from(is_used.into())
    });
    MaxFlow { flow, cut: folded.cut(&is_reached), operations, chosen: &[] }
}

struct Matched {
    /// Each vertex's number among the rows, or among the columns.
    places: Vec<u32>,
    /// Each column's row, or [`NONE`].
    owners: Vec<u32>,
    is_matched: Vec<bool>,
    /// Whether an alternating path leads to each vertex from a free row.
    is_reached: Vec<bool>,
}

/// The excesses are the rows, and all other vertices the columns.
fn match_up(folded: Folded<'_>, is_row: &[bool], operations: &mut Operations) -> Matched {
    let side = |vertex: usize| usize::from(!is_row[vertex]);
    let mut sizes = [0; 2];
    let places = (0..is_row.len()).map(|vertex| {
        sizes[side(vertex)] += 1;
        sizes[side(vertex)] as u32 - 1
    });
    let places: Vec<_> = places.collect();
    let links = folded.inner_edges().filter(|&(at, ..)| folded.capacity::<i128>(at) > 0);
    let (owners, reached) =
        match_rows(sizes, links.map(|(_, tail, head)| (places[tail], places[head], ())), operations);

    let mut matched = [vec![false; sizes[0]], owners.iter().map(|&row| row != NONE).collect()];
    owners.iter().filter(|&&row| row != NONE).for_each(|&row| matched[0][row as usize] = true);
    let by_vertex = |marks: [Vec<bool>; 2]| {
        (0..places.len()).map(|vertex| marks[side(vertex)][places[vertex] as usize]).collect()
    };
    let (is_matched, is_reached) = (by_vertex(matched), by_vertex(reached));
    Matched { places, owners, is_matched, is_reached }
}
