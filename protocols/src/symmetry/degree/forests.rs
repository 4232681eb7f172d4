//! The first phase: splitting the links into pseudoforests, and 3-coloring them all at once.
//!
//! Each vertex claims its i-th link as the way to its parent in pseudoforest i. The earlier of a link's
//! two claims wins, or the smaller id if they are level. Figure 1.2 makes one choice after another and
//! passes over links that are gone, which takes D rounds where this takes one. Its pseudoforests are
//! maximal, but the proof needs only that there are at most D. Invariant: a link is in exactly one
//! pseudoforest, whose number is below the degree of both its ends.
//!
//! A color in a pseudoforest is called a shade here. Each step needs only the parent's last shade, so it
//! is taken when that arrives.

use std::cmp::Reverse;
use std::mem::take;

use graphwire_graph::pseudoforest::{TreeColor, wins_link};
use graphwire_runtime::Port;

use super::{ByPort, Identity, Outbox, Step};

#[derive(Clone, Copy, Debug)]
struct ForestLink {
    forest: u32,
    is_parent: bool,
    /// At a parent's port: the vertex's shade in that pseudoforest. The final one goes to its first port.
    shade: TreeColor,
    /// At a parent's port: where the pseudoforest's links start in [`Forests::ports`].
    first: u32,
}

#[derive(Debug)]
pub(super) struct Forests {
    unclaimed: u32,
    uncolored: u32,
    by_port: ByPort<ForestLink>,
    /// The ports in use. Once all are claimed, the last pseudoforest's come first.
    ports: ByPort<Port>,
    identity: Identity,
    /// Shades that came before the vertex knew all its children.
    early: Vec<(Port, u8)>,
}

impl Forests {
    pub fn start(identity: Identity, degree: usize, ports: ByPort<Port>, send: Outbox<'_>) -> Self {
        let unused = ForestLink { forest: 0, is_parent: false, shade: identity.first_color(), first: 0 };
        let mut by_port = ByPort::from_elem(unused, degree);
        for (forest, &port) in (0..).zip(&ports) {
            by_port[port.index()].forest = forest;
            send(port, Step::Claim { forest, id: identity.id });
        }
        Self { unclaimed: ports.len() as u32, uncolored: 0, by_port, ports, identity, early: Vec::new() }
    }

    /// Decides between the neighbour's claim to a link and this vertex's.
    pub fn settle_claim(&mut self, from: Port, forest: u32, id: u64, send: Outbox<'_>) {
        assert!(id != self.identity.id, "a neighbour has the same id, {id}");
        let link = &mut self.by_port[from.index()];
        link.is_parent = wins_link((link.forest, self.identity.id), (forest, id));
        if link.is_parent {
            // The parent's first shade is its id.
            link.shade.step(Some(id));
        } else {
            link.forest = forest;
        }
        self.unclaimed -= 1;
        if self.unclaimed == 0 {
            self.begin_coloring(send);
        }
    }

    /// Takes the step that a parent's shade allows.
    pub fn follow(&mut self, from: Port, shade: u8, send: Outbox<'_>) {
        if self.unclaimed > 0 {
            return self.early.push((from, shade));
        }
        let link = &mut self.by_port[from.index()];
        link.shade.step(Some(shade.into()));
        let link = *link;
        self.pass_on(link, send);
    }

    #[inline]
    pub fn are_colored(&self) -> bool {
        self.unclaimed == 0 && self.uncolored == 0
    }

    /// The ports in use, from the last pseudoforest to the first.
    pub fn ports(&self) -> &[Port] {
        &self.ports
    }

    /// The pseudoforest whose links start at `first` in [`ports`](Self::ports), the vertex's final shade
    /// there, and where its links end.
    pub fn membership(&self, first: usize) -> Option<(u32, u8, usize)> {
        let ForestLink { forest, shade, .. } = self.by_port[self.ports.get(first)?.index()];
        Some((forest, shade.get() as u8, first + self.links(forest, first).count()))
    }

    #[inline]
    fn links(&self, forest: u32, first: usize) -> impl Iterator<Item = (Port, &ForestLink)> {
        let by_port = self.by_port.as_slice();
        let links = self.ports[first..].iter().map(|&port| (port, &by_port[port.index()]));
        links.take_while(move |(_, link)| link.forest == forest)
    }

    fn begin_coloring(&mut self, send: Outbox<'_>) {
        self.ports.sort_unstable_by_key(|&port| (Reverse(self.by_port[port.index()].forest), port));
        let mut first = 0;
        while let Some((forest, _, end)) = self.membership(first) {
            self.uncolored += 1;
            let parent = self.links(forest, first).find(|(_, link)| link.is_parent);
            let keeper = parent.map_or(self.ports[first], |(port, _)| port);
            let link = &mut self.by_port[keeper.index()];
            link.first = first as u32;
            let mut link = *link;
            if link.is_parent {
                self.pass_on(link, send);
            }
            // A root waits for nobody.
            while !link.is_parent && !link.shade.is_final() {
                link.shade.step(None);
                self.pass_on(link, send);
            }
            first = end;
        }
        for (from, shade) in take(&mut self.early) {
            self.follow(from, shade, send);
        }
    }

    /// Tells the children a new shade, or keeps it if it is final.
    #[inline]
    fn pass_on(&mut self, ForestLink { forest, shade, first, .. }: ForestLink, send: Outbox<'_>) {
        if shade.is_final() {
            self.by_port[self.ports[first as usize].index()].shade = shade;
            self.uncolored -= 1;
            return;
        }
        for (child, _) in self.links(forest, first as usize).filter(|(_, link)| !link.is_parent) {
            send(child, Step::Shade(shade.get() as u8));
        }
    }
}
