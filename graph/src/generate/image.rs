//! The network whose minimum cut parts an object from its background: here a bright ellipse, under noise.

use super::Spec;
use super::flows::Arcs;
use super::shapes::grid_pairs;
use crate::{Graph, InputError};

const WHITE: u8 = u8::MAX;
/// How much brighter the object is. The rest of the range is noise.
const CONTRAST: u8 = 64;

/// A bright pixel has an arc from the source and a dark one an arc to the sink, the wider the further it is
/// from gray. Neighbours have arcs both ways, the wider the more alike they are.
pub(super) fn image(spec: &mut Spec<'_>) -> Result<Graph, InputError> {
    let (rows, cols, largest) = (spec.size("rows", 1)?, spec.size("cols", 1)?, spec.largest()?);
    let pixels = rows as u128 * cols as u128;
    spec.check_size(pixels + 2, 5 * pixels, 20)?;
    let shade = |pixel: usize| {
        let noise = spec.between(0, (WHITE - CONTRAST).into()) as u8;
        noise + if is_in_object(pixel / cols, rows, pixel % cols, cols) { CONTRAST } else { 0 }
    };
    let shades: Vec<_> = (0..rows * cols).map(shade).collect();
    let capacity = |part: u8, whole: u128| 1 + (u128::from(largest - 1) * u128::from(part) / whole) as u64;

    let (mut arcs, sink) = (Arcs::default(), shades.len() + 1);
    for (vertex, &shade) in (1..).zip(&shades) {
        let (tail, head) = if shade > WHITE / 2 { (0, vertex) } else { (vertex, sink) };
        arcs.add(tail, head, capacity(shade.abs_diff(WHITE - shade), WHITE.into()));
    }
    for (near, far) in grid_pairs(rows, cols) {
        let likeness = WHITE - shades[near].abs_diff(shades[far]);
        arcs.add_both_ways(1 + near, 1 + far, capacity(likeness, 3 * u128::from(WHITE)));
    }
    Ok(arcs.into_network(sink + 1))
}

/// The ellipse is in the middle, and spans two thirds of the picture each way.
fn is_in_object(row: usize, rows: usize, col: usize, cols: usize) -> bool {
    let offset = |at: usize, len: usize, other: usize| (2 * at + 1).abs_diff(len) as u128 * other as u128;
    9 * (offset(row, rows, cols).pow(2) + offset(col, cols, rows).pow(2))
        <= 4 * ((rows * cols) as u128).pow(2)
}
