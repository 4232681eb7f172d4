//! Marking cells that are no longer needed (figure 2.3), and freeing them (figure 2.6).
//!
//! Only a cell's own operation and the n after it read what it holds, and each marks it when done. Whoever
//! sets the last mark sees them all, but so may others, and they elect a reaper. The reaper closes the cell,
//! and flushes it once it has seen each processor without a grab on it. It never waits for that, but tries
//! again after its next operation. Only grabs begun before the closing can delay a cell, three a processor.

use super::cell::{Access, Cell, Retired};
use super::limits::most_delayed;
use super::steps::Steps;

impl Access<'_, '_> {
    /// Marks an operation's cell and the n behind it.
    pub fn mark(&mut self, mut at: usize) {
        let (n, own) = (self.memory.processors, self.steps.processor);
        for distance in 0..=n {
            let cell = self.grab(at).expect("a cell that lacks a mark is open");
            let steps = &mut self.steps;
            cell.marks[distance].set(true, steps);
            if cell.marks.iter().all(|mark| mark.get(steps)) && cell.reaper.jam(own, steps) == own {
                cell.closed.set(true, steps);
                self.local.retired.push(Retired { at, clear: 0 });
            }
            let older = if distance < n { self.older(at) } else { at };
            self.release(at);
            if older == at {
                break;
            }
            at = older;
        }
    }

    /// Frees the retired cells that nobody has grabbed. `empty` drops what one holds.
    pub fn free(&mut self, mut empty: impl FnMut(usize)) {
        let (memory, steps) = (self.memory, &mut self.steps);
        self.local.retired.retain_mut(|Retired { at, clear }| {
            let cell = &memory.cells[*at];
            *clear += cell.grabbed_by[*clear..].iter().take_while(|grabbed| !grabbed.get(steps)).count();
            let delayed = *clear < memory.processors;
            if !delayed {
                steps.take();
                empty(*at);
                flush(cell, steps);
                memory.meter_freed(cell);
                cell.closed.set(false, steps);
            }
            delayed
        });
        debug_assert!(self.local.retired.len() <= most_delayed(memory.processors));
    }
}

fn flush(cell: &Cell, steps: &mut Steps<'_>) {
    cell.owner.flush(steps);
    cell.claimed.flush(steps);
    cell.next.flush(steps);
    cell.prev.flush(steps);
    cell.not_head.flush(steps);
    cell.has_state.flush(steps);
    cell.marks.iter().for_each(|mark| mark.set(false, steps));
    cell.reaper.flush(steps);
}
