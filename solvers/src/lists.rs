//! Many short lists in one array.

use crate::parallel::{self, GRAIN};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists<T> {
    /// List `at` is `items[starts[at]..starts[at + 1]]`.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Copy + Send> Lists<T> {
    /// No lists yet.
    pub fn new() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }

    /// Adds a list.
    pub fn push(&mut self, list: impl Iterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// Deals `items` out to the `count` lists that they name, keeping their order: a counting sort.
    pub fn grouped(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0; count + 2];
        items.clone().for_each(|(list, _)| starts[list + 2] += 1);
        (2..count + 2).for_each(|at| starts[at] += starts[at - 1]);
        let mut dealt = items.clone().next().map_or_else(Vec::new, |(_, any)| vec![any; starts[count + 1]]);
        for (list, item) in items {
            dealt[starts[list + 1]] = item;
            starts[list + 1] += 1;
        }
        starts.pop();
        Self { starts, items: dealt }
    }

    /// Makes `count` lists in parallel. `fill` appends the items of one.
    pub fn filled(count: usize, fill: &(dyn Fn(usize, &mut Vec<T>) + Sync)) -> Self {
        let fill_part = |part: usize| {
            let (mut ends, mut items) = (Vec::new(), Vec::new());
            for list in part * GRAIN..count.min((part + 1) * GRAIN) {
                fill(list, &mut items);
                ends.push(items.len());
            }
            (ends, items)
        };
        let parts = parallel::map(0..count.div_ceil(GRAIN), 1, fill_part);
        let mut items = Vec::with_capacity(parts.iter().map(|(_, part)| part.len()).sum());
        let mut starts = vec![0];
        for (ends, part) in parts {
            starts.extend(ends.iter().map(|end| items.len() + end));
            items.extend(part);
        }
        Self { starts, items }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn of(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }

    /// The items of one list after another.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }
}
