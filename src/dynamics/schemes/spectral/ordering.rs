//! Keeps the layers at an endless wall from ordering along it.
//!
//! At a strongly attracting wall the functional lets the first layer of a liquid break into stripes, a diameter apart.
//! They would spread along the whole wall, where no grid can follow. So once such a wave is found to be unstable, the
//! run damps all waves along the wall that are about as short, and says so.

use super::{ChemicalForces, SpectralScheme};
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::discrete::State;
use crate::equilibrium::euler_lagrange::EulerLagrange;
use crate::equilibrium::stability::{MOST_PRODUCTS, unstable_mode};
use crate::physics::hard_core::PACKING;

/// Below this packing fraction a layer is far from ordering.
const LOOSE: f64 = 0.39;
/// A wave that is less stiff than this, relative to the ideal gas, is about to turn unstable.
const MARGIN: f64 = 0.05;
/// The steps between two tests.
const INTERVAL: usize = 8;

/// The highest packing fraction at the far ends of the wall, unless a well packs the fluid more tightly still.
fn far_packing(forces: &ChemicalForces, density: &[f64]) -> Option<f64> {
    let measures = forces.excess.hard_core_densities(density);
    let count = forces.problem.grid(0).along.len();
    let far =
        measures.chunks(count).map(|line| line[0][PACKING].max(line[count - 1][PACKING])).fold(0.0, f64::max);
    measures.iter().all(|node| node[PACKING] < far + 0.15).then_some(far)
}

fn has_unstable_short_wave(forces: &ChemicalForces, density: &[f64], cancel: &Cancel) -> Result<bool> {
    let problem = &forces.problem;
    let temperature = forces.problem.temperature();
    let response = forces.excess.linearise(density, temperature);
    let jacobian = |change: &[f64]| {
        let moved: Vec<f64> = forces
            .short_waves(change)
            .iter()
            .zip(density)
            .map(|(change, n)| n * change / temperature)
            .collect();
        let mut result = forces.short_waves(&response(&moved));
        add_scaled(&mut result, 1.0 - MARGIN, change);
        result
    };
    let metric = EulerLagrange { problem, excess: &forces.excess }.metric(density);
    Ok(unstable_mode(jacobian, &metric, MOST_PRODUCTS.two, cancel)?.is_some())
}

impl SpectralScheme {
    /// Tests `state` now and then, while the layers at an endless wall are dense.
    pub(super) fn check_ordering(&mut self, state: &State, steps: usize, cancel: &Cancel) -> Result<()> {
        let model = &state.problem.model;
        let is_endless = model.domain.kind.along.is_open() && model.domain.kind.walls() > 0;
        let is_due = is_endless && !self.errors.damped_ordering && steps.is_multiple_of(INTERVAL);
        let has_cores = !model.fluid.interactions.radii().is_empty();
        if is_due && has_cores && far_packing(self.forces(), &state.density) > Some(LOOSE) {
            self.errors.damped_ordering = has_unstable_short_wave(self.forces(), &state.density, cancel)?;
        }
        Ok(())
    }
}
