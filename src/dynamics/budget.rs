//! Where the energy of a viscous run comes from, and where it goes.

use serde::{Deserialize, Serialize};

use super::Frame;
use crate::base::algebra::max_abs;

/// The work that has been done on a fluid, and the energy that it has dissipated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EnergyTerms {
    /// The work of sliding walls.
    pub walls: f64,
    /// The work of the body force.
    pub force: f64,
    /// The work of potentials that change in time, and of edits.
    pub changes: f64,
    /// What viscosity has dissipated.
    pub viscosity: f64,
    /// What the friction γ has dissipated.
    pub friction: f64,
    /// What slip at walls and the grip of solids have dissipated.
    pub slip: f64,
}

impl EnergyTerms {
    pub(crate) fn work(&self) -> f64 {
        self.walls + self.force + self.changes
    }

    pub(crate) fn dissipated(&self) -> f64 {
        self.viscosity + self.friction + self.slip
    }

    pub(super) fn weighted_sum(terms: &[(f64, Self)]) -> Self {
        let sum = |part: fn(&Self) -> f64| terms.iter().map(|(weight, terms)| weight * part(terms)).sum();
        Self {
            walls: sum(|terms| terms.walls),
            force: sum(|terms| terms.force),
            changes: sum(|terms| terms.changes),
            viscosity: sum(|terms| terms.viscosity),
            friction: sum(|terms| terms.friction),
            slip: sum(|terms| terms.slip),
        }
    }
}

/// What the stepper measures of a viscous flow in a closed domain, as a frame cannot tell it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct FlowRecord {
    /// The terms since t = 0, and their rates.
    pub energies: EnergyTerms,
    pub powers: EnergyTerms,
    /// The force on each solid through its grip.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drags: Vec<[f64; 2]>,
    /// The whole force on all solids together, as the steps apply it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reaction: Option<[f64; 2]>,
}

impl FlowRecord {
    /// The record at a `share` of the way to the `next`, with the `weights` of Hermite's interpolation.
    pub fn towards(&self, next: &Self, share: f64, weights: [f64; 4]) -> Self {
        let [a, b, c, d] = weights;
        let blend = |earlier: Option<&[f64; 2]>, later: &[f64; 2]| {
            [0, 1].map(|d| share * later[d] + (1.0 - share) * earlier.unwrap_or(later)[d])
        };
        Self {
            energies: EnergyTerms::weighted_sum(&[
                (a, self.energies),
                (b, self.powers),
                (c, next.energies),
                (d, next.powers),
            ]),
            powers: EnergyTerms::weighted_sum(&[(1.0 - share, self.powers), (share, next.powers)]),
            drags: next
                .drags
                .iter()
                .enumerate()
                .map(|(index, later)| blend(self.drags.get(index), later))
                .collect(),
            reaction: next.reaction.map(|later| blend(self.reaction.as_ref(), &later)),
        }
    }
}

impl Frame {
    /// The force on each solid, through its potential and its grip.
    ///
    /// The pressures on the two sides of a solid all but cancel, so the error of their quadrature can be a few percent of a drag. The steps
    /// know the sum over all solids far better, and each solid takes a part of the difference in proportion to its own force.
    pub fn forces_on_solids(&self) -> Option<Vec<[f64; 2]>> {
        let mut forces = self.state.solid_forces(self.time)?.on_each;
        let Some(record) = &self.record else { return Some(forces) };
        for (force, drag) in forces.iter_mut().zip(&record.drags) {
            *force = [force[0] + drag[0], force[1] + drag[1]];
        }
        if let Some(reaction) = record.reaction {
            let missing = [0, 1].map(|d| reaction[d] - forces.iter().map(|force| force[d]).sum::<f64>());
            let size = |force: &[f64; 2]| force[0].hypot(force[1]) + f64::MIN_POSITIVE;
            let total: f64 = forces.iter().map(size).sum();
            forces
                .iter_mut()
                .for_each(|force| *force = [0, 1].map(|d| force[d] + size(force) / total * missing[d]));
        }
        Some(forces)
    }

    /// ∫ j²/2n over all species, in a closed domain.
    pub fn kinetic_energy(&self) -> f64 {
        let problem = &self.state.problem;
        let of = |species: usize| {
            let density = self.state.density_of(species);
            let least = 1e-5 * max_abs(density) + 1e-100;
            let [along, across] = [0, 1].map(|d| problem.part(&self.flux, 2 * species + d));
            let energies: Vec<f64> = (0..density.len())
                .map(|k| {
                    0.5 * (along[k].powi(2) + across[k].powi(2)) / (density[k].powi(2) + least * least).sqrt()
                })
                .collect();
            problem.grid(species).integrate(&energies)
        };
        (0..problem.model.species()).map(of).sum()
    }
}
