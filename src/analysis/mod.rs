//! What follows from a density: sum rules, the disjoining pressure, the summary, pictures.

pub(crate) mod arrows;
pub(crate) mod balance;
pub(crate) mod colour_scale;
pub(crate) mod comparison;
mod disjoining;
pub(crate) mod evolution;
pub(crate) mod picture;
mod quality;
pub(crate) mod report;
mod summary;
mod wall;

#[cfg(test)]
mod tests;

pub use disjoining::ContactLine;
pub(crate) use disjoining::Disjoining;
pub use summary::{Bulk, SpeciesSummary, Summary};
