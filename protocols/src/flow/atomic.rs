//! The atomic method: excess travels as atoms, each doing its own depth-first search for the sink.
//!
//! An atom moves on along an admissible arc, and splits if the arc is too narrow. At a vertex with no
//! such arc it blocks the vertex and steps back the way it came. Invariant: every path from a blocked
//! vertex to the sink has a saturated arc.
//!
//! There are at most m atoms (lemma 3.1). In synchronous rounds an atom makes at most 2n - 3 moves
//! (lemma 3.2). Under other delays that fails, though section 5 claims it: an atom can reach a blocked vertex
//! by every arc whose notice is still on its way. The notice does come before the atom's return, so it
//! crosses no arc twice in one direction, and makes at most 2m moves.
//!
//! Source: Goldberg and Tarjan, "A parallel algorithm for finding a blocking flow in an acyclic network"
//! (1988), sections 3 and 5. Its figure 1 copies the path the wrong way round: the new atom inherits it.

use graphwire_runtime::{Context, Message, Port};
use serde::{Deserialize, Serialize};

use super::amount::Amount;
use super::arcs::Arcs;
use super::method::Moves;
use super::output::Effort;

/// A quantity of excess that has so far moved as one. Its path stays behind, in the vertices' frames.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Atom {
    size: Amount,
    /// The top of its stack, among the frames of the tail of the arc that it is on.
    frame: u32,
    /// The length of its trace. The algorithm does not need it; it is how lemma 3.2 is measured.
    moves: u32,
}

impl Atom {
    #[inline]
    pub(super) fn size(self) -> u128 {
        self.size.get()
    }

    #[inline]
    fn with_size(self, size: u128) -> Self {
        Self { size: Amount::new(size), ..self }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Step {
    Forward(Atom),
    Back(Atom),
    Blocked,
}

impl Message for Step {}

impl Step {
    /// Takes up to `demand` from an atom that moves forward. Returns the amount, and what is left to do.
    pub(super) fn take(self, demand: u128) -> (u128, Option<Self>) {
        match self {
            Self::Forward(atom) if atom.size() <= demand => (atom.size(), None),
            Self::Forward(atom) => (demand, Some(Self::Forward(atom.with_size(atom.size() - demand)))),
            Self::Back(_) | Self::Blocked => (0, Some(self)),
        }
    }
}

/// One entry of the persistent stacks that are threaded through the vertices. It never changes, so the
/// parts of a split atom share it.
#[derive(Clone, Copy, Debug)]
struct Frame {
    arrived_at: Port,
    senders_frame: u32,
}

/// Room for this many frames comes with the first, since growing from less costs more than the frames do.
const FIRST_FRAMES: usize = 16;

/// The paper's method, in which every atom travels by itself.
#[derive(Debug, Default)]
pub struct Atomic {
    /// One for each atom that arrived while this vertex was unblocked, so at most m.
    frames: Vec<Frame>,
    effort: Effort,
}

impl Moves for Atomic {
    type Message = Step;

    fn launch(&mut self, arcs: &mut Arcs, ctx: &mut impl Context<Step>) {
        while let Some((port, size)) = arcs.advance(u128::MAX) {
            self.effort.atoms += 1;
            ctx.send(port, Step::Forward(Atom { size: Amount::new(size), frame: 0, moves: 1 }));
        }
    }

    #[inline]
    fn receive(&mut self, arcs: &mut Arcs, from: Port, step: Step, ctx: &mut impl Context<Step>) {
        let (Step::Forward(mut atom) | Step::Back(mut atom)) = step else { return arcs.close(from) };
        arcs.credit(from, atom.size());
        self.effort.longest_trace = self.effort.longest_trace.max(atom.moves);
        if arcs.absorbs() {
            return;
        }
        atom.moves += 1;
        if let Step::Forward(_) = step {
            let frame = Frame { arrived_at: from, senders_frame: atom.frame };
            if arcs.is_blocked() {
                return step_back(arcs, atom, frame, ctx);
            }
            atom.frame = self.frames.len() as u32;
            if self.frames.capacity() == 0 {
                self.frames.reserve_exact(FIRST_FRAMES);
            }
            self.frames.push(frame);
        }
        self.process(arcs, atom, ctx);
    }

    fn reset(&mut self) {
        self.frames.clear();
    }

    fn effort(&self) -> Effort {
        self.effort
    }
}

impl Atomic {
    /// Starts one atom here, as if it had come from the source by the port `home`.
    pub(super) fn supply(&mut self, arcs: &mut Arcs, home: Port, size: u128, ctx: &mut impl Context<Step>) {
        self.effort.atoms += 1;
        self.receive(arcs, home, Step::Forward(Atom { size: Amount::new(size), frame: 0, moves: 0 }), ctx);
    }

    /// The paper's Process-Atom, for an atom and for everything that splits from it here.
    #[inline]
    fn process(&mut self, arcs: &mut Arcs, mut atom: Atom, ctx: &mut impl Context<Step>) {
        while let Some((port, size)) = arcs.advance(atom.size()) {
            ctx.send(port, Step::Forward(atom.with_size(size)));
            if size == atom.size() {
                return;
            }
            atom.size.subtract(size);
            self.effort.atoms += 1;
        }
        arcs.block(Step::Blocked, ctx);
        step_back(arcs, atom, self.frames[atom.frame as usize], ctx);
    }
}

fn step_back(arcs: &mut Arcs, atom: Atom, top: Frame, ctx: &mut impl Context<Step>) {
    arcs.debit(top.arrived_at, atom.size());
    ctx.send(top.arrived_at, Step::Back(Atom { frame: top.senders_frame, ..atom }));
}
