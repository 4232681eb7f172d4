//! Keeping the text of messages and states small.

use std::fmt::{self, Debug, Write};

use serde::Serialize;

/// What parts a state into the pieces that a [`Patch`] compares. The page joins them with the same.
const SEPARATOR: &str = ", ";

/// Cuts `text` to `most` bytes and an ellipsis, and returns whether it was longer.
pub(super) fn shorten(text: &mut String, most: usize) -> bool {
    let is_long = text.len() > most;
    if is_long {
        text.truncate((0..=most).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0));
        text.push('…');
    }
    is_long
}

/// Prints `value`, but stops once it has more than `most` bytes, since a hub's state can be huge.
pub(super) fn print_past(value: &dyn Debug, most: usize) -> String {
    struct Bounded(String, usize);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.push_str(text);
            if self.0.len() > self.1 { Err(fmt::Error) } else { Ok(()) }
        }
    }
    let mut out = Bounded(String::new(), most);
    // The only error is that of the bound.
    let _ = write!(out, "{value:?}");
    out.0
}

/// A state, told by how it differs from the one before.
#[derive(Debug, Serialize)]
pub(super) struct Patch(Vec<Run>);

#[derive(Debug, Serialize)]
#[serde(untagged)]
enum Run {
    /// So many pieces are as before: counting from the start of both states, or from the end if negative.
    Same(isize),
    New(Box<str>),
}

impl Patch {
    pub fn between(old: &str, new: &str) -> Self {
        let [old, new] = [old, new].map(|state| state.split(SEPARATOR).collect::<Vec<_>>());
        let mut runs = Vec::new();
        for (at, piece) in new.iter().enumerate() {
            let from_end = (at + old.len()).checked_sub(new.len()).and_then(|at| old.get(at));
            match (runs.last_mut(), old.get(at) == Some(piece), from_end == Some(piece)) {
                (Some(Run::Same(count @ 1..)), true, _) => *count += 1,
                (Some(Run::Same(count @ ..=0)), _, true) => *count -= 1,
                (_, true, _) => runs.push(Run::Same(1)),
                (_, _, true) => runs.push(Run::Same(-1)),
                _ => runs.push(Run::New((*piece).into())),
            }
        }
        Self(runs)
    }

    /// About how many bytes it takes as JSON.
    pub fn size(&self) -> usize {
        self.0.iter().map(|run| if let Run::New(piece) = run { piece.len() + 3 } else { 3 }).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_patch_holds_only_what_changed() {
        let patch = |old, new| serde_json::to_string(&Patch::between(old, new)).unwrap();
        assert_eq!(patch("", "a, b"), r#"["a","b"]"#);
        assert_eq!(patch("a, b, c", "a, b, c"), "[3]");
        assert_eq!(patch("a, b, c, d, e", "a, x, c, y, z, e"), r#"[1,"x",1,"y","z",-1]"#);
        assert_eq!(patch("a, b, c, d", "c, d"), "[-2]");
    }

    #[test]
    fn text_is_cut_between_characters() {
        let mut text = print_past(&vec!["éé"; 1000], 5);
        assert!(text.len() < 20 && shorten(&mut text, 5));
        assert_eq!(text, "[\"é…");
        assert!(!shorten(&mut "whole".into(), 5));
    }
}
