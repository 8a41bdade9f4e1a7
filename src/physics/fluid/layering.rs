//! The structure factor of a uniform fluid, and how firmly it resists breaking into layers.

use nalgebra::{Complex, SVector};

use crate::base::algebra::{Matrix, evenly, max_abs};
use crate::convolution::{Kernel, NEAR};
use crate::physics::weights::WEIGHTED_DENSITIES;
use crate::physics::{ExcessTerm, Fluid};
use crate::spectral::QuadratureRule;

type Transform = SVector<Complex<f64>, WEIGHTED_DENSITIES>;

fn transform(planar: &[(f64, f64)], wavenumber: f64) -> Complex<f64> {
    planar.iter().map(|(b, weight)| Complex::from_polar(*weight, wavenumber * b)).sum()
}

impl ExcessTerm {
    /// The term's part of −c_ij(k), the direct correlation function of a uniform mixture, as a function of k. Its
    /// quadratures have this many `points`.
    pub(super) fn curvature_by_wavenumber(
        &self,
        densities: &[f64],
        temperature: f64,
        points: usize,
    ) -> Box<dyn Fn(f64) -> Matrix + '_> {
        let count = densities.len();
        let rule = QuadratureRule::gauss(points);
        match self {
            Self::Weighted(term) => {
                let hessian =
                    term.hessian(&term.of_bulk(densities, temperature), temperature).map(Complex::from);
                let weights_of = |species: usize| -> Vec<(Vec<(f64, f64)>, Transform)> {
                    let weights = term.weights(species).into_iter();
                    weights
                        .map(|weight| (weight.kernel.planar(&rule), weight.coefficients.map(Complex::from)))
                        .collect()
                };
                let weights: Vec<_> = (0..count).map(weights_of).collect();
                Box::new(move |wavenumber| {
                    let part = |(planar, coefficients): &(Vec<_>, Transform)| {
                        coefficients * transform(planar, wavenumber)
                    };
                    let transforms: Vec<Transform> =
                        weights.iter().map(|own| own.iter().map(part).sum()).collect();
                    Matrix::from_fn(count, count, |i, j| transforms[i].dotc(&(hessian * transforms[j])).re)
                })
            }
            Self::MeanField(term) => {
                let pairs: Vec<_> =
                    term.pairs.iter().map(|(link, pair)| (*link, pair.profile().planar(&rule))).collect();
                Box::new(move |wavenumber| {
                    let mut curvature = Matrix::zeros(count, count);
                    for ([i, j], planar) in &pairs {
                        curvature[(*i, *j)] = transform(planar, wavenumber).re / temperature;
                        curvature[(*j, *i)] = curvature[(*i, *j)];
                    }
                    curvature
                })
            }
        }
    }
}

impl Fluid {
    /// The inverse of the matrix of partial structure factors, as a function of the wavenumber. Its quadratures have this many `points`.
    pub fn inverse_structure(&self, densities: &[f64], points: usize) -> impl Fn(f64) -> Matrix + use<'_> {
        let count = densities.len();
        let terms = self.terms.iter();
        let curvatures: Vec<_> =
            terms.map(|term| term.curvature_by_wavenumber(densities, self.temperature, points)).collect();
        let means = Matrix::from_fn(count, count, |i, j| (densities[i] * densities[j]).sqrt());
        move |wavenumber| {
            let sum = curvatures
                .iter()
                .fold(Matrix::zeros(count, count), |sum, curvature| sum + curvature(wavenumber));
            Matrix::identity(count, count) + means.component_mul(&sum)
        }
    }

    /// The partial structure factors of Ashcroft and Langreth at each wavenumber, S_ij = δ_ij + √(n_i n_j) h_ij(k), from the second
    /// derivative of the functional. There is none where the fluid is unstable.
    pub fn structure_factors(&self, densities: &[f64], wavenumbers: &[f64]) -> Vec<Option<Matrix>> {
        let reaches = self.interactions.pairs.iter().flat_map(|(_, pair)| pair.profile().radii());
        let diameters = self.interactions.diameters.iter().copied();
        let reach = reaches.map(|radius| radius.min(NEAR)).chain(diameters).fold(0.0, f64::max);
        let points = 24.0 + 0.6 * reach * max_abs(wavenumbers);
        let inverse = self.inverse_structure(densities, (points as usize).min(400));
        wavenumbers.iter().map(|wavenumber| Some(inverse(*wavenumber).cholesky()?.inverse())).collect()
    }

    /// The structure factor of all species together, Σ √(x_i x_j) S_ij with the mole fractions x.
    pub fn total_structure_factors(&self, densities: &[f64], wavenumbers: &[f64]) -> Vec<Option<f64>> {
        let roots =
            Matrix::from_fn(densities.len(), 1, |i, _| (densities[i] / densities.iter().sum::<f64>()).sqrt());
        let partials = self.structure_factors(densities, wavenumbers).into_iter();
        partials.map(|partial| Some(roots.dot(&(partial? * &roots)))).collect()
    }

    /// The least inverse structure factor 1/S(k), over wavelengths near the size of the particles.
    ///
    /// It is one for an ideal gas. The layers at a wall reach further as it falls, and below zero they
    /// never die away.
    pub fn least_inverse_structure_factor(&self, densities: &[f64]) -> f64 {
        let inverse = self.inverse_structure(densities, 24);
        let stiffness = |wavenumber: f64| inverse(wavenumber).symmetric_eigenvalues().min();
        // The main peak of S(k) lies near 2π over the diameter, which is π over the radius.
        let radii = self.interactions.radii().into_iter();
        radii.flat_map(|radius| evenly(2.5 / radius, 4.0 / radius, 16)).map(stiffness).fold(1.0, f64::min)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{assert_close, preset};

    /// The references use the closed form of the Percus–Yevick direct correlation function.
    #[test]
    fn the_saturated_liquid_turns_unstable_in_the_cold() {
        for (temperature, expected) in [(0.75, 0.2066), (0.55, -0.1824)] {
            let model = preset("interface", &[&format!("fluid.temperature={temperature}")]).model().unwrap();
            assert_close(model.fluid.least_inverse_structure_factor(&model.bulk_densities()), expected, 3e-3);
        }
    }
}
