//! The CSV file, with a row for each run.

use std::io::{self, Write};

use graphwire_graph::write::Table;

use super::plan::Plan;
use super::row::{METERS, Rows, distinct};

const FIRST: [&str; 4] = ["seed", "status", "vertices", "edges"];
const LAST: [&str; 2] = ["reason", "command"];

pub(super) fn write(plan: &Plan, rows: &Rows, out: &mut dyn Write) -> io::Result<()> {
    let layers = distinct(rows.values().flat_map(|row| row.layers.keys()));
    let results = distinct(rows.values().flat_map(|row| &row.results).map(|(name, _)| *name));
    let bounds = distinct(rows.values().flat_map(|row| &row.bounds).map(|(bound, _)| bound.quantity));

    let fixed: Vec<_> = FIRST.into_iter().chain(METERS.map(|(name, _)| name)).collect();
    let variables = plan.variables.iter().map(|variable| match variable.name.as_str() {
        name if fixed.contains(&name) || LAST.contains(&name) => format!("over.{name}"),
        name => name.into(),
    });
    let headings = variables
        .chain(fixed.iter().map(|&name| name.into()))
        .chain(layers.iter().map(|name| format!("layer.{name}")))
        .chain(results.iter().map(|name| format!("result.{name}")))
        .chain(bounds.iter().flat_map(|name| [format!("measured.{name}"), format!("bound.{name}")]))
        .chain(LAST.map(String::from));

    let mut table = Table::new(out, headings)?;
    for (&run, row) in rows {
        (0..plan.variables.len()).try_for_each(|at| table.text(plan.value_at(run, at)))?;
        table.number(Some(plan.seed(run)))?;
        table.text(row.status.name())?;
        [row.vertices, row.edges].iter().try_for_each(|size| table.number(Some(size)))?;
        row.counts.iter().try_for_each(|&count| table.number(count))?;
        layers.iter().try_for_each(|&layer| table.number(row.layers.get(layer)))?;
        for name in &results {
            table.number(row.results.iter().find(|(field, _)| field == name).map(|(_, number)| number))?;
        }
        for bound in bounds.iter().map(|quantity| row.bound(quantity)) {
            table.number(bound.map(|(bound, _)| bound.measured))?;
            table.number(bound.map(|(bound, _)| bound.bound))?;
        }
        [&row.reason, &row.command].iter().try_for_each(|text| table.text(text))?;
        table.end_row()?;
    }
    table.finish()
}
