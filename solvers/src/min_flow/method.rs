//! From the choice of an algorithm to a minimum flow and its cut.

use graphwire_graph::{BoundedNetwork, VertexId};

use super::{MinFlow, bipartite, examination, parallel, scaling, start};
use crate::amount::{Amount, narrowest};
use crate::labels::{Fifo, Heuristics, HighestLabel};
use crate::max_flow::{Maximize, augment_relabel, dinitz};
use crate::residual::{Residual, reached};
use crate::two_coloring::small_side;
use crate::{NoFlow, Operations, preflow};

#[derive(Clone, Copy)]
pub(super) enum Method {
    HighestLabel,
    Fifo,
    DeficitScaling,
    Bipartite,
    ParallelBipartite,
    DecreasingPath,
    ReverseMaxFlow,
}

/// Makes a public function of each method.
macro_rules! algorithms {
    ($heuristics:expr; $($(#[$doc:meta])* $name:ident = $method:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(network: &BoundedNetwork<'_>, terminals: [VertexId; 2]) -> Result<MinFlow, NoFlow> {
            minimize(network, terminals, Method::$method, $heuristics)
        }
    )*};
}

pub(super) use algorithms;

pub(super) fn minimize(
    network: &BoundedNetwork<'_>,
    terminals: [VertexId; 2],
    method: Method,
    heuristics: Heuristics,
) -> Result<MinFlow, NoFlow> {
    assert_ne!(terminals[0], terminals[1], "the source and the sink must differ");
    let small = match method {
        Method::Bipartite | Method::ParallelBipartite => {
            small_side(network.graph(), terminals[1]).map_err(NoFlow::OddCycle)?
        }
        _ => Vec::new(),
    };
    narrowest!(network.volume(), |A| minimize_in::<A>(network, terminals, method, heuristics, small))
}

fn minimize_in<A: Amount>(
    network: &BoundedNetwork<'_>,
    terminals: [VertexId; 2],
    method: Method,
    heuristics: Heuristics,
    small: Vec<bool>,
) -> Result<MinFlow, NoFlow> {
    let (ends, mut operations) = (terminals.map(VertexId::index), Operations::default());
    let residual = &mut start::feasible_flow::<A>(network, ends, &mut operations)?;
    start::rule_out_return_path(network, terminals)?;
    let counts = &mut operations;
    match (method, heuristics) {
        (Method::HighestLabel, Heuristics::On) => {
            backwards(&preflow::maximize::<A, HighestLabel>, residual, ends, counts)
        }
        (Method::HighestLabel, Heuristics::Off) => {
            examination::minimize::<A, HighestLabel>(residual, ends, counts)
        }
        (Method::Fifo, Heuristics::On) => backwards(&preflow::maximize::<A, Fifo>, residual, ends, counts),
        (Method::Fifo, Heuristics::Off) => examination::minimize::<A, Fifo>(residual, ends, counts),
        (Method::DeficitScaling, _) => scaling::minimize(residual, ends, heuristics, counts),
        (Method::Bipartite, _) => bipartite::minimize(residual, ends, small, heuristics, counts),
        (Method::ParallelBipartite, _) => parallel::minimize(residual, ends, small, heuristics, counts),
        (Method::DecreasingPath, _) => {
            let maximize: Maximize<'_, A> = &|residual, from, to, counts| {
                augment_relabel::maximize(residual, from, to, heuristics, counts)
            };
            backwards(maximize, residual, ends, counts);
        }
        (Method::ReverseMaxFlow, _) => backwards(&dinitz::by_paths, residual, ends, counts),
    }
    let cut = reached(&residual.distances_to(ends[0]));
    Ok(MinFlow { flow: residual.bounded_flow(network), cut, operations })
}

/// Runs `maximize` from the sink to the source, and gives its counts the names that they have here.
fn backwards<A>(
    maximize: Maximize<'_, A>,
    residual: &mut Residual<A>,
    [source, sink]: [usize; 2],
    operations: &mut Operations,
) {
    let mut own = Operations::default();
    maximize(residual, sink, source, &mut own);
    for (name, count) in own.iter() {
        let name = match name {
            "pushes" => "pulls",
            "augmentations" => "decreasing_paths",
            same => same,
        };
        operations.add(name, count);
    }
}
