//! At most D + 1 colors on any graph, by pseudoforests.
//!
//! The links are split into at most D pseudoforests, and all colors start as 0. The pseudoforests are then
//! 3-colored with *shades* and put back, from the last to the first. Where a returning link joins equal
//! colors, the end of the higher shade picks a new one, in turns by shade and color. Invariant: once a
//! pseudoforest's turns are over, the links that are back join different colors. There are at most
//! 2D(D + 1) turns and m recolorings. The work is O(n log n + mT), and a vertex's degree for each recoloring.
//!
//! Source: section 1.4 of the thesis, figure 1.2. As in the protocol, each vertex claims its i-th link for
//! pseudoforest i, which splits the links in one step and not D, and a vertex picks the smallest free color
//! and not the largest. The figure recolors every vertex of shade 1 or 2, which is cubic on a dense graph.
//! Here one with no clash keeps its color, and one with a clash also avoids the colors on links that are not
//! yet back, so it clashes again only with a neighbour that picked in the same turn. Shading a pseudoforest
//! only when it returns keeps memory to O(n).

use graphwire_graph::pseudoforest::{TreeColor, id_bits, smallest_free, wins_link};
use graphwire_graph::{Topology, VertexId};

use super::Coloring;
use super::tree::three_colors;
use crate::Operations;
use crate::lists::Lists;
use crate::parallel::{self, GRAIN};
use crate::sort::{Key, sort};
use crate::symmetry::turns::take_turns;
use crate::symmetry::{max_degree, neighbours};

/// Colors any graph so that no vertex's color is more than its degree.
pub fn degree(topology: &Topology) -> Coloring {
    let mut operations = Operations::default();
    Coloring { colors: by_pseudoforests(topology, &mut operations), operations }
}

pub(in crate::symmetry) fn by_pseudoforests(topology: &Topology, operations: &mut Operations) -> Vec<u32> {
    let forests = Forests::new(topology);
    let (mut colors, bits) = (vec![0; topology.vertex_count()], id_bits(topology.vertex_count()));
    let (mut turns, mut recolorings) = (0, 0);
    for forest in (0..forests.count).rev() {
        let (members, parents) = forests.get(forest);
        let shades = three_colors(members, &parents, bits);
        let mut queue = parallel::collect(0..parents.len(), 4 * GRAIN, &|children, clashes| {
            for child in children {
                let Some(parent) = parents[child].map(|parent| parent as usize) else { continue };
                let color = colors[members[child].index()];
                if color == colors[members[parent].index()] {
                    let yielding = if shades[child] < shades[parent] { parent } else { child };
                    clashes.push(Key::new([0, shades[yielding], color, members[yielding].index() as u32]));
                }
            }
        });
        sort(&mut queue);
        queue.dedup();
        recolorings += queue.len() as u64;
        turns += take_turns(queue, &mut colors, |vertex, colors| {
            smallest_free(neighbours(topology, vertex).map(|neighbour| colors[neighbour.index()]))
        });
    }
    operations.add("pseudoforests", forests.count as u64);
    operations.raise("tree_steps", TreeColor::steps(bits).into());
    operations.add("turns", turns);
    operations.add("recolorings", recolorings);
    colors
}

/// A link is in the pseudoforest of the smaller of its two ports.
struct Forests<'a> {
    topology: &'a Topology,
    count: usize,
    /// The vertices by falling degree, so that those which can be in a pseudoforest come first.
    order: Vec<VertexId>,
    /// By vertex: its place in that order.
    places: Vec<u32>,
}

impl<'a> Forests<'a> {
    fn new(topology: &'a Topology) -> Self {
        let most = max_degree(topology);
        let vertices = (0..topology.vertex_count()).map(VertexId::new);
        let by_degree = vertices.map(|vertex| (most - topology.degree(vertex), vertex));
        let order = Lists::grouped(most + 1, by_degree).into_items();
        let mut places = vec![0; order.len()];
        (0..).zip(&order).for_each(|(place, vertex)| places[vertex.index()] = place);
        let links = topology.vertices().flat_map(|vertex| topology.links(vertex).iter().enumerate());
        let count = links.map(|(port, link)| port.min(link.back.index()) + 1).max().unwrap_or(0);
        Self { topology, count, order, places }
    }

    /// The vertices that can be in a pseudoforest, and the places of their parents in it.
    fn get(&self, forest: usize) -> (&[VertexId], Vec<Option<u32>>) {
        let members =
            &self.order[..self.order.partition_point(|&vertex| self.topology.degree(vertex) > forest)];
        let claim = |port: usize, vertex: VertexId| (port as u32, vertex.index() as u64);
        let parents = parallel::map(0..members.len(), GRAIN, |at| {
            let vertex = members[at];
            let link = self.topology.links(vertex)[forest];
            wins_link(claim(forest, vertex), claim(link.back.index(), link.neighbour))
                .then(|| self.places[link.neighbour.index()])
        });
        (members, parents)
    }
}
