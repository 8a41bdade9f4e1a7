//! The potential of Lennard-Jones matter that fills a sphere or an endless cylinder, or all that lies outside one.

use std::f64::consts::PI;

use num_dual::{Dual64, DualNum};

use super::Material;
use crate::base::elliptic::Agm;

/// Below this square of the ratio of the two radii, the closed form for a cylinder cancels, and a series takes its place.
const SERIES: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct RoundBody {
    pub is_spherical: bool,
    pub radius: f64,
}

impl RoundBody {
    /// The potential at the distance r from the centre, and its slope. The matter lies on the other side of the surface.
    pub fn potential(self, material: Material, r: f64) -> (f64, f64) {
        if self.radius <= 0.0 || r.is_infinite() {
            return (0.0, 0.0);
        }
        let r = Dual64::new(r, 1.0);
        let [repulsion, attraction] = if self.is_spherical {
            self.of_sphere(r)
        } else {
            [self.of_cylinder(r, 11) * (63.0 * PI / 64.0), self.of_cylinder(r, 5) * (1.5 * PI)]
        };
        let potential = repulsion * material.repulsion - attraction * material.strength;
        (potential.re, potential.eps)
    }

    /// The integrals of 4 s⁻¹² and of 4 s⁻⁶ over the matter, where s is the distance from the point.
    fn of_sphere(self, r: Dual64) -> [Dual64; 2] {
        let (a, square) = (self.radius, r * r);
        let cube = ((r - a) * (r + a) * (r.re - a).signum()).powi(-3);
        let polynomial =
            ((square * 15.0 + 63.0 * a * a) * square + 45.0 * a.powi(4)) * square + 5.0 * a.powi(6);
        [polynomial * cube.powi(3) / 45.0, cube / 3.0].map(|integral| integral * (16.0 * PI * a.powi(3)))
    }

    /// The integral of s⁻ⁿ over a cross-section of the matter, for an odd `power` n.
    fn of_cylinder(self, r: Dual64, power: i32) -> Dual64 {
        let (a, n, half) = (self.radius, f64::from(power), 0.5 * f64::from(power));
        if (a / r.re).powi(2) < SERIES {
            return hypergeometric([half, half, 2.0], r.powi(-2) * (a * a)) * r.powi(-power) * (PI * a * a);
        } else if (r.re / a).powi(2) < SERIES {
            return hypergeometric([half - 1.0, half, 1.0], r * r / (a * a))
                * (2.0 * PI / (n - 2.0) * a.powi(2 - power));
        }
        // Gauss's theorem leaves J_m = ∫ s⁻ᵐ dθ over half of the rim. J₁ and J₋₁ are elliptic integrals, and the rest follow from them.
        let r = r.re;
        let (nearest, furthest) = ((r - a).abs(), r + a);
        let agm = Agm::new([furthest, nearest], 4.0 * r * a);
        let mut rim = [furthest * furthest - agm.gaps, 1.0].map(|factor| factor * PI / agm.mean);
        for m in (1..power).step_by(2).map(f64::from) {
            let next = (m - 1.0) * 2.0 * (r * r + a * a) * rim[1] - (m - 2.0) * rim[0];
            rim = [rim[1], next / (m * (nearest * furthest).powi(2))];
        }
        let value = ((a - r) * furthest * rim[1] + rim[0]) / (n - 2.0);
        let slope = ((a * a + r * r) * rim[1] - rim[0]) / r;
        Dual64::new(value, slope) * (a - r).signum()
    }
}

/// Gauss's series ₂F₁(a, b; c; z), for z up to [`SERIES`].
fn hypergeometric([a, b, c]: [f64; 3], z: Dual64) -> Dual64 {
    let (mut sum, mut term) = (Dual64::from(1.0), Dual64::from(1.0));
    for k in (0..70).map(f64::from) {
        term *= z * ((a + k) * (b + k) / ((c + k) * (1.0 + k)));
        sum += term;
        if term.re < 1e-18 * sum.re {
            break;
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectral::QuadratureRule;

    const MATTER: Material = Material { strength: 0.7, repulsion: 1.3 };

    /// The potential by quadrature over the directions from the point, with the integral along each ray in closed form.
    fn by_rays(body: RoundBody, r: f64) -> f64 {
        let beyond = |s: f64| {
            if body.is_spherical {
                4.0 * (MATTER.repulsion * s.powi(-9) / 9.0 - MATTER.strength * s.powi(-3) / 3.0)
            } else {
                PI * (MATTER.repulsion * 7.0 / 64.0 * s.powi(-9) - MATTER.strength * 0.5 * s.powi(-3))
            }
        };
        let widest = if r > body.radius { (body.radius / r).asin() } else { PI };
        let ray = |angle: f64| {
            let (middle, half) = (r * angle.cos(), (body.radius.powi(2) - (r * angle.sin()).powi(2)).sqrt());
            let along = if r > body.radius {
                beyond(middle - half) - beyond(middle + half)
            } else {
                beyond(middle + half)
            };
            along * if body.is_spherical { 2.0 * PI * angle.sin() } else { 2.0 }
        };
        let rule = QuadratureRule::gauss(200);
        rule.over_with_roots(0.0, widest).map(|(angle, weight)| weight * ray(angle)).sum()
    }

    #[test]
    fn matches_a_quadrature_and_its_own_differences() {
        for is_spherical in [true, false] {
            let about_three = [0.0, 1.5, 1.7, 2.3, 3.8, 5.4, 5.6].map(|r| (3.0, r));
            for (radius, r) in about_three.into_iter().chain([(0.2, 1.2), (40.0, 41.0), (40.0, 39.0)]) {
                let body = RoundBody { is_spherical, radius };
                let (value, slope) = body.potential(MATTER, r);
                let difference =
                    (body.potential(MATTER, r + 1e-6).0 - body.potential(MATTER, r - 1e-6).0) / 2e-6;
                let exact = by_rays(body, r);
                assert!((value - exact).abs() < 1e-10 * value.abs(), "{body:?} at {r}: {value} and {exact}");
                assert!((slope - difference).abs() < 1e-7 * (slope.abs() + value.abs()), "{body:?} at {r}");
            }
        }
    }
}
