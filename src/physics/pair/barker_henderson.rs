//! The Lennard-Jones tail φ = 4(r⁻¹² − r⁻⁶) for r > 1, and zero inside, integrated along y₃.
//!
//! The cutoff acts on the distance in the plane. What remains is scaled up to keep the integral at
//! −32π/9, so that the bulk phase diagram does not depend on the cutoff (Nold et al., appendix A).

use std::f64::consts::PI;

use super::{PairEnergy, PairKind, PairParameter};
use crate::base::units::Dimension;
use crate::convolution::NEAR;
use crate::convolution::shapes::Support;

pub(super) const KIND: PairKind = PairKind {
    name: "barker-henderson",
    label: "Barker–Henderson",
    description: "The attractive tail of the Lennard-Jones potential, beyond one diameter.",
    parameters: &[
        PairParameter {
            key: "cutoff",
            label: "Cutoff",
            description: "The distance r_c beyond which particles do not attract. \
                          It changes the tensions but not the bulk phase diagram.",
            dimension: Some(Dimension::Length),
            default: 2.5,
            allowed: 1.0..=f64::INFINITY,
            typical: 1.5..=5.0,
        },
        PairParameter {
            key: "strength",
            label: "Strength",
            description: "The depth of the attraction. The critical temperature is proportional to it.",
            dimension: Some(Dimension::Energy),
            default: 1.0,
            allowed: -100.0..=100.0,
            typical: 0.0..=2.0,
        },
    ],
    build: |values, _| Box::new(BarkerHenderson::new(values[0], values[1])),
    formula: |values, dimension| (dimension == 3 && values[0] >= 1.2).then(|| in_space(values[0], values[1])),
};

const INTEGRAL: f64 = -32.0 * PI / 9.0;

/// Beyond this distance lies less than 1e-14 of the integral, and 1e-9 of a tension.
const ENDLESS: f64 = 59_049.0;

struct BarkerHenderson {
    cutoff: f64,
    strength: f64,
    /// The share of the integral that lies within the cutoff.
    kept: f64,
}

impl BarkerHenderson {
    fn new(cutoff: f64, strength: f64) -> Self {
        let kept = 1.0 - 9.0 * PI / 32.0 * (cutoff.powi(-3) - 7.0 / 32.0 * cutoff.powi(-9));
        Self { cutoff, strength, kept }
    }
}

/// The potential as a formula in the distance y2 in space, cut off on a sphere and scaled up to keep its integral.
fn in_space(cutoff: f64, strength: f64) -> String {
    let depth = 4.0 * strength / (1.0 - 1.5 * cutoff.powi(-3) + 0.5 * cutoff.powi(-9));
    let tail = format!("({depth:e})*(max(y2, 1)^(-12) - max(y2, 1)^(-6))");
    if cutoff < ENDLESS { format!("{tail}*step({cutoff:e} - y2)") } else { tail }
}

/// ∫ φ dy₃ at the distance r in the plane.
fn projected(r: f64) -> f64 {
    let r2 = r * r;
    if r >= 1.0 {
        PI * (63.0 / 64.0 * r.powi(-11) - 1.5 * r.powi(-5))
    } else if r > 0.65 {
        let polynomial = -105.0 + r2 * (-70.0 + r2 * (-56.0 + r2 * (112.0 + 64.0 * r2)));
        3.0 * (1.0 - r2).sqrt() * polynomial / (160.0 * r.powi(10))
            - 3.0 * r.asin() * (32.0 * r.powi(6) - 21.0) / (32.0 * r.powi(11))
    } else {
        // The closed form cancels here. Expand 8 ∫₁^∞ (s⁻¹² − s⁻⁶)/√(1 − r²/s²) ds in r².
        let mut sum = 0.0;
        let mut term = 1.0;
        let mut k = 0.0;
        while term > 1e-15 {
            sum -= 48.0 * term / ((11.0 + 2.0 * k) * (5.0 + 2.0 * k));
            term *= r2 * (k + 0.5) / (k + 1.0);
            k += 1.0;
        }
        sum
    }
}

impl PairEnergy for BarkerHenderson {
    fn energy(&self, distance: f64) -> f64 {
        // A node on the very edge may be rounded outwards.
        if distance > self.cutoff * (1.0 + 1e-12) {
            0.0
        } else {
            self.strength / self.kept * projected(distance)
        }
    }

    fn integral(&self) -> f64 {
        self.strength * INTEGRAL
    }

    fn radii(&self) -> Vec<f64> {
        let reach = self.cutoff.min(ENDLESS);
        // Each radius is at most three times the one before.
        let rings = (reach.ln() / 3.0f64.ln() - 1e-9).ceil().max(if reach > 1.0 { 1.0 } else { 0.0 });
        (0..rings as usize).map(|ring| reach.powf(ring as f64 / rings)).chain([reach]).collect()
    }

    fn supports(&self) -> Vec<Support> {
        let radii = if self.cutoff >= ENDLESS { vec![1.0, f64::INFINITY] } else { self.radii() };
        [Support::Ball(1.0)].into_iter().chain(radii.array_windows().copied().map(Support::Annulus)).collect()
    }

    /// Far out, the step at the cutoff is too small to be worth a joint.
    fn kinks(&self) -> Vec<f64> {
        [1.0, self.cutoff].into_iter().filter(|kink| *kink <= NEAR).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectral::{Axis, CoordinateMap};
    use crate::testing::assert_close;

    #[test]
    fn the_projection_is_the_integral_along_the_third_direction() {
        for r in [0.0, 0.05, 0.5, 0.649, 0.651, 0.9, 1.0, 2.0f64] {
            let from = (1.0 - r * r).max(0.0).sqrt();
            let axis = Axis::new([(CoordinateMap::HalfLine { from, length: 1.0 }, 120)]);
            let phi = |y3: f64| 4.0 * ((r * r + y3 * y3).powi(-6) - (r * r + y3 * y3).powi(-3));
            let integral: f64 =
                axis.nodes().iter().zip(axis.weights()).map(|(y3, w)| 2.0 * w * phi(*y3)).sum();
            assert_close(projected(r), integral, 1e-12);
        }
    }

    #[test]
    fn the_usual_cutoff_has_the_known_scale() {
        assert_close(BarkerHenderson::new(2.5, 1.0).kept.recip(), 1.059881, 1e-6);
    }
}
