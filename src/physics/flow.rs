//! What drives a fluid and what resists its flow: a body force, viscosity, and walls that slide.

use super::Coexistence;
use crate::formula::{DensityFormula, Formula};

/// Viscosities are checked up to this density, and keep their value beyond it.
pub(crate) const DENSEST: f64 = 100.0;

/// A viscosity as a function of the total density.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum ViscosityLaw {
    /// It is a formula in the density.
    Typed(DensityFormula),
    /// It runs from the first of these `values`, in the vapour, to the second, in the liquid.
    TwoPhase { values: [f64; 2], phases: Coexistence },
}

impl Default for ViscosityLaw {
    fn default() -> Self {
        Self::Typed(DensityFormula::constant(0.0))
    }
}

impl ViscosityLaw {
    pub fn values(&self, densities: &[f64]) -> Vec<f64> {
        let densities: Vec<f64> = densities.iter().map(|n| n.clamp(0.0, DENSEST)).collect();
        match self {
            Self::Typed(formula) => formula.values(&densities),
            Self::TwoPhase { values: [vapour, liquid], phases } => {
                // The logarithm takes a smooth step, so the law is positive at any density and flat in the layers of a liquid.
                let at = |n: &f64| {
                    let share = (n - phases.vapour) / (phases.liquid - phases.vapour);
                    let step = 0.5 + 0.5 * (4.0 * share - 2.0).tanh() / 2f64.tanh();
                    vapour * (liquid / vapour).powf(step)
                };
                densities.iter().map(at).collect()
            }
        }
    }

    pub fn at(&self, density: f64) -> f64 {
        self.values(&[density])[0]
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Typed(formula) if formula.is_zero())
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Viscosity {
    /// η and ζ.
    pub shear: ViscosityLaw,
    pub bulk: ViscosityLaw,
}

/// How a flat wall moves along y₁, and how the fluid follows it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WallMotion {
    /// A function of t.
    pub velocity: Formula,
    pub slip_length: f64,
    /// The friction of a solid wall for each unit of its repulsive potential.
    pub grip: f64,
}

impl Default for WallMotion {
    fn default() -> Self {
        Self { velocity: Formula::constant(0.0), slip_length: 0.0, grip: 0.0 }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Flow {
    /// The force on each particle.
    pub force: [f64; 2],
    /// The rate γ at which the velocity decays, if the fluid has momentum.
    pub friction: f64,
    pub viscosity: Option<Viscosity>,
    /// The lower and the upper wall.
    pub walls: [WallMotion; 2],
    /// The grip of each solid in a cell.
    pub grips: Vec<f64>,
}

impl Flow {
    /// The velocity of the lower and of the upper wall. Without viscosity the fluid cannot tell them from walls at rest.
    pub fn wall_velocities(&self, time: f64) -> [f64; 2] {
        self.walls
            .each_ref()
            .map(|wall| if self.viscosity.is_some() { wall.velocity.value([0.0; 2], time) } else { 0.0 })
    }
}

/// The friction of solid matter on a particle, from its grip times its repulsive potential.
///
/// It levels off smoothly where the repulsion has driven the fluid out.
pub(crate) fn capped_friction(product: f64) -> f64 {
    const CAP: f64 = 500.0;
    CAP * (product / CAP).tanh()
}

impl Viscosity {
    /// η and ζ at these densities. They fade out below the density of a `vacuum`, which has no velocity to resist with.
    pub fn at(&self, densities: &[f64], vacuum: f64) -> [Vec<f64>; 2] {
        [&self.shear, &self.bulk].map(|law| {
            if law.is_zero() {
                return vec![0.0; densities.len()];
            }
            let faded = |(value, n): (f64, &f64)| {
                if *n > 0.0 { value * n * n / (n * n + vacuum * vacuum) } else { 0.0 }
            };
            law.values(densities).into_iter().zip(densities).map(faded).collect()
        })
    }
}
