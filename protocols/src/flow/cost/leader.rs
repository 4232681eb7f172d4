//! The order in which a leader has things done.

use super::Work;
use super::message::{Census, Order, Over};
use super::solution::Verdict;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Goal {
    Feasible,
    Bounded,
    Cheapest,
    Prices,
}

/// How the vertices refine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refining {
    /// With an order for every lowering of prices, and for every blocking flow.
    ByBlockingFlows,
    /// On one order. A vertex is `busy` only if its excess is stranded.
    ByPushes,
}

impl Refining {
    /// What a refine divides ε by.
    fn divisor(self) -> u128 {
        match self {
            Self::ByBlockingFlows => 2,
            Self::ByPushes => 4,
        }
    }
}

/// What only the leader of a component keeps.
#[derive(Debug)]
pub(super) struct Leader {
    refining: Refining,
    last: Option<Order>,
    goal: Goal,
    /// Repetitions so far in this refine or search.
    steps: u32,
    epsilon: i128,
    pub(super) work: Work,
    pub(super) verdict: Option<Verdict>,
}

impl Leader {
    pub(super) fn new(refining: Refining) -> Self {
        Self {
            refining,
            last: None,
            goal: Goal::Feasible,
            steps: 0,
            epsilon: 0,
            work: Work::default(),
            verdict: None,
        }
    }

    /// The next order, now that the last is carried out and has or has not found some vertex `busy`.
    pub(super) fn next(&mut self, census: &Census, busy: bool) -> Order {
        let (n, pushes) = (census.vertices, self.refining == Refining::ByPushes);
        let order = match self.last {
            None => Order::Count,
            Some(Order::Count) if census.has_crossed_bounds => self.halt(Verdict::CrossedBounds),
            Some(Order::Count) if census.supply != 0 => self.halt(Verdict::Imbalance(census.supply)),
            Some(Order::Count) => Order::Begin { infinite: census.volume + 1 },
            Some(Order::Begin { .. }) if pushes && busy => self.halt(Verdict::Stranded),
            Some(Order::Begin { .. }) if pushes => self.measure(Goal::Bounded, Over::Infinite),
            Some(Order::Refine { .. }) if pushes => self.refine(n),
            Some(Order::Begin { .. } | Order::Refine { .. } | Order::Block) => Order::Lower,
            Some(Order::Lower) if busy => self.block(n),
            Some(Order::Lower) if self.goal == Goal::Feasible => self.measure(Goal::Bounded, Over::Infinite),
            Some(Order::Lower) => self.refine(n),
            Some(Order::Measure(_)) => self.relax(),
            // Without a negative cycle, distances are final after n - 1 rounds and offered by the next.
            Some(Order::Relax) if busy && self.steps > n => self.halt(Verdict::NegativeCycle),
            Some(Order::Relax) if busy => self.relax(),
            Some(Order::Relax) if self.goal == Goal::Bounded => {
                (self.goal, self.epsilon) = (Goal::Cheapest, census.largest_cost * (i128::from(n) + 1));
                self.refine(n)
            }
            Some(Order::Relax | Order::Halt) => Order::Halt,
        };
        self.last = Some(order);
        order
    }

    fn block(&mut self, n: u32) -> Order {
        self.steps += 1;
        // Excess is now n below every deficit, and no residual arc climbs more than 1.
        if self.goal == Goal::Feasible && self.steps == n {
            return self.halt(Verdict::Stranded);
        }
        self.work.blocking_flows += 1;
        self.work.longest_refine = self.work.longest_refine.max(self.steps);
        Order::Block
    }

    fn refine(&mut self, n: u32) -> Order {
        if self.epsilon <= 1 {
            return self.measure(Goal::Prices, Over::Residual);
        }
        (self.epsilon, self.steps) =
            (self.epsilon.unsigned_abs().div_ceil(self.refining.divisor()) as i128, 0);
        self.work.refines += 1;
        Order::Refine { scale: i128::from(n) + 1, epsilon: self.epsilon }
    }

    fn measure(&mut self, goal: Goal, over: Over) -> Order {
        (self.goal, self.steps) = (goal, 0);
        Order::Measure(over)
    }

    fn relax(&mut self) -> Order {
        self.steps += 1;
        Order::Relax
    }

    fn halt(&mut self, verdict: Verdict) -> Order {
        self.verdict = Some(verdict);
        Order::Halt
    }
}
