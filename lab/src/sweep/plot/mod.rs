//! Log-log plots of a sweep, as SVG and as a page.

mod page;
mod scale;
mod svg;

use graphwire_graph::Decimal;
pub(super) use page::write_page;
pub(super) use svg::write_sheet;

use super::row::distinct;
use super::series::{FITTED, Figure, Findings};
use super::statistics::Spread;

pub(super) struct Plot<'a> {
    /// For its file.
    pub name: String,
    title: String,
    subtitle: String,
    axis: &'a str,
    lines: Vec<Line>,
    /// Whether a logarithmic scale had no place for some point.
    omits_points: bool,
}

/// A series' measurements, or its bound.
struct Line {
    /// The position of the series, which gives it one color in every plot.
    series: usize,
    is_bound: bool,
    label: String,
    points: Vec<(Decimal, Spread)>,
}

impl<'a> Plot<'a> {
    /// One for each fitted count, and one for each bound on something else. A bound on a part of a count is
    /// never drawn against the whole.
    pub fn all(findings: &Findings<'a>) -> Vec<Self> {
        let rows = || findings.series.iter().flat_map(|series| series.rows());
        let mut bounded = distinct(rows().flat_map(|row| &row.bounds).map(|(bound, _)| bound.quantity));
        let mut plots = Vec::new();
        for (at, name) in FITTED.into_iter().enumerate() {
            let (count, measured) = (Figure::Count(at), Figure::Measured(name));
            let is_whole = rows().all(|row| measured.of(row).is_none_or(|part| Some(part) == count.of(row)));
            if is_whole {
                plots.push(Self::new(findings, name, name, count, Some(name)));
            } else {
                plots.push(Self::new(findings, name, &format!("{name} of all layers"), count, None));
                let (file, title) = (format!("own-{name}"), format!("the protocol's own {name}"));
                plots.push(Self::new(findings, &file, &title, measured, Some(name)));
            }
            bounded.retain(|&quantity| quantity != name);
        }
        plots.extend(
            bounded.iter().map(|name| Self::new(findings, name, name, Figure::Measured(name), Some(name))),
        );
        plots
    }

    fn new(
        findings: &Findings<'a>,
        name: &str,
        title: &str,
        figure: Figure<'_>,
        bound: Option<&str>,
    ) -> Self {
        let mut lines = Vec::new();
        for (at, series) in findings.series.iter().enumerate() {
            let label =
                if series.setting.is_empty() { findings.plan.protocol.clone() } else { series.label() };
            let label = format!("{label}: exponent {}", series.fit(figure));
            lines.push(Line { series: at, is_bound: false, label, points: series.curve(figure) });
            if let Some(promise) = series.promises().iter().find(|promise| Some(promise.quantity) == bound) {
                let points = series.curve(Figure::Bound(promise.quantity));
                // Its line is then hidden under the series'.
                let how = if points == series.curve(figure) { ", met exactly" } else { "" };
                let label = format!("bound{how}: {}", promise.describe());
                lines.push(Line { series: at, is_bound: true, label, points });
            }
        }
        let fits = |(x, y): &(Decimal, Spread)| x.units() > 0 && y.median.units() > 0;
        let omits_points = !lines.iter().flat_map(|line| &line.points).all(fits);
        lines.iter_mut().for_each(|line| line.points.retain(fits));
        lines.retain(|line| !line.points.is_empty());

        let mut letters = title.chars().map(|letter| if letter == '_' { ' ' } else { letter });
        Self {
            name: name.replace(|letter: char| !letter.is_alphanumeric(), "-"),
            title: letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(),
            subtitle: format!("{} on {}", findings.plan.protocol, findings.plan.input),
            axis: findings.axis.unwrap_or_default(),
            lines,
            omits_points,
        }
    }
}

/// `text` as the content of an element. XML has no way to write most control characters.
fn escaped(text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    text.replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}
