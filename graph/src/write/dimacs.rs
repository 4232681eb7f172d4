//! DIMACS, as the problem that fits what the graph has.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{Columns, Output, is_left, is_undirected, sides_lost, terminals_lost, undirected_count};
use crate::read::dimacs::Problem;
use crate::{Column, Edge, Graph, Names, Number, Quantity, VertexId};

impl Problem {
    fn fitting(graph: &Graph, columns: &Columns<'_>) -> Self {
        let has = |wanted| columns.iter().any(|&(quantity, _)| quantity == wanted);
        let has_capacities = serving(columns, Quantity::Capacity).is_some();
        let crosses = |edge: &Edge| is_left(graph, edge.tail) != is_left(graph, edge.head);
        if has(Quantity::Lower) || !graph.supplies().is_empty() {
            Self::MinCostFlow
        } else if has_capacities && terminals(graph).is_some() {
            Self::MaxFlow
        } else if has_capacities && has(Quantity::Capacity) {
            if serving(columns, Quantity::Cost).is_some() { Self::MinCostFlow } else { Self::MaxFlow }
        } else if graph.left_side().is_some() && graph.edges().iter().all(crosses) {
            Self::Assignment
        } else if is_undirected(graph) {
            Self::Edges
        } else {
            Self::ShortestPaths
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::MaxFlow => "p max",
            Self::MinCostFlow => "p min",
            Self::Assignment => "p asn",
            Self::ShortestPaths => "p sp",
            Self::Edges => "p edge",
        }
    }

    /// The numbers that follow an edge's ends, each with what stands in for it if it cannot be left out.
    fn fields(self) -> Vec<(Quantity, Option<Number>)> {
        let (zero, one) = (Some(0.into()), Some(1.into()));
        let capacity = (Quantity::Capacity, Some(Number::Infinite));
        match self {
            Self::MaxFlow => vec![capacity],
            Self::MinCostFlow => vec![(Quantity::Lower, zero), capacity, (Quantity::Cost, zero)],
            Self::Assignment => vec![(Quantity::Cost, one)],
            Self::ShortestPaths => vec![(Quantity::Weight, one)],
            Self::Edges => vec![(Quantity::Weight, None)],
        }
    }
}

/// The source and the sink, if there are both and they differ.
fn terminals(graph: &Graph) -> Option<(VertexId, VertexId)> {
    graph.source().zip(graph.sink()).filter(|(source, sink)| source != sink)
}

/// The column to write as `wanted`. A capacity is never negative.
fn serving<'a>(columns: &Columns<'a>, wanted: Quantity) -> Option<(Quantity, &'a Column)> {
    let exactly = |wanted| columns.iter().copied().find(|&(quantity, _)| quantity == wanted);
    match wanted {
        Quantity::Capacity => exactly(wanted)
            .or(exactly(Quantity::Weight).filter(|_| columns.len() == 1))
            .filter(|(_, column)| !column.iter().any(Number::is_negative)),
        Quantity::Cost => exactly(wanted).or(exactly(Quantity::Weight)),
        Quantity::Weight => exactly(wanted).or(exactly(Quantity::Cost)),
        _ => exactly(wanted),
    }
}

/// The columns of the edge lines. Each of the graph's serves once at most.
fn fill<'a>(
    problem: Problem,
    columns: &Columns<'a>,
    graph: &Graph,
    warnings: &mut Vec<String>,
) -> Vec<Cow<'a, Column>> {
    let (len, supplies) = (graph.edges().len(), graph.supplies());
    let (name, mut unwritten, mut filled) = (problem.name(), columns.to_vec(), Vec::new());
    for (wanted, default) in problem.fields() {
        // With supplies to ship, a lone weight is the cost.
        let is_for_cost = |quantity| {
            (problem, wanted, quantity) == (Problem::MinCostFlow, Quantity::Capacity, Quantity::Weight)
        };
        if let Some((used, column)) = serving(columns, wanted).filter(|&(quantity, _)| !is_for_cost(quantity))
        {
            unwritten.retain(|&(quantity, _)| quantity != used);
            filled.push(Cow::Borrowed(column));
        } else if let Some(default) = default {
            if wanted != Quantity::Lower && len > 0 {
                warnings.push(format!("`{name}` needs a {wanted}, so every arc gets {default}"));
            }
            filled.push(Cow::Owned(Column::repeat(default, len)));
        }
    }
    warnings.extend(unwritten.into_iter().map(|(quantity, _)| match quantity {
        Quantity::Capacity => "the capacity is left out, since DIMACS has no negative ones".into(),
        _ => format!("`{name}` has no place for the {quantity}"),
    }));
    if filled.iter().any(|column| column.iter().any(|number| number == Number::Infinite)) {
        warnings.push("infinity is written as `inf`, which other programs may not read".into());
    }
    let is_decimal = |number: &Number| matches!(number, Number::Finite(decimal) if decimal.places() > 0);
    let decimal = filled
        .iter()
        .flat_map(|column| column.iter())
        .chain(supplies.iter().map(|&(_, amount)| Number::Finite(amount)))
        .find(is_decimal);
    if let Some(decimal) = decimal {
        warnings.push(format!(
            "decimals such as {decimal} are written as they are; DIMACS has whole numbers, and LEMON drops the fraction"
        ));
    }
    if let Some(fraction) = filled.iter().find_map(|column| column.first_fraction()) {
        warnings.push(format!("fractions are written as `{fraction}` is, which other programs may not read"));
    }
    filled
}

pub(super) fn write(
    graph: &Graph,
    columns: &Columns<'_>,
    out: &mut Output<'_>,
    warnings: &mut Vec<String>,
) -> io::Result<()> {
    let problem = Problem::fitting(graph, columns);
    let columns = fill(problem, columns, graph, warnings);
    let has_pairs = !matches!(problem, Problem::Assignment | Problem::Edges);
    let pairs = if has_pairs { undirected_count(graph) } else { 0 };
    if pairs > 0 {
        warnings.push(format!("undirected edges written as two opposite arcs each: {pairs}"));
    }
    writeln!(out, "{} {} {}", problem.name(), graph.vertex_count(), graph.edges().len() + pairs)?;
    let numbers = write_names(graph.names(), out, warnings)?;
    write_vertices(graph, problem, &numbers, out, warnings)?;

    let (tag, mut turned) = (if problem == Problem::Edges { 'e' } else { 'a' }, 0);
    for (at, &Edge { tail, head }) in graph.edges().iter().enumerate() {
        let is_backward = problem == Problem::Assignment && !is_left(graph, tail);
        turned += usize::from(problem == Problem::Assignment && (is_backward || !graph.is_arc(at)));
        let ways = [(tail, head, !is_backward), (head, tail, is_backward || has_pairs && !graph.is_arc(at))];
        for (from, to, _) in ways.into_iter().filter(|&(.., is_written)| is_written) {
            write!(out, "{tag} {} {}", numbers.of(from), numbers.of(to))?;
            columns.iter().try_for_each(|column| write!(out, " {}", column.get(at)))?;
            writeln!(out)?;
        }
    }
    if turned > 0 {
        warnings.push(format!("edges turned into arcs from the left side to the right: {turned}"));
    }
    Ok(())
}

/// Returns what the file calls the vertices: their names if those are 1 to n in any order, and otherwise their
/// positions, with each name in a comment as a JSON string.
fn write_names<'a>(
    names: &'a Names,
    out: &mut Output<'_>,
    warnings: &mut Vec<String>,
) -> io::Result<Cow<'a, Names>> {
    let positions = Names::numbered(names.len());
    if names.iter().all(|name| positions.find(&name).is_some()) {
        return Ok(Cow::Borrowed(names));
    }
    warnings.push("DIMACS numbers its vertices, so their names are only in comment lines".into());
    for (number, name) in (1_usize..).zip(names.iter()) {
        writeln!(out, "c name {number} {}", serde_json::Value::from(name))?;
    }
    Ok(Cow::Owned(positions))
}

fn write_vertices(
    graph: &Graph,
    problem: Problem,
    numbers: &Names,
    out: &mut Output<'_>,
    warnings: &mut Vec<String>,
) -> io::Result<()> {
    let name = format!("`{}`", problem.name());
    match (problem, terminals(graph)) {
        (Problem::MaxFlow, Some((source, sink))) => {
            writeln!(out, "n {} s\nn {} t", numbers.of(source), numbers.of(sink))?;
        }
        (Problem::MaxFlow, None) => {
            warnings
                .push(format!("{name} is written with no source or sink; name two with --source and --sink"));
        }
        _ => warnings.extend(terminals_lost(graph, &name)),
    }
    match graph.left_side().filter(|_| problem == Problem::Assignment) {
        Some(left) => left.iter().try_for_each(|&vertex| writeln!(out, "n {}", numbers.of(vertex)))?,
        None => warnings.extend(sides_lost(graph, &name)),
    }
    graph
        .supplies()
        .iter()
        .try_for_each(|&(vertex, amount)| writeln!(out, "n {} {amount}", numbers.of(vertex)))
}
