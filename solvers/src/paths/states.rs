//! The state of Maximal-Paths: which vertices are idle, active and dead, and the steps that change it.
//!
//! A sink is a whole path, as if contracted to one vertex: whatever enters it anywhere uses all of it up.

use super::Adjacency;

/// The marks of vertices. Any lower mark is the number of an idle sink.
pub(super) const IDLE: u32 = u32::MAX - 2;
const ACTIVE: u32 = u32::MAX - 1;
pub(super) const DEAD: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Path {
    pub vertices: Vec<u32>,
    /// How many of them are left from the input.
    pub given: usize,
    /// The rest of the input, last vertex first.
    pub clipped: Vec<u32>,
    /// The sink that the last vertex is in.
    pub sink: Option<u32>,
}

impl Path {
    fn new(vertices: Vec<u32>) -> Self {
        Self { given: vertices.len(), vertices, ..Self::default() }
    }

    /// Whether it has neither reached a sink nor been clipped away.
    pub fn is_active(&self) -> bool {
        self.sink.is_none() && !self.vertices.is_empty()
    }
}

pub(super) struct States<'a> {
    pub graph: &'a Adjacency,
    pub marks: Vec<u32>,
    pub sinks: Vec<Vec<u32>>,
    pub dead: Vec<u32>,
    /// How far each active vertex has looked for an idle neighbour. It is 0 between calls.
    pub cursors: Vec<u32>,
}

impl<'a> States<'a> {
    /// Every vertex is idle.
    pub fn new(graph: &'a Adjacency, sinks: Vec<Vec<u32>>) -> Self {
        let n = graph.vertex_count();
        let mut marks = vec![IDLE; n];
        sinks.iter().zip(0..).for_each(|(sink, number)| mark(&mut marks, sink, number));
        Self { graph, marks, sinks, dead: Vec::new(), cursors: vec![0; n] }
    }

    /// Whether `vertex` is idle, as a sink or not.
    #[inline]
    pub fn is_idle(&self, vertex: u32) -> bool {
        self.marks[vertex as usize] <= IDLE
    }

    #[inline]
    pub fn is_idle_sink(&self, vertex: u32) -> bool {
        self.marks[vertex as usize] < IDLE
    }

    /// The path of `source` alone, unless another has it.
    pub fn start(&mut self, source: u32) -> Option<Path> {
        self.is_idle(source).then(|| {
            let mut path = Path { given: 1, ..Path::default() };
            self.extend(&mut path, source);
            path
        })
    }

    /// An input path of idle vertices, none in a sink.
    pub fn adopt(&mut self, vertices: Vec<u32>) -> Path {
        mark(&mut self.marks, &vertices, ACTIVE);
        Path::new(vertices)
    }

    /// Adds an idle vertex to the end of `path`.
    pub fn extend(&mut self, path: &mut Path, vertex: u32) {
        path.vertices.push(vertex);
        let was = std::mem::replace(&mut self.marks[vertex as usize], ACTIVE);
        if was != IDLE {
            path.sink = Some(was);
            mark(&mut self.marks, &self.sinks[was as usize], ACTIVE);
        }
    }

    /// Takes off the end of `path`, which has no idle neighbour.
    pub fn clip(&mut self, path: &mut Path) {
        let Some(end) = path.vertices.pop() else { return };
        (self.marks[end as usize], self.cursors[end as usize]) = (DEAD, 0);
        self.dead.push(end);
        if path.vertices.len() < path.given {
            path.given -= 1;
            path.clipped.push(end);
        }
    }

    /// Continues a path that has entered a sink to the farther end of it. The rest of the sink, which is less
    /// than half, is an idle sink again, and the path is an input again.
    pub fn join(&mut self, path: &mut Path) {
        let Some(number) = path.sink else { return };
        let entry = path.vertices.pop();
        let sink = &mut self.sinks[number as usize];
        let mut at = sink.iter().position(|&vertex| Some(vertex) == entry).expect("a path ends in its sink");
        if 2 * at >= sink.len() {
            sink.reverse();
            at = sink.len() - 1 - at;
        }
        path.vertices.extend(sink.drain(at..));
        mark(&mut self.marks, sink, number);
        *path = Path::new(std::mem::take(&mut path.vertices));
    }

    /// Makes the dead vertices idle, for another call.
    pub fn revive(&mut self) {
        mark(&mut self.marks, &self.dead, IDLE);
        self.dead.clear();
    }
}

fn mark(marks: &mut [u32], vertices: &[u32], mark: u32) {
    vertices.iter().for_each(|&vertex| marks[vertex as usize] = mark);
}
