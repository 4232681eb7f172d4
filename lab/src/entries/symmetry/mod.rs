//! `color`, `mis` and `maximal-matching`.

mod color;
mod cost;
mod ids;
mod peeled;
mod sets;

use crate::Catalog;

#[inline]
pub(super) fn add(catalog: Catalog) -> Catalog {
    catalog
        .with::<color::DegreeEntry>()
        .with::<color::TreeEntry>()
        .with::<color::PlanarEntry>()
        .with::<sets::MisEntry>()
        .with::<sets::PlanarMisEntry>()
        .with::<sets::MatchingEntry>()
        .with::<sets::PlanarMatchingEntry>()
}
