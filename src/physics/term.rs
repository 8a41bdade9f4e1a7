//! The excess free energy as a list of terms.
//!
//! A term is either a function Φ of weighted densities, βF = ∫ Φ({n_α}, T), or a mean field, F = ½ Σ_ij ∬ φ_ij n_i n_j.
//! The bulk thermodynamics and the functional on a grid both follow from the list in [`Interactions::terms`].
//!
//! [`Interactions::terms`]: super::Interactions::terms

use std::sync::Arc;

use super::pair::PairPotential;
use super::weights::{Hessian, NodeBlock, Weight, WeightedDensities};
use crate::base::algebra::{Matrix, dot};

/// A free-energy density Φ, in units of k_BT, of the weighted densities n_α = Σ_i n_i ∗ ω_α,i.
pub(crate) trait WeightedTerm: std::fmt::Debug + Send + Sync {
    fn weights(&self, species: usize) -> Vec<Weight>;

    /// Whether two species have the same weights, and so can share their operators.
    fn has_same_weights(&self, one: usize, other: usize) -> bool;

    /// The weighted densities of a uniform unit density of one species.
    fn uniform(&self, species: usize, temperature: f64) -> WeightedDensities;

    /// Φ and ∂Φ/∂n_α.
    fn gradient(&self, weighted: &WeightedDensities, temperature: f64) -> (f64, WeightedDensities);

    fn hessian(&self, weighted: &WeightedDensities, temperature: f64) -> Hessian;

    /// Replaces the weighted densities of the first `nodes` of `block` by ∂Φ/∂n_α, and tells whether all were possible.
    /// A term that takes much of the time of a solve should do this with vector instructions.
    fn gradients(&self, block: &mut NodeBlock, nodes: usize, temperature: f64) -> bool {
        for node in 0..nodes {
            let (_, gradient) =
                self.gradient(&WeightedDensities::from_fn(|row, _| block[row][node]), temperature);
            for (row, value) in block.iter_mut().zip(&gradient) {
                row[node] = *value;
            }
        }
        true
    }

    /// Whether Φ and its weights are the same at every temperature, as those of hard cores are.
    fn is_athermal(&self) -> bool {
        false
    }

    /// Whether its weights are points, so that it depends on the local density alone.
    fn is_local(&self) -> bool {
        false
    }

    /// The weighted densities of a uniform mixture.
    fn of_bulk(&self, densities: &[f64], temperature: f64) -> WeightedDensities {
        let each = densities.iter().enumerate();
        each.map(|(species, density)| self.uniform(species, temperature) * *density).sum()
    }
}

/// Pair potentials in mean field.
#[derive(Debug, Clone)]
pub(crate) struct MeanField {
    /// The pair potentials. Each pair of species appears at most once.
    pub pairs: Vec<([usize; 2], PairPotential)>,
    /// a_ij is the integral of φ_ij over all space.
    integrals: Matrix,
}

impl MeanField {
    pub fn new(species: usize, pairs: Vec<([usize; 2], PairPotential)>) -> Self {
        let mut integrals = Matrix::zeros(species, species);
        for ([i, j], potential) in &pairs {
            integrals[(*i, *j)] = potential.profile().integral();
            integrals[(*j, *i)] = integrals[(*i, *j)];
        }
        Self { pairs, integrals }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum ExcessTerm {
    Weighted(Arc<dyn WeightedTerm>),
    MeanField(MeanField),
}

impl ExcessTerm {
    pub fn weighted(&self) -> Option<&dyn WeightedTerm> {
        match self {
            Self::Weighted(term) => Some(term.as_ref()),
            Self::MeanField(_) => None,
        }
    }

    pub fn is_athermal(&self) -> bool {
        self.weighted().is_some_and(WeightedTerm::is_athermal)
    }

    /// The free energy f per volume of a uniform mixture, and its chemical potentials ∂f/∂n_i.
    pub fn bulk(&self, densities: &[f64], temperature: f64) -> (f64, Vec<f64>) {
        match self {
            Self::Weighted(term) => {
                let (phi, gradient) = term.gradient(&term.of_bulk(densities, temperature), temperature);
                let potential =
                    |species: usize| temperature * gradient.dot(&term.uniform(species, temperature));
                (temperature * phi, (0..densities.len()).map(potential).collect())
            }
            Self::MeanField(term) => {
                let rows = term.integrals.as_slice().chunks(densities.len());
                let field: Vec<f64> = rows.map(|row| dot(row, densities)).collect();
                (0.5 * dot(&field, densities), field)
            }
        }
    }

    /// ∂²(f/T)/∂n_i∂n_j of a uniform mixture.
    pub fn bulk_curvature(&self, densities: &[f64], temperature: f64) -> Matrix {
        match self {
            Self::Weighted(term) => {
                let hessian = term.hessian(&term.of_bulk(densities, temperature), temperature);
                Matrix::from_fn(densities.len(), densities.len(), |i, j| {
                    term.uniform(i, temperature).dot(&(hessian * term.uniform(j, temperature)))
                })
            }
            Self::MeanField(term) => &term.integrals / temperature,
        }
    }
}
