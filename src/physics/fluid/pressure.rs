//! The uniform fluid that has a given pressure and composition.

use super::Fluid;
use crate::base::algebra::{Matrix, dot};

impl Fluid {
    /// The densities with these mole `fractions` and this `pressure` that lie on one branch with the total density `start`. Nothing
    /// beyond its spinodal.
    pub fn densities_at_pressure(&self, fractions: &[f64], pressure: f64, start: f64) -> Option<Vec<f64>> {
        let roots = Matrix::from_fn(fractions.len(), 1, |i, _| fractions[i].sqrt());
        let (mut total, volume) = (start, self.packing(fractions));
        for _ in 0..300 {
            let densities: Vec<f64> = fractions.iter().map(|fraction| fraction * total).collect();
            let slope = self.temperature * roots.dot(&(self.stiffness(&densities) * &roots));
            let step = (pressure - self.pressure(&densities)) / slope;
            if slope <= 0.0 || !step.is_finite() || volume * total > self.highest_packing() {
                break;
            }
            if step.abs() <= 1e-14 * total {
                return Some(densities);
            }
            // Short steps cannot pass over the unstable densities.
            total += step.clamp((-0.02 / volume).max(-0.9 * total), 0.02 / volume);
        }
        None
    }

    /// The densities with these mole `fractions` and this `pressure`, on the dilute branch and on the dense one.
    pub fn phases_at_pressure(&self, fractions: &[f64], pressure: f64) -> [Option<Vec<f64>>; 2] {
        let volume = self.packing(fractions);
        // An ideal gas, kept dilute, and a packing fraction beyond that of any liquid.
        let starts = [(pressure / self.temperature).min(1e-3 / volume), 0.55 / volume];
        starts.map(|start| self.densities_at_pressure(fractions, pressure, start))
    }

    /// The Gibbs energy per particle of a uniform fluid.
    pub fn gibbs_energy(&self, densities: &[f64]) -> f64 {
        let finite = |mu: f64| if mu.is_finite() { mu } else { 0.0 };
        let potentials: Vec<f64> = self.chemical_potentials(densities).into_iter().map(finite).collect();
        dot(densities, &potentials) / densities.iter().sum::<f64>()
    }
}
