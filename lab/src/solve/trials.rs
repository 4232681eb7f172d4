//! Running one algorithm, or all of a problem's.

use graphwire_graph::InputError;

use crate::problems::Meter;
use crate::report::{Comparison, Status, Times, Trial};
use crate::{Answer, Error, Value};

/// A problem on one input, with the type of that erased.
pub(super) struct Solvable<'a> {
    /// The first is the default.
    pub algorithms: &'a [&'static str],
    pub objective: &'static str,
    pub is_unique: bool,
    /// Runs the algorithm at a position.
    pub solve: &'a dyn Fn(usize, &mut Meter) -> Result<Answer, Error>,
}

pub(super) struct Attempt {
    /// What a report says, or else the refusal.
    pub outcome: Result<Result<Answer, (Status, String)>, InputError>,
    pub trial: Trial,
    pub times: Times,
}

pub(super) fn attempt(problem: &Solvable<'_>, at: usize) -> Attempt {
    let mut meter = Meter::start();
    let solved = (problem.solve)(at, &mut meter);
    let times = Times { prepare: meter.setup, verify: meter.rest(), ..Times::default() };
    let reason = solved.as_ref().err().map(ToString::to_string);
    let objective = solved.iter().flat_map(|answer| &answer.fields).find_map(|field| match field {
        (name, number @ (Value::Number(_) | Value::Rational(_))) if *name == problem.objective => {
            Some(number.clone())
        }
        _ => None,
    });
    let outcome = solved.map(Ok).or_else(|error| Status::of(error).map(Err));
    let status =
        outcome.as_ref().ok().map(|outcome| outcome.as_ref().map_or_else(|ended| ended.0, |_| Status::Ok));
    let trial = Trial {
        algorithm: problem.algorithms[at],
        status,
        reason,
        objective,
        time: meter.run,
        operations: meter.operations.iter().collect(),
    };
    tracing::info!(algorithm.name = trial.algorithm, seconds = trial.time.as_secs_f64(), "solved");
    Attempt { outcome, trial, times }
}

/// The default's attempt, which has failed if another algorithm disagrees with it.
pub(super) fn compare(problem: &Solvable<'_>) -> (Attempt, Option<Comparison>) {
    let mut first = attempt(problem, 0);
    if first.outcome.is_err() {
        return (first, None);
    }
    let others = (1..problem.algorithms.len()).map(|at| attempt(problem, at).trial);
    let trials: Vec<_> = [first.trial.clone()].into_iter().chain(others).collect();
    let verdict = |trial: &Trial| (trial.status, trial.objective.clone().filter(|_| problem.is_unique));
    let differing =
        trials.iter().find(|trial| trial.status.is_some() && verdict(trial) != verdict(&first.trial));
    if let Some(other) = differing {
        let reason = format!("{} and {} disagree", first.trial.algorithm, other.algorithm);
        first.outcome = Ok(Err((Status::Failed, reason)));
    }
    let agree = differing.is_none();
    (first, Some(Comparison { objective: problem.objective, trials, agree, is_unique: problem.is_unique }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refusal_is_no_disagreement_and_another_optimum_is() {
        const ALGORITHMS: &[&str] = &["one", "picky", "two"];
        let solve = &|at: usize, _: &mut Meter| match at {
            1 => Err(Error::refused("no")),
            _ => Ok(Answer::verified("").field("value", at)),
        };
        let failure = |algorithms, is_unique| {
            compare(&Solvable { algorithms, objective: "value", is_unique, solve }).0.outcome.unwrap().err()
        };
        assert_eq!([failure(&ALGORITHMS[..2], true), failure(ALGORITHMS, false)], [None, None]);
        assert_eq!(failure(ALGORITHMS, true), Some((Status::Failed, "one and two disagree".into())));
    }
}
