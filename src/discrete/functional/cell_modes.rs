//! The terms of the excess free energy as factors on the Fourier modes of a cell.

use std::sync::Arc;

use super::mean_field::pair_groups;
use super::weighted::fed_by;
use crate::base::algebra::Matrix;
use crate::base::{Cancel, Result};
use crate::convolution::ModeFactors;
use crate::geometry::{CellMesh, Grid};
use crate::physics::weights::Hessian;
use crate::physics::{ExcessTerm, Fluid, WeightedTerm};

/// One weight of the species that have it in common.
pub(super) struct WeightModes {
    pub members: Vec<usize>,
    pub factors: ModeFactors,
    /// The weighted densities that it feeds, with their factors.
    pub coefficients: Vec<(usize, f64)>,
    /// −1 if its sign flips in the convolution back, and else 1.
    pub parity: f64,
}

pub(super) struct WeightedModes {
    pub term: Arc<dyn WeightedTerm>,
    pub is_hard_core: bool,
    pub weights: Vec<WeightModes>,
}

pub(crate) struct CellModes {
    pub(super) terms: Vec<WeightedModes>,
    /// Each pair potential, with the source and the target of each pair of species that it serves.
    pub(super) pairs: Vec<(ModeFactors, Vec<[usize; 2]>)>,
    /// The wavenumbers along y₁.
    wavenumbers: Vec<f64>,
}

impl CellModes {
    pub(super) fn new(fluid: &Fluid, grid: &Grid, cancel: &Cancel) -> Result<Self> {
        let (species, mesh) = (fluid.interactions.species(), CellMesh::of(grid));
        let mut modes = Self { terms: Vec::new(), pairs: Vec::new(), wavenumbers: mesh.wavenumbers(0) };
        for (index, term) in fluid.terms.iter().enumerate() {
            match term {
                ExcessTerm::MeanField(term) => {
                    for (potential, links) in pair_groups(term, &vec![0; species]) {
                        modes.pairs.push((ModeFactors::new(&potential.profile(), mesh, cancel)?, links));
                    }
                }
                ExcessTerm::Weighted(term) => {
                    let alike =
                        |first: usize| (0..species).filter(move |other| term.has_same_weights(first, *other));
                    let mut weights: Vec<WeightModes> = Vec::new();
                    for first in (0..species).filter(|own| alike(*own).next() == Some(*own)) {
                        for weight in term.weights(first) {
                            weights.push(WeightModes {
                                members: alike(first).collect(),
                                factors: ModeFactors::new(weight.kernel.as_ref(), mesh, cancel)?,
                                coefficients: fed_by(&weight),
                                parity: weight.parity,
                            });
                        }
                    }
                    let is_hard_core = index == 0 && fluid.interactions.hard_core.is_some();
                    modes.terms.push(WeightedModes { term: term.clone(), is_hard_core, weights });
                }
            }
        }
        Ok(modes)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.pairs.is_empty()
    }

    /// The number of weights of all terms.
    pub(super) fn weights(&self) -> usize {
        self.terms.iter().map(|term| term.weights.len()).sum()
    }

    /// The change of δF_ex/δn of each species for a wave of each, with this `mode` along y₁, given the Hessians of the terms.
    fn response(&self, species: usize, mode: usize, hessians: &[Hessian], temperature: f64) -> Matrix {
        let mut response = Matrix::zeros(species, species);
        for (factors, links) in &self.pairs {
            links.iter().for_each(|[source, target]| response[(*target, *source)] += factors.along(mode).re);
        }
        for (term, hessian) in self.terms.iter().zip(hessians) {
            for (one, other) in
                term.weights.iter().flat_map(|one| term.weights.iter().map(move |other| (one, other)))
            {
                let row = |(i, a): &(usize, f64)| {
                    other.coefficients.iter().map(|(j, b)| a * hessian[(*i, *j)] * b).sum::<f64>()
                };
                let coupling = temperature * one.coefficients.iter().map(row).sum::<f64>();
                let value = coupling * (one.factors.along(mode).conj() * other.factors.along(mode)).re;
                for target in &one.members {
                    other.members.iter().for_each(|source| response[(*target, *source)] += value);
                }
            }
        }
        response
    }

    /// The most that the terms add to c² and to c²k² of any wave, in a uniform fluid of these `densities`.
    pub(super) fn stiffness(&self, densities: &[f64], temperature: f64) -> [f64; 2] {
        let hessian = |modes: &WeightedModes| {
            modes.term.hessian(&modes.term.of_bulk(densities, temperature), temperature)
        };
        let hessians: Vec<Hessian> = self.terms.iter().map(hessian).collect();
        let mut most = [0.0_f64; 2];
        for (mode, wavenumber) in self.wavenumbers.iter().enumerate() {
            let response = self.response(densities.len(), mode, &hessians, temperature);
            // Gershgorin's circles bound the eigenvalues.
            let circle = |i: usize| {
                let entry = |j: usize| {
                    (densities[i] * densities[j]).sqrt()
                        * if i == j { response[(i, j)] } else { response[(i, j)].abs() }
                };
                (0..densities.len()).map(entry).sum::<f64>()
            };
            let square = (0..densities.len()).map(circle).fold(0.0, f64::max);
            // A diagonal wave has up to twice the k² of one along an axis.
            most = [most[0].max(square), most[1].max(2.0 * square * wavenumber * wavenumber)];
        }
        most
    }
}
