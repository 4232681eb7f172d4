//! Sorting on cold paths.

/// A stable sort. std compiles a sort of its own for each closure, and all calls of this share one.
pub(crate) fn sort_by_number<T>(items: &mut [T], number: impl FnMut(&T) -> u64) {
    items.sort_by_cached_key(number);
}
