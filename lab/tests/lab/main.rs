//! The laboratory through its functions. It is one binary, so the built-in protocols are compiled once.

mod catalog;
mod experiments;
mod solver_bounds;

use std::sync::LazyLock;

use graphwire_lab::Catalog;

static CATALOG: LazyLock<Catalog> = LazyLock::new(graphwire_lab::standard);
