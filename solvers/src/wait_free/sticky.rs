//! The sticky bit (definition 2.4.1), and the sticky byte that is built of it (figure 2.2).
//!
//! A byte's bits are jammed from the lowest up, and those that are set always begin some processor's
//! proposal. A processor that loses a bit takes up such a proposal and finishes it, so the winner need not.
//! The byte gets its value at the moment when its last bit does.
//!
//! The figure marks each proposal as valid with a sticky bit, which would put n of them in every byte. A safe
//! register does as well. Only its processor sets it, after the value and before its first jam. So a read that
//! overlaps the write is right either way, and the loser of a bit reads the winner's mark after it is written.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::SeqCst;

use super::steps::{Flag, Register, Steps, defaults};

const EMPTY: u8 = 0;
const ZERO: u8 = 1;
const ONE: u8 = 2;

/// A bit that starts empty and keeps the first value that it is given. Each call is one atomic step.
///
/// ```
/// let bit = graphwire_solvers::wait_free::StickyBit::default();
/// assert_eq!([bit.jam(true), bit.jam(false), bit.jam(true)], [true, false, true]);
/// assert_eq!(bit.read(), Some(true));
/// ```
#[derive(Debug)]
pub struct StickyBit(AtomicU8);

impl Default for StickyBit {
    fn default() -> Self {
        #[cfg(test)]
        tests::MADE.set(tests::MADE.get() + 1);
        Self(AtomicU8::new(EMPTY))
    }
}

impl StickyBit {
    /// Sets the bit if it is empty, and says whether it now holds `value`.
    pub fn jam(&self, value: bool) -> bool {
        let value = if value { ONE } else { ZERO };
        match self.0.compare_exchange(EMPTY, value, SeqCst, SeqCst) {
            Ok(_) => true,
            Err(held) => held == value,
        }
    }

    /// The value, or `None` while it is empty.
    pub fn read(&self) -> Option<bool> {
        match self.0.load(SeqCst) {
            EMPTY => None,
            held => Some(held == ONE),
        }
    }

    /// Empties the bit. No other call may overlap this one, hence `&mut`.
    pub fn flush(&mut self) {
        *self.0.get_mut() = EMPTY;
    }

    /// The same, where grabs and not the compiler keep other processors away.
    fn flush_shared(&self, steps: &mut Steps<'_>) {
        steps.take();
        self.0.store(EMPTY, SeqCst);
    }
}

/// A sticky bit that is only ever jammed one way.
#[derive(Debug, Default)]
pub(super) struct StickyFlag(StickyBit);

impl StickyFlag {
    pub fn establish(&self, steps: &mut Steps<'_>) {
        steps.take();
        self.0.jam(true);
    }

    pub fn holds(&self, steps: &mut Steps<'_>) -> bool {
        steps.take();
        self.0.read().is_some()
    }

    pub fn flush(&self, steps: &mut Steps<'_>) {
        self.0.flush_shared(steps);
    }
}

/// A number in one or more sticky bits. By itself it serves where all who write it agree.
#[derive(Debug)]
pub(super) struct Word(Box<[StickyBit]>);

impl Word {
    pub fn new(bits: usize) -> Self {
        Self(defaults(bits))
    }

    pub fn write(&self, value: usize, steps: &mut Steps<'_>) {
        for (place, bit) in self.0.iter().enumerate() {
            steps.take();
            assert!(bit.jam(value >> place & 1 == 1), "all who write a word agree");
        }
    }

    /// Starts at the bit that is jammed last, so a value that is not whole reads as none in one step.
    pub fn read(&self, steps: &mut Steps<'_>) -> Option<usize> {
        let (mut value, mut rest) = (0, &*self.0);
        while let [lower @ .., bit] = rest {
            steps.take();
            (value, rest) = (value << 1 | usize::from(bit.read()?), lower);
        }
        Some(value)
    }

    pub fn flush(&self, steps: &mut Steps<'_>) {
        self.0.iter().for_each(|bit| bit.flush_shared(steps));
    }
}

#[derive(Debug, Default)]
struct Proposal {
    value: Register,
    valid: Flag,
}

impl Proposal {
    fn read(&self, steps: &mut Steps<'_>) -> Option<usize> {
        self.valid.get(steps).then(|| self.value.get(steps))
    }
}

/// A word that processors compete for. Between flushes, each may propose only one value.
#[derive(Debug)]
pub(super) struct Byte {
    word: Word,
    proposals: Box<[Proposal]>,
}

impl Byte {
    pub fn new(bits: usize, processors: usize) -> Self {
        Self { word: Word::new(bits), proposals: defaults(processors) }
    }

    /// Proposes `value`, and returns what the byte then holds.
    pub fn jam(&self, mut value: usize, steps: &mut Steps<'_>) -> usize {
        let own = &self.proposals[steps.processor];
        own.value.set(value, steps);
        own.valid.set(true, steps);
        for (place, bit) in self.word.0.iter().enumerate() {
            steps.take();
            if !bit.jam(value >> place & 1 == 1) {
                // What is jammed is this value up to this place, and the opposite here.
                value = self
                    .proposals
                    .iter()
                    .filter_map(|other| other.read(steps))
                    .find(|other| (other ^ value).trailing_zeros() as usize == place)
                    .expect("the jammed bits begin a proposal");
            }
        }
        value
    }

    pub fn read(&self, steps: &mut Steps<'_>) -> Option<usize> {
        self.word.read(steps)
    }

    pub fn flush(&self, steps: &mut Steps<'_>) {
        self.word.flush(steps);
        self.proposals.iter().for_each(|proposal| proposal.valid.set(false, steps));
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use crate::wait_free::cell::Memory;
    use crate::wait_free::limits::Limits;

    thread_local! {
        pub static MADE: Cell<usize> = const { Cell::new(0) };
    }

    #[test]
    fn theorem_2_6_3_an_object_has_n_squared_log_n_sticky_bits() {
        for n in [1, 2, 3, 8, 13] {
            Memory::new(n);
            assert_eq!(MADE.take(), Limits::new(n).sticky_bits);
        }
        for n in 2..=64_usize {
            assert!(
                Limits::new(n).sticky_bits <= 6 * n * n * (6 * n.next_power_of_two().ilog2() as usize + 9)
            );
        }
    }
}
