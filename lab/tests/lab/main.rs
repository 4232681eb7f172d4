//! The laboratory through its functions. It is one binary, so the built-in protocols are compiled once.

mod bounds;
mod catalog;
mod every;
mod experiments;
mod growth;
mod inputs;
mod locality;
mod solver_bounds;

use std::sync::LazyLock;

use graphwire_lab::Catalog;

static CATALOG: LazyLock<Catalog> = LazyLock::new(graphwire_lab::standard);
