//! Draws plots. Styles are attributes, which every program that imports SVG keeps.

use std::io::{self, Write};

use super::scale::Scale;
use super::{Line, Plot, escaped};
use crate::report::summary::grouped;

const WIDTH: f64 = 680.0;
/// The edges of the frame.
const LEFT: f64 = 84.0;
const RIGHT: f64 = 650.0;
const TOP: f64 = 68.0;
const BOTTOM: f64 = 400.0;
/// Where the legend starts, and the height of its lines.
const LEGEND: f64 = 472.0;
const LEADING: f64 = 22.0;
/// A generous width for a letter of a label.
const LETTER: f64 = 9.0;

const GRAY: &str = "#555";

/// From Okabe and Ito's palette, whose colors stay apart for color-blind readers.
const COLORS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"];

/// A disc, a square, a triangle and a diamond, for print without color.
const MARKS: [&str; 4] = [
    "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
    "m-4.5-4.5h9v9h-9z",
    "m0-6.5l6 10.5h-12z",
    "m0-6.5l6 6.5l-6 6.5l-6-6.5z",
];

/// Writes one picture, with the plots in two columns.
pub(in crate::sweep) fn write_sheet(plots: &[Plot<'_>], out: &mut dyn Write) -> io::Result<()> {
    let row_height = plots.iter().map(Plot::height).fold(0.0, f64::max);
    let (width, height) = (WIDTH * plots.len().min(2) as f64, row_height * plots.len().div_ceil(2) as f64);
    writeln!(
        out,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="15" fill="#111">
<rect width="100%" height="100%" fill="#fff"/>"##
    )?;
    for (at, plot) in plots.iter().enumerate() {
        let (x, y) = (WIDTH * (at % 2) as f64, row_height * (at / 2) as f64);
        writeln!(out, r#"<g class="plot" id="{}" transform="translate({x} {y})">"#, plot.name)?;
        plot.draw(out)?;
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

impl Plot<'_> {
    fn height(&self) -> f64 {
        LEGEND + LEADING * (self.lines.len() + usize::from(self.omits_points)) as f64
    }

    fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        let points = || self.lines.iter().flat_map(|line| &line.points);
        let across = Scale::around(points().map(|(x, _)| *x), [LEFT, RIGHT]);
        let up = Scale::around(points().flat_map(|(_, y)| [y.min, y.max]), [BOTTOM, TOP]);
        let middle = f64::midpoint(LEFT, RIGHT);
        text(out, (LEFT, 32.0), r#"font-size="21" font-weight="bold""#, &self.title)?;
        remark(out, (LEFT, 55.0), &self.subtitle)?;
        text(
            out,
            (middle, BOTTOM + 45.0),
            r#"text-anchor="middle" font-size="17" font-style="italic""#,
            self.axis,
        )?;
        if self.lines.is_empty() {
            text(out, (middle, f64::midpoint(TOP, BOTTOM)), r#"text-anchor="middle""#, "nothing to plot")?;
        } else {
            self.draw_grid(&across, &up, out)?;
        }
        writeln!(out, r#"<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}" fill="none" stroke="{GRAY}"/>"#)?;

        let mut y = LEGEND;
        for line in &self.lines {
            line.draw(&across, &up, out)?;
            writeln!(out, r#"<path class="key" d="M{LEFT} {}h34" {}/>"#, y - 5.0, line.stroke())?;
            if line.is_bound {
                remark(out, (LEFT + 44.0, y), &line.label)?;
            } else {
                writeln!(out, r#"<path class="key" {}/>"#, line.mark(LEFT + 17.0, y - 5.0))?;
                text(out, (LEFT + 44.0, y), "", &line.label)?;
            }
            y += LEADING;
        }
        if self.omits_points {
            remark(out, (LEFT, y), "Points at 0 or below have no place on a logarithmic scale.")?;
        }
        Ok(())
    }

    /// Labels round numbers up the side, and along the bottom the swept values that there is room for.
    fn draw_grid(&self, across: &Scale, up: &Scale, out: &mut dyn Write) -> io::Result<()> {
        const FAINT: &str = r##"stroke="#e4e4e4""##;
        for (value, label) in up.ticks() {
            let y = up.place(value);
            writeln!(out, r#"<path d="M{LEFT} {y:.1}H{RIGHT}" {FAINT}/>"#)?;
            text(out, (LEFT - 8.0, y + 5.0), r#"text-anchor="end""#, &label)?;
        }
        let mut taken = 0.0;
        let mut values: Vec<_> = self.lines.iter().flat_map(|line| &line.points).map(|(x, _)| *x).collect();
        values.sort();
        values.dedup();
        for value in values {
            let (x, label) = (across.place(value.to_f64()), grouped(value));
            let half = LETTER * (label.len() + 1) as f64 / 2.0;
            if x - half >= taken {
                taken = x + half;
                writeln!(out, r#"<path d="M{x:.1} {TOP}V{BOTTOM}" {FAINT}/>"#)?;
                text(out, (x, BOTTOM + 22.0), r#"text-anchor="middle""#, &label)?;
            }
        }
        Ok(())
    }
}

impl Line {
    fn color(&self) -> &'static str {
        COLORS[self.series % COLORS.len()]
    }

    fn stroke(&self) -> String {
        // Series often share a bound, so each has its dashes in another's gaps.
        let dashes =
            format!(r#"stroke-width="2" stroke-dasharray="7 7" stroke-dashoffset="{}""#, 7 * self.series);
        let style = if self.is_bound { &dashes } else { r#"stroke-width="2.5" stroke-linejoin="round""# };
        format!(r#"fill="none" stroke="{}" {style}"#, self.color())
    }

    fn mark(&self, x: f64, y: f64) -> String {
        format!(
            r##"d="M{x:.1} {y:.1}{}" fill="{}" stroke="#fff""##,
            MARKS[self.series % MARKS.len()],
            self.color()
        )
    }

    fn draw(&self, across: &Scale, up: &Scale, out: &mut dyn Write) -> io::Result<()> {
        let places: Vec<_> = self
            .points
            .iter()
            .map(|(x, y)| (across.place(x.to_f64()), up.place(y.median.to_f64())))
            .collect();
        let path = match places[..] {
            [(x, y)] => format!("{:.1} {y:.1}h42", x - 21.0),
            _ => places.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).collect::<Vec<_>>().join("L"),
        };
        if self.is_bound {
            return writeln!(out, r#"<path class="bound" d="M{path}" {}/>"#, self.stroke());
        }
        writeln!(out, r#"<g class="series"><path d="M{path}" {}/>"#, self.stroke())?;
        for ((at, spread), (x, y)) in self.points.iter().zip(places) {
            if spread.min != spread.max {
                let [low, high] = [spread.min, spread.max].map(|end| up.place(end.to_f64()));
                let whisker = format!("M{x:.1} {low:.1}h-5h10h-5V{high:.1}h-5h10");
                writeln!(
                    out,
                    r#"<path class="spread" d="{whisker}" fill="none" stroke="{}"/>"#,
                    self.color()
                )?;
            }
            let tip = format!("{} at {}", grouped(spread.median), grouped(*at));
            writeln!(out, r#"<path class="point" {}><title>{tip}</title></path>"#, self.mark(x, y))?;
        }
        writeln!(out, "</g>")
    }
}

fn remark(out: &mut dyn Write, place: (f64, f64), content: &str) -> io::Result<()> {
    text(out, place, &format!(r#"fill="{GRAY}""#), content)
}

/// A line that would run off the picture is set smaller.
fn text(out: &mut dyn Write, (x, y): (f64, f64), style: &str, content: &str) -> io::Result<()> {
    let size = 2.0 * (WIDTH - x) / content.chars().count() as f64;
    let shrunk = if size < 15.0 && !style.contains("font-size") && !style.contains("anchor") {
        format!(r#" font-size="{size:.1}""#)
    } else {
        String::new()
    };
    writeln!(out, r#"<text x="{x:.1}" y="{y:.1}" {style}{shrunk}>{}</text>"#, escaped(content))
}
