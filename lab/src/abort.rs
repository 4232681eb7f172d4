//! Why there is no report.

use graphwire_graph::InputError;
use graphwire_runtime::Cause;

/// Why an experiment ends without a report. A run that fails or has no answer does have one, with its
/// [`Status`](crate::Status).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Abort {
    /// The input or the options make no sense.
    #[error(transparent)]
    Refused(#[from] InputError),
    /// The operating system failed.
    #[error("{0}")]
    Failed(String),
    /// The [monitor](crate::Environment::monitor) was cancelled.
    #[error("interrupted")]
    Interrupted,
}

impl Abort {
    /// Refuses the options for this cause.
    pub fn usage(cause: impl Into<String>) -> Self {
        Self::Refused(InputError::new(cause))
    }

    /// For a process that served someone else's run. `who` begins any message but a refusal.
    pub(crate) fn of_worker(who: &str, cause: Cause) -> Self {
        match cause {
            Cause::Misuse(cause) => Self::usage(cause),
            cause => Self::Failed(format!("{who}{cause}")),
        }
    }
}
