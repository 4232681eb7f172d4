//! Layered acyclic networks.

use super::Spec;
use super::flows::network;
use crate::{Edge, Graph, InputError};

/// The most arcs from a vertex to the next layer.
const FAN_OUT: usize = 3;

/// The source is first and the sink last. A vertex has an arc straight ahead, so that none is cut off,
/// and arcs to two other random vertices of the next layer.
pub(super) fn layered(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (layers, width) = (spec.size("layers", 1)?, spec.size("width", 1)?);
    let largest = spec.largest()?;
    let inner = layers as u128 * width as u128;
    spec.check_size(inner + 2, inner * FAN_OUT.min(width) as u128, 20)?;
    let (source, sink) = (0, layers * width + 1);
    let vertex = |layer: usize, column: usize| 1 + layer * width + column;

    let mut arcs: Vec<_> = (0..width).map(|column| Edge::new(source, vertex(0, column))).collect();
    let mut heads = Vec::new();
    for layer in 1..layers {
        for column in 0..width {
            heads.push(column);
            while heads.len() < FAN_OUT.min(width) {
                let head = spec.rng.index(width);
                if !heads.contains(&head) {
                    heads.push(head);
                }
            }
            arcs.extend(
                heads.drain(..).map(|head| Edge::new(vertex(layer - 1, column), vertex(layer, head))),
            );
        }
    }
    arcs.extend((0..width).map(|column| Edge::new(vertex(layers - 1, column), sink)));

    let capacities = spec.random_column(arcs.len(), largest);
    Ok(network(sink + 1, arcs, capacities))
}
