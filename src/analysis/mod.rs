//! What follows from a density: sum rules, the disjoining pressure, the summary, pictures.

mod disjoining;
mod quality;
pub(crate) mod report;
mod summary;
mod wall;

pub use disjoining::ContactLine;
pub(crate) use disjoining::Disjoining;
pub use summary::{Bulk, SpeciesSummary, Summary};
