//! The formats of the DIMACS challenges: maximum flow (`p max`), minimum-cost flow (`p min`), assignment
//! (`p asn`), shortest paths (`p sp`), and undirected graphs (`p edge`, `p col`). PACE's graphs (`p tw` and
//! others) are the last of these with no `e` before an edge.

use std::io::Read;

use super::attributes::Slot;
use super::builder::Builder;
use super::lines::{self, Fields, Lines};
use crate::error::quoted;
use crate::{Edge, InputError, Names, Quantity, VertexId, limits};

/// The problems of the PACE challenges whose input is a graph.
const PACE: [&str; 8] = ["tw", "td", "tdp", "vc", "cep", "tww", "ocr", "ds"];

/// What a `p` line names.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Problem {
    MaxFlow,
    MinCostFlow,
    Assignment,
    ShortestPaths,
    Edges,
}

impl Problem {
    fn named(word: &str) -> Option<Self> {
        Some(match word.to_ascii_lowercase().as_str() {
            "max" => Self::MaxFlow,
            "min" => Self::MinCostFlow,
            "asn" => Self::Assignment,
            "sp" => Self::ShortestPaths,
            "edge" | "edges" | "col" => Self::Edges,
            word if PACE.contains(&word) => Self::Edges,
            _ => return None,
        })
    }

    /// The numbers that follow an arc's ends.
    fn quantities(self) -> &'static [Quantity] {
        match self {
            Self::MaxFlow => &[Quantity::Capacity],
            Self::MinCostFlow => &[Quantity::Lower, Quantity::Capacity, Quantity::Cost],
            Self::Assignment => &[Quantity::Cost],
            Self::ShortestPaths => &[Quantity::Weight],
            Self::Edges => &[],
        }
    }
}

/// Whether the first line of `text` that is no comment is a problem line.
pub(super) fn is_dimacs(text: &str) -> bool {
    let mut lines = text.lines().filter_map(tagged);
    let Some((tag, fields)) = lines.next() else { return false };
    let words: Vec<_> = fields.take(5).collect();
    let [problem, counts @ ..] = &words[..] else { return false };
    let has_counts = counts.len() > 1 && counts.iter().all(|count| count.parse::<u64>().is_ok());
    // Another problem gets its own refusal, unless the line is an edge like the next.
    let is_unlike_next = lines.next().is_some_and(|(_, next)| next.count() != words.len());
    let is_known = Problem::named(problem).is_some() && (has_counts || !PACE.contains(problem));
    tag.eq_ignore_ascii_case("p") && (is_known || has_counts && (is_unlike_next || problem.ends_with("cnf")))
}

/// A line's tag and the rest, unless it is blank or a comment.
#[inline]
fn tagged(line: &str) -> Option<(&str, Fields<'_>)> {
    let mut fields = Fields::new(line);
    fields.next().filter(|tag| !tag.starts_with(['c', 'C'])).map(|tag| (tag, fields))
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    let mut lines = Lines::new(text);
    let mut header: Option<Header> = None;
    while let Some((number, line)) = lines.next()? {
        let Some((tag, mut fields)) = tagged(line) else { continue };
        let taken = match &header {
            Some(header) => header.take(tag, &mut fields, number, builder),
            None => Header::read(tag, &mut fields, number, builder).map(|read| header = Some(read)),
        };
        let is_comment = || fields.clone().next().is_some_and(is_comment_tag);
        taken
            .and_then(|()| if is_comment() { Ok(()) } else { fields.clone().end() })
            .map_err(|error| error.at_line(number))?;
    }
    header
        .ok_or_else(|| InputError::new("the input is empty: it has no problem line (`p max ...`)"))?
        .finish(builder)
}

fn is_comment_tag(word: &str) -> bool {
    word.eq_ignore_ascii_case("c")
}

/// What the problem line declares.
struct Header {
    problem: Problem,
    has_order: bool,
    line: u64,
    vertices: usize,
    edges: usize,
    numbers: Vec<(Quantity, Option<Slot>)>,
}

impl Header {
    fn read(
        tag: &str,
        fields: &mut Fields<'_>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<Self, InputError> {
        if !tag.eq_ignore_ascii_case("p") {
            let cause = format!("expected a DIMACS problem line such as `p max 6 8`, found {}", quoted(tag));
            return Err(InputError::new(cause));
        }
        let word = fields.word("problem")?;
        let problem = Problem::named(word).ok_or_else(|| {
            InputError::new(format!(
                "the problem {} is none of max, min, asn, sp, edge and col",
                quoted(word)
            ))
        })?;
        // One-sided crossing minimisation counts each side, and may give a cutwidth and an order of the vertices.
        let left =
            word.eq_ignore_ascii_case("ocr").then(|| fields.count("size of the first side")).transpose()?;
        let (vertices, edges) = (fields.count("number of vertices")?, fields.count("number of edges")?);
        let vertices = vertices.saturating_add(left.unwrap_or(0));
        limits::check_size(vertices.into(), edges.into())?;
        let has_order = left.is_some() && fields.next().is_some();
        builder.names = Some(Names::numbered(vertices as usize));
        builder.left = (problem == Problem::Assignment).then(Vec::new);
        if let Some(left) = left {
            limits::check_memory("the first side", 4 * left)?;
            builder.left = Some((0..left as usize).map(VertexId::new).collect());
        }
        builder.set_directed(problem != Problem::Edges);
        let numbers = problem
            .quantities()
            .iter()
            .map(|&quantity| (quantity, builder.attributes.named(quantity.name())));
        Ok(Self {
            problem,
            has_order,
            line,
            vertices: vertices as usize,
            edges: edges as usize,
            numbers: numbers.collect(),
        })
    }

    #[inline]
    fn take(
        &self,
        tag: &str,
        fields: &mut Fields<'_>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        match (tag, self.problem) {
            ("e" | "E", Problem::Edges) => self.edge(self.ends(fields)?, fields, line, builder),
            ("a" | "A", problem) if problem != Problem::Edges => self.arc(fields, line, builder),
            ("n" | "N", problem) if problem != Problem::ShortestPaths => self.node(fields, builder),
            ("p" | "P", _) => {
                Err(InputError::new(format!("a second problem line; the first is line {}", self.line)))
            }
            // The dimension, the coordinates and the generator's parameters of a geometric graph.
            ("d" | "D" | "v" | "V" | "x" | "X", Problem::Edges) => {
                *fields = Fields::new("");
                Ok(())
            }
            (_, Problem::Edges) if tag.starts_with(|first: char| first.is_ascii_digit()) => {
                let tail = lines::vertex(tag, self.vertices)?;
                if self.has_order && fields.clone().next().is_none() {
                    return Ok(());
                }
                self.edge(Edge { tail, head: fields.vertex(self.vertices)? }, fields, line, builder)
            }
            _ => Err(InputError::new(format!("no line of this format starts with {}", quoted(tag)))),
        }
    }

    #[inline]
    fn ends(&self, fields: &mut Fields<'_>) -> Result<Edge, InputError> {
        Ok(Edge { tail: fields.vertex(self.vertices)?, head: fields.vertex(self.vertices)? })
    }

    #[inline]
    fn arc(&self, fields: &mut Fields<'_>, line: u64, builder: &mut Builder<'_>) -> Result<(), InputError> {
        if builder.edges().len() == self.edges {
            return Err(InputError::new(format!(
                "more arcs than the {} that the header declares",
                self.edges
            )));
        }
        builder.edge(self.ends(fields)?, true, line)?;
        for &(quantity, slot) in &self.numbers {
            let number = fields.number(quantity.name())?;
            if quantity == Quantity::Capacity && number.is_negative() {
                return Err(InputError::new(format!("the capacity {number} is negative")));
            }
            slot.inspect(|&slot| builder.attributes.put_number(slot, number));
        }
        Ok(())
    }

    fn edge(
        &self,
        edge: Edge,
        fields: &mut Fields<'_>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        builder.edge(edge, false, line)?;
        if let Some(word) = fields.clone().next().filter(|word| !is_comment_tag(word)) {
            let weight = lines::number(word, "weight")?;
            builder.attributes.named("weight").inspect(|&slot| builder.attributes.put_number(slot, weight));
            fields.next();
        }
        Ok(())
    }

    fn node(&self, fields: &mut Fields<'_>, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let vertex = fields.vertex(self.vertices)?;
        let (slot, role) = match self.problem {
            Problem::MinCostFlow => return builder.supply(vertex, fields.number("supply")?, false),
            Problem::Assignment => {
                builder.left.get_or_insert_default().push(vertex);
                return Ok(());
            }
            // A vertex weight, which no problem here uses.
            Problem::Edges | Problem::ShortestPaths => return fields.number("weight").map(drop),
            Problem::MaxFlow => match fields.word("`s` or `t`")? {
                "s" | "S" => (&mut builder.source, "source"),
                "t" | "T" => (&mut builder.sink, "sink"),
                other => {
                    return Err(InputError::new(format!("expected `s` or `t`, found {}", quoted(other))));
                }
            },
        };
        if slot.replace(vertex).is_some_and(|earlier| earlier != vertex) {
            return Err(InputError::new(format!("a second {role}; a network has one")));
        }
        if builder.source == builder.sink {
            return Err(InputError::new(format!(
                "the source and the sink are both vertex {}",
                vertex.index() + 1
            )));
        }
        Ok(())
    }

    fn finish(self, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let (found, declared) = (builder.edges().len(), self.edges);
        if found != declared && self.problem == Problem::Edges {
            builder.warnings.push(format!("the header declares {declared} edges, and the file has {found}"));
        } else if found != declared {
            let cause =
                format!("the header declares {declared} arcs, and the file is cut short after {found}");
            return Err(InputError::new(cause).at_line(self.line));
        }
        Ok(())
    }
}
