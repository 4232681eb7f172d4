//! A shard's messages in flight, by where they are going.
//!
//! Each other shard has a lane, and so has each *block* of this shard's vertices. A generation is delivered
//! lane by lane, so the states that it touches stay in the cache however the graph is numbered. A link
//! always uses one lane, which keeps its order. A lane is a list of chunks, which are used again, so memory
//! follows the messages in flight.

use std::collections::VecDeque;
use std::mem::{replace, take};

/// A buffer doubles until it holds this many, and is then a full chunk.
const CHUNK: usize = 512;

/// The most empty buffers that are kept, beyond one for each block.
const SPARE: usize = 32;

pub(super) struct Lanes<T> {
    /// By lane: the chunk that is being filled. An empty lane has no buffer, so its first push finds no room.
    open: Vec<Vec<T>>,
    full: Vec<Vec<Vec<T>>>,
    /// The first lanes are the blocks'.
    blocks: usize,
    /// Those that hold a message. A hub may border far more shards than it writes to.
    loaded_blocks: Vec<usize>,
    loaded_exits: Vec<usize>,
    /// What is left of the running generation.
    due: VecDeque<Vec<T>>,
    spare: Vec<Vec<T>>,
}

impl<T> Lanes<T> {
    pub fn new(blocks: usize, exits: usize) -> Self {
        Self {
            open: empty_lists(blocks + exits),
            full: empty_lists(blocks + exits),
            blocks,
            loaded_blocks: Vec::new(),
            loaded_exits: Vec::new(),
            due: VecDeque::new(),
            spare: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn push(&mut self, lane: usize, item: T) {
        let open = &mut self.open[lane];
        if open.len() < open.capacity() { open.push(item) } else { self.with_room(lane).push(item) }
    }

    #[cold]
    #[inline(never)]
    fn with_room(&mut self, lane: usize) -> &mut Vec<T> {
        let open = &mut self.open[lane];
        if open.is_empty() {
            if lane < self.blocks { &mut self.loaded_blocks } else { &mut self.loaded_exits }.push(lane);
            *open = self.spare.pop().unwrap_or_default();
        } else if open.len() >= CHUNK {
            let next = self.spare.pop().unwrap_or_else(|| Vec::with_capacity(CHUNK));
            self.full[lane].push(replace(open, next));
        }
        open
    }

    /// What was pushed last.
    pub fn last(&self, lane: usize) -> Option<&T> {
        self.open[lane].last()
    }

    /// Whether nothing is queued for this shard's own vertices.
    pub fn is_idle(&self) -> bool {
        self.loaded_blocks.is_empty() && self.due.is_empty()
    }

    /// Whether some chunk of the running generation is left.
    pub fn is_mid_generation(&self) -> bool {
        !self.due.is_empty()
    }

    /// Adds everything that is queued to the running generation, and returns its size.
    #[inline(never)]
    pub fn begin_generation(&mut self) -> usize {
        sort(&mut self.loaded_blocks);
        for lane in self.loaded_blocks.drain(..) {
            self.full[lane].drain(..).for_each(|chunk| self.due.push_back(chunk));
            self.due.push_back(take(&mut self.open[lane]));
        }
        self.due.iter().map(Vec::len).sum()
    }

    pub fn pop_due(&mut self) -> Option<Vec<T>> {
        self.due.pop_front()
    }

    /// Fills an empty stack with all that waits for one other shard, first on top. Returns the number of its exit.
    #[inline(never)]
    pub fn pop_exit(&mut self, chunks: &mut Vec<Vec<T>>) -> Option<usize> {
        let lane = self.loaded_exits.pop()?;
        chunks.append(&mut self.full[lane]);
        chunks.push(take(&mut self.open[lane]));
        chunks.reverse();
        Some(lane - self.blocks)
    }

    #[inline(never)]
    pub fn recycle(&mut self, emptied: Vec<T>) {
        if self.spare.len() < self.blocks + SPARE {
            self.spare.push(emptied);
        }
    }
}

fn empty_lists<T>(count: usize) -> Vec<Vec<T>> {
    (0..count).map(|_| Vec::new()).collect()
}

/// It is not generic, so it is compiled once.
fn sort(lanes: &mut [usize]) {
    lanes.sort_unstable();
}
