//! How many permits a bin holds.

use serde::{Deserialize, Serialize};

/// A bin's place in the hierarchy: the number of times that 2 divides its vertex's depth.
pub(super) type Level = i8;

/// The level of the bin from which a vertex serves its own requests.
pub(super) const LOCAL: Level = -1;

/// The thesis's Lambda: a bin of level l holds `max(1, 2^(l + Lambda))` permits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scale(i8);

impl Scale {
    /// Every bin holds one permit, so every request goes to the root and nothing is wasted.
    pub(super) const UNIT: Self = Self(-64);

    /// The largest bins that leave at most `waste` permits unused among at most `vertices`:
    /// `2^Lambda <= W / (2 U log U)`. Lambda is often negative, and log U counts as at least 1.
    pub(super) fn new(waste: u64, vertices: u64) -> Self {
        if waste == 0 {
            return Self::UNIT;
        }
        let vertices = u128::from(vertices);
        let divisor = 2 * vertices * u128::from(vertices.next_power_of_two().ilog2().max(1));
        match (u128::from(waste) << 64) / divisor {
            0 => Self::UNIT,
            quotient => Self(quotient.ilog2() as i8 - 64),
        }
    }

    /// Larger bins for the same promise, where `waste` is below `vertices` and no depth is above `height`.
    ///
    /// Lemma 3.4.3 counts log U levels of full bins. Only log(height) + Lambda levels hold anything, at most
    /// U 2^Lambda each since their bins are half full, and the root keeps less than height 2^Lambda.
    pub(super) fn for_height(waste: u64, vertices: u64, height: u64) -> Self {
        let top = height.max(1).ilog2();
        let fits = |&shift: &u32| (vertices * u64::from(top - shift) + height) >> shift < waste;
        (1..top).find(fits).map_or(Self::UNIT, |shift| Self(-(shift as i8)))
    }

    pub(super) fn capacity(self, level: Level) -> u64 {
        1 << (level + self.0).max(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lambda_is_the_floor_of_the_logarithm() {
        // 2 U log U is 4,096 for 256 vertices.
        let lambda = |waste| Scale::new(waste, 256).0;
        assert_eq!([4096, 4095, 8192, 1024, 1].map(lambda), [0, -1, 1, -2, -12]);
        assert_eq!(Scale::new(u64::MAX, 1).capacity(LOCAL), 1 << 61);
        assert_eq!(Scale::new(0, 9).capacity(31), 1);
        assert_eq!(
            [Scale::for_height(2000, 4001, 1000), Scale::for_height(4, 9, 2)],
            [Scale(-4), Scale::UNIT]
        );
    }
}
