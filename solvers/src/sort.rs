//! One parallel sort for every order that four numbers can give, since each type that is sorted compiles its own.

use rayon::slice::ParallelSliceMut;

/// Four numbers, of which the first counts most. The last usually names the item that is to be ordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Key(u128);

impl Key {
    #[inline]
    pub fn new([a, b, c, d]: [u32; 4]) -> Self {
        Self((a as u128) << 96 | (b as u128) << 64 | (c as u128) << 32 | d as u128)
    }

    /// For the `item` of this `rank`. Items of one rank keep the order of their numbers.
    #[inline]
    pub fn ranked(rank: u32, item: usize) -> Self {
        Self::new([0, 0, rank, item as u32])
    }

    #[inline]
    pub fn first(self) -> u32 {
        (self.0 >> 96) as u32
    }

    #[inline]
    pub fn item(self) -> usize {
        self.0 as u32 as usize
    }

    /// Whether the two differ at most in their items.
    #[inline]
    pub fn ties(&self, other: &Self) -> bool {
        self.0 >> 32 == other.0 >> 32
    }
}

pub(crate) fn sort(keys: &mut [Key]) {
    keys.par_sort_unstable_by(|one, other| one.0.cmp(&other.0));
}

/// For each of `numbers`, how many of them are smaller.
pub(crate) fn ranks(numbers: &[i128]) -> Vec<i128> {
    let key = |number: i128| Key((number ^ i128::MIN) as u128);
    let mut keys: Vec<_> = numbers.iter().map(|&number| key(number)).collect();
    sort(&mut keys);
    numbers.iter().map(|&number| keys.partition_point(|other| other.0 < key(number).0) as i128).collect()
}
