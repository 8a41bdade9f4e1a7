//! Whole jobs and their results: a solution, a trajectory, a sweep, a study of grids and a comparison with sampling.

pub(crate) mod comparison;
pub(crate) mod evolution;
mod fields;
mod packed_frame;
mod recorded_frame;
pub(crate) mod recorder;
pub(crate) mod result;
mod solution;
pub(crate) mod study;
pub(crate) mod sweep;
pub(crate) mod trajectory;
pub(crate) mod warnings;

pub(crate) use solution::{Residuals, Solution};
