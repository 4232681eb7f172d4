//! The formats that are XML.

pub(super) mod gexf;
pub(super) mod graphml;
mod keys;
mod parser;
