//! Random simple graphs: uniform, by preferential attachment, and bipartite.

use super::Spec;
use super::sample::{Sampler, pair, pair_count};
use super::shapes::all_pairs;
use crate::{Edge, Graph, InputError, Names, VertexId};

/// Erdős and Rényi's G(n, m): every set of m pairs is as likely as any other.
pub(super) fn gnm(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let n = spec.size("n", 1)?;
    let m = spec.within("m", 0..=pair_count(n), None)?;
    spec.check_size(n as u128, m.into(), 28)?;
    let mut sampler = Sampler::default();
    let pairs = sampler.distinct(m, pair_count(n), &mut spec.rng).map(pair);
    Ok(Graph::undirected(Names::numbered(n), pairs.map(|(low, high)| Edge::new(low, high)).collect()))
}

/// Barabási and Albert's growth, from a clique of `degree + 1` vertices. Each later vertex joins `degree`
/// different earlier ones, drawn in proportion to their degrees.
pub(super) fn preferential(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let n = spec.size("n", 2)?;
    let degree = spec.within("degree", 1..=n as u64 - 1, None)? as usize;
    spec.check_size(
        n as u128,
        u128::from(pair_count(degree + 1)) + (n - degree - 1) as u128 * degree as u128,
        12,
    )?;
    let mut edges: Vec<_> = all_pairs(degree + 1).collect();
    let mut last_joined_by = vec![None; n];
    for newcomer in (degree + 1..n).map(VertexId::new) {
        let earlier = edges.len();
        while edges.len() < earlier + degree {
            // A random end of a random edge is a vertex drawn by its degree.
            let end = spec.rng.index(2 * earlier);
            let Edge { tail, head } = edges[end / 2];
            let chosen = [tail, head][end % 2];
            if last_joined_by[chosen.index()].replace(newcomer) != Some(newcomer) {
                edges.push(Edge { tail: newcomer, head: chosen });
            }
        }
    }
    Ok(Graph::undirected(Names::numbered(n), edges))
}

/// Each left vertex has arcs to `degree` different right ones. Among them is a random matching of the whole
/// smaller side, so that an assignment exists.
pub(super) fn bipartite(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (left, right) = (spec.size("left", 1)?, spec.size("right", 1)?);
    let degree = spec.within("degree", 1..=right as u64, None)?;
    spec.check_size(left as u128 + right as u128, left as u128 * u128::from(degree), 12)?;
    let mut partners: Vec<_> = (0..left.max(right)).map(|at| at % right).collect();
    spec.rng.shuffle(&mut partners);

    let (mut arcs, mut sampler) = (Vec::new(), Sampler::default());
    for (tail, &partner) in partners[..left].iter().enumerate() {
        let first = arcs.len();
        let steps =
            sampler.distinct(degree - 1, right as u64 - 1, &mut spec.rng).map(|step| 1 + step as usize);
        arcs.extend(steps.chain([0]).map(|step| Edge::new(tail, left + (partner + step) % right)));
        // Otherwise a greedy algorithm would find the matching by its place.
        spec.rng.shuffle(&mut arcs[first..]);
    }
    let graph = Graph::directed(Names::numbered(left + right), arcs);
    Ok(graph.with_left_side((0..left).map(VertexId::new).collect()))
}
