//! Shortest augmenting paths, found by labels and not by a search for each.
//!
//! A path grows from the source down the labels. At a dead end the last vertex is relabeled and the path
//! steps back. Invariant: a label is at most the distance to the sink, so labels stay under n, and there
//! are O(nm) augmentations. A label that nobody has any more cuts the source off, and as a
//! heuristic that ends the run.
//!
//! Source: the augment-relabel algorithm of Goldberg's slides on the binary blocking flow.

use super::dinitz::Path;
use crate::Operations;
use crate::amount::Amount;
use crate::labels::Heuristics;
use crate::residual::Residual;

pub(crate) fn maximize<A: Amount>(
    residual: &mut Residual<A>,
    source: usize,
    sink: usize,
    heuristics: Heuristics,
    operations: &mut Operations,
) {
    let dead = residual.vertex_count() as u32;
    let mut labels: Vec<_> =
        residual.distances_to(sink).into_iter().map(|distance| distance.min(dead)).collect();
    let mut population = vec![0_u32; dead as usize + 1];
    labels.iter().for_each(|&label| population[label as usize] += 1);
    let (mut cursors, mut path) = (residual.cursors(), Path::from(source));
    let (mut augmentations, mut relabels) = (0, 0);
    while labels[source] < dead {
        let vertex = path.end;
        if vertex == sink {
            path.augment(residual);
            augmentations += 1;
        } else if !path.advance(residual, &labels, &mut cursors) {
            population[labels[vertex] as usize] -= 1;
            if population[labels[vertex] as usize] == 0 && heuristics == Heuristics::On {
                break;
            }
            let arcs = residual.leaving(vertex);
            cursors[vertex] = arcs.start as u32;
            let with_room = residual.arcs[arcs].iter().filter(|arc| arc.room > A::ZERO);
            labels[vertex] = with_room.map(|arc| labels[arc.head()] + 1).fold(dead, u32::min);
            population[labels[vertex] as usize] += 1;
            relabels += 1;
            path.retreat(residual);
        }
    }
    operations.add("augmentations", augmentations);
    operations.add("relabels", relabels);
    operations.raise("highest_label", labels[source].into());
}
