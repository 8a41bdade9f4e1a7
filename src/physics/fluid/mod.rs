//! The thermodynamics of a uniform mixture.

mod bubble_point;
mod coexistence;
mod layering;
mod metastable;
mod pressure;
mod splitting;

pub(crate) use bubble_point::TwoPhases;
pub(crate) use coexistence::Coexistence;
pub(crate) use metastable::{Metastability, NucleusShape};

use super::hard_core::PACKING;
use super::{ExcessTerm, Interactions, WeightedTerm};
use crate::base::algebra::{Matrix, add_scaled, dot};

/// A mixture at one temperature.
#[derive(Debug, Clone)]
pub(crate) struct Fluid {
    pub temperature: f64,
    pub interactions: Interactions,
    /// The terms of its excess free energy.
    pub terms: Vec<ExcessTerm>,
}

impl Fluid {
    pub fn new(temperature: f64, mut interactions: Interactions) -> Self {
        if let Some(pets) = &interactions.pets {
            interactions.diameters = pets.diameters(temperature);
        }
        Self { temperature, terms: interactions.terms(temperature), interactions }
    }

    /// Whether the particles do not feel each other at all.
    pub fn is_ideal(&self) -> bool {
        self.terms.is_empty()
    }

    /// Whether there are forces beside those of the hard cores. Without any there is only one fluid phase.
    pub fn has_soft_forces(&self) -> bool {
        self.soft_terms().next().is_some()
    }

    pub(super) fn soft_terms(&self) -> impl Iterator<Item = &ExcessTerm> {
        self.terms.iter().skip(if self.interactions.hard_core.is_some() { 1 } else { 0 })
    }

    fn hard_cores(&self) -> Option<&dyn WeightedTerm> {
        self.interactions.hard_core.and_then(|_| self.terms[0].weighted())
    }

    /// The volume of a hard core of `species`.
    pub fn volume(&self, species: usize) -> f64 {
        self.hard_cores().map_or(0.0, |cores| cores.uniform(species, self.temperature)[PACKING])
    }

    /// The share of space that the hard cores fill.
    pub fn packing(&self, densities: &[f64]) -> f64 {
        densities.iter().enumerate().map(|(species, density)| self.volume(species) * density).sum()
    }

    /// Whether the soft forces between two species repel on the whole, in a dilute gas.
    pub fn repels(&self, one: usize, other: usize) -> bool {
        let dilute = vec![1e-9; self.interactions.species()];
        self.soft_terms()
            .map(|term| term.bulk_curvature(&dilute, self.temperature)[(one, other)])
            .sum::<f64>()
            > 0.0
    }

    /// The excess free energy per volume, and the excess chemical potentials.
    pub fn excess(&self, densities: &[f64]) -> (f64, Vec<f64>) {
        let mut energy = 0.0;
        let mut potentials = vec![0.0; densities.len()];
        for term in &self.terms {
            let (own_energy, own_potentials) = term.bulk(densities, self.temperature);
            energy += own_energy;
            add_scaled(&mut potentials, 1.0, &own_potentials);
        }
        (energy, potentials)
    }

    /// The chemical potential of each species, with the thermal wavelength as the unit of length. An absent species
    /// has −∞.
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

    /// What the terms of the local density add to the pressure of an ideal gas at a wall.
    pub fn local_pressure(&self, densities: &[f64]) -> f64 {
        let mut pressure = 0.0;
        for term in self.terms.iter().filter_map(ExcessTerm::weighted).filter(|term| term.is_local()) {
            let weighted = term.of_bulk(densities, self.temperature);
            let (phi, gradient) = term.gradient(&weighted, self.temperature);
            pressure += self.temperature * (gradient.dot(&weighted) - phi);
        }
        pressure
    }

    /// The inverse structure factor at long waves: √(n_i n_j) ∂μ_i/∂n_j / T.
    pub fn stiffness(&self, densities: &[f64]) -> Matrix {
        let count = densities.len();
        let means = Matrix::from_fn(count, count, |i, j| (densities[i] * densities[j]).sqrt());
        let mut stiffness = Matrix::identity(count, count);
        for term in &self.terms {
            stiffness += means.component_mul(&term.bulk_curvature(densities, self.temperature));
        }
        stiffness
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
        Fluid::new(
            1.3,
            Interactions { pets: None, hard_core, diameters: diameters.to_vec(), pairs: Vec::new() },
        )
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
