//! The parameters of a generator.

use std::ops::RangeInclusive;

use super::Family;
use crate::{Column, InputError, Rng, limits};

const DEFAULT_LARGEST: u64 = 100;

/// The largest number that an edge may have.
pub(super) const LARGEST_NUMBER: u64 = i64::MAX as u64;

/// Parsed `key=value` pairs, and the random numbers of their seed.
pub(super) struct Spec<'a> {
    family: &'a Family,
    values: Vec<(&'a str, u64)>,
    pub rng: Rng,
}

impl<'a> Spec<'a> {
    pub fn parse(family: &'a Family, text: &'a str) -> Result<Self, InputError> {
        let mut spec = Self { family, values: Vec::new(), rng: Rng::new(0) };
        for pair in text.split(',').filter(|pair| !pair.trim().is_empty()) {
            let (key, value) = pair.split_once('=').unwrap_or((pair, ""));
            let (key, value) = (key.trim(), value.trim());
            let own = family.parameters.split([',', '[']).filter_map(|pair| Some(pair.split_once('=')?.0));
            if !own.chain(["seed", "weights"]).any(|known| known == key) {
                return Err(spec.misuse(&format!("`{key}` is no parameter")));
            }
            if spec.get(key).is_some() {
                return Err(spec.misuse(&format!("{key} is given twice")));
            }
            let value = value.parse().map_err(|_| spec.misuse(&format!("{key} must be a whole number")))?;
            spec.values.push((key, value));
        }
        spec.rng = Rng::new(spec.get("seed").unwrap_or(0));
        Ok(spec)
    }

    fn get(&self, key: &str) -> Option<u64> {
        self.values.iter().find(|(given, _)| *given == key).map(|&(_, value)| value)
    }

    fn misuse(&self, cause: &str) -> InputError {
        InputError::new(format!("{cause}; the form is gen:{}:{}", self.family.name, self.family.parameters))
    }

    /// A required size, from `least` up to the most edges that a graph may have.
    pub fn size(&self, key: &str, least: usize) -> Result<usize, InputError> {
        match self.get(key) {
            None => Err(self.misuse(&format!("{key} is missing"))),
            Some(size) if size < least as u64 => Err(self.misuse(&format!("{key} must be at least {least}"))),
            Some(size) if size > limits::EDGES as u64 => {
                Err(InputError::new(format!("{key}={size} is past the limit on a graph's size")))
            }
            Some(size) => Ok(size as usize),
        }
    }

    /// Refuses a graph that is past the limits, or that there is no memory to build at `bytes` for each edge.
    /// Those count the edge, its numbers, a half-filled vector's spare room and the family's own tables.
    pub fn check_size(&self, vertices: u128, edges: u128, bytes: u64) -> Result<(), InputError> {
        limits::check_size(vertices, edges)?;
        let weights = if self.get("weights").is_some() { 8 } else { 0 };
        limits::check_memory("building the graph", edges as u64 * (bytes + weights))
    }

    /// A number that must lie in `range`. It is required unless it has a default.
    pub fn within(
        &self,
        key: &str,
        range: RangeInclusive<u64>,
        default: Option<u64>,
    ) -> Result<u64, InputError> {
        let (least, most) = (range.start(), range.end());
        match self.get(key).or(default) {
            None => Err(self.misuse(&format!("{key} is missing"))),
            Some(value) if range.contains(&value) => Ok(value),
            Some(_) => {
                Err(self.misuse(&format!("with these parameters {key} must be from {least} to {most}")))
            }
        }
    }

    /// The largest random capacity or cost in a network, which has them whether or not the spec asks.
    pub fn largest(&self) -> Result<u64, InputError> {
        Ok(self.weights()?.unwrap_or(DEFAULT_LARGEST))
    }

    /// A uniform integer from `least` to `most`.
    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        least + self.rng.below(most - least + 1)
    }

    /// The largest random number on an edge, if the spec asks for one.
    pub fn weights(&self) -> Result<Option<u64>, InputError> {
        match self.get("weights") {
            Some(most) if most == 0 || most > LARGEST_NUMBER => {
                Err(InputError::new("weights must be from 1 to 2^63 - 1"))
            }
            most => Ok(most),
        }
    }

    /// `len` uniform integers from 1 to `most`.
    pub fn random_column(&mut self, len: usize, most: u64) -> Column {
        (0..len).map(|_| (self.between(1, most) as i64).into()).collect()
    }
}
