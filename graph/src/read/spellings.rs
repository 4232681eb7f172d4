//! Names that are likely one vertex in two spellings, or no vertex at all. Names are text, so they stay apart.

use std::hash::BuildHasher;

use hashbrown::DefaultHashBuilder;
use unicode_normalization::UnicodeNormalization;

use super::interner::Interner;
use crate::error::quoted;

/// What R, pandas, spreadsheets and databases write for a missing value.
const MISSING: [&str; 9] = ["NA", "<NA>", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None"];

pub(super) fn warnings(interner: &Interner) -> Vec<String> {
    let missing = MISSING.iter().filter(|name| interner.find(name).is_some());
    let mut warnings: Vec<_> = missing
        .map(|name| format!("`{name}` is read as a vertex, and may stand for a missing value"))
        .collect();
    let names = &interner.names;
    if (0..names.len()).all(|at| is_folded(names.get(at))) {
        return warnings;
    }
    // Sorting hashes takes a small part of the time and memory that a table of folded names would.
    let (hasher, mut folded, mut other) = (DefaultHashBuilder::default(), String::new(), String::new());
    let keyed = (0..names.len()).map(|at| {
        fold(names.get(at), &mut folded);
        hasher.hash_one(folded.as_str()) << 32 | at as u64
    });
    let mut keyed: Vec<u64> = keyed.collect();
    keyed.sort_unstable();
    let (mut first, mut count) = ([usize::MAX; 2], 0);
    for run in keyed.chunk_by(|one, other| one >> 32 == other >> 32).filter(|run| run.len() > 1) {
        let index = |at: usize| run[at] as u32 as usize;
        for later in 1..run.len() {
            fold(names.get(index(later)), &mut folded);
            let same = (0..later).map(index).find(|&earlier| {
                fold(names.get(earlier), &mut other);
                other == folded
            });
            if let Some(earlier) = same {
                (first, count) = (first.min([earlier, index(later)]), count + 1);
            }
        }
    }
    if count > 0 {
        let [one, other] = first.map(|at| names.get(at));
        let how = if one.nfc().eq(other.nfc()) {
            format!("how an accent is encoded ({} and {})", one.escape_default(), other.escape_default())
        } else if without_point(one) == without_point(other) {
            "a decimal point, which pandas adds in a column with a gap".into()
        } else {
            "letter case".into()
        };
        let more = if count > 1 { format!(" (and {} more like them)", count - 1) } else { String::new() };
        warnings.push(format!(
            "{} and {} are two vertices, and differ only in {how}{more}",
            quoted(one),
            quoted(other)
        ));
    }
    warnings
}

fn is_folded(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase())
        && without_point(name).len() == name.len()
}

fn fold(name: &str, folded: &mut String) {
    folded.clear();
    if name.is_ascii() {
        folded.push_str(without_point(name));
        folded.make_ascii_lowercase();
    } else {
        folded.extend(name.nfc().flat_map(char::to_lowercase));
    }
}

/// `2` for `2.0`.
fn without_point(name: &str) -> &str {
    let is_whole =
        |whole: &&str| whole.strip_prefix('-').unwrap_or(whole).bytes().all(|byte| byte.is_ascii_digit());
    let bare = name.strip_suffix('0').and_then(|rest| rest.trim_end_matches('0').strip_suffix('.'));
    bare.filter(is_whole).unwrap_or(name)
}
