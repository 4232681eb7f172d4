//! What was understood of an input.

use std::io::{self, Write};

use graphwire_graph::read::Loaded;
use graphwire_graph::{InputError, Numbers, Topology, VertexId};
use serde::Serialize;

use crate::report::summary::counted;
use crate::{Environment, Input};

/// The facts of an input. Degrees and components are those of the simple undirected graph.
#[derive(Debug, Serialize)]
pub struct Info {
    schema: u32,
    input: String,
    format: String,
    vertices: usize,
    edges: usize,
    direction: &'static str,
    self_loops: usize,
    /// Parallel or opposite edges, which undirected problems merge.
    merged: usize,
    isolated: usize,
    components: usize,
    least_degree: usize,
    greatest_degree: usize,
    source: Option<String>,
    sink: Option<String>,
    supplies: usize,
    left_side: Option<usize>,
    columns: Vec<ColumnInfo>,
    unused: Vec<String>,
    remarks: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Debug, Serialize)]
struct ColumnInfo {
    quantity: &'static str,
    label: String,
    /// Exact, and so text.
    least: Option<String>,
    greatest: Option<String>,
    flaw: Option<String>,
}

impl ColumnInfo {
    fn new(numbers: &Numbers) -> Self {
        let values = || numbers.values.iter().flat_map(|column| column.iter());
        Self {
            quantity: numbers.quantity.name(),
            label: numbers.label.clone(),
            least: values().min().map(|number| number.to_string()),
            greatest: values().max().map(|number| number.to_string()),
            flaw: numbers.values.as_ref().err().map(ToString::to_string),
        }
    }
}

impl Info {
    /// Reads a file or a generator.
    pub fn of(input: &Input, environment: &Environment) -> Result<Self, InputError> {
        Ok(Self::new(input.name(), input.read(environment)?))
    }

    fn new(input: String, Loaded { mut graph, format, warnings, remarks, .. }: Loaded) -> Self {
        let (vertices, edges) = (graph.vertex_count(), graph.edges().len());
        let left_side = graph.left_side().map(<[_]>::len);
        // A header may declare far more vertices than the edges touch, and memory follows the edges.
        if vertices > 2 * edges {
            graph.drop_isolated(&mut [VertexId::new(0)]);
        }
        let (simple, dropped) = (Topology::simple(&graph), vertices - graph.vertex_count());
        let degrees = || simple.vertices().map(|vertex| simple.degree(vertex));
        let isolated = dropped + degrees().filter(|&degree| degree == 0).count();
        let self_loops = graph.edges().iter().filter(|edge| edge.is_loop()).count();
        let name = |vertex: Option<VertexId>| vertex.map(|vertex| graph.names().of(vertex).into_owned());
        Self {
            schema: 1,
            input,
            format: format.map_or("generator".into(), |format| format.to_string()),
            vertices,
            edges,
            direction: match graph.is_directed() {
                true => "directed",
                false if (0..edges).any(|edge| graph.is_arc(edge)) => "mixed",
                false => "undirected",
            },
            self_loops,
            merged: edges - self_loops - simple.link_count(),
            isolated,
            components: dropped
                + simple.vertices().next().map_or(0, |first| simple.component_roots(first).len()),
            least_degree: degrees().min().filter(|_| isolated == 0).unwrap_or(0),
            greatest_degree: degrees().max().unwrap_or(0),
            source: name(graph.source()),
            sink: name(graph.sink()),
            supplies: graph.supplies().len(),
            left_side,
            columns: graph.numbers().iter().map(ColumnInfo::new).collect(),
            unused: graph.unused_attributes().into(),
            remarks,
            warnings,
        }
    }

    /// Writes it for a program.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        crate::report::json::write_line(self, out)
    }

    /// Writes it for a person.
    pub fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut row = |label: &str, text: String| writeln!(out, "{label:<18} {text}");
        row("input", self.input.clone())?;
        row("format", self.format.clone())?;
        self.remarks.iter().try_for_each(|remark| row("", remark.clone()))?;
        row("vertices", format!("{}, of which {} isolated", self.vertices, self.isolated))?;
        row("edges", format!("{}, {}", self.edges, self.direction))?;
        row("self-loops", self.self_loops.to_string())?;
        row("merged", format!("{} parallel or opposite edges, in undirected problems", self.merged))?;
        let mean = 2.0 * (self.edges - self.self_loops - self.merged) as f64 / self.vertices.max(1) as f64;
        row("degrees", format!("{} to {}, mean {mean:.2}", self.least_degree, self.greatest_degree))?;
        row("components", self.components.to_string())?;
        let optional = [
            ("source", self.source.clone()),
            ("sink", self.sink.clone()),
            (
                "supplies",
                (self.supplies > 0).then(|| format!("at {}", counted(self.supplies, "vertex", "vertices"))),
            ),
            ("sides", self.left_side.map(|left| format!("{left} and {}", self.vertices - left))),
        ];
        optional.into_iter().try_for_each(|(label, text)| text.map_or(Ok(()), |text| row(label, text)))?;
        for column in &self.columns {
            let content = match (&column.flaw, column.least.as_ref().zip(column.greatest.as_ref())) {
                (Some(flaw), _) => format!("unusable: {flaw}"),
                (None, Some((least, greatest))) => format!("{least} to {greatest}"),
                (None, None) => "empty".into(),
            };
            row(column.quantity, format!("from `{}`, {content}", column.label.escape_debug()))?;
        }
        if self.unused.is_empty() {
            Ok(())
        } else {
            row("not used", self.unused.join(", ").escape_debug().to_string())
        }
    }
}
