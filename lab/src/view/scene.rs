//! The part of the network that a view shows.

use std::collections::HashMap;

use graphwire_graph::{Link, VertexId};
use serde::Serialize;

use crate::Site;
use crate::order::sort_by_number;

/// The vertices nearest the root, numbered from 0 in the graph's order, and the links between them.
#[derive(Debug, Serialize)]
pub(super) struct Scene {
    pub names: Vec<String>,
    /// Each as its tail, its head, and whether it stands for an arc.
    pub links: Vec<(usize, usize, bool)>,
    root: usize,
    source: Option<usize>,
    sink: Option<usize>,
    #[serde(skip)]
    pub vertices: Vec<VertexId>,
    #[serde(skip)]
    link_of_edge: HashMap<usize, usize>,
}

impl Scene {
    pub fn new(site: &Site, most_vertices: usize, most_links: usize) -> Self {
        let Site { graph, topology, root, .. } = site;
        let reach = topology.reach(*root, |_, _| true);
        let mut vertices: Vec<_> = topology.vertices().collect();
        sort_by_number(&mut vertices, |&vertex| reach.distance(vertex).unwrap_or(u32::MAX).into());
        vertices.truncate(most_vertices);
        sort_by_number(&mut vertices, |vertex| vertex.index() as u64);

        let place = |vertex| vertices.binary_search(&vertex).ok();
        let (mut links, mut link_of_edge) = (Vec::new(), HashMap::new());
        for edge in vertices.iter().flat_map(|&vertex| topology.links(vertex)).map(|link| link.edge()) {
            let ends = graph.edges()[edge];
            if let Some((tail, head)) = place(ends.tail).zip(place(ends.head))
                && links.len() < most_links
            {
                link_of_edge.entry(edge).or_insert_with(|| {
                    links.push((tail, head, graph.is_arc(edge)));
                    links.len() - 1
                });
            }
        }
        Self {
            names: vertices.iter().map(|&vertex| graph.names().of(vertex).into_owned()).collect(),
            root: place(*root).unwrap_or(0),
            source: graph.source().and_then(place),
            sink: graph.sink().and_then(place),
            links,
            link_of_edge,
            vertices,
        }
    }

    /// A vertex's number, if it is shown.
    pub fn place(&self, vertex: VertexId) -> Option<usize> {
        self.vertices.binary_search(&vertex).ok()
    }

    /// A link's number, if it is shown.
    pub fn link(&self, link: Link) -> Option<usize> {
        self.link_of_edge.get(&link.edge()).copied()
    }
}
