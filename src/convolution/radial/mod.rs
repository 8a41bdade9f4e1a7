//! Convolutions of fields that depend only on the distance r from a centre or an axis.
//!
//! Each is an integral ∫ K(r, r′) f(r′) dr′, where K sums the kernel over the shell of radius r′. The range of r′ is cut into
//! stretches on which K is smooth, and each stretch is cut again by the elements of the source.

mod hard_core;
mod pair;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};

use rayon::prelude::*;

use super::bands::{Bands, ElementIntegrals, chebyshev};
use super::factored::{FactoredConvolution, GridPair};
use super::{Kernel, with_scratch};
use crate::base::algebra::{columns, columns_mut, multiply_add};
use crate::base::{Cancel, Result};
use crate::spectral::{CoordinateMap, Element, Measure, QuadratureRule};

/// The radius that stands for infinity. Every kernel is planar there to rounding error.
const FAR: f64 = 1e30;

/// A range of r′ on which a kernel is smooth. It begins at `origin + from` and has this `length`, which keeps its digits however
/// large the origin is.
#[derive(Debug, Clone, Copy)]
struct Stretch {
    origin: f64,
    from: f64,
    length: f64,
    /// Whether the kernel has a logarithm at an end, or nearly a singularity, and not just a square root.
    is_singular: bool,
}

/// A point of a stretch, by its distances from the lower end and from the upper end.
type Margins = [f64; 2];

/// Some kernels, summed over shells.
trait ShellKernel: Sync {
    /// Targets with their factors, whose sum stands for the centre.
    fn centre(&self) -> Vec<(f64, f64)>;

    fn stretches(&self, r: f64) -> Vec<Stretch>;

    /// Writes K(r, r′) of each kernel, for a point of the stretch with this `index`.
    fn values(&self, r: f64, index: usize, stretch: Stretch, margins: Margins, values: &mut [f64]);
}

impl Stretch {
    /// The shares of the length below and above the point t of [0, 1], and the slope of the first. The substitution crowds the
    /// points at both ends, and twice over if the stretch is singular.
    fn shares(self, t: f64) -> ([f64; 2], f64) {
        let crowded = |[below, above]: [f64; 2]| {
            let (sin, cos) = (FRAC_PI_2 * below.min(above)).sin_cos();
            (if below < above { [sin * sin, cos * cos] } else { [cos * cos, sin * sin] }, PI * sin * cos)
        };
        let (once, slope) = crowded([t, 1.0 - t]);
        if !self.is_singular {
            return (once, slope);
        }
        let (twice, second_slope) = crowded(once);
        (twice, slope * second_slope)
    }

    /// The t at which the stretch reaches the radius `place`, or its nearer end.
    fn parameter(self, place: f64) -> f64 {
        let share = ((place - self.origin) - self.from) / self.length;
        // Rounding must not clip a stretch, where the square root would magnify it.
        let slack = (4.0 * f64::EPSILON * place.min(FAR) / self.length).min(1e-9);
        let undone = |share: f64| share.sqrt().asin() / FRAC_PI_2;
        match share {
            _ if share <= slack => 0.0,
            _ if share >= 1.0 - slack => 1.0,
            _ if self.is_singular => undone(undone(share)),
            _ => undone(share),
        }
    }
}

struct ShellIntegrals<'a> {
    kernel: &'a dyn ShellKernel,
    /// Gauss rules by their number of points.
    rules: HashMap<usize, QuadratureRule>,
}

impl ShellIntegrals<'_> {
    /// Adds `scale` times the integrals at the target `r`.
    fn add(&mut self, r: f64, scale: f64, element: &Element, moments: &mut [f64]) -> bool {
        let (degrees, mut felt) = (element.rule.len(), false);
        let kernels = moments.len() / degrees;
        let [low, high] = element.map.ends();
        let roots = matches!(element.map, CoordinateMap::Sine { .. });
        for (index, stretch) in self.kernel.stretches(r).into_iter().enumerate() {
            let [first, last] = [low, high].map(|end| stretch.parameter(end));
            if last <= first || stretch.length <= 0.0 {
                continue;
            }
            let place = |margin: f64| element.map.computational(stretch.origin + (stretch.from + margin));
            // The integrand has as many wiggles as the element has nodes in range, beside those of the kernel.
            let covered = (place(0.0).acos() - place(stretch.length).acos()) / PI * degrees as f64;
            let needed = 12.0 + covered + 20.0 * (last - first).sqrt();
            // Each substitution that crowds the points at the ends thins them in the middle.
            let factor = if stretch.is_singular { 1.7 } else { 1.0 } * if roots { 2.0 } else { 1.0 };
            let points = ((factor * needed) as usize).next_multiple_of(4);
            let rule = self.rules.entry(points).or_insert_with(|| QuadratureRule::gauss(points));
            let nodes: Vec<(f64, f64)> = if roots {
                rule.over_with_roots(first, last).collect()
            } else {
                rule.over(first, last).collect()
            };
            with_scratch(points * (2 + kernels + degrees), |scratch| {
                let (places, rest) = scratch.split_at_mut(points);
                let (weights, rest) = rest.split_at_mut(points);
                let (values, table) = rest.split_at_mut(points * kernels);
                for (node, (t, weight)) in nodes.into_iter().enumerate() {
                    let (shares, slope) = stretch.shares(t);
                    let margins = shares.map(|share| share * stretch.length);
                    places[node] = place(margins[0]);
                    weights[node] = scale * weight * slope * stretch.length;
                    self.kernel.values(r, index, stretch, margins, &mut values[node * kernels..][..kernels]);
                }
                chebyshev(table, places, |node| weights[node]);
                let (table, values) = (columns(table, points), columns(values, kernels));
                multiply_add(columns_mut(moments, degrees), 1.0, table.transpose(), values.transpose());
            });
            felt = true;
        }
        felt
    }
}

impl ElementIntegrals for ShellIntegrals<'_> {
    fn integrate(&mut self, y: f64, element: &Element, moments: &mut [f64]) -> bool {
        if y > 0.0 {
            return self.add(y.min(FAR), 1.0, element, moments);
        }
        let targets = self.kernel.centre().into_iter();
        targets.fold(false, |felt, (r, scale)| self.add(r, scale, element, moments) | felt)
    }
}

/// The operator of `kernels` for each route.
pub(super) fn operators(
    kernels: &[&dyn Kernel],
    routes: &[GridPair<'_>],
    cancel: &Cancel,
) -> Result<Vec<FactoredConvolution>> {
    let build = |([from, to], pass): &GridPair<'_>| {
        let is_spherical = from.across.direction().measure == Measure::SPHERE;
        let kernel: Box<dyn ShellKernel> = if kernels[0].is_pair_potential() {
            Box::new(pair::PairShells::new(kernels[0], is_spherical))
        } else {
            Box::new(hard_core::HardCoreShells::new(kernels, is_spherical, *pass))
        };
        let integrals = || ShellIntegrals { kernel: kernel.as_ref(), rules: HashMap::new() };
        let bands = Bands::one_dimensional(kernels, *pass);
        bands.assemble(&from.across, &to.across, to.across.nodes(), integrals, cancel)
    };
    routes.par_iter().map(build).collect()
}
