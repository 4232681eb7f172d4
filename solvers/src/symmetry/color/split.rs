//! At most D + 1 colors on any graph, by halves.
//!
//! The two halves of the graph are colored alike, and one of them then recolors to suit the other, a color
//! in each turn. Invariant: the links within a part join different colors. There are ⌈log n⌉ merges of at
//! most D + 1 turns, and O((m + n log n) log n) work.
//!
//! Source: the remark after theorem 1.4.2 of the thesis. The recursion runs from the bottom up: a part is the
//! vertices whose ids end in the same bits, and all parts of one size merge at once.

use graphwire_graph::Topology;
use graphwire_graph::pseudoforest::{id_bits, smallest_free};

use super::Coloring;
use crate::Operations;
use crate::sort::Key;
use crate::symmetry::neighbours;
use crate::symmetry::turns::take_turns;

/// Colors any graph in O(D log n) turns, so that no vertex's color is more than its degree.
pub fn split(topology: &Topology) -> Coloring {
    let (mut colors, mut operations) = (vec![0; topology.vertex_count()], Operations::default());
    let merges = id_bits(topology.vertex_count());
    operations.add("merges", merges.into());
    let (mut turns, mut recolorings) = (0, 0);
    for bit in (0..merges).rev().map(|position| 1 << position) {
        let half = topology.vertices().filter(|vertex| vertex.index() & bit != 0);
        let queue: Vec<_> = half.map(|vertex| Key::ranked(colors[vertex.index()], vertex.index())).collect();
        recolorings += queue.len() as u64;
        turns += take_turns(queue, &mut colors, |vertex, colors| {
            let part = neighbours(topology, vertex)
                .filter(|other| (other.index() ^ vertex.index()) & (bit - 1) == 0);
            smallest_free(part.map(|other| colors[other.index()]))
        });
    }
    operations.add("turns", turns);
    operations.add("recolorings", recolorings);
    Coloring { colors, operations }
}
