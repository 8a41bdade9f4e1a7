//! What follows from a density: sum rules, the disjoining pressure, the summary, films and figures.

pub(crate) mod arrows;
pub(crate) mod balance;
pub(crate) mod benchmark;
pub(crate) mod colour_scale;
pub(crate) mod comparison;
mod contact_line;
pub(crate) mod decay;
pub(crate) mod evolution;
pub(crate) mod field;
pub(crate) mod figure;
pub(crate) mod film;
pub(crate) mod lesson;
pub(crate) mod overlay;
pub(crate) mod paper;
pub(crate) mod picture;
pub(crate) mod plots;
mod quality;
pub(crate) mod record;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod study;
mod summary;
pub(crate) mod sweep;
mod view;

#[cfg(test)]
mod tests;

pub use contact_line::ContactLine;
pub use summary::{Bulk, SpeciesSummary, Summary};
pub(crate) use view::{Residuals, View};

pub(crate) use crate::solve::Disjoining;
