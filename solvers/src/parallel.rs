//! Loops on the current rayon pool.
//!
//! They reach it through one `join` of erased closures, since every chain of parallel iterators would compile
//! a scheduler of its own. A *grain* is the fewest items that are worth waking another thread for.

use std::ops::Range;

/// The grain of a step that does little at each vertex.
pub(crate) const GRAIN: usize = 1024;

/// Enough for threads that finish early to find more work.
const TASKS_PER_THREAD: usize = 4;

fn join(one: &mut (dyn FnMut() + Send), other: &mut (dyn FnMut() + Send)) {
    rayon::join(one, other);
}

/// The most items that one task takes.
fn task_length(count: usize, grain: usize) -> usize {
    if count < 2 * grain || rayon::current_num_threads() == 1 {
        return count;
    }
    count.div_ceil(TASKS_PER_THREAD * rayon::current_num_threads()).max(2 * grain - 1)
}

type Update<'a, T> = &'a (dyn Fn(usize, &mut [T]) + Sync);

/// Calls `update` on each of `items`, after its position.
pub(crate) fn for_each<T: Send>(items: &mut [T], grain: usize, update: impl Fn(usize, &mut T) + Sync) {
    fn halve<T: Send>(start: usize, items: &mut [T], longest: usize, update: Update<'_, T>) {
        if items.len() <= longest {
            return update(start, items);
        }
        let half = items.len() / 2;
        let (front, back) = items.split_at_mut(half);
        join(&mut || halve(start, front, longest, update), &mut || {
            halve(start + half, back, longest, update)
        });
    }
    halve(0, items, task_length(items.len(), grain), &|mut at, slice| {
        for item in slice {
            update(at, item);
            at += 1;
        }
    });
}

type Append<'a, T> = &'a (dyn Fn(Range<usize>, &mut Vec<T>) + Sync);

/// Adds to `found` all that `append` does for ranges that cover `all`, in their order.
pub(crate) fn extend<T: Send>(found: &mut Vec<T>, all: Range<usize>, grain: usize, append: Append<'_, T>) {
    fn halve<T: Send>(range: Range<usize>, longest: usize, found: &mut Vec<T>, append: Append<'_, T>) {
        let Range { start, end } = range;
        if end - start <= longest {
            return append(range, found);
        }
        let (middle, mut later) = (start.midpoint(end), Vec::new());
        let mut front = || halve(start..middle, longest, found, append);
        join(&mut front, &mut || halve(middle..end, longest, &mut later, append));
        found.append(&mut later);
    }
    let longest = task_length(all.len(), grain);
    halve(all, longest, found, append);
}

/// The same, into a new list.
pub(crate) fn collect<T: Send>(all: Range<usize>, grain: usize, append: Append<'_, T>) -> Vec<T> {
    let mut found = Vec::new();
    extend(&mut found, all, grain, append);
    found
}

/// The `item` at each position of `all`.
pub(crate) fn map<T: Send>(all: Range<usize>, grain: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    collect(all, grain, &|range, items| {
        items.reserve(range.len());
        for at in range {
            items.push(item(at));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_visited_once_and_in_its_place() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
        for (count, grain) in [(0, 1), (1, 1), (2, 1), (7, 4), (8, 4), (1000, 3)] {
            let mut items = pool.install(|| map(5..5 + count, grain, |at| at));
            pool.install(|| for_each(&mut items, grain, |at, item| *item += at));
            assert!(items.into_iter().eq((0..count).map(|at| 5 + 2 * at)));
        }
    }
}
