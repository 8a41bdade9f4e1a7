//! How the values of a run are laid out in one vector.

use crate::discrete::DiscreteProblem;

/// The vector holds the density, then the flux if that is an unknown, and last the integral of the flux over time.
///
/// A density holds the field of each species in turn. A flux holds, species by species, its y₁ component and then its
/// y₂ component.
#[derive(Debug, Clone, Copy)]
pub(super) struct StateLayout {
    /// The length of a density.
    density: usize,
    /// The length of the flux among the unknowns, which may be zero.
    momentum: usize,
}

impl StateLayout {
    /// The layout of a model whose flux follows from its density.
    pub fn without_momentum(problem: &DiscreteProblem) -> Self {
        Self { density: problem.model.species() * problem.nodes(), momentum: 0 }
    }

    pub fn with_momentum(problem: &DiscreteProblem) -> Self {
        let density = problem.model.species() * problem.nodes();
        Self { density, momentum: 2 * density }
    }

    /// The length of the part that each step solves for. What follows it is integrated explicitly.
    pub fn unknowns(self) -> usize {
        self.density + self.momentum
    }

    pub fn density(self, values: &[f64]) -> &[f64] {
        &values[..self.density]
    }

    /// The flux among the unknowns. It is empty in a model without momentum.
    pub fn momentum(self, values: &[f64]) -> &[f64] {
        &values[self.density..self.unknowns()]
    }

    pub fn integrated_flux(self, values: &[f64]) -> &[f64] {
        &values[self.unknowns()..]
    }

    /// The flux, given the values and their rates of change.
    pub fn flux<'a>(self, values: &'a [f64], rates: &'a [f64]) -> &'a [f64] {
        if self.momentum > 0 { self.momentum(values) } else { self.integrated_flux(rates) }
    }

    /// The vector that holds these fields. A model without momentum leaves `flux` out.
    pub fn join(self, density: &[f64], flux: &[f64], integrated_flux: &[f64]) -> Vec<f64> {
        [density, &flux[..self.momentum], integrated_flux].concat()
    }
}
