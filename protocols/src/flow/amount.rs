//! A quantity of flow, as messages and vertices store it.
//!
//! The source fills an infinite arc like any other, so amounts have the form k∞ + d: infinitely much, less
//! what has been placed so far. ∞ is one symbol that is the same in every network, and a message holds only
//! k and d. In memory it is a power of two above all finite amounts, so that sums and comparisons are those
//! of plain integers.

use std::fmt;

use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A billion times this still fits 126 bits.
pub(super) const INFINITY: u128 = 1 << 96;

/// A `u128` without its alignment of 16, which would pad a message or a port's record by up to 15 bytes.
/// It is encoded as the bare number if that is positive and finite, and otherwise as 0, k and d.
#[derive(Clone, Copy, Default)]
#[repr(Rust, packed(4))]
pub struct Amount(u128);

/// An amount that is never infinite and often 0. It is always encoded as the bare number.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[repr(Rust, packed(4))]
pub struct Finite(pub(super) u128);

impl Amount {
    #[inline]
    pub(super) fn new(amount: u128) -> Self {
        Self(amount)
    }

    #[inline]
    pub(super) fn get(self) -> u128 {
        self.0
    }

    #[inline]
    pub(super) fn add(&mut self, amount: u128) {
        self.0 += amount;
    }

    #[inline]
    pub(super) fn subtract(&mut self, amount: u128) {
        self.0 -= amount;
    }

    /// k and d, if it is infinite. The bare number is about as short as a d of more than 64 bits would be.
    #[inline]
    pub(super) fn infinite_parts(self) -> Option<(u32, i64)> {
        if self.0 < INFINITY / 2 {
            return None;
        }
        let times = self.0.checked_add(INFINITY / 2)? / INFINITY;
        Some((times as u32, i64::try_from(self.0.wrapping_sub(times * INFINITY) as i128).ok()?))
    }
}

impl Serialize for Amount {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.infinite_parts().or((self.get() == 0).then_some((0, 0))) {
            None => (self.get(),).serialize(serializer),
            Some((times, rest)) => (0_u128, times, rest).serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Amount {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(3, Parts)
    }
}

struct Parts;

impl<'de> Visitor<'de> for Parts {
    type Value = Amount;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an amount of flow")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Amount, A::Error> {
        let missing = |position| de::Error::invalid_length(position, &self);
        if let finite @ 1.. = parts.next_element::<u128>()?.ok_or_else(|| missing(0))? {
            return Ok(Amount(finite));
        }
        let times: u32 = parts.next_element()?.ok_or_else(|| missing(1))?;
        let rest: i64 = parts.next_element()?.ok_or_else(|| missing(2))?;
        Ok(Amount((u128::from(times) * INFINITY).wrapping_add_signed(rest.into())))
    }
}

impl fmt::Debug for Amount {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.infinite_parts() {
            None => self.get().fmt(formatter),
            Some((1, 0)) => formatter.write_str("inf"),
            Some((1, rest)) => write!(formatter, "inf{rest:+}"),
            Some((times, rest)) => write!(formatter, "{times}inf{rest:+}"),
        }
    }
}

impl fmt::Debug for Finite {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        { self.0 }.fmt(formatter)
    }
}
