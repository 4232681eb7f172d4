//! The attributes that networkx writes after an edge's ends.

use crate::InputError;
use crate::error::quoted;

/// The entries of a flat Python dictionary such as `{'weight': 3, 'label': 'a, b'}`.
pub(super) fn entries(text: &str) -> Result<Vec<(&str, &str)>, InputError> {
    let malformed = || InputError::new(format!("the attributes {} are not a dictionary", quoted(text)));
    let inside = if text.is_empty() {
        Some("")
    } else {
        text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'))
    };
    let (mut quote, mut depth) = (None, 0_i32);
    let ends_entry = |letter: char| {
        match (quote, letter) {
            (None, '\'' | '"') => quote = Some(letter),
            (Some(open), _) if open == letter => quote = None,
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        letter == ',' && quote.is_none() && depth == 0
    };
    let entries = inside.ok_or_else(malformed)?.split(ends_entry).filter(|entry| !entry.trim().is_empty());
    entries
        .map(|entry| entry.split_once(':').map(|(key, value)| (bare(key), bare(value))).ok_or_else(malformed))
        .collect()
}

/// A Python value without its quotes, or without the `np.int64(...)` that numpy prints around a number.
fn bare(value: &str) -> &str {
    let value = value.trim();
    let unwrapped = value.strip_prefix("np.").and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'));
    unwrapped.unwrap_or(value).trim_matches(['\'', '"'])
}
