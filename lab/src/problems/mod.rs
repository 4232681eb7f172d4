//! The problems that `solve` takes, each with its algorithms and its checker.

pub(crate) mod bounded;
mod bounds;
pub(crate) mod capacitated;
pub(crate) mod cheapest_maximum;
pub(crate) mod generalized;
pub(crate) mod machine_setup;
pub(crate) mod matching;
mod options;
pub(crate) mod paths;
pub(crate) mod spanning;
pub(crate) mod symmetry;

use std::time::{Duration, Instant};

use graphwire_solvers::Operations;
pub(crate) use options::{ProblemOptions, WithOptions};

use crate::{Answer, Error};

/// A problem on inputs of type `I`.
pub(crate) struct Problem<I: 'static> {
    pub name: &'static str,
    pub about: &'static str,
    /// The field that `--algorithm all` shows.
    pub objective: &'static str,
    /// Whether every right answer has the same objective.
    pub is_unique: bool,
    /// The first is the default.
    pub algorithms: &'static [Algorithm<I>],
}

pub(crate) struct Algorithm<I> {
    pub name: &'static str,
    pub about: &'static str,
    /// Prepares the input, solves under the meter, and checks the answer.
    pub solve: fn(&I, &mut Meter) -> Result<Answer, Error>,
}

/// Lists algorithms as `"name" = function, "about";`. `$solve` takes the input, the meter and the function,
/// and any further functions that follow it after `=>`.
macro_rules! algorithms {
    ($solve:path: $($name:literal = $($function:path)=>+, $about:literal;)*) => {
        &[$($crate::problems::Algorithm {
            name: $name,
            about: $about,
            solve: |input, meter| $solve(input, meter, $($function),+),
        }),*]
    };
}

use algorithms;

/// Tells an algorithm's own time from what comes before and after it, and keeps its counts.
#[derive(Debug)]
pub(crate) struct Meter {
    began: Instant,
    pub setup: Duration,
    pub run: Duration,
    pub operations: Operations,
}

impl Meter {
    pub fn start() -> Self {
        Self {
            began: Instant::now(),
            setup: Duration::ZERO,
            run: Duration::ZERO,
            operations: Operations::default(),
        }
    }

    fn time<T>(&mut self, algorithm: impl FnOnce() -> T) -> T {
        self.setup = self.began.elapsed();
        let found = algorithm();
        self.run = self.began.elapsed() - self.setup;
        found
    }

    /// The time since the algorithm ended.
    pub fn rest(&self) -> Duration {
        self.began.elapsed() - self.setup - self.run
    }
}
