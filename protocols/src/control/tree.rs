//! A vertex's place in the controller's tree, and the broadcast and echo between two iterations.
//!
//! The broadcast freezes the tree. It follows every permit that is on its way down, and the echo follows
//! every deposit that is on its way up, so the root learns exactly how many members and unused permits
//! there are. Requests are dropped, and made again after the restart.
//!
//! Vertices that have left drop out as they echo. What remains is [rebuilt](Rebuild) from the members.

use graphwire_runtime::{Context, Port};

use super::message::{Control, Scales, Tally};

/// How a recount makes a tree of the members that remain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rebuild {
    /// Every subtree without a member is cut off, which takes no message. That leaves exactly the members
    /// if a vertex leaves only after its children.
    Prune,
    /// A second wave spans the members. It crosses all their links, since they do not know who is one.
    Probe,
}

#[derive(Debug)]
struct Recount {
    /// Answers still to come in the present wave.
    awaited: usize,
    tally: Tally,
    has_left: bool,
    /// Whether the present wave is the second.
    probing: bool,
}

#[derive(Debug)]
pub(super) struct Tree {
    pub parent: Option<Port>,
    pub depth: u32,
    children: Vec<Port>,
    rebuild: Rebuild,
    recount: Option<Recount>,
}

/// The methods that return a tally do so at the root, when the recount is complete.
impl Tree {
    pub fn new(rebuild: Rebuild) -> Self {
        Self { parent: None, depth: 0, children: Vec::new(), rebuild, recount: None }
    }

    pub fn adopt(&mut self, child: Port) {
        self.children.push(child);
    }

    pub fn is_frozen(&self) -> bool {
        self.recount.is_some()
    }

    /// Counts permits that arrive during a recount.
    pub fn add_unused(&mut self, permits: u64) {
        self.recount.as_mut().expect("the vertex is frozen").tally.unused += permits;
    }

    /// Passes the broadcast on, from a vertex whose bins held `unused` permits.
    pub fn freeze<T>(
        &mut self,
        has_left: bool,
        unused: u64,
        ctx: &mut impl Context<Control<T>>,
    ) -> Option<Tally> {
        let shrunk = has_left && self.rebuild == Rebuild::Probe;
        let tally = Tally { members: u32::from(!has_left), unused, shrunk };
        self.recount = Some(Recount { awaited: self.children.len(), tally, has_left, probing: false });
        self.children.iter().for_each(|&child| ctx.send(child, Control::Recount));
        if self.rebuild == Rebuild::Prune {
            self.children.clear();
        }
        self.echo_if_complete(ctx)
    }

    /// Takes an echo, or with `None` the answer of a neighbour that declines a probe.
    pub fn on_answer<T>(
        &mut self,
        from: Port,
        below: Option<Tally>,
        ctx: &mut impl Context<Control<T>>,
    ) -> Option<Tally> {
        let recount = self.recount.as_mut().expect("only a frozen vertex awaits answers");
        recount.awaited -= 1;
        if let Some(below) = below {
            recount.tally.members += below.members;
            recount.tally.unused += below.unused;
            recount.tally.shrunk |= below.shrunk;
            if recount.probing || self.rebuild == Rebuild::Prune && below.members > 0 {
                self.children.push(from);
            }
        }
        self.echo_if_complete(ctx)
    }

    pub fn on_probe<T>(&mut self, from: Port, depth: u32, ctx: &mut impl Context<Control<T>>) {
        if self.recount.as_ref().is_some_and(|recount| !recount.probing) {
            (self.parent, self.depth) = (Some(from), depth);
            self.probe(0, ctx);
        } else {
            ctx.send(from, Control::Decline);
        }
    }

    /// Ends the recount here, and passes the new bin sizes down.
    pub fn restart<T>(&mut self, scales: Scales, ctx: &mut impl Context<Control<T>>) {
        self.recount = None;
        self.children.iter().for_each(|&child| ctx.send(child, Control::Restart(scales)));
    }

    /// Starts this vertex's share of the second wave. The root keeps the `unused` permits through it.
    fn probe<T>(&mut self, unused: u64, ctx: &mut impl Context<Control<T>>) -> Option<Tally> {
        let awaited = ctx.degree() - usize::from(self.parent.is_some());
        let tally = Tally { members: 1, unused, shrunk: false };
        self.recount = Some(Recount { awaited, tally, has_left: false, probing: true });
        self.children.clear();
        for port in ctx.ports().filter(|&port| Some(port) != self.parent) {
            ctx.send(port, Control::Probe { depth: self.depth + 1 });
        }
        self.echo_if_complete(ctx)
    }

    fn echo_if_complete<T>(&mut self, ctx: &mut impl Context<Control<T>>) -> Option<Tally> {
        let Some(Recount { awaited: 0, tally, has_left, .. }) = self.recount else { return None };
        let Some(parent) = self.parent else {
            return if tally.shrunk { self.probe(tally.unused, ctx) } else { Some(tally) };
        };
        ctx.send(parent, Control::Tally(tally));
        if has_left && (tally.members == 0 || self.rebuild == Rebuild::Probe) {
            self.recount = None;
        }
        None
    }
}
