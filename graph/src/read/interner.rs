//! Numbering vertex names in the order in which they first appear.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::quoted;
use crate::names::NameList;
use crate::{InputError, Names, VertexId, limits};

#[derive(Default)]
pub(super) struct Interner {
    pub names: NameList,
    /// Most large files number their vertices, and an array finds a small number faster than a hash does.
    by_number: Vec<Option<VertexId>>,
    by_hash: HashTable<VertexId>,
    hasher: DefaultHashBuilder,
}

/// The array costs at most 128 MiB of address space, and memory only as far as the largest number.
const DENSE: usize = 1 << 24;

impl Interner {
    #[inline]
    pub fn find(&self, name: &str) -> Option<VertexId> {
        match small_number(name) {
            Some(number) => self.by_number.get(number).copied().flatten(),
            None => self
                .by_hash
                .find(self.hasher.hash_one(name), |id| self.names.get(id.index()) == name)
                .copied(),
        }
    }

    #[inline]
    pub fn intern(&mut self, name: &str) -> Result<VertexId, InputError> {
        self.find(name).map_or_else(|| self.add(name), Ok)
    }

    pub fn into_names(self) -> Names {
        self.names.into()
    }

    fn add(&mut self, name: &str) -> Result<VertexId, InputError> {
        if name.is_empty() {
            return Err(InputError::new("a vertex has no name"));
        }
        if name.len() > limits::NAME_BYTES {
            let limit = limits::NAME_BYTES;
            return Err(InputError::new(format!(
                "the name {} is past the limit of {limit} bytes",
                quoted(name)
            )));
        }
        if name.contains(|letter: char| letter.is_control() && !matches!(letter, '\n' | '\t')) {
            return Err(InputError::new(format!("the name {} has a control character in it", quoted(name))));
        }
        limits::check_size(self.names.len() as u128 + 1, 0)?;
        let id = VertexId::new(self.names.len());
        self.names.push(name);
        if let Some(number) = small_number(name) {
            self.by_number.resize(self.by_number.len().max(number + 1), None);
            self.by_number[number] = Some(id);
        } else {
            let hash = |id: &VertexId| self.hasher.hash_one(self.names.get(id.index()));
            self.by_hash.insert_unique(hash(&id), id, hash);
        }
        Ok(id)
    }
}

/// The number that `name` is the one plain spelling of, if it is small.
#[inline]
fn small_number(name: &str) -> Option<usize> {
    match name.as_bytes() {
        [] | [b'0', _, ..] => None,
        digits if digits.len() <= 8 && digits.iter().all(u8::is_ascii_digit) => {
            Some(digits.iter().fold(0, |number, digit| number * 10 + usize::from(digit - b'0')))
                .filter(|&number| number < DENSE)
        }
        _ => None,
    }
}
