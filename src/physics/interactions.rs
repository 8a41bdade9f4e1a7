//! The forces between particles, and the terms of the free energy that they give.

use std::sync::Arc;

use super::hard_core::{HardCore, HardCoreTerm};
use super::pair::PairPotential;
use super::pets::{BALL, Dispersion};
use super::{ExcessTerm, LennardJones, MeanField};
use crate::convolution::{Kernel, NEAR};
use crate::geometry::{AttractionRange, ParticleGeometry};

/// The forces between particles. Operators depend on these and on the grid alone.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Interactions {
    pub hard_core: Option<&'static HardCore>,
    /// With PeTS, its parameters. They stand in place of pair potentials, and give the diameters at each temperature.
    pub pets: Option<LennardJones>,
    /// The diameter of the hard core of each species.
    pub diameters: Vec<f64>,
    /// The pair potentials. Each pair of species appears at most once.
    pub pairs: Vec<([usize; 2], PairPotential)>,
}

impl Interactions {
    pub fn species(&self) -> usize {
        self.diameters.len()
    }

    pub fn has_rods(&self) -> bool {
        self.hard_core.is_some_and(|core| core.shape.dimension == 1)
    }

    /// The terms of the excess free energy. The hard cores come first, if there are any.
    pub fn terms(&self, temperature: f64) -> Vec<ExcessTerm> {
        let mut terms: Vec<ExcessTerm> = Vec::new();
        if let Some(functional) = self.hard_core {
            terms.push(ExcessTerm::Weighted(Arc::new(HardCoreTerm::new(functional, &self.diameters))));
        }
        if let Some(pets) = &self.pets {
            terms.push(ExcessTerm::Weighted(Arc::new(Dispersion::new(pets, temperature))));
        }
        if !self.pairs.is_empty() {
            terms.push(ExcessTerm::MeanField(MeanField::new(self.species(), self.pairs.clone())));
        }
        terms
    }

    /// Whether a pair potential has no cutoff, or a very long one.
    pub fn reaches_far(&self) -> bool {
        self.pairs.iter().any(|(_, pair)| pair.profile().radii().last() > Some(&NEAR))
    }

    /// The distinct radii of hard cores that have an extent, in the order of the species.
    pub fn radii(&self) -> Vec<f64> {
        let mut radii: Vec<f64> = Vec::new();
        if self.hard_core.is_some_and(|core| !core.shape.local) {
            for diameter in &self.diameters {
                if !radii.contains(&(0.5 * diameter)) {
                    radii.push(0.5 * diameter);
                }
            }
        }
        radii
    }

    /// The place of a species among [`Self::radii`], or zero without hard cores.
    pub fn size_of(&self, species: usize) -> usize {
        self.radii().iter().position(|radius| *radius == 0.5 * self.diameters[species]).unwrap_or(0)
    }

    /// Each distinct weight and pair potential, with its name.
    #[cfg(feature = "gui")]
    pub fn kernels(&self) -> Vec<(String, Box<dyn Kernel>)> {
        let mut kernels = Vec::<(String, Box<dyn Kernel>)>::new();
        let radii = self.radii();
        if let Some(core) = self.hard_core {
            for radius in &radii {
                let size =
                    if radii.len() > 1 { format!(", diameter {}", 2.0 * radius) } else { String::new() };
                let weights = (core.shape.weights)(*radius).into_iter();
                kernels.extend(weights.map(|weight| (format!("{}{size}", weight.name), weight.kernel)));
            }
        }
        for radius in radii.iter().filter(|_| self.pets.is_some()).map(|radius| 2.0 * BALL * radius) {
            let ball = super::hard_core::spheres::ball(radius);
            kernels.push((format!("ball of PeTS, radius {radius:.3}"), ball));
        }
        for ([i, j], potential) in &self.pairs {
            let members =
                if self.species() > 1 { format!(", {} with {}", i + 1, j + 1) } else { String::new() };
            kernels.push((format!("{}{members}", potential.kind.label), Box::new(potential.profile())));
        }
        kernels
    }

    pub fn particles(&self) -> ParticleGeometry {
        let attraction = |pets: &LennardJones, size: usize| {
            let species = (0..self.species()).find(|species| self.size_of(*species) == size).unwrap_or(0);
            AttractionRange { contact: 0.5 * pets.sigmas[species], ball: BALL * self.diameters[species] }
        };
        let sizes = || 0..self.radii().len();
        let ranges = self.pets.iter().flat_map(|pets| sizes().map(move |size| attraction(pets, size)));
        ParticleGeometry {
            attraction: ranges.collect(),
            radii: self.radii(),
            square_roots: self.hard_core.is_some_and(|core| core.shape.dimension == 2),
            sharp_kinks: self.has_rods(),
            pair_kinks: self.pairs.iter().flat_map(|(_, potential)| potential.profile().kinks()).collect(),
        }
    }
}
