//! Cancel-Cycles: sending flow round generating cycles until the residual network has none.
//!
//! A phase relabels so that no arc gains more than the best cycle does on average, which is called epsilon in
//! logarithms, and cancels every cycle whose arcs all gain. That takes O(m) operations on dynamic trees.
//!
//! Invariant: no deficit arises, and each phase takes epsilon down by a factor of 1 - 1/n or more. So there are
//! O(n log T) phases; lemma 6.7.12 lacks the factor n.
//!
//! Source: section 6.7.3 of the thesis, figures 6.5 and 6.8. Labels of the form 2^x are irrational, so the phases
//! choose their cycles by [`Logarithms`], and an exact search decides when none is left. Each phase finds the least
//! epsilon, by Newton's method. Figure 6.8 multiplies by the gain of the path where it should divide by the gain up
//! to the narrowest arc, and does not skip arcs to marked vertices.

use graphwire_graph::Rational;

use super::basic;
use super::dynamic_trees::DynamicTrees;
use super::flow::Flow;
use super::labels::Labels;
use super::logarithms::Logarithms;
use super::restricted::Restricted;
use super::search::search;
use crate::Operations;

/// Starts from some `earlier` labels to the source, and gives the canonical ones.
pub(super) fn cancel_cycles<'a>(
    problem: &mut Restricted<'a>,
    earlier: &Labels<'_>,
    operations: &mut Operations,
) -> Labels<'a> {
    let (flow, source, n) = (&mut problem.flow, problem.source, problem.vertices as i128);
    let arcs = flow.arcs;
    let mut worth: Vec<_> =
        arcs.vertices().map(|at| earlier.of(at).cloned().unwrap_or(Rational::ONE)).collect();
    let mut basic_bits = flow.bits();
    loop {
        if let Ok(labels) = Labels::if_passive(flow, source) {
            return labels;
        }
        let logarithms = Logarithms::new(flow, &worth);
        let (mut epsilon, mut potentials) = tighten(flow, &logarithms.lengths);
        while epsilon > n {
            let gains = |arc: usize| {
                logarithms.lengths[arc] + potentials[arcs.tail(arc)] > potentials[arcs.head(arc)]
            };
            cancel(flow, gains, operations);
            operations.raise("longest_bits", flow.bits());
            if flow.bits() > 2 * basic_bits + 256 {
                basic::simplify(flow, source);
                basic_bits = flow.bits();
            }
            let promised = epsilon - epsilon / n;
            (epsilon, potentials) = tighten(flow, &logarithms.lengths);
            debug_assert!(epsilon <= promised, "lemma 6.7.12");
        }
        worth.iter_mut().zip(potentials).for_each(|(worth, potential)| *worth /= &logarithms.gain(potential));
    }
}

/// The least epsilon, from 0 up, and potentials under which no residual arc is longer than that.
fn tighten(flow: &Flow<'_>, lengths: &[i128]) -> (i128, Vec<i128>) {
    let (arcs, mut epsilon) = (flow.arcs, 0);
    loop {
        let mut potentials = vec![0; arcs.leaving.len()];
        let found = search(arcs, arcs.vertices(), |arc, _| {
            let (reached, head) = (potentials[arcs.tail(arc)] + lengths[arc] - epsilon, arcs.head(arc));
            (reached > potentials[head] && flow.is_open(arc)).then(|| {
                potentials[head] = reached;
                0
            })
        });
        let Err(cycle) = found else { return (epsilon, potentials) };
        epsilon = (cycle.iter().map(|&arc| lengths[arc]).sum::<i128>() - 1) / cycle.len() as i128 + 1;
    }
}

/// Fills an arc on every cycle of arcs that `gains` admits.
fn cancel(flow: &mut Flow<'_>, gains: impl Fn(usize) -> bool, operations: &mut Operations) {
    let (arcs, count) = (flow.arcs, flow.arcs.leaving.len());
    let mut forest = Forest { flow, trees: DynamicTrees::new(count), linked: vec![None; count] };
    // A marked vertex is on no such cycle.
    let (mut is_marked, mut cursors, mut cycles) = (vec![false; count], vec![0; count], 0);
    for start in arcs.vertices().filter(|&start| arcs.leaving[start].iter().any(|&arc| gains(arc))) {
        while !is_marked[start] {
            let root = forest.trees.root(start);
            let leaving = &arcs.leaving[root];
            let leads_on =
                |&arc: &usize| gains(arc) && forest.flow.is_open(arc) && !is_marked[arcs.head(arc)];
            cursors[root] += leaving[cursors[root]..].iter().take_while(|arc| !leads_on(arc)).count();
            match leaving.get(cursors[root]) {
                Some(&arc) if forest.trees.root(arcs.head(arc)) != root => forest.link(arc),
                Some(&arc) => {
                    forest.go_round(arc);
                    cycles += 1;
                }
                None => {
                    is_marked[root] = true;
                    leaving.iter().for_each(|&arc| forest.cut_if_linked(arc ^ 1));
                }
            }
        }
    }
    operations.add("cancel_phases", 1);
    operations.add("cycles", cycles);
    operations.raise("most_cycles", cycles);
    operations.add("tree_steps", forest.trees.operations);
    operations.raise("most_tree_steps", forest.trees.operations);
}

/// A flow, with the room of some arcs kept in dynamic trees until they are cut.
struct Forest<'f, 'a> {
    flow: &'f mut Flow<'a>,
    trees: DynamicTrees,
    /// Each vertex's arc to its parent.
    linked: Vec<Option<usize>>,
}

impl Forest<'_, '_> {
    fn link(&mut self, arc: usize) {
        let arcs = self.flow.arcs;
        self.trees.link(arcs.tail(arc), arcs.head(arc), self.flow.room[arc].clone(), arcs.gain(arc).clone());
        self.linked[arcs.tail(arc)] = Some(arc);
    }

    fn cut_if_linked(&mut self, arc: usize) {
        let tail = self.flow.arcs.tail(arc);
        if self.linked[tail].take_if(|linked| *linked == arc).is_some() {
            let left = self.trees.cut(tail);
            if left != self.flow.room[arc] {
                self.flow.push(arc, &(&self.flow.room[arc] - &left));
            }
        }
    }

    /// Sends all it can from a root, by `arc` and back through its tree.
    fn go_round(&mut self, arc: usize) {
        let (head, gain) = (self.flow.arcs.head(arc), self.flow.arcs.gain(arc));
        debug_assert!(self.trees.gain(head) * gain > Rational::ONE, "only generating cycles are canceled");
        let most = &self.flow.room[arc] * gain;
        let arrival = self.trees.narrowest(head).into_iter().map(|(_, amount)| amount).fold(most, Ord::min);
        self.flow.push(arc, &(&arrival / gain));
        self.trees.send(head, &arrival);
        while let Some((tail, _)) = self.trees.narrowest(head).filter(|(_, amount)| amount.is_zero()) {
            self.linked[tail].into_iter().for_each(|full| self.cut_if_linked(full));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::flow::Arcs;
    use super::super::labels::Direction;
    use super::*;

    #[test]
    fn cycles_are_canceled_however_near_1_their_gains_are() {
        let cycles = [(1, 0), (2, -100), (3, -2000)].into_iter().flat_map(|(vertex, exponent)| {
            let (out, whole) =
                (Rational::from(7 * vertex as i64), Rational::power_of_two(exponent) + &Rational::ONE);
            [(vertex, 0, whole / &out), (0, vertex, out)]
        });
        let arcs = Arcs::new(4, cycles);
        let mut problem =
            Restricted { flow: Flow::new(&arcs, vec![Rational::ONE; 6]), source: 0, vertices: 4, arcs: 6 };
        let (labels, mut operations) =
            (Labels::new(&problem.flow, 0, Direction::ToRoot, None), Operations::default());
        cancel_cycles(&mut problem, &labels, &mut operations);
        assert!([0, 4, 8].into_iter().all(|back| !problem.flow.is_open(back)));
        assert!(problem.flow.excess.iter().all(|excess| !excess.is_negative()));
        assert_eq!(operations.get("cycles"), 3);
    }
}
