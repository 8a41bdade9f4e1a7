//! The pressures between which a mixture of one composition splits into two phases.

use super::Fluid;
use crate::base::search::root;

/// No fluid is looked for above this packing fraction.
const DENSEST: f64 = 0.55;

/// The density goes by this factor, and at most so many times, until the fluid is stable.
const FACTOR: f64 = 1.05;
const STEPS: usize = 800;

impl Fluid {
    /// Whether the uniform fluid of these `densities` is the phase of lowest free energy, to within rounding.
    fn stays_uniform(&self, densities: &[f64]) -> bool {
        let rounding = 1e-8 * self.temperature * densities.iter().sum::<f64>();
        self.is_stable(densities)
            && self.metastability(densities).is_none_or(|other| other.pressure_difference <= rounding)
    }

    /// If a mixture of these `densities` would split: the pressure at which it begins to, which is its dew point, and the one
    /// above which it is uniform again, if there is one.
    pub fn splitting_pressures(&self, densities: &[f64]) -> Option<(f64, Option<f64>)> {
        let is_mixture = densities.iter().filter(|density| **density > 0.0).count() > 1;
        if !is_mixture || !self.has_soft_forces() || self.stays_uniform(densities) {
            return None;
        }
        let scaled = |scale: f64| densities.iter().map(|density| scale * density).collect::<Vec<f64>>();
        let boundary = |factor: f64| {
            let scales = std::iter::successors(Some(factor), |scale| Some(scale * factor)).take(STEPS);
            let mut scales =
                scales.take_while(|scale| factor < 1.0 || self.packing(&scaled(*scale)) < DENSEST);
            let beyond = scales.find(|scale| self.stays_uniform(&scaled(*scale)))?;
            let side = |scale: f64| if self.stays_uniform(&scaled(scale)) { 1.0 } else { -1.0 };
            Some(self.pressure(&scaled(root(side, beyond / factor, beyond))))
        };
        Some((boundary(1.0 / FACTOR)?, boundary(FACTOR)))
    }
}
