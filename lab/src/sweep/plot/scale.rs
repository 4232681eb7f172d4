//! A logarithmic axis.

use graphwire_graph::Decimal;

use crate::report::summary::grouped;

/// The least that an axis spans, in powers of ten, so that a flat line looks flat.
const NARROWEST: f64 = 0.7;

pub(super) struct Scale {
    /// The logarithms at its two ends, and where those are drawn.
    logs: [f64; 2],
    pixels: [f64; 2],
}

impl Scale {
    /// An axis with room around those of `values` that are positive.
    pub fn around(values: impl Iterator<Item = Decimal>, pixels: [f64; 2]) -> Self {
        let logs = values.filter(|value| value.units() > 0).map(|value| [value.to_f64().log10(); 2]);
        let [low, high] = logs.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([0.0, 1.0]);
        let margin = (0.05 * (high - low)).max((NARROWEST - (high - low)) / 2.0);
        Self { logs: [low - margin, high + margin], pixels }
    }

    /// Where `value` is drawn. Zero is at the low end.
    pub fn place(&self, value: f64) -> f64 {
        let share = (value.log10() - self.logs[0]) / (self.logs[1] - self.logs[0]);
        self.pixels[0] + share.max(0.0) * (self.pixels[1] - self.pixels[0])
    }

    /// Round numbers to label: powers of ten, and on a short axis their doubles and halves.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.logs;
        let digits: &[u8] = if high - low < 2.5 { &[1, 2, 5] } else { &[1] };
        let powers = (low.floor() as i32..=high.floor() as i32).step_by(1 + (high - low) as usize / 10);
        let all = powers.flat_map(|power| digits.iter().map(move |&digit| (digit, power)));
        all.map(|(digit, power)| (f64::from(digit) * 10_f64.powi(power), label(digit, power)))
            .filter(|(value, _)| (low..=high).contains(&value.log10()))
            .collect()
    }
}

fn label(digit: u8, power: i32) -> String {
    let raised = |letter: char| letter.to_digit(10).and_then(|at| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(at as usize));
    match power {
        -3..0 => grouped(Decimal::new(digit.into(), power.unsigned_abs())),
        0..6 => grouped(u64::from(digit) * 10_u64.pow(power.unsigned_abs())),
        _ => {
            let factor = if digit == 1 { String::new() } else { format!("{digit}×") };
            let power: String =
                power.to_string().chars().map(|letter| raised(letter).unwrap_or('⁻')).collect();
            format!("{factor}10{power}")
        }
    }
}
