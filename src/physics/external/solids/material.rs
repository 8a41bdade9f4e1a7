//! Lennard-Jones matter, and the potential of a half-space of it.

use std::f64::consts::{PI, TAU};

/// ε_w and ε_r: the factors on the attraction and on the repulsion.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Material {
    pub strength: f64,
    pub repulsion: f64,
}

impl Material {
    /// V = 4π (ε_r z⁻⁹/45 − ε_w z⁻³/6) at the distance z from a flat surface, and its slope.
    pub fn flat_potential(self, z: f64) -> (f64, f64) {
        let u = z.recip();
        let (repulsion, attraction) = (self.repulsion * u.powi(9), self.strength * u.powi(3));
        let slope = 4.0 * PI * u * (attraction / 2.0 - repulsion / 5.0);
        (4.0 * PI * (repulsion / 45.0 - attraction / 6.0), slope)
    }

    /// The distance from a flat surface at which the fluid begins. It stands where y₂ = 0 stands at a hard wall.
    pub fn contact_distance(self) -> f64 {
        0.8 * self.repulsion.powf(1.0 / 9.0)
    }

    /// A round distance from a flat surface within which V exceeds `barrier`.
    pub fn empty_distance(self, barrier: f64) -> f64 {
        self.distance_below(|z| self.flat_potential(z).0 >= barrier)
    }

    /// The greatest round distance from a surface of this matter at which it `keeps_out` the fluid.
    pub fn distance_below(self, keeps_out: impl Fn(f64) -> bool) -> f64 {
        // The distances are twentieths of σ, from 0.55 σ down. The range of a z⁻⁹ repulsion grows as its ninth root.
        let first = (11.0 * self.repulsion.powf(1.0 / 9.0)).round() as i32;
        let mut distances = (1..=first).rev().map(|step| f64::from(step) / 20.0);
        distances.find(|z| keeps_out(*z)).unwrap_or(0.05)
    }

    /// The error of summing exp(−V/T) over even nodes at a flat surface, `density` of them to a unit of length. It is
    /// relative to the peak times that unit, and is twice the Fourier transform at the wavenumber of the nodes.
    pub fn sampling_error(self, density: f64, temperature: f64) -> f64 {
        const STEPS: usize = 1500;
        // Nearer than this, the Boltzmann factor is below rounding error.
        let first = self.empty_distance(40.0 * temperature);
        let step = 7.0 * first / STEPS as f64;
        let heights = (0..STEPS).map(|k| first + step * k as f64);
        let lowest = heights.clone().map(|z| self.flat_potential(z).0).fold(0.0, f64::min);
        let (mut cosines, mut sines) = (0.0, 0.0);
        for z in heights {
            // The far end fades out smoothly, and so adds nothing to the transform.
            let value =
                (-(self.flat_potential(z).0 - lowest) / temperature - (z / (3.7 * first)).powi(4)).exp();
            let (sin, cos) = (TAU * density * z).sin_cos();
            cosines += step * value * cos;
            sines += step * value * sin;
        }
        2.0 * f64::hypot(cosines, sines)
    }
}
