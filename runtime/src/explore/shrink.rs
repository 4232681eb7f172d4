//! Making a failing schedule short: first few departures from the plain order, and then few steps.

use std::collections::BTreeMap;

use super::Flaw;
use super::plan::{Hold, Plan};
use super::trial::{Failing, Trials};
use crate::Cause;

/// Shrinking stops after this many schedules, or this many steps in all.
const MOST_TRIES: usize = 5000;
const MOST_STEPS: usize = 5_000_000;

/// A schedule of more steps than this may get more departures, if that halves it.
const SHORT: usize = 20;

impl Failing {
    /// How many steps it takes for the failure to show.
    pub fn shown_after(&self) -> usize {
        match self.flaw {
            Flaw::Failed(Cause::Early { .. }) => self.log.announcement.map_or(0, |at| at + 1),
            _ => self.log.steps.len(),
        }
    }

    fn cost(&self) -> (usize, usize) {
        (self.log.overtaken.len(), self.shown_after())
    }

    /// The holds that give exactly this schedule.
    fn holds(&self) -> Vec<Hold> {
        let mut before = BTreeMap::new();
        before.extend(self.log.steps.windows(2).map(|pair| (pair[1].event, pair[0].event)));
        self.log.overtaken.iter().map(|event| (*event, before.get(event).copied())).collect()
    }
}

struct Shrinker<'a, 'b, E> {
    trials: &'a mut Trials<'b, E>,
    best: Failing,
    tries: usize,
    steps: usize,
}

pub(super) fn shrink<E>(trials: &mut Trials<'_, E>, failing: Failing) -> Result<Failing, E> {
    let mut shrinker = Shrinker { trials, best: failing, tries: 0, steps: 0 };
    loop {
        let before = shrinker.best.cost();
        shrinker.drop_departures()?;
        if shrinker.best.cost() == before {
            break;
        }
    }
    shrinker.try_lone_departures()?;
    shrinker.drop_bystanders()?;
    Ok(shrinker.best)
}

impl<E> Shrinker<'_, '_, E> {
    fn can_go_on(&self) -> bool {
        self.tries < MOST_TRIES && self.steps < MOST_STEPS
    }

    /// Runs a plan, and returns its schedule if that fails in the same way.
    fn attempt(&mut self, plan: Plan) -> Result<Option<Failing>, E> {
        let (log, flaw) = self.trials.run(plan)?;
        self.tries += 1;
        self.steps += log.steps.len();
        Ok(flaw.filter(|flaw| flaw.is_like(&self.best.flaw)).map(|flaw| Failing { flaw, log }))
    }

    /// Delta debugging on the holds, in ever smaller parts.
    fn drop_departures(&mut self) -> Result<(), E> {
        let mut holds = self.best.holds();
        let (mut size, mut start) = (holds.len(), 0);
        while size > 0 && self.can_go_on() {
            if start >= holds.len() {
                (size, start) = (size / 2, 0);
                continue;
            }
            let part = start..holds.len().min(start + size);
            let rest = [&holds[..part.start], &holds[part.end..]].concat();
            if self.improves(&rest)? || self.improves(&holds[part])? {
                holds = self.best.holds();
            } else {
                start += size;
            }
        }
        Ok(())
    }

    /// Tries the holds as they are, and for as long as can be, since one long hold may do the work of many.
    fn improves(&mut self, holds: &[Hold]) -> Result<bool, E> {
        Ok(self.adopts(Plan::holding(holds.iter().copied()))?
            || self.adopts(Plan::holding(holds.iter().map(|&(event, _)| (event, None))))?)
    }

    fn adopts(&mut self, plan: Plan) -> Result<bool, E> {
        let better = self.attempt(plan)?.filter(|failing| failing.cost() < self.best.cost());
        Ok(better.map(|better| self.best = better).is_some())
    }

    /// The same kind of failure may need only one departure, at a step that has been punctual so far.
    fn try_lone_departures(&mut self) -> Result<(), E> {
        for event in self.best.log.events(|_| true) {
            if self.best.log.overtaken.len() > 1 && self.can_go_on() {
                self.adopts(Plan::holding([(event, None)]))?;
            }
        }
        Ok(())
    }

    /// Where one step shows the failure, only the steps that lead to it need come first.
    fn drop_bystanders(&mut self) -> Result<(), E> {
        let length = self.best.shown_after();
        if length > SHORT {
            let leads = self.best.log.past(length - 1);
            let failing = self.attempt(Plan::Script(self.best.log.events(|at| leads[at])))?;
            if let Some(failing) = failing.filter(|failing| failing.shown_after() <= length / 2) {
                self.best = failing;
            }
        }
        Ok(())
    }
}
