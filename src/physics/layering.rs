//! How firmly a uniform fluid resists breaking into layers.

use nalgebra::{Complex, DMatrix, SVector};

use super::Fluid;
use super::hard_core::{Hessian, MEASURES};
use crate::base::algebra::evenly;
use crate::convolution::Kernel;
use crate::spectral::Rule;

type Transform = SVector<Complex<f64>, MEASURES>;

fn transform(planar: &[(f64, f64)], wavenumber: f64) -> Complex<f64> {
    planar.iter().map(|(b, weight)| Complex::from_polar(*weight, wavenumber * b)).sum()
}

impl Fluid {
    /// The least inverse structure factor 1/S(k), over wavelengths near the size of the particles.
    ///
    /// It is one for an ideal gas. The layers at a wall reach further as it falls, and below zero they
    /// never die away.
    pub fn layering_stiffness(&self, densities: &[f64]) -> f64 {
        let (interactions, rule) = (&self.interactions, Rule::gauss(24));
        let hessian =
            interactions.hard_core.map_or(Hessian::zeros(), |core| (core.hessian)(&self.weighted(densities)));
        let hessian = hessian.map(Complex::from);
        let weights_of = |diameter: &f64| {
            let weights =
                interactions.hard_core.map_or(Vec::new(), |core| (core.shape.weights)(0.5 * diameter));
            weights.into_iter().map(|weight| (weight.kernel.planar(&rule), weight.feeds)).collect::<Vec<_>>()
        };
        let weights: Vec<_> = interactions.diameters.iter().map(weights_of).collect();
        let pairs: Vec<_> =
            interactions.pairs.iter().map(|(link, pair)| (link, pair.profile().planar(&rule))).collect();

        let stiffness = |wavenumber: f64| {
            let mut measures = vec![Transform::zeros(); densities.len()];
            for (measures, weights) in measures.iter_mut().zip(&weights) {
                for (planar, feeds) in weights {
                    *measures += feeds.map(Complex::from) * transform(planar, wavenumber);
                }
            }
            let count = densities.len();
            let mut direct =
                DMatrix::from_fn(count, count, |i, j| measures[i].dotc(&(hessian * measures[j])).re);
            for ([i, j], planar) in &pairs {
                direct[(*i, *j)] += transform(planar, wavenumber).re / self.temperature;
                direct[(*j, *i)] = direct[(*i, *j)];
            }
            let inverse = |i: usize, j: usize| {
                f64::from(i == j) + (densities[i] * densities[j]).sqrt() * direct[(i, j)]
            };
            DMatrix::from_fn(count, count, inverse).symmetric_eigenvalues().min()
        };
        let radii = interactions.radii();
        radii
            .iter()
            .flat_map(|radius| evenly(2.5 / radius, 4.0 / radius, 16))
            .map(stiffness)
            .fold(1.0, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::testing::assert_close;

    /// The references use the closed form of the Percus–Yevick direct correlation function.
    #[test]
    fn the_saturated_liquid_turns_unstable_in_the_cold() {
        for (temperature, expected) in [(0.75, 0.2066), (0.55, -0.1824)] {
            let model = Scenario::preset("interface")
                .unwrap()
                .with("fluid.temperature", temperature)
                .unwrap()
                .model()
                .unwrap();
            assert_close(model.fluid.layering_stiffness(&model.bulk_densities()), expected, 3e-3);
        }
    }
}
