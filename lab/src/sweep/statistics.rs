//! Medians, and power laws fitted by least squares.

use std::f64::consts::FRAC_PI_2;
use std::fmt;

use graphwire_graph::Decimal;
use serde::{Serialize, Serializer};

use crate::report::json::Exact;

const CONFIDENCE: f64 = 0.95;

/// What the seeds gave at one setting.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Spread {
    #[serde(serialize_with = "exact")]
    pub median: Decimal,
    #[serde(serialize_with = "exact")]
    pub min: Decimal,
    #[serde(serialize_with = "exact")]
    pub max: Decimal,
}

impl Spread {
    pub fn of(values: impl Iterator<Item = Decimal>) -> Option<Self> {
        let mut values: Vec<_> = values.collect();
        values.sort();
        let (min, max) = (*values.first()?, *values.last()?);
        let (low, high) = (values[(values.len() - 1) / 2], values[values.len() / 2]);
        Some(Self { median: midpoint(low, high).unwrap_or(low), min, max })
    }
}

/// Writes every digit.
fn exact<S: Serializer>(number: &Decimal, serializer: S) -> Result<S::Ok, S::Error> {
    Exact(*number).serialize(serializer)
}

fn midpoint(low: Decimal, high: Decimal) -> Option<Decimal> {
    let places = low.places().max(high.places());
    Some(Decimal::new(low.scaled(places)?.checked_add(high.scaled(places)?)?.checked_mul(5)?, places + 1))
}

/// The law y = coefficient * x^exponent, as far as the points tell it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(super) struct Fit {
    pub exponent: Option<f64>,
    pub coefficient: Option<f64>,
    /// The exponent's 95% confidence interval.
    pub interval: Option<[f64; 2]>,
    pub points: usize,
    /// Why there is no exponent, or no interval.
    pub reason: Option<&'static str>,
}

impl Fit {
    /// Give it one point for each x. Seeds that all count alike would narrow the interval for nothing.
    pub fn of(points: &[(f64, f64)]) -> Self {
        let lacking = |reason| Self { points: points.len(), reason: Some(reason), ..Self::default() };
        if points.iter().all(|&(x, _)| x == points[0].0) {
            return lacking("a slope needs 2 points");
        }
        if points.iter().any(|&(x, y)| x <= 0.0 || y <= 0.0) {
            return lacking("a value of 0 or less has no logarithm");
        }
        // Taken from the first point, a constant count has a slope of exactly 0.
        let logs: Vec<_> = points.iter().map(|(x, y)| (x.ln(), (y / points[0].1).ln())).collect();
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            logs.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / logs.len() as f64
        };
        let (mean_x, mean_y) = (mean(&|x, _| x), mean(&|_, y| y));
        let variance = mean(&|x, _| (x - mean_x).powi(2));
        let slope = mean(&|x, y| (x - mean_x) * (y - mean_y)) / variance;
        let residual = mean(&|x, y| (y - mean_y - slope * (x - mean_x)).powi(2));
        let freedom = points.len() - 2;
        let margin =
            (freedom > 0).then(|| students_t(freedom) * (residual / variance / freedom as f64).sqrt());
        Self {
            exponent: Some(slope),
            coefficient: Some(points[0].1 * (mean_y - slope * mean_x).exp()),
            interval: margin.map(|margin| [slope - margin, slope + margin]),
            points: points.len(),
            reason: margin.is_none().then_some("an interval needs 3 points"),
        }
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.exponent, self.interval) {
            (Some(exponent), Some([_, high])) => write!(f, "{exponent:.3} ± {:.3}", high - exponent),
            (Some(exponent), None) => write!(f, "{exponent:.3} ({})", self.reason.unwrap_or_default()),
            (None, _) => write!(f, "none ({})", self.reason.unwrap_or_default()),
        }
    }
}

/// The t within which Student's distribution lies with the chance [`CONFIDENCE`], by bisection.
fn students_t(freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..50 {
        let angle = f64::midpoint(low, high);
        *(if chance_within(angle, freedom) < CONFIDENCE { &mut low } else { &mut high }) = angle;
    }
    (freedom as f64).sqrt() * low.tan()
}

/// The chance that |t| is below sqrt(freedom) tan(angle), which is a finite series in the cosine.
fn chance_within(angle: f64, freedom: usize) -> f64 {
    let ((sin, cos), is_odd) = (angle.sin_cos(), freedom % 2 == 1);
    let (mut sum, mut term) = (0.0, if is_odd { cos } else { 1.0 });
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cos * cos * (power + 1) as f64 / (power + 2) as f64;
    }
    if is_odd { (angle + sin * sum) / FRAC_PI_2 } else { sin * sum }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn t_agrees_with_the_printed_tables() {
        for (freedom, t) in [(1, 12.706), (2, 4.303), (3, 3.182), (4, 2.776), (9, 2.262), (120, 1.980)] {
            assert!((students_t(freedom) - t).abs() < 0.0005, "{freedom}");
        }
    }

    #[test]
    fn a_fit_says_no_more_than_its_points_allow() {
        let text = |points: &[(f64, f64)]| Fit::of(points).to_string();
        // In base 2 the residuals are -1/6, 1/3 and -1/6, so the standard error is sqrt(1/12).
        assert_eq!(text(&[(1.0, 1.0), (2.0, 4.0), (4.0, 8.0)]), "1.500 ± 3.668");
        assert_eq!(text(&[(2.0, 11.0), (3.0, 11.0), (7.0, 11.0)]), "0.000 ± 0.000");
        assert_eq!(text(&[(2.0, 12.0), (3.0, 27.0)]), "2.000 (an interval needs 3 points)");
        assert!((Fit::of(&[(2.0, 12.0), (3.0, 27.0)]).coefficient.unwrap() - 3.0).abs() < 1e-9);
        for points in
            [&[][..], &[(1.0, 1.0)], &[(2.0, 1.0), (2.0, 3.0)], &[(1.0, 0.0), (2.0, 1.0), (3.0, 2.0)]]
        {
            assert_eq!(Fit::of(points).exponent, None);
        }
    }

    #[test]
    fn a_median_of_two_is_exact() {
        let spread = Spread::of([9_u64, 1, 2, 3].into_iter().map(Decimal::from)).unwrap();
        assert_eq!([spread.min, spread.median, spread.max].map(|value| value.to_string()), ["1", "2.5", "9"]);
    }
}
