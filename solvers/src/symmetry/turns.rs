//! Letting vertices act in turns: the step that every algorithm here makes of a coloring.

use graphwire_graph::VertexId;

use crate::parallel;
use crate::sort::{Key, sort};

/// A vertex's turn scans its links, so it is worth a thread sooner than other steps are.
const GRAIN: usize = parallel::GRAIN / 4;

/// A queue of all vertices, in which each color has a turn.
pub(super) fn by_color(colors: &[u32]) -> Vec<Key> {
    (0..colors.len()).map(|vertex| Key::ranked(colors[vertex], vertex)).collect()
}

/// Gives each vertex in `queue` the state that `step` chooses, in the order of their keys, and counts the
/// turns. Those whose keys tie go at once, and see the states from before their turn.
pub(super) fn take_turns<S: Send + Sync>(
    mut queue: Vec<Key>,
    states: &mut [S],
    step: impl Fn(VertexId, &[S]) -> S + Sync,
) -> u64 {
    sort(&mut queue);
    let mut turns = 0;
    for turn in queue.chunk_by(Key::ties) {
        let chosen = parallel::map(0..turn.len(), GRAIN, |at| step(VertexId::new(turn[at].item()), states));
        for (key, state) in turn.iter().zip(chosen) {
            states[key.item()] = state;
        }
        turns += 1;
    }
    turns
}
