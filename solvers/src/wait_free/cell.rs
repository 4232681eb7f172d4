//! The shared memory (figure 2.4), and the grabs that keep a cell from being flushed (figure 2.5).
//!
//! A processor touches a cell's sticky fields only while it has grabbed the cell, or the cell lacks its mark.
//! A grab does not say that the cell is still what it was when its number was read: that needs a check after.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::limits::{GRABS, Limits, bits_for, most_delayed};
use super::steps::{Flag, Register, Steps, defaults};
use super::sticky::{Byte, StickyFlag, Word};

/// The cell that the list starts as, which holds the initial state.
pub(super) const FIRST: usize = 0;

/// In place of a cell, in the announcement of a processor that is not appending.
pub(super) const NOTHING: usize = usize::MAX;

pub(super) struct Cell {
    /// The processor that it is set aside for. A cell with none is free.
    pub owner: Byte,
    pub claimed: StickyFlag,
    /// The older neighbour. A cell with one is linked.
    pub next: Word,
    /// The newer neighbour.
    pub prev: Byte,
    /// The newer neighbour is linked.
    pub not_head: StickyFlag,
    pub has_state: StickyFlag,
    /// At d: the operation d places ahead, from 0 to n, is done with this cell.
    pub marks: Box<[Flag]>,
    /// The processor that frees it.
    pub reaper: Byte,
    /// It is waiting to be flushed, and cannot be grabbed.
    pub closed: Flag,
    pub grabbed_by: Box<[Flag]>,
    metered: AtomicBool,
}

pub(super) struct Memory {
    pub processors: usize,
    pub cells: Box<[Cell]>,
    /// For each processor, whether it is looking for a free cell.
    pub wants_cell: Box<[Flag]>,
    /// For each processor, the cell that it is appending.
    pub appending: Box<[Register]>,
    in_use: AtomicUsize,
    most_in_use: AtomicUsize,
}

impl Memory {
    pub fn new(processors: usize) -> Self {
        let pool = Limits::new(processors).pool;
        let (id, pointer) = (bits_for(processors), bits_for(pool));
        let cell = |_| Cell {
            owner: Byte::new(id, processors),
            claimed: StickyFlag::default(),
            next: Word::new(pointer),
            prev: Byte::new(pointer, processors),
            not_head: StickyFlag::default(),
            has_state: StickyFlag::default(),
            marks: defaults(processors + 1),
            reaper: Byte::new(id, processors),
            closed: Flag::default(),
            grabbed_by: defaults(processors),
            metered: AtomicBool::new(false),
        };
        let memory = Self {
            processors,
            cells: (0..pool).map(cell).collect(),
            wants_cell: defaults(processors),
            appending: defaults(processors),
            in_use: AtomicUsize::new(0),
            most_in_use: AtomicUsize::new(0),
        };
        let (first, steps) = (&memory.cells[FIRST], &mut Steps::new(0, None));
        memory.appending.iter().for_each(|announcement| announcement.set(NOTHING, steps));
        first.owner.jam(0, steps);
        first.claimed.establish(steps);
        first.next.write(FIRST, steps);
        first.has_state.establish(steps);
        first.marks[0].set(true, steps);
        memory.meter_taken(first);
        memory
    }

    /// The cells in use now, and the most so far.
    pub fn meter(&self) -> (usize, usize) {
        (self.in_use.load(Relaxed), self.most_in_use.load(Relaxed))
    }

    /// Counts a cell once, however many processors jammed its owner.
    pub fn meter_taken(&self, cell: &Cell) {
        if !cell.metered.swap(true, Relaxed) {
            self.most_in_use.fetch_max(self.in_use.fetch_add(1, Relaxed) + 1, Relaxed);
        }
    }

    pub fn meter_freed(&self, cell: &Cell) {
        cell.metered.store(false, Relaxed);
        self.in_use.fetch_sub(1, Relaxed);
    }
}

/// A closed cell that this processor is to free.
pub(super) struct Retired {
    pub at: usize,
    /// The processors below this one have been seen without a grab.
    pub clear: usize,
}

/// What a processor keeps to itself. Nothing in it grows after it is made.
pub(super) struct Local {
    /// For each cell, the grabs not yet released.
    grabs: Box<[u8]>,
    all_grabs: usize,
    pub retired: Vec<Retired>,
    /// Cells that it set aside for others, and announced cells of others that it saw into the list.
    pub helped_allocate: u64,
    pub helped_append: u64,
}

impl Local {
    pub fn new(memory: &Memory) -> Self {
        let n = memory.processors;
        Self {
            grabs: defaults(memory.cells.len()),
            all_grabs: 0,
            retired: Vec::with_capacity(most_delayed(n) + n + 1),
            helped_allocate: 0,
            helped_append: 0,
        }
    }
}

/// One processor, for the length of one operation.
pub(super) struct Access<'a, 'o> {
    pub memory: &'a Memory,
    pub local: &'a mut Local,
    pub steps: Steps<'o>,
}

impl<'a> Access<'a, '_> {
    /// Keeps a cell from being flushed until its release, unless it is closed already.
    pub fn grab(&mut self, at: usize) -> Option<&'a Cell> {
        let (cell, steps) = (&self.memory.cells[at], &mut self.steps);
        debug_assert!(self.local.all_grabs < GRABS, "the bound on cells counts on few grabs");
        if self.local.grabs[at] == 0 {
            // Without this first look, failing grabs could hold up the flush for ever.
            if cell.closed.get(steps) {
                return None;
            }
            let grabbed = &cell.grabbed_by[steps.processor];
            grabbed.set(true, steps);
            if cell.closed.get(steps) {
                grabbed.set(false, steps);
                return None;
            }
        }
        self.local.grabs[at] += 1;
        self.local.all_grabs += 1;
        Some(cell)
    }

    pub fn release(&mut self, at: usize) {
        self.local.grabs[at] -= 1;
        self.local.all_grabs -= 1;
        if self.local.grabs[at] == 0 {
            self.memory.cells[at].grabbed_by[self.steps.processor].set(false, &mut self.steps);
        }
    }

    /// Grabs each cell in turn, and returns the first that passes `test`, still grabbed.
    pub fn scan(&mut self, mut test: impl FnMut(&Cell, &mut Steps<'_>) -> bool) -> Option<usize> {
        for at in 0..self.memory.cells.len() {
            if let Some(cell) = self.grab(at) {
                if test(cell, &mut self.steps) {
                    return Some(at);
                }
                self.release(at);
            }
        }
        None
    }

    /// The other processors.
    pub fn others(&self) -> impl Iterator<Item = usize> + use<> {
        let own = self.steps.processor;
        (0..self.memory.processors).filter(move |&other| other != own)
    }
}
