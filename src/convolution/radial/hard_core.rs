//! The weights of a hard sphere or disk of radius R, summed over a shell in closed form.
//!
//! With δ = r′ − r, the particle at r cuts the shell where a chord a has a² = ρ² = R² − δ². The shell itself has chords up to
//! c² = 4 r r′. A vector or a tensor is taken in the frame of the weighted density: at the target to spread, and at the source
//! to gather.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::{Margins, ShellKernel, Stretch};
use crate::base::elliptic::Agm;
use crate::convolution::shapes::Support;
use crate::convolution::{Kernel, Pass};

pub(super) struct HardCoreShells<'a> {
    kernels: Vec<(&'a dyn Kernel, Support)>,
    radius: f64,
    is_spherical: bool,
    pass: Pass,
}

impl<'a> HardCoreShells<'a> {
    pub fn new(kernels: &[&'a dyn Kernel], is_spherical: bool, pass: Pass) -> Self {
        Self {
            kernels: kernels.iter().map(|kernel| (*kernel, kernel.supports()[0])).collect(),
            radius: kernels[0].radii()[0],
            is_spherical,
            pass,
        }
    }
}

impl ShellKernel for HardCoreShells<'_> {
    /// The formulas have no cancellation, and so hold however small r is.
    fn centre(&self) -> Vec<(f64, f64)> {
        vec![(1e-100, 1.0)]
    }

    /// The shells that the particle cuts, and then any that lie wholly inside it.
    fn stretches(&self, r: f64) -> Vec<Stretch> {
        let (smaller, is_singular) = (r.min(self.radius), !self.is_spherical && r < 1.5 * self.radius);
        let cut = Stretch { origin: r.max(self.radius), from: -smaller, length: 2.0 * smaller, is_singular };
        let inside = Stretch { origin: 0.0, from: 0.0, length: self.radius - r, is_singular };
        if r < self.radius { vec![cut, inside] } else { vec![cut] }
    }

    fn values(&self, r: f64, index: usize, _: Stretch, [below, above]: Margins, values: &mut [f64]) {
        let (radius, is_cut) = (self.radius, index == 0);
        // r′, R − δ, R + δ and r + r′ − R, each without cancellation.
        let (source, nearer, further, overhang) = if is_cut {
            let (inside, outside) = ((radius - r).max(0.0), (r - radius).max(0.0));
            ((r - radius).abs() + below, above, 2.0 * inside + below, 2.0 * outside + below)
        } else {
            (below, 2.0 * r + above, radius - r + below, -above)
        };
        let (shift, cut_squared) = (0.5 * (further - nearer), nearer * further);
        // This is c² − ρ².
        let beyond = overhang * (r + source + radius);
        let frame = if self.pass == Pass::Spread { -2.0 * r } else { 2.0 * source };
        // The integrals of 1 and of a² over a quarter of the ring, against 1/√(ρ² − a²).
        let ring = (!self.is_spherical && matches!(self.kernels[0].1, Support::Ball(_) | Support::Sphere(_)))
            .then(|| {
                let [larger, smaller] =
                    if is_cut { [4.0 * r * source, cut_squared] } else { [cut_squared, 4.0 * r * source] };
                let agm = Agm::new([larger.sqrt(), beyond.abs().sqrt()], smaller);
                [FRAC_PI_2 / agm.mean, FRAC_PI_2 / agm.mean * agm.gaps]
            });
        for (value, (kernel, support)) in values.iter_mut().zip(&self.kernels) {
            *value = match (support, ring) {
                (Support::Ball(_), Some([plain, squares])) => 8.0 * source * (cut_squared * plain - squares),
                (Support::Sphere(_), Some([plain, squares])) => {
                    8.0 * radius * source * plain * kernel.weight(0.0, shift + squares / plain / frame)
                }
                (Support::Ball(_), None) if is_cut => PI * source / r * cut_squared,
                (Support::Ball(_), None) => 4.0 * PI * source * source,
                (Support::Sphere(_), None) if is_cut => {
                    TAU * radius * source / r * kernel.weight(0.0, shift + cut_squared / frame)
                }
                (Support::Disk(_), _) => 4.0 * source * cut_squared.sqrt().atan2(beyond.max(0.0).sqrt()),
                (Support::Circle(_), _) if is_cut => {
                    let root = cut_squared.sqrt() * beyond.sqrt();
                    4.0 * radius * source / root * kernel.weight(root / frame, shift + cut_squared / frame)
                }
                _ => 0.0,
            };
        }
    }
}
