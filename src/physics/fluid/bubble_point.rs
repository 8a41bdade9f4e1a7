//! The vapour that is in equilibrium with a liquid mixture.

use super::Fluid;
use crate::base::search::root;

/// The liquid is looked for below this packing fraction, in this many steps.
const DENSEST: f64 = 0.55;
const STEPS: usize = 110;

/// The density of each species in two phases that coexist.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TwoPhases {
    pub vapour: Vec<f64>,
    pub liquid: Vec<f64>,
}

impl TwoPhases {
    /// The species whose density differs most between the phases, which marks where an interface lies.
    pub fn leading_species(&self) -> usize {
        let contrast = |species: &usize| self.liquid[*species] - self.vapour[*species];
        (0..self.liquid.len()).max_by(|a, b| contrast(a).total_cmp(&contrast(b))).unwrap_or(0)
    }

    /// The 1 − T/T_c at which a single species in mean field has phases that differ as much as these.
    pub fn distance_from_critical(&self) -> f64 {
        let [vapour, liquid] = [&self.vapour, &self.liquid].map(|densities| densities.iter().sum::<f64>());
        let contrast = ((liquid - vapour) / (liquid + vapour)).abs().max(0.02);
        (contrast / 2.41).powi(2) / (1.0 - 0.5 * contrast * contrast)
    }
}

impl Fluid {
    /// The liquid with these mole `fractions` at the pressure at which it begins to boil, and its first vapour.
    pub fn bubble_point(&self, fractions: &[f64]) -> Option<TwoPhases> {
        let volume = Some(self.packing(fractions)).filter(|volume| *volume > 0.0)?;
        let liquid =
            |packing: f64| fractions.iter().map(|fraction| fraction * packing / volume).collect::<Vec<f64>>();
        let stiffness = |packing: f64| self.stiffness(&liquid(packing)).symmetric_eigenvalues().min();
        let step = DENSEST / STEPS as f64;
        let mut packings = (1..=STEPS).rev().map(|index| step * index as f64);
        let top = packings.find(|packing| stiffness(*packing) > 0.0)?;
        let unstable = packings.find(|packing| stiffness(*packing) <= 0.0)?;
        let phases = |packing: f64| {
            let liquid = liquid(packing);
            let potentials = self.chemical_potentials(&liquid);
            let ideal: Vec<f64> =
                potentials.iter().map(|mu| (mu / self.temperature).min(50.0).exp()).collect();
            // The search starts from an ideal gas, thinned if need be so that it lies on the branch of the vapour.
            let scale = (0.02 / self.packing(&ideal)).min(1.0);
            let vapour = self.phase_at(&potentials, ideal.iter().map(|density| scale * density).collect())?;
            (self.packing(&vapour) < 0.999 * packing).then_some(TwoPhases { vapour, liquid })
        };
        // A liquid under so high a pressure that it has no vapour is past its bubble point.
        let excess = |packing: f64| {
            phases(packing)
                .map_or(packing, |found| self.pressure(&found.liquid) - self.pressure(&found.vapour))
        };
        let spinodal = root(stiffness, unstable, unstable + step);
        let found = root(excess, spinodal, top);
        phases(found).filter(|_| excess(found).abs() < 1e-11 * self.temperature / volume)
    }
}
