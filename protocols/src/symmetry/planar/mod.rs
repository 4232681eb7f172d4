//! Seven colors, a maximal independent set and a maximal matching of a planar graph, each in O(log n) rounds
//! whatever the degrees.
//!
//! A vertex knows its identity and a bound on n. The graph is peeled into at most L levels, and each level
//! gets a degree coloring of its own. That puts the vertices in an order, in which each has at most six
//! neighbours before it. A vertex that is never peeled proves that the graph is not planar.
//!
//! Source: section 1.5 of the thesis.

mod color;
mod matching;
mod mis;
mod order;
mod peel;

pub use color::PlanarColoring;
pub use matching::PlanarMatching;
pub use mis::PlanarMis;
