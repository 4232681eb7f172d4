//! Pajek's networks: `*Vertices`, and then sections of arcs and edges as pairs, lists or a matrix.

use std::io::Read;

use super::builder::Builder;
use super::rows::{self, Row};
use super::{entities, lines};
use crate::error::quoted;
use crate::{Edge, InputError, Names, VertexId, limits};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    Vertices,
    Pairs {
        are_arcs: bool,
    },
    Lists {
        are_arcs: bool,
    },
    /// With how many cells have been read.
    Matrix(u64),
    /// A project's partitions, vectors and the like, each with a `*Vertices` of its own.
    Other,
}

struct Network {
    section: Section,
    vertices: usize,
    /// In a two-mode network: how many vertices the first side has.
    left: Option<usize>,
    relation: Option<String>,
}

pub(super) fn read(text: &mut dyn Read, builder: &mut Builder<'_>) -> Result<(), InputError> {
    builder.attributes.default_weight = Some(1.into());
    let mut network = Network { section: Section::Start, vertices: 0, left: None, relation: None };
    rows::for_each(text, None, &mut |row| match row.get(0).strip_prefix('*') {
        _ if row.is_comment || row.filled() == 0 => Ok(()),
        Some(keyword) => network.begin(keyword, row, builder),
        None => network.take(row, builder),
    })?;
    network.check_matrix()?;
    builder.names.as_ref().map(drop).ok_or_else(no_vertices)
}

fn no_vertices() -> InputError {
    InputError::new("expected Pajek's `*Vertices` and their number")
}

impl Network {
    fn begin(&mut self, keyword: &str, row: &Row<'_>, builder: &mut Builder<'_>) -> Result<(), InputError> {
        self.check_matrix()?;
        let (keyword, has_vertices) = (keyword.to_ascii_lowercase(), builder.names.is_some());
        self.section = match (keyword.as_str(), has_vertices) {
            ("vertices", _) if self.section == Section::Other => return Ok(()),
            ("network" | "vertices", true) => {
                return Err(InputError::new("a second network; a file may hold one"));
            }
            ("network", _) => Section::Start,
            ("vertices", _) => return self.declare(row, builder),
            ("partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => {
                builder.note("starts data about the vertices, which is skipped", row.line);
                self.section = Section::Other;
                return Ok(());
            }
            (_, false) => return Err(no_vertices()),
            ("arcs" | "edges", _) => Section::Pairs { are_arcs: keyword == "arcs" },
            ("arcslist" | "edgeslist", _) => Section::Lists { are_arcs: keyword == "arcslist" },
            ("matrix", _) => Section::Matrix(0),
            _ => return Err(InputError::new(format!("Pajek has no section {}", quoted(row.get(0))))),
        };
        if builder.edges().is_empty() {
            builder.set_directed(!keyword.starts_with("edges"));
        }
        if let Some(relation) = row.get(1).strip_prefix(':') {
            self.relate(relation, row.line, builder);
        }
        Ok(())
    }

    fn relate(&mut self, relation: &str, line: u64, builder: &mut Builder<'_>) {
        if self.relation.replace(relation.into()).is_some_and(|earlier| earlier != relation) {
            builder.note("starts another relation, whose edges join those before it", line);
        }
    }

    fn declare(&mut self, row: &Row<'_>, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let vertices = lines::count(row.words(1).next().ok_or_else(no_vertices)?, "number of vertices")?;
        limits::check_size(vertices.into(), 0)?;
        (self.section, self.vertices) = (Section::Vertices, vertices as usize);
        builder.names = Some(Names::numbered(self.vertices));
        if let Some(word) = row.words(2).next() {
            let left = lines::count(word, "size of the first side")?;
            if left > vertices {
                return Err(InputError::new(format!("the first side has {left} of {vertices} vertices")));
            }
            limits::check_memory("the first side", 4 * left)?;
            self.left = Some(left as usize);
            builder.left = Some((0..left as usize).map(VertexId::new).collect());
        }
        Ok(())
    }

    fn take(&mut self, row: &Row<'_>, builder: &mut Builder<'_>) -> Result<(), InputError> {
        let vertices = self.vertices;
        let vertex = |word: &str| lines::vertex(word, vertices);
        match self.section {
            Section::Start => return Err(no_vertices()),
            Section::Other => {}
            Section::Vertices => {
                let mut label = String::new();
                entities::decode(row.get(1), &mut label);
                builder.label(vertex(row.get(0))?, &label);
            }
            Section::Pairs { are_arcs } => {
                let relation = row.get(0).strip_suffix(':');
                relation.inspect(|relation| self.relate(relation, row.line, builder));
                let first = usize::from(relation.is_some());
                if row.len() < first + 2 {
                    return Err(InputError::new("the line ends before its second vertex"));
                }
                builder.edge(
                    Edge { tail: vertex(row.get(first))?, head: vertex(row.get(first + 1))? },
                    are_arcs,
                    row.line,
                )?;
                // A word in the weight's place is the first of the keys that say how to draw the edge.
                let weight = row.get(first + 2);
                if !weight.starts_with(|first: char| first.is_alphabetic() || first == '[')
                    || weight.parse::<f64>().is_ok()
                {
                    (!weight.is_empty()).then(|| builder.attribute("weight", weight));
                }
            }
            Section::Lists { are_arcs } => {
                let tail = vertex(row.get(0))?;
                for word in row.words(1) {
                    builder.edge(Edge { tail, head: vertex(word)? }, are_arcs, row.line)?;
                }
            }
            Section::Matrix(mut cells) => {
                let [rows, columns] = self.matrix_size();
                for word in row.words(0) {
                    if cells == rows * columns {
                        return Err(InputError::new(format!(
                            "more cells than a matrix of {rows} by {columns} has"
                        )));
                    }
                    if lines::number(word, "cell")? != 0.into() {
                        let edge = Edge::new(
                            (cells / columns) as usize,
                            (cells % columns) as usize + self.left.unwrap_or(0),
                        );
                        builder.edge(edge, self.left.is_none(), row.line)?;
                        builder.attribute("weight", word);
                    }
                    cells += 1;
                }
                self.section = Section::Matrix(cells);
            }
        }
        Ok(())
    }

    fn matrix_size(&self) -> [u64; 2] {
        self.left.map_or([self.vertices; 2], |left| [left, self.vertices - left]).map(|size| size as u64)
    }

    fn check_matrix(&self) -> Result<(), InputError> {
        match (self.section, self.matrix_size()) {
            (Section::Matrix(cells), [rows, columns]) if cells < rows * columns => Err(InputError::new(
                format!("the matrix of {rows} by {columns} is cut short after {cells} cells"),
            )),
            _ => Ok(()),
        }
    }
}
