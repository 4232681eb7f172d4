//! Rational numbers: exact for a program, and short for a person.

use std::f64::consts::LOG10_2;

use graphwire_graph::Rational;
use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

/// The longest exact text that a person is shown, alone and in a line with more.
const SPELLED: usize = 48;
const BRIEF: usize = 12;

/// A JSON number with every digit where a decimal is exact, and otherwise the string `p/q`.
pub(super) struct Ratio<'a>(pub &'a Rational);

impl Serialize for Ratio<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_string() {
            fraction if fraction.contains('/') => fraction.serialize(serializer),
            decimal => RawValue::from_string(decimal).map_err(S::Error::custom)?.serialize(serializer),
        }
    }
}

/// The number, or ten digits of it and what can be said of the rest.
pub(super) fn spelled(number: &Rational) -> String {
    let exact = number.to_string();
    let digits = |text: &str| text.bytes().filter(u8::is_ascii_digit).count();
    let rest = match (exact.split_once('/'), exact.len() <= SPELLED) {
        (None, true) => return exact,
        (Some(_), true) => format!("exactly {exact}"),
        (None, false) => format!("--json has all {} digits", digits(&exact)),
        (Some((above, below)), false) => {
            format!("--json has the fraction, {} digits over {}", digits(above), digits(below))
        }
    };
    format!("{} ({rest})", rounded(number))
}

/// The number if it is a short decimal, and otherwise ten digits of it.
pub(super) fn brief(number: &Rational) -> String {
    let exact = Some(number).filter(|number| number.bits() <= 4 * BRIEF).map(Rational::to_string);
    exact.filter(|exact| exact.len() <= BRIEF && !exact.contains('/')).unwrap_or_else(|| rounded(number))
}

fn rounded(number: &Rational) -> String {
    let (float, log) = (number.to_f64(), number.log2() * LOG10_2);
    if (-4.0..10.0).contains(&log) {
        format!("~{float:.places$}", places = (9.0 - log.floor()) as usize)
    } else if float.is_normal() {
        format!("~{float:.9e}")
    } else {
        format!("~{:.6}e{}", 10_f64.powf(log - log.floor()).copysign(float), log.floor())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_person_sees_a_short_line_whatever_the_size() {
        let third = Rational::from(3).inverse();
        let tiny = Rational::power_of_two(-2000);
        let cases = [
            (Rational::ZERO, "0", "0"),
            (Rational::from(-5) / &4.into(), "-1.25", "-1.25"),
            (&third * &160.into(), "~53.33333333 (exactly 160/3)", "~53.33333333"),
            (Rational::power_of_two(-20), "0.00000095367431640625", "~9.536743164e-7"),
            (&third + &tiny, "~0.3333333333 (--json has the fraction, 603 digits over 603)", "~0.3333333333"),
            (-&tiny, "~-8.709810e-603 (--json has all 2001 digits)", "~-8.709810e-603"),
        ];
        for (number, long, short) in cases {
            assert_eq!([spelled(&number), brief(&number)], [long, short]);
        }
    }
}
