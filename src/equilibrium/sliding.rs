//! Holds a solution still where it could slide.
//!
//! If the potential does not vary in a periodic direction, a shift costs nothing, and so δΩ/δn has no part along it.
//! The grid leaves a trace of one, which would drag a drop to the nearest node. Taking it out of the residual changes
//! neither the density nor the free energy.

use crate::base::algebra::{add_scaled, dot};
use crate::discrete::DiscreteProblem;
use crate::discretisations;

/// A field whose root mean square slope is below this, in k_BT per diameter, is uniform and cannot slide.
const FLAT: f64 = 1e-6;

/// The changes of the field that shift a solution, each with the weights that measure it. They are orthonormal.
pub(crate) struct SlidingModes(Vec<[Vec<f64>; 2]>);

impl SlidingModes {
    pub fn new(problem: &DiscreteProblem, field: &[f64], density: &[f64]) -> Self {
        let mut modes = Self(Vec::new());
        for direction in (0..2).filter(|direction| problem.free_directions[*direction]) {
            let [density, weights] = discretisations::of(problem).on_field_grid(problem, density);
            let mut slope = field.to_vec();
            if let Some(fourier) = problem.field_grid(0).axes()[direction].fourier() {
                slope
                    .chunks_mut(problem.field_nodes())
                    .for_each(|part| fourier.differentiate(part, direction));
            }
            modes.remove_from(&mut slope);
            let mut measure: Vec<f64> = slope
                .iter()
                .zip(&*density)
                .zip(&*weights)
                .map(|((slope, n), weight)| slope * n * weight)
                .collect();
            let square = dot(&measure, &slope);
            if square > (FLAT * problem.temperature()).powi(2) * dot(&density, &weights) {
                measure.iter_mut().for_each(|weight| *weight /= square);
                modes.0.push([slope, measure]);
            }
        }
        modes
    }

    pub fn remove_from(&self, values: &mut [f64]) {
        for [mode, measure] in &self.0 {
            add_scaled(values, -dot(measure, values), mode);
        }
    }

    /// Gives a shift the stiffness of an ideal gas, in the Jacobian's `product` with `change`.
    pub fn stiffen(&self, product: &mut [f64], change: &[f64]) {
        for [mode, measure] in &self.0 {
            add_scaled(product, dot(measure, change) - dot(measure, product), mode);
        }
    }
}
