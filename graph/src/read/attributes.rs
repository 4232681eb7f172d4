//! The numbers on edges, gathered while a file is read.
//!
//! A gap or a word in a column is kept as that column's flaw, and becomes an error only for a problem
//! that needs the column. A topology with speeds on half its links can still be colored.

use super::options::Options;
use super::synonyms::{self, Meaning};
use crate::error::quoted;
use crate::quantity::Numbers;
use crate::{Column, InputError, Number, Quantity};

/// How many unused attributes are remembered, to list in a message, and how many could be quantities.
const UNUSED: usize = 40;
const SLOTS: usize = 20;

/// A column that is being gathered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slot(usize);

pub(super) struct Attributes<'a> {
    options: &'a Options,
    slots: Vec<Numbers>,
    pub unused: Vec<String>,
    edges: usize,
    /// The lines of the first edge and of the latest.
    first_line: u64,
    line: u64,
    /// How many gaps `--missing` has filled.
    pub filled: usize,
    /// What the format gives an edge that has no `weight`.
    pub default_weight: Option<Number>,
}

impl<'a> Attributes<'a> {
    pub fn new(options: &'a Options) -> Self {
        Self {
            options,
            slots: Vec::new(),
            unused: Vec::new(),
            edges: 0,
            first_line: 0,
            line: 0,
            filled: 0,
            default_weight: None,
        }
    }

    /// The slot of the attribute called `label`, which is made on first use, if it holds a quantity.
    pub fn named(&mut self, label: &str) -> Option<Slot> {
        let known = self.slots.iter().position(|slot| slot.label == label).map(Slot);
        if known.is_some() || self.unused.iter().any(|unused| unused == label) {
            return known;
        }
        self.declare(label, None, None)
    }

    /// Makes a slot for a column, if the options, its `label` or else the format (`usual`) give it a
    /// quantity. `position` counts from 1.
    pub fn declare(&mut self, label: &str, position: Option<usize>, usual: Option<Quantity>) -> Option<Slot> {
        let chosen = self.options.columns.iter().find(|(_, wanted)| is_called(label, position, wanted));
        let by_label = match synonyms::meaning(label) {
            Some(Meaning::Quantity(quantity)) => Some(quantity),
            _ => usual,
        };
        let unclaimed =
            by_label.filter(|quantity| self.options.columns.iter().all(|(other, _)| other != quantity));
        let unclaimed = unclaimed.filter(|_| self.slots.len() < SLOTS);
        let Some(quantity) = chosen.map(|&(quantity, _)| quantity).or(unclaimed) else {
            if self.unused.len() < UNUSED && !label.is_empty() {
                self.unused.push(label.into());
            }
            return None;
        };
        let mut numbers = Numbers::new(quantity, Column::default());
        numbers.label = label.into();
        self.slots.push(numbers);
        let slot = Slot(self.slots.len() - 1);
        self.fill(slot, self.edges.saturating_sub(1), self.first_line);
        Some(slot)
    }

    /// Moves on to the edge on `line`. The one before has all its numbers by now.
    #[inline]
    pub fn next_edge(&mut self, line: u64) {
        self.fill_all();
        if self.edges == 0 {
            self.first_line = line;
        }
        (self.edges, self.line) = (self.edges + 1, line);
    }

    /// Gives the latest edge a number, or says why its text is none. Blank text is a gap.
    #[inline]
    pub fn put(&mut self, slot: Slot, text: &str, parse: impl FnOnce(&str) -> Result<Number, String>) {
        let numbers = &mut self.slots[slot.0];
        let (Ok(column), false) = (&mut numbers.values, text.is_empty()) else { return };
        let flaw = match parse(text) {
            _ if column.len() == self.edges => format!("the edge has `{}` twice", numbers.label),
            Ok(number) => return self.put_number(slot, number),
            Err(fault) => format!("the {} {} {fault}", numbers.quantity, quoted(text)),
        };
        numbers.values = Err(InputError::new(flaw).at_line(self.line));
    }

    /// Gives the latest edge a number that has been parsed.
    #[inline]
    pub fn put_number(&mut self, slot: Slot, number: Number) {
        let numbers = &mut self.slots[slot.0];
        numbers.locate(number, self.line);
        if let Ok(column) = &mut numbers.values {
            column.push(number);
        }
    }

    #[inline]
    fn fill_all(&mut self) {
        (0..self.slots.len()).for_each(|slot| self.fill(Slot(slot), self.edges, self.line));
    }

    /// Brings a column up to `len` numbers, or marks its gap on `line`.
    #[inline]
    fn fill(&mut self, slot: Slot, len: usize, line: u64) {
        if self.slots[slot.0].values.as_ref().is_ok_and(|column| column.len() < len) {
            self.fill_gap(slot, len, line);
        }
    }

    #[cold]
    fn fill_gap(&mut self, slot: Slot, len: usize, line: u64) {
        let numbers = &mut self.slots[slot.0];
        let default = self.default_weight.filter(|_| numbers.label == "weight");
        match (&mut numbers.values, self.options.missing.or(default)) {
            (Ok(column), Some(number)) => {
                self.filled += self.options.missing.map_or(0, |_| len - column.len());
                (column.len()..len).for_each(|_| column.push(number));
                numbers.locate(number, line);
            }
            (Ok(_), None) => {
                let cause =
                    format!("the edge has no {}; --missing N gives such edges a number", numbers.label);
                numbers.values = Err(InputError::new(cause).at_line(line));
            }
            (Err(_), _) => {}
        }
    }

    /// Marks a quantity as unfit for use, unless the options chose its column.
    pub fn set_flaw(&mut self, quantity: Quantity, flaw: InputError) {
        let is_chosen = self.options.columns.iter().any(|&(chosen, _)| chosen == quantity);
        if let Some(slot) = self.slots.iter_mut().find(|slot| slot.quantity == quantity && !is_chosen) {
            slot.values = Err(flaw);
        }
    }

    /// One column for each quantity that has any.
    pub fn finish(&mut self) -> Result<Vec<Numbers>, InputError> {
        self.fill_all();
        let is_unlimited =
            |(quantity, wanted): &(Quantity, String)| *quantity == Quantity::Capacity && wanted == "inf";
        if self.options.columns.iter().any(is_unlimited)
            && self.slots.iter().all(|slot| slot.quantity != Quantity::Capacity)
        {
            self.slots.push(Numbers::new(Quantity::Capacity, Column::repeat(Number::Infinite, self.edges)));
        }
        if let Some((quantity, wanted)) = self
            .options
            .columns
            .iter()
            .find(|(quantity, _)| self.slots.iter().all(|slot| slot.quantity != *quantity))
        {
            let labels: Vec<_> =
                self.slots.iter().map(|slot| &slot.label).chain(&self.unused).map(quoted).collect();
            let others = if labels.is_empty() { "none".into() } else { labels.join(", ") };
            let cause =
                format!("--{quantity} {wanted} names no free column or attribute; the edges have {others}");
            return Err(InputError::new(cause));
        }
        let mut slots = std::mem::take(&mut self.slots);
        // The usual heading wins over its synonyms. Between equals only the user can choose.
        let rank = |slot: &Numbers| (slot.quantity, synonyms::fold(&slot.label) != slot.quantity.name());
        slots.sort_by_key(rank);
        slots.dedup_by(|later, first| {
            if rank(later) == rank(first) {
                let (a, b, quantity) = (&first.label, &later.label, first.quantity);
                let cause = format!("both `{a}` and `{b}` could be the {quantity}: choose with --{quantity}");
                first.values = Err(InputError::new(cause));
            } else if later.quantity == first.quantity {
                self.unused.push(later.label.clone());
            }
            later.quantity == first.quantity
        });
        let default = self.default_weight.filter(|_| self.unused.is_empty());
        if let (true, Some(number)) = (slots.is_empty(), self.options.missing.or(default)) {
            self.filled += self.options.missing.map_or(0, |_| self.edges);
            slots.push(Numbers::new(Quantity::Weight, Column::repeat(number, self.edges)));
        }
        Ok(slots)
    }
}

/// Whether an option's value means the column with this `label` and `position`.
pub(super) fn is_called(label: &str, position: Option<usize>, wanted: &str) -> bool {
    label.to_lowercase() == wanted.trim().to_lowercase()
        || position.is_some_and(|position| wanted.parse() == Ok(position))
}

/// The parser for formats that write numbers as programs do.
#[inline]
pub(super) fn plain(text: &str) -> Result<Number, String> {
    text.parse::<Number>().map_err(|fault| fault.to_string())
}
