//! Steele's 10-4-3 potential of graphite. W. A. Steele, Surf. Sci. 36, 317 (1973).

use std::f64::consts::TAU;

use num_dual::{Dual64, DualNum};

use super::Material;
use crate::base::units::{BOLTZMANN, Units};

/// σ of carbon and the spacing of its layers in Å, its ε/k_B in K, and its atoms in 1 Å³.
const SIGMA: f64 = 3.40;
const SPACING: f64 = 3.35;
const EPSILON: f64 = 28.0;
const DENSITY: f64 = 0.114;

/// V = 2π ρ Δ ε σ² [⅖ (σ/z)¹⁰ − (σ/z)⁴ − σ⁴/(3Δ (z + 0.61 Δ)³)], at the height z above the first layer of atoms.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Steele {
    depth: f64,
    pub sigma: f64,
    spacing: f64,
}

impl Steele {
    /// The potential on a species with this `diameter` and `energy`, by the rules of Lorentz and Berthelot.
    pub fn graphite(units: Units, diameter: f64, energy: f64) -> Self {
        let angstrom = 1e-10 / units.length;
        let (sigma, spacing) = (0.5 * (diameter + SIGMA * angstrom), SPACING * angstrom);
        let epsilon = (energy * EPSILON * BOLTZMANN / units.energy).sqrt();
        Self { depth: TAU * DENSITY / angstrom.powi(3) * spacing * epsilon * sigma * sigma, sigma, spacing }
    }

    /// The potential at the height z and its slope, with the factors of `material` on its repulsion and its attraction.
    pub fn potential(self, material: Material, z: f64) -> (f64, f64) {
        if z.is_infinite() {
            return (0.0, 0.0);
        }
        let z = Dual64::new(z, 1.0);
        let nearness = z.recip() * self.sigma;
        let attraction = nearness.powi(4)
            + (z + 0.61 * self.spacing).powi(-3) * (self.sigma.powi(4) / (3.0 * self.spacing));
        let potential =
            (nearness.powi(10) * (0.4 * material.repulsion) - attraction * material.strength) * self.depth;
        (potential.re, potential.eps)
    }
}
