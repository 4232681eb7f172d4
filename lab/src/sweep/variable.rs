//! What `--over` names: a variable and its values.

use std::collections::BTreeSet;
use std::iter::successors;
use std::str::FromStr;

use graphwire_graph::{Decimal, Number};

/// A sweep keeps every row in memory, and writes the whole table each time that it saves.
pub(super) const MOST_RUNS: usize = 100_000;

/// A name, and the values that a sweep gives it. As text it is `n=8,16,32`, `n=8..1024*2` or `n=0..50+10`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub(super) name: String,
    pub(super) values: Vec<String>,
}

impl Variable {
    /// `name` with each of `values`.
    pub fn new(name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { name: name.into(), values: values.into_iter().map(|value| value.to_string()).collect() }
    }

    /// Its values, if all are numbers.
    pub(super) fn numbers(&self) -> Option<Vec<Decimal>> {
        let number = |value: &String| match value.parse() {
            Ok(Number::Finite(number)) => Some(number),
            _ => None,
        };
        self.values.iter().map(number).collect()
    }
}

impl FromStr for Variable {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, list) = text.split_once('=').ok_or("expected a name and values, such as n=8,16,32")?;
        let name = name.trim();
        let is_allowed = |letter: char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
        if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_allowed) {
            return Err("a name starts with a letter, and has only letters, digits, - and _".into());
        }
        let mut values = Vec::new();
        for item in list.split(',').map(str::trim).filter(|item| !item.is_empty()) {
            // Each value of that option is itself written as a range.
            match range(item).filter(|_| name != "cut-during") {
                Some(range) => values.extend(range?.iter().map(u64::to_string)),
                None => values.push(item.into()),
            }
            if values.len() > MOST_RUNS {
                return Err(format!("a sweep has at most {MOST_RUNS} runs"));
            }
        }
        let mut seen = BTreeSet::new();
        match values.iter().find(|&value| !seen.insert(value)) {
            Some(value) => Err(format!("it has the value {value} twice")),
            None if values.is_empty() => Err("it has no values".into()),
            None => Ok(Self { name: name.into(), values }),
        }
    }
}

/// The numbers of `A..B`, `A..B+STEP` or `A..B*FACTOR`, or `None` for text that does not begin as one.
fn range(item: &str) -> Option<Result<Vec<u64>, String>> {
    let number = |text: &str| text.trim().parse::<u64>().ok();
    let (first, rest) = item.split_once("..")?;
    let first = number(first)?;
    let (last, step) = rest.split_once(['*', '+']).unwrap_or((rest, "1"));
    let next = if rest.contains('*') { u64::checked_mul } else { u64::checked_add };
    Some(match (number(last), number(step)) {
        (Some(last), Some(step))
            if first <= last && next(first, step).is_none_or(|second| second > first) =>
        {
            let all = successors(Some(first), |&value| next(value, step));
            Ok(all.take_while(|&value| value <= last).take(MOST_RUNS + 1).collect())
        }
        _ => Err(format!("{item} is no rising range of whole numbers, as 1..8, 0..50+10 and 8..1024*2 are")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_include_their_ends_and_mix_with_values() {
        let values = |text: &str| text.parse::<Variable>().map(|variable| variable.values.join(" "));
        assert_eq!(values("n = 1..3, 10..35+10,256..4096*4,").unwrap(), "1 2 3 10 20 30 256 1024 4096");
        assert_eq!(values("file=../a.csv,b..c").unwrap(), "../a.csv b..c");
        assert_eq!(values("cut-during=1..3,5..").unwrap(), "1..3 5..");
        for bad in
            ["n", "n=", "=1", "n=3..1", "n=0..8*2", "n=1..8*1", "n=1..8+0", "n=1..x", "n=1,1", "n=1..999999"]
        {
            assert!(values(bad).is_err(), "{bad}");
        }
    }
}
