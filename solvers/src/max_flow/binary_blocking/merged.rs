//! A residual network in which all the arcs between two vertices are one arc and its mate.

use crate::amount::Amount;
use crate::residual::Residual;

/// Lets `solve` send flow in the merged network, and shares that flow out among the arcs of `residual`.
pub(super) fn without_parallel_arcs<A: Amount>(
    residual: &mut Residual<A>,
    solve: impl FnOnce(&mut Residual<A>),
) {
    let mut pairs: Vec<(usize, usize, A, A)> = Vec::new();
    // Each arc that leads to a higher vertex, with its pair; and the latest pair that ends at each vertex.
    let (mut members, mut latest) = (Vec::new(), vec![usize::MAX; residual.vertex_count()]);
    for tail in 0..residual.vertex_count() {
        for at in residual.leaving(tail).filter(|&at| residual.arcs[at].head() > tail) {
            let (arc, head) = (&residual.arcs[at], residual.arcs[at].head());
            if pairs.get(latest[head]).is_none_or(|pair| pair.0 != tail) {
                latest[head] = pairs.len();
                pairs.push((tail, head, A::ZERO, A::ZERO));
            }
            let (.., forwards, backwards) = &mut pairs[latest[head]];
            *forwards += arc.room;
            *backwards += residual.arcs[arc.mate()].room;
            members.push((at as u32, latest[head] as u32));
        }
    }
    let mut merged = Residual::new(residual.vertex_count(), pairs.len(), &|at| pairs[at]);
    let mut flows: Vec<_> = pairs.iter().map(|pair| pair.2).collect();
    drop(pairs);
    solve(&mut merged);
    for (pair, flow) in flows.iter_mut().enumerate() {
        *flow -= merged.forward(pair).map_or(*flow, |arc| merged.arcs[arc].room);
    }
    for (at, pair) in members {
        let (arc, flow) = (residual.arcs[at as usize], &mut flows[pair as usize]);
        let share = (*flow).clamp(-residual.arcs[arc.mate()].room, arc.room);
        residual.push(at as usize, share);
        *flow -= share;
    }
}
