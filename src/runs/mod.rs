//! Whole jobs and their results: a solution, a trajectory, a sweep, a study of grids and a comparison with sampling.

pub(crate) mod checks;
pub(crate) mod comparison;
pub(crate) mod evolution;
#[cfg(feature = "cli")]
mod fields;
pub(crate) mod frame_summary;
mod packed_frame;
mod recorded_frame;
pub(crate) mod recorder;
pub(crate) mod result;
#[cfg(feature = "cli")]
mod shown;
mod solution;
#[cfg(feature = "cli")]
pub(crate) mod study;
pub(crate) mod sweep;
pub(crate) mod trajectory;

pub(crate) use solution::{Residuals, Solution};
