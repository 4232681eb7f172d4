//! The Main Controller at one vertex (section 3.5): two Basic Controllers on a tree that grows.
//!
//! Controller-R hands out the resource, and Controller-N the permits to join. When either runs out at
//! the root, a [recount](super::tree) begins the next iteration. Invariant: an iteration that starts
//! with n members never has more than 3n, which is the bound that its bins are sized for.
//!
//! The third extension knows a bound A on the active vertices, so joining is free and Controller-N counts
//! those that leave. It runs out only when more than A have, and the tree never has more than 4A + 1.

use std::collections::VecDeque;

use graphwire_runtime::{Context, Port};

use super::bins::{Bins, Serial, Signal};
use super::message::{Control, Scales, Tally};
use super::root::RootProcess;
use super::rules::{Budget, Form, Rules};
use super::scale::Scale;
use super::tree::{Rebuild, Tree};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Membership {
    Outsider,
    Applicant,
    Member,
    /// A member that waits for its permit to leave.
    Leaving,
    /// It relays for others until the next recount.
    Left,
}

#[derive(Debug)]
pub(crate) struct Controller<T> {
    rules: Rules,
    membership: Membership,
    name: T,
    /// While it is frozen, this vertex asks for nothing and grants nothing.
    tree: Tree,
    scales: Scales,
    joins: Bins<T>,
    pub(super) permits: Bins<()>,
    /// The paired bank's second controller.
    pub(super) deposits: Option<Box<Bins<()>>>,
    applicants: VecDeque<Port>,
    root: Option<Box<RootProcess>>,
}

impl<T: Serial> Controller<T> {
    /// The root, if it is given the `budget`, or else an outsider.
    pub fn new(rules: Rules, budget: Option<Budget>, ctx: &mut impl Context<Control<T>>) -> Self {
        let mut controller = Self {
            rules,
            membership: if budget.is_some() { Membership::Member } else { Membership::Outsider },
            name: T::default().after(1),
            tree: Tree::new(if rules.most_active.is_some() { Rebuild::Prune } else { Rebuild::Probe }),
            scales: Scales { joins: Scale::UNIT, permits: Scale::UNIT },
            joins: Bins::new(None, 0, Scale::UNIT),
            permits: Bins::new(None, 0, Scale::UNIT),
            deposits: None,
            applicants: VecDeque::new(),
            root: budget.map(|budget| Box::new(RootProcess::new(rules, budget))),
        };
        controller.begin_iteration(budget.map(|_| Tally { members: 1, ..Tally::default() }), ctx);
        controller
    }

    pub fn is_outsider(&self) -> bool {
        self.membership == Membership::Outsider
    }

    pub fn is_applicant(&self) -> bool {
        self.membership == Membership::Applicant
    }

    pub fn is_member(&self) -> bool {
        self.membership == Membership::Member
    }

    pub fn has_left(&self) -> bool {
        self.membership == Membership::Left
    }

    /// Whether it can take and deposit now.
    pub fn is_open(&self) -> bool {
        self.is_member() && !self.is_frozen()
    }

    pub fn is_frozen(&self) -> bool {
        self.tree.is_frozen()
    }

    /// The number on its permit to join.
    pub fn name(&self) -> T {
        self.name
    }

    /// What only the root has.
    pub fn root(&self) -> Option<&RootProcess> {
        self.root.as_deref()
    }

    /// Asks the member at `sponsor` to let this vertex join, unless it has asked someone already.
    pub fn apply(&mut self, sponsor: Port, ctx: &mut impl Context<Control<T>>) {
        if self.is_outsider() {
            self.membership = Membership::Applicant;
            ctx.send(sponsor, Control::Apply);
        }
    }

    /// Starts to leave. The remaining members must stay connected, and nobody may apply here afterwards.
    pub fn leave(&mut self, ctx: &mut impl Context<Control<T>>) {
        self.membership = Membership::Leaving;
        self.settle(ctx);
    }

    /// Takes one permit. With none at hand it asks for some: try again after each message.
    #[inline]
    pub fn take(&mut self, ctx: &mut impl Context<Control<T>>) -> bool {
        while self.is_open() {
            if self.permits.take(&mut Control::for_permits(ctx)).is_some() {
                return true;
            }
            // At a root with no children, a whole recount takes no message.
            if !self.recount_if_starved(ctx) {
                break;
            }
            self.settle(ctx);
        }
        false
    }

    /// Takes any message but those that are for the protocol that uses the controller.
    pub fn receive(&mut self, from: Port, message: Control<T>, ctx: &mut impl Context<Control<T>>) {
        match message {
            // The sender will ask again after the restart.
            Control::Request(_) | Control::JoinRequest(_) if self.is_frozen() => {}
            Control::Request(level) => {
                self.permits.receive(from, Signal::Request(level), &mut Control::for_permits(ctx))
            }
            Control::Permit => self.permits.receive(from, Signal::Permit(()), &mut Control::for_permits(ctx)),
            Control::JoinRequest(level) => {
                self.joins.receive(from, Signal::Request(level), &mut Control::for_joins(ctx))
            }
            Control::JoinPermit(first) => {
                self.joins.receive(from, Signal::Permit(first), &mut Control::for_joins(ctx))
            }
            Control::Deposit(level) if self.is_frozen() => self.tree.add_unused(self.permits.worth(level)),
            Control::Deposit(level) => {
                self.deposit_bins().receive(from, Signal::Deposit(level), &mut Control::for_permits(ctx))
            }
            Control::Apply => self.applicants.push_back(from),
            Control::Welcome { depth, scales, name } => {
                (self.membership, self.tree.parent, self.tree.depth, self.name) =
                    (Membership::Member, Some(from), depth, name);
                self.restart(scales, ctx);
            }
            Control::Recount => self.freeze(ctx),
            Control::Tally(tally) => self.on_answer(from, Some(tally), ctx),
            Control::Decline => self.on_answer(from, None, ctx),
            Control::Probe { depth } => self.tree.on_probe(from, depth, ctx),
            Control::Restart(scales) => self.restart(scales, ctx),
            Control::Invite(_) | Control::Seek | Control::Done => {}
        }
        self.settle(ctx);
    }

    pub(super) fn deposit_bins(&mut self) -> &mut Bins<()> {
        self.deposits.as_deref_mut().unwrap_or(&mut self.permits)
    }

    /// Lets in applicants and lets this vertex go, as far as Controller-N allows.
    fn settle(&mut self, ctx: &mut impl Context<Control<T>>) {
        while !self.is_frozen() {
            while let Some(&child) = self.applicants.front()
                && let Some(name) = self.permit(self.rules.counts_arrivals(), ctx)
            {
                self.tree.adopt(child);
                self.applicants.pop_front();
                ctx.send(child, Control::Welcome { depth: self.tree.depth + 1, scales: self.scales, name });
            }
            if self.membership == Membership::Leaving
                && self.permit(self.rules.counts_departures(), ctx).is_some()
            {
                self.membership = Membership::Left;
            }
            if !self.recount_if_starved(ctx) {
                return;
            }
        }
    }

    /// A permit of Controller-N, or a blank one if none `is_needed`.
    fn permit(&mut self, is_needed: bool, ctx: &mut impl Context<Control<T>>) -> Option<T> {
        if is_needed { self.joins.take(&mut Control::for_joins(ctx)) } else { Some(T::default()) }
    }

    /// At the root: starts a recount if one is called for. After the termination signal none is, since it
    /// could free permits for the request that the signal said was blocked.
    fn recount_if_starved(&mut self, ctx: &mut impl Context<Control<T>>) -> bool {
        let Some(root) = self.root.as_deref_mut().filter(|root| !root.is_exhausted()) else {
            return false;
        };
        let refuses = self.permits.is_starved() && self.rules.bank.is_none();
        let recounts = if refuses { root.refuse() } else { self.joins.is_starved() };
        if recounts {
            self.freeze(ctx);
        }
        recounts
    }

    fn freeze(&mut self, ctx: &mut impl Context<Control<T>>) {
        let unused = self.permits.drain() + self.deposit_bins().drain();
        let total = self.tree.freeze(self.has_left(), unused, ctx);
        self.begin_iteration(total, ctx);
    }

    fn on_answer(&mut self, from: Port, below: Option<Tally>, ctx: &mut impl Context<Control<T>>) {
        let total = self.tree.on_answer(from, below, ctx);
        self.begin_iteration(total, ctx);
    }

    /// Does nothing unless this is the root, and has the whole tree's `total`.
    fn begin_iteration(&mut self, total: Option<Tally>, ctx: &mut impl Context<Control<T>>) {
        let (Some(root), Some(total)) = (&mut self.root, total) else { return };
        let iteration = root.next_iteration(total.members, total.unused);
        self.restart(iteration.scales, ctx);
        self.permits.stock((), iteration.permits, &mut Control::for_permits(ctx));
        let first = T::default().after(iteration.first_join);
        self.joins.stock(first, iteration.joins, &mut Control::for_joins(ctx));
    }

    fn restart(&mut self, scales: Scales, ctx: &mut impl Context<Control<T>>) {
        let Tree { parent, depth, .. } = self.tree;
        self.scales = scales;
        self.joins = Bins::new(parent, depth, scales.joins);
        self.permits = Bins::new(parent, depth, scales.permits);
        if self.rules.bank == Some(Form::Paired) {
            self.deposits = Some(Box::new(Bins::new(parent, depth, scales.permits)));
        }
        self.tree.restart(scales, ctx);
    }
}
