//! A particle simulation beside the functional.

use nalgebra::{DMatrix, DVector};

use crate::runs::comparison::SamplingComparison;

/// The histogram of a simulation. Each matrix has a row for each bin in y₁, and a column for each bin in y₂.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sampled {
    /// The centres of the bins in y₁. A planar domain has one.
    pub y1: DVector<f64>,
    /// The centres of the bins in y₂.
    pub y2: DVector<f64>,
    /// The simulated density of each species.
    pub density: Vec<DMatrix<f64>>,
    /// The standard error of that density, from the scatter between chains.
    pub error: Vec<DMatrix<f64>>,
    /// The density of each species from the functional, averaged over each bin.
    pub predicted: Vec<DMatrix<f64>>,
    /// The sweeps that were counted, over all chains.
    pub sweeps: usize,
    /// Reasons to doubt the simulation or the functional's result.
    pub warnings: Vec<String>,
}

impl Sampled {
    pub(super) fn of(comparison: SamplingComparison) -> Self {
        let SamplingComparison { bins, species, sweeps, warnings, .. } = comparison;
        let [y1, y2] = [0, 1].map(|direction| {
            DVector::from_fn(bins.counts[direction], |bin, _| {
                bins.ends(direction, bin)[0] + 0.5 * bins.width(direction)
            })
        });
        let matrix = |values: &[f64]| DMatrix::from_column_slice(bins.counts[0], bins.counts[1], values);
        Self {
            y1,
            y2,
            density: species.iter().map(|species| matrix(&species.sampled)).collect(),
            error: species.iter().map(|species| matrix(&species.error)).collect(),
            predicted: species.iter().map(|species| matrix(&species.predicted)).collect(),
            sweeps,
            warnings,
        }
    }
}
