//! Where the energy of a viscous run comes from, and where it goes.

use serde::{Deserialize, Serialize};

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
