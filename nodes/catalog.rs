//! The protocols of a program, with its command line.

use std::ops::Deref;
use std::process::ExitCode;

use graphwire_lab::Entry;

/// A set of [`Entry`]s, and the command line that runs them. The default is empty.
#[derive(Debug, Default)]
pub struct Catalog(graphwire_lab::Catalog);

impl Catalog {
    /// Every protocol that comes with graphwire. Only a crate that calls this compiles their engines' code.
    #[cfg(feature = "built-in")]
    #[inline]
    pub fn standard() -> Self {
        Self(graphwire_lab::standard())
    }

    /// Adds an entry. It replaces the built-in entries of its name, unless it is a [`Variant`](crate::Variant)
    /// that their option chooses: then it joins them, and replaces only a variant of its own name.
    ///
    /// # Panics
    /// If it would replace an entry that is not built in.
    #[must_use]
    pub fn with<E: Entry>(self) -> Self {
        Self(self.0.with::<E>())
    }

    /// Runs the command line of this process. Call it first thing in `main`: worker processes are this
    /// same binary, started with other arguments.
    pub fn main(&self) -> ExitCode {
        graphwire_cli::main(&self.0)
    }
}

/// Lets [`run`](crate::run) and the other functions take it.
impl Deref for Catalog {
    type Target = graphwire_lab::Catalog;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}
