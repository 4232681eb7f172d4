//! Why an entry gives no answer.

use graphwire_graph::InputError;
use graphwire_graph::check::Wrong;

/// What an [`Entry`](crate::Entry) can say in place of an answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the options make no sense for this problem.
    #[error(transparent)]
    Refused(#[from] InputError),
    /// The checker rejected the answer.
    #[error("the answer is wrong: {0}")]
    Wrong(#[from] Wrong),
    /// The problem has no finite optimum, for this reason.
    #[error("{0}")]
    Unbounded(String),
    /// The problem has no solution at all, for this reason.
    #[error("{0}")]
    Infeasible(String),
}

impl Error {
    /// Refuses the input or the options for this cause.
    pub fn refused(cause: impl Into<String>) -> Self {
        Self::Refused(InputError::new(cause))
    }
}
