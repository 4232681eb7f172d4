//! Rocketfuel's maps (`.cch`). Its files of weights and latencies are plain edge lists.
//!
//! A router's line is `uid @place ... -> <uid> ... {-uid} ... =name rN`, with its neighbours inside and outside
//! the provider. One outside has the line `-uid =address rN`. Both ends list a link, and it counts once.

use std::collections::BTreeSet;
use std::io::Read;

use super::builder::Builder;
use super::rows;
use crate::error::quoted;
use crate::{Edge, InputError};

pub(super) fn is_rocketfuel(text: &str) -> bool {
    let words: Vec<_> = text.lines().next().unwrap_or_default().split_whitespace().take(9).collect();
    match words[..] {
        [uid, address, radius] if uid.starts_with('-') => address.starts_with('=') && radius.starts_with('r'),
        [uid, place, ..] => uid.parse::<i64>().is_ok() && place.starts_with('@') && words.contains(&"->"),
        _ => false,
    }
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    builder.set_directed(false);
    let mut links = BTreeSet::new();
    rows::for_each(text, None, &mut |row| {
        if row.is_comment || row.filled() == 0 {
            return Ok(());
        }
        if row.get(0).parse::<i64>().is_err() || !row.words(1).any(|word| word.starts_with('=')) {
            return Err(InputError::new("expected a router such as `1 @Paris (1) -> <2> =name r0`"));
        }
        let tail = builder.vertex(row.get(0))?;
        for word in row.words(1).skip_while(|&word| word != "->").skip(1) {
            if let Some(name) = word.strip_prefix('=') {
                builder.label(tail, name.trim_end_matches('!'));
                break;
            }
            let uid = word.trim_matches(['<', '>', '{', '}']);
            if uid.parse::<i64>().is_err() {
                return Err(InputError::new(format!(
                    "expected a neighbour such as `<2>`, found {}",
                    quoted(word)
                )));
            }
            let head = builder.vertex(uid)?;
            if links.insert([tail.min(head), tail.max(head)]) {
                builder.edge(Edge { tail, head }, false, row.line)?;
            }
        }
        Ok(())
    })
}
