//! One vertex's part in a blocking flow from all the excesses to all the deficits.

use graphwire_runtime::{Context, Port};

use super::multi_arc::MultiArc;
use crate::flow::arcs::{Arcs, Side};
use crate::flow::atomic::{Atomic, Step};
use crate::flow::input::Place;
use crate::flow::method::Moves;

/// The atomic method on the admissible arcs. An excess is an arc from the source and a deficit an arc to
/// the sink. Those two are no vertices, so what moves on their arcs is no message.
#[derive(Debug)]
pub(super) struct Blocking {
    /// The vertex's ports, and after them one for the arc from the source.
    arcs: Arcs,
    method: Atomic,
    /// The excess that has yet to set out, or if negative the deficit that has yet to be filled.
    excess: i128,
}

impl Blocking {
    /// Takes the admissible room out of `links`, until [`close`](Self::close) returns what is left of it.
    pub(super) fn open(links: &mut [MultiArc], scale: i128, excess: i128) -> Self {
        let ports = links.iter_mut().map(|link| match link.admissible(scale) {
            ..0 => (0, Side::In),
            0 => (0, Side::Unused),
            room => {
                link.filled += room;
                (room.unsigned_abs(), Side::Out)
            }
        });
        let arcs = Arcs::new(Place::Between, ports.chain([(0, Side::Unused)]));
        Self { arcs, method: Atomic::default(), excess }
    }

    /// Sends this vertex's own excess on its way.
    pub(super) fn launch(&mut self, ctx: &mut impl Context<Step>) {
        if self.excess > 0 {
            let (home, size) = (Port::new(ctx.degree()), std::mem::take(&mut self.excess).unsigned_abs());
            self.method.supply(&mut self.arcs, home, size, &mut keeping(&mut self.excess, ctx));
        }
    }

    pub(super) fn receive(&mut self, from: Port, step: Step, ctx: &mut impl Context<Step>) {
        let (taken, rest) = step.take(self.excess.min(0).unsigned_abs());
        self.excess += taken as i128;
        self.arcs.credit(from, taken);
        if let Some(step) = rest {
            self.method.receive(&mut self.arcs, from, step, &mut keeping(&mut self.excess, ctx));
        }
    }

    /// Records the flow in `links`. Returns the vertex's excess, and how many atoms began here.
    pub(super) fn close(self, links: &mut [MultiArc]) -> (i128, u64) {
        for (link, left) in links.iter_mut().zip(self.arcs.residuals()) {
            link.filled -= left as i128;
        }
        (self.excess, self.method.effort().atoms)
    }
}

/// The context in which an atom that steps back to the source is `excess` again.
fn keeping(excess: &mut i128, ctx: &mut impl Context<Step>) -> impl Context<Step> {
    ctx.wrap(|ctx, to, step: Step| match step {
        Step::Back(atom) if to.index() == ctx.degree() => *excess += atom.size() as i128,
        _ => ctx.send(to, step),
    })
}
