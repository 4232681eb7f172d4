//! One page with every plot and the summary's tables. It has no script, and fetches nothing.

use std::io::{self, Write};

use super::{Plot, escaped, write_sheet};
use crate::sweep::series::Findings;
use crate::sweep::summary;

const STYLE: &str = "\
body { font: 16px/1.45 Helvetica, Arial, sans-serif; color: #111; background: #fff; max-width: 1400px;
  margin: 2rem auto; padding: 0 1.5rem; overflow-wrap: anywhere }
h1 { font-size: 1.9rem; margin: 0 0 .6rem }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .1rem 1rem; margin: .6rem 0 }
dt { color: #555 }
dd, figure { margin: 0 }
.plots { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(480px, 100%), 1fr)); gap: 1.5rem 1rem;
  margin-top: 1.5rem }
figure, section { break-inside: avoid; overflow-x: auto }
svg { width: 100%; height: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; white-space: nowrap }
th, td { padding: .2rem .8rem; text-align: right; border-bottom: 1px solid #e4e4e4 }
th { border-color: #555 }";

pub(in crate::sweep) fn write_page(
    findings: &Findings<'_>,
    plots: &[Plot<'_>],
    out: &mut dyn Write,
) -> io::Result<()> {
    let title =
        escaped(&format!("{} as {} grows", findings.plan.protocol, findings.axis.unwrap_or_default()));
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}
</style>
<h1>{title}</h1>"#
    )?;
    write_list(&summary::facts(findings), out)?;
    writeln!(out, r#"<div class="plots">"#)?;
    for plot in plots {
        writeln!(out, "<figure>")?;
        write_sheet(std::slice::from_ref(plot), out)?;
        writeln!(out, "</figure>")?;
    }
    writeln!(out, "</div>")?;
    for series in &findings.series {
        let label = if series.setting.is_empty() { "Counts".into() } else { escaped(&series.label()) };
        writeln!(out, "<section>\n<h2>{label}</h2>\n<table>")?;
        for (at, cells) in summary::table(findings, series).iter().enumerate() {
            let tag = if at == 0 { "th" } else { "td" };
            write!(out, "<tr>")?;
            cells.iter().try_for_each(|cell| write!(out, "<{tag}>{}</{tag}>", escaped(cell)))?;
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</table>")?;
        write_list(&summary::laws(findings, series), out)?;
        writeln!(out, "</section>")?;
    }
    writeln!(out, "</html>")
}

fn write_list(facts: &[(impl AsRef<str>, String)], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<dl>")?;
    for (label, text) in facts {
        writeln!(out, "<dt>{}</dt><dd>{}</dd>", escaped(label.as_ref()), escaped(text))?;
    }
    writeln!(out, "</dl>")
}
