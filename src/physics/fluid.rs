//! The particles, and the thermodynamics of their uniform mixture.

use super::hard_core::{HardCore, Measures, PACKING};
use super::pair::PairPotential;
use crate::base::algebra::{Matrix, dot};
use crate::convolution::Kernel;
use crate::geometry::Particles;

/// The forces between particles. Operators depend on these and on the grid alone.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Interactions {
    pub hard_core: Option<&'static HardCore>,
    /// One for each species.
    pub diameters: Vec<f64>,
    /// Each pair of species appears at most once.
    pub pairs: Vec<([usize; 2], PairPotential)>,
}

impl Interactions {
    pub fn species(&self) -> usize {
        self.diameters.len()
    }

    /// Whether the particles do not feel each other at all.
    pub fn is_ideal(&self) -> bool {
        self.hard_core.is_none() && self.pairs.is_empty()
    }

    /// Whether a pair potential has no cutoff, or a very long one.
    pub fn reaches_far(&self) -> bool {
        self.pairs.iter().any(|(_, pair)| pair.profile().radii().last() > Some(&crate::convolution::NEAR))
    }

    /// The distinct radii of hard cores that have an extent, in the order of the species.
    pub fn radii(&self) -> Vec<f64> {
        let mut radii: Vec<f64> = Vec::new();
        for diameter in self.diameters.iter().filter(|_| self.hard_core.is_some_and(|core| !core.shape.local))
        {
            if !radii.contains(&(0.5 * diameter)) {
                radii.push(0.5 * diameter);
            }
        }
        radii
    }

    /// The place of a species among [`Self::radii`], or zero without hard cores.
    pub fn size_of(&self, species: usize) -> usize {
        self.radii().iter().position(|radius| *radius == 0.5 * self.diameters[species]).unwrap_or(0)
    }

    /// Each distinct weight and pair potential, with its name.
    pub fn kernels(&self) -> Vec<(String, Box<dyn Kernel>)> {
        let (mut kernels, radii) = (Vec::<(String, Box<dyn Kernel>)>::new(), self.radii());
        for (core, radius) in
            self.hard_core.iter().flat_map(|core| radii.iter().map(move |radius| (core, *radius)))
        {
            let size = if radii.len() > 1 { format!(", diameter {}", 2.0 * radius) } else { String::new() };
            kernels.extend(
                (core.shape.weights)(radius)
                    .into_iter()
                    .map(|weight| (format!("{}{size}", weight.name), weight.kernel)),
            );
        }
        for ([i, j], potential) in &self.pairs {
            let members =
                if self.species() > 1 { format!(", {} with {}", i + 1, j + 1) } else { String::new() };
            kernels.push((format!("{}{members}", potential.kind.label), Box::new(potential.profile())));
        }
        kernels
    }

    pub fn particles(&self) -> Particles {
        Particles {
            radii: self.radii(),
            square_roots: self.hard_core.is_some_and(|core| core.shape.dimension == 2),
            pair_kinks: self.pairs.iter().flat_map(|(_, potential)| potential.profile().kinks()).collect(),
        }
    }
}

/// A mixture at one temperature. In the bulk its excess free energy per volume is
/// T Φ(Σ_i n_i m_i) + ½ Σ_ij a_ij n_i n_j.
#[derive(Debug, Clone)]
pub(crate) struct Fluid {
    pub temperature: f64,
    pub interactions: Interactions,
    /// m_i: the weighted densities of a unit density of each species.
    measures: Vec<Measures>,
    /// a_ij: the integrals of the pair potentials.
    mean_field: Matrix,
}

impl Fluid {
    pub fn new(temperature: f64, interactions: Interactions) -> Self {
        let of =
            |diameter: &f64| interactions.hard_core.map_or(Measures::zeros(), |c| c.uniform(0.5 * diameter));
        let measures = interactions.diameters.iter().map(of).collect();
        let mut mean_field = Matrix::zeros(interactions.species(), interactions.species());
        for ([i, j], potential) in &interactions.pairs {
            mean_field[(*i, *j)] = potential.profile().integral();
            mean_field[(*j, *i)] = mean_field[(*i, *j)];
        }
        Self { temperature, interactions, measures, mean_field }
    }

    /// The volume of a hard core of `species`.
    pub fn volume(&self, species: usize) -> f64 {
        self.measures[species][PACKING]
    }

    pub fn mean_field(&self) -> &Matrix {
        &self.mean_field
    }

    pub fn weighted(&self, densities: &[f64]) -> Measures {
        self.measures.iter().zip(densities).map(|(measures, density)| measures * *density).sum()
    }

    pub fn packing(&self, densities: &[f64]) -> f64 {
        self.weighted(densities)[PACKING]
    }

    /// The excess free energy per volume, and the excess chemical potentials.
    pub fn excess(&self, densities: &[f64]) -> (f64, Vec<f64>) {
        let weighted = self.weighted(densities);
        let core = self.interactions.hard_core;
        let (phi, gradient) = core.map_or((0.0, Measures::zeros()), |core| (core.gradient)(&weighted));
        let field: Vec<f64> =
            self.mean_field.as_slice().chunks(densities.len()).map(|a| dot(a, densities)).collect();
        let potentials =
            self.measures.iter().zip(&field).map(|(m, a)| self.temperature * gradient.dot(m) + a);
        (self.temperature * phi + 0.5 * dot(&field, densities), potentials.collect())
    }

    /// With the thermal wavelength as the unit of length. An absent species has −∞.
    pub fn chemical_potentials(&self, densities: &[f64]) -> Vec<f64> {
        densities
            .iter()
            .zip(self.excess(densities).1)
            .map(|(n, excess)| self.temperature * n.ln() + excess)
            .collect()
    }

    pub fn pressure(&self, densities: &[f64]) -> f64 {
        let (energy, potentials) = self.excess(densities);
        self.temperature * densities.iter().sum::<f64>() + dot(densities, &potentials) - energy
    }

    /// What the hard cores of the local-density approximation add to the pressure of an ideal gas at a wall.
    pub fn local_pressure(&self, densities: &[f64]) -> f64 {
        let Some(core) = self.interactions.hard_core.filter(|core| core.shape.local) else { return 0.0 };
        let weighted = self.weighted(densities);
        let (phi, gradient) = (core.gradient)(&weighted);
        self.temperature * (gradient.dot(&weighted) - phi)
    }

    /// δ_ij + √(n_i n_j) ∂²Φ/∂n_i∂n_j: the inverse structure factor at long waves, of the hard cores alone.
    pub(super) fn hard_stiffness(&self, densities: &[f64]) -> Matrix {
        let hessian = self.interactions.hard_core.map(|core| (core.hessian)(&self.weighted(densities)));
        Matrix::from_fn(densities.len(), densities.len(), |i, j| {
            let curvature =
                hessian.map_or(0.0, |hessian| self.measures[i].dot(&(hessian * self.measures[j])));
            f64::from(i == j) + (densities[i] * densities[j]).sqrt() * curvature
        })
    }

    /// The inverse structure factor at long waves: √(n_i n_j) ∂μ_i/∂n_j / T.
    pub fn stiffness(&self, densities: &[f64]) -> Matrix {
        let soft = Matrix::from_fn(densities.len(), densities.len(), |i, j| {
            (densities[i] * densities[j]).sqrt() * self.mean_field[(i, j)] / self.temperature
        });
        self.hard_stiffness(densities) + soft
    }

    /// Whether the uniform mixture lies outside its spinodal.
    pub fn is_stable(&self, densities: &[f64]) -> bool {
        self.stiffness(densities).cholesky().is_some()
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::physics::hard_core::HARD_CORES;
    use crate::testing::assert_close;

    fn hard(core: usize, diameters: &[f64]) -> Fluid {
        let hard_core = Some(&HARD_CORES[core]);
        Fluid::new(1.3, Interactions { hard_core, diameters: diameters.to_vec(), pairs: Vec::new() })
    }

    #[test]
    fn spheres_have_the_percus_yevick_pressure() {
        let eta = 0.7 * PI / 6.0;
        assert_close(
            hard(0, &[1.0]).pressure(&[0.7]),
            1.3 * 0.7 * (1.0 + eta + eta * eta) / (1.0 - eta).powi(3),
            1e-13,
        );
    }

    #[test]
    fn disks_have_the_scaled_particle_pressure() {
        assert_close(hard(1, &[2.0]).pressure(&[0.2]), 1.3 * 0.2 / (1.0 - 0.2 * PI).powi(2), 1e-13);
    }

    #[test]
    fn a_mixture_obeys_gibbs_and_duhem() {
        let fluid = hard(0, &[1.0, 1.7]);
        let (up, down) = ([0.3, 0.05 + 1e-6], [0.3, 0.05 - 1e-6]);
        let change =
            |state: &[f64]| dot(&[0.3, 0.05], &fluid.chemical_potentials(state)) - fluid.pressure(state);
        assert_close((change(&up) - change(&down)) / 2e-6, 0.0, 1e-7);
    }
}
