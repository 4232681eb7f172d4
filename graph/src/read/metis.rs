//! METIS adjacency lists: a header, and then a line of neighbors for each vertex.

use std::io::Read;
use std::ops::Range;

use super::attributes::Slot;
use super::builder::Builder;
use super::lines::{self, Fields, Lines};
use super::options::Options;
use super::text::Sample;
use crate::error::quoted;
use crate::{Column, Edge, InputError, Names, Number, VertexId, limits};

/// Whether the sample is consistent with being METIS, in a way that an edge list is not by chance.
pub(super) fn is_metis(sample: &Sample) -> bool {
    let options = Options::default();
    let mut builder = Builder::new(&options);
    let Ok(lists) = Lists::read(&mut sample.whole_lines().as_bytes(), &mut builder) else { return false };
    if sample.is_whole {
        // An empty last line is lost with the final newline.
        let has_every_line = lists.rows.len() + 1 >= lists.header.vertices;
        return lists.header.edges > 0 && has_every_line && lists.finish(&mut builder).is_ok();
    }
    // Rows of one length that name only later vertices have shown no symmetry yet.
    let has_evidence = lists.matched > 0
        || lists.rows.windows(2).any(|pair| pair[0].unmatched.len() != pair[1].unmatched.len());
    has_evidence && lists.check_symmetric(lists.rows.len()).is_ok()
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    Lists::read(text, builder)?.finish(builder)
}

/// What the first line declares: `vertices edges [fmt [ncon]]`.
struct Header {
    line: u64,
    vertices: usize,
    edges: usize,
    /// How many numbers, a size and weights, come before a vertex's neighbors.
    vertex_numbers: u64,
    has_edge_weights: bool,
}

impl Header {
    fn read(fields: &mut Fields<'_>, line: u64) -> Result<Self, InputError> {
        let (vertices, edges) = (fields.count("number of vertices")?, fields.count("number of edges")?);
        limits::check_size(vertices.into(), edges.into())?;
        let word = fields.next().unwrap_or("0");
        let Ok(fmt @ 0..=0b111) = u8::from_str_radix(word, 2) else {
            return Err(InputError::new(format!(
                "the fmt {} is not three digits, each 0 or 1",
                quoted(word)
            )));
        };
        let [has_sizes, has_weights, has_edge_weights] = [0b100, 0b010, 0b001].map(|digit| fmt & digit != 0);
        let ncon = fields.next().map_or(Ok(0), |word| lines::count(word, "number of vertex weights"))?;
        if ncon > 0 && !has_weights {
            return Err(InputError::new(format!(
                "ncon is {ncon}, and the fmt {} has no vertex weights",
                quoted(word)
            )));
        }
        fields.end()?;
        let vertex_numbers = ncon.max(has_weights.into()).saturating_add(has_sizes.into());
        Ok(Self {
            line,
            vertices: vertices as usize,
            edges: edges as usize,
            vertex_numbers,
            has_edge_weights,
        })
    }
}

/// A vertex whose line has been read.
struct Row {
    line: u64,
    /// Its entries in [`Lists::later`] that the other end has yet to list in turn.
    unmatched: Range<u32>,
}

/// The lists so far. An edge is added at its first end, and checked off at its second.
struct Lists {
    header: Header,
    slot: Option<Slot>,
    rows: Vec<Row>,
    /// Each row's later neighbors in rising order, which is the order in which they answer, and the weights.
    later: Vec<VertexId>,
    weights: Column,
    matched: usize,
    /// The present line's neighbors.
    entries: Vec<(VertexId, Option<Number>)>,
}

impl Lists {
    fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<Self, InputError> {
        let mut lines = Lines::new(text);
        let mut lists: Option<Self> = None;
        while let Some((number, line)) = lines.next()? {
            let (line, fields) = (line.trim_start(), &mut Fields::new(line));
            let taken = match &mut lists {
                _ if line.starts_with(['%', '#']) => Ok(()),
                Some(lists) if lists.rows.len() < lists.header.vertices => lists.row(fields, number, builder),
                _ if line.is_empty() => Ok(()),
                Some(lists) => Err(InputError::new(format!(
                    "more lines than the {} vertices that the header declares (an empty line is a vertex)",
                    lists.header.vertices
                ))),
                None => Header::read(fields, number).map(|header| lists = Some(Self::new(header, builder))),
            };
            taken.map_err(|error| error.at_line(number))?;
        }
        lists.ok_or_else(|| InputError::new("the input is empty: it has no header (`vertices edges`)"))
    }

    fn new(header: Header, builder: &mut Builder<'_>) -> Self {
        builder.names = Some(Names::numbered(header.vertices));
        builder.set_directed(false);
        let slot = header.has_edge_weights.then(|| builder.attributes.named("weight")).flatten();
        let (rows, later, weights, entries) = Default::default();
        Self { header, slot, rows, later, weights, matched: 0, entries }
    }

    fn row(
        &mut self,
        fields: &mut Fields<'_>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        let tail = VertexId::new(self.rows.len());
        (0..self.header.vertex_numbers).try_for_each(|_| fields.number("vertex size or weight").map(drop))?;
        let mut entries = std::mem::take(&mut self.entries);
        while let Some(word) = fields.next() {
            let head = lines::vertex(word, self.header.vertices)?;
            let weight = self.header.has_edge_weights.then(|| fields.number("edge weight")).transpose()?;
            entries.push((head, weight));
            if head >= tail {
                self.add(Edge { tail, head }, weight, line, builder)?;
            }
        }
        entries.sort_unstable();
        let start = self.later.len() as u32;
        for (other, weight) in entries.drain(..) {
            if other < tail {
                self.match_entry(tail, other, weight)?;
            } else if other > tail {
                self.later.push(other);
                weight.inspect(|&weight| self.weights.push(weight));
            }
        }
        self.entries = entries;
        self.rows.try_reserve(1).map_err(|_| InputError::new("there is no memory for more vertices"))?;
        self.rows.push(Row { line, unmatched: start..self.later.len() as u32 });
        Ok(())
    }

    fn add(
        &self,
        edge: Edge,
        weight: Option<Number>,
        line: u64,
        builder: &mut Builder<'_>,
    ) -> Result<(), InputError> {
        if builder.edges().len() == self.header.edges {
            return Err(InputError::new(format!(
                "more edges than the {} that the header declares",
                self.header.edges
            )));
        }
        builder.edge(edge, false, line)?;
        self.slot.zip(weight).inspect(|&(slot, weight)| builder.attributes.put_number(slot, weight));
        Ok(())
    }

    /// Checks off the edge that `earlier` listed, now that `vertex` lists it too.
    fn match_entry(
        &mut self,
        vertex: VertexId,
        earlier: VertexId,
        weight: Option<Number>,
    ) -> Result<(), InputError> {
        let row = &mut self.rows[earlier.index()];
        let entry =
            row.unmatched.next().map(|entry| entry as usize).filter(|&entry| self.later[entry] <= vertex);
        let entry = entry.ok_or_else(|| one_sided(vertex, earlier))?;
        if self.later[entry] < vertex {
            return Err(one_sided(earlier, self.later[entry]).at_line(row.line));
        }
        if let Some(weight) = weight.filter(|&weight| weight != self.weights.get(entry)) {
            return Err(InputError::new(format!(
                "the edge to vertex {} has the weight {weight} here, and {} on line {}",
                earlier.index() + 1,
                self.weights.get(entry),
                row.line
            )));
        }
        self.matched += 1;
        Ok(())
    }

    /// Requires that the first `vertices` have listed every vertex that listed them.
    fn check_symmetric(&self, vertices: usize) -> Result<(), InputError> {
        for (index, row) in self.rows.iter().enumerate() {
            let other = row.unmatched.clone().next().map(|entry| self.later[entry as usize]);
            if let Some(other) = other.filter(|other| other.index() < vertices) {
                return Err(one_sided(VertexId::new(index), other).at_line(row.line));
            }
        }
        Ok(())
    }

    fn finish(self, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let Header { line, vertices, edges, vertex_numbers, .. } = self.header;
        let (rows, found) = (self.rows.len(), builder.edges().len());
        let refuse = |cause| Err(InputError::new(cause).at_line(line));
        if rows < vertices && (found < edges || self.matched < self.later.len() || vertex_numbers > 0) {
            return refuse(format!(
                "the header declares {vertices} vertices, and the file is cut short after {rows}"
            ));
        }
        self.check_symmetric(vertices)?;
        if found < edges {
            return refuse(format!("the header declares {edges} edges, and the file has {found}"));
        }
        if rows < vertices {
            // Every edge is there, so only empty lines are missing, and editors drop those.
            builder
                .warnings
                .push(format!("the file has lines for {rows} of {vertices} vertices; the rest are isolated"));
        }
        Ok(())
    }
}

fn one_sided(lister: VertexId, listed: VertexId) -> InputError {
    let (lister, listed) = (lister.index() + 1, listed.index() + 1);
    InputError::new(format!(
        "the lists are not symmetric: vertex {lister} lists {listed}, which does not list it in turn"
    ))
}
