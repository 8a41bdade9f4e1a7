//! The excess free energy on a grid: its variation, and the derivative of that.
//!
//! A density is the fields of all species, one after the other.

mod cell;
mod cell_modes;
mod mean_field;
pub(crate) mod memory;
mod weighted;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub(crate) use cell::CellFunctional;
use mean_field::MeanFieldOperators;
use rayon::prelude::*;
use weighted::WeightedOperators;

use super::calculus::GridCalculus;
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::convolution::{KnownConvolution, OperatorKind, RoughTerms};
use crate::geometry::{GridTransfer, Grids};
use crate::physics::weights::{Hessian, NodeBlock, WeightedDensities};
use crate::physics::{ExcessTerm, Fluid, WeightedTerm};

/// Below this many nodes, handing work to other threads costs more than it saves.
const PARALLEL_NODES: usize = 1500;

/// The operators of one [`ExcessTerm`].
enum TermOperators {
    Weighted(WeightedOperators),
    MeanField(MeanFieldOperators),
}

/// The convolutions of each term at one density, from which those of densities near it follow quickly but roughly.
/// The default has no room for any, so that every evaluation with it is exact.
#[derive(Default)]
pub(crate) struct KnownEvaluation(Vec<Vec<KnownConvolution>>);

impl KnownEvaluation {
    /// Makes room for a new first evaluation, whose change from the last one is taken in single precision.
    pub fn move_on(&mut self) {
        self.0.iter_mut().flatten().for_each(KnownConvolution::move_on);
    }
}

pub(crate) struct ExcessFunctional {
    /// The nodes of one species.
    nodes: usize,
    terms: Vec<TermOperators>,
    /// Whether the first term is that of the hard cores.
    has_hard_cores: bool,

    /// Present if the operators act on a coarser grid than that of the density.
    transfer: Option<GridTransfer>,
    /// The gradient and the modes on the grid of the first species, once they have been needed.
    pub(crate) calculus: OnceLock<Option<Arc<GridCalculus>>>,
    /// The terms as a [`CellFunctional`] wants them, once a run has needed them.
    cell_modes: OnceLock<Arc<cell_modes::CellModes>>,
}

impl std::fmt::Debug for ExcessFunctional {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("ExcessFunctional").field("nodes", &self.nodes).finish_non_exhaustive()
    }
}

impl ExcessFunctional {
    /// The operators depend on the interactions of `fluid`, and serve at any temperature.
    pub fn assemble(
        fluid: &Fluid,
        grids: &Grids,
        operator_kind: OperatorKind,
        cancel: &Cancel,
    ) -> Result<Self> {
        let transfer = GridTransfer::of(grids);
        let coarse = transfer
            .as_ref()
            .map(|_| Grids { density: vec![grids.weighted.clone(); grids.density.len()], ..grids.clone() });
        let grids = coarse.as_ref().unwrap_or(grids);
        let interactions = &fluid.interactions;
        let sizes: Vec<usize> =
            (0..interactions.species()).map(|species| interactions.size_of(species)).collect();
        memory::check(operator_kind, &fluid.terms, &sizes, grids)?;
        let assemble = |term: &ExcessTerm| match term {
            ExcessTerm::Weighted(term) => {
                WeightedOperators::assemble(term, &sizes, grids, operator_kind, cancel)
                    .map(TermOperators::Weighted)
            }
            ExcessTerm::MeanField(term) => {
                MeanFieldOperators::assemble(term, &sizes, grids, operator_kind, cancel)
                    .map(TermOperators::MeanField)
            }
        };
        Ok(Self {
            nodes: grids.density[0].len(),
            terms: fluid.terms.par_iter().map(assemble).collect::<Result<_>>()?,
            has_hard_cores: interactions.hard_core.is_some(),
            calculus: OnceLock::new(),
            cell_modes: OnceLock::new(),
            transfer,
        })
    }

    fn coarse<'a>(&self, density: &'a [f64]) -> Cow<'a, [f64]> {
        self.transfer.as_ref().map_or(density.into(), |transfer| transfer.to_coarse(density).into())
    }

    fn fine(&self, field: Vec<f64>) -> Vec<f64> {
        self.transfer.as_ref().map(|transfer| transfer.to_fine(&field)).unwrap_or(field)
    }

    /// The multiplications and additions in the matrix products of one evaluation.
    #[cfg(feature = "cli")]
    pub fn flops(&self) -> usize {
        let flops = |term: &TermOperators| match term {
            TermOperators::Weighted(operators) => operators.flops(),
            TermOperators::MeanField(operators) => operators.flops(),
        };
        self.terms.iter().map(flops).sum()
    }

    /// The weighted densities of the hard cores, node by node. The list is empty if there are no hard cores.
    pub fn hard_core_densities(&self, density: &[f64]) -> Vec<WeightedDensities> {
        match self.terms.first() {
            Some(TermOperators::Weighted(operators)) if self.has_hard_cores => {
                operators.weighted_densities(&self.coarse(density))
            }
            _ => Vec::new(),
        }
    }

    /// Each term of weighted densities, with those of `density` node by node.
    pub fn weighted_terms(&self, density: &[f64]) -> Vec<(&dyn WeightedTerm, Vec<WeightedDensities>)> {
        let mut found: Vec<(&dyn WeightedTerm, Vec<WeightedDensities>)> = Vec::new();
        for term in &self.terms {
            if let TermOperators::Weighted(operators) = term {
                found.push((operators.term.as_ref(), operators.weighted_densities(&self.coarse(density))));
            }
        }
        found
    }

    /// Σ_j φ_ij ∗ n_j, laid out as a density.
    pub fn mean_field(&self, density: &[f64]) -> Vec<f64> {
        let density = &*self.coarse(density);
        let mut field = vec![0.0; density.len()];
        for term in &self.terms {
            if let TermOperators::MeanField(operators) = term {
                add_scaled(&mut field, 1.0, &operators.field(density, &[]));
            }
        }
        self.fine(field)
    }

    /// Runs two tasks, in parallel if the grid is large enough to gain.
    pub fn both<A: Send, B: Send>(
        &self,
        one: impl FnOnce() -> A + Send,
        other: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.nodes < PARALLEL_NODES { (one(), other()) } else { rayon::join(one, other) }
    }

    /// The sum of `of(index, term)` over the terms from the index `first` on, of which there is at least one.
    fn sum_from(
        &self,
        first: usize,
        of: &(impl Fn(usize, &TermOperators) -> Option<Vec<f64>> + Sync),
    ) -> Option<Vec<f64>> {
        let own = || of(first, &self.terms[first]);
        if first + 1 == self.terms.len() {
            // Even a single term goes to the pool of threads, so that its parts need not each be sent there.
            return self.both(own, || ()).0;
        }
        let (own, rest) = self.both(own, || self.sum_from(first + 1, of));
        let mut sum = rest?;
        add_scaled(&mut sum, 1.0, &own?);
        Some(sum)
    }

    /// δF_ex/δn, or nothing if the density is not a possible one, as when n₃ reaches one.
    pub fn potential(&self, density: &[f64], temperature: f64) -> Option<Vec<f64>> {
        self.potential_near(density, temperature, &KnownEvaluation::default())
    }

    /// δF_ex/δn, exact the first time that it is given `known`. After that its change from the first may be rough.
    pub fn potential_near(
        &self,
        density: &[f64],
        temperature: f64,
        known: &KnownEvaluation,
    ) -> Option<Vec<f64>> {
        self.field_potential_near(density, temperature, known).map(|potential| self.fine(potential))
    }

    /// Room for the first evaluation of [`Self::potential_near`].
    pub fn room_for_evaluation(&self, terms: RoughTerms) -> KnownEvaluation {
        let room = |term: &TermOperators| {
            let count = match term {
                TermOperators::Weighted(operators) => operators.convolutions(),
                TermOperators::MeanField(operators) => operators.convolutions(),
            };
            (0..count).map(|_| KnownConvolution::new(terms)).collect()
        };
        KnownEvaluation(self.terms.iter().map(room).collect())
    }

    /// [`Self::potential`] on the grid of the effective field.
    pub fn field_potential(&self, density: &[f64], temperature: f64) -> Option<Vec<f64>> {
        self.field_potential_near(density, temperature, &KnownEvaluation::default())
    }

    /// [`Self::potential_near`] on the grid of the effective field.
    pub fn field_potential_near(
        &self,
        density: &[f64],
        temperature: f64,
        known: &KnownEvaluation,
    ) -> Option<Vec<f64>> {
        let known = |term: usize| known.0.get(term).map_or(&[][..], Vec::as_slice);
        let density = &*self.coarse(density);
        if self.terms.is_empty() {
            return Some(vec![0.0; density.len()]);
        }
        self.sum_from(0, &|index, term| match term {
            TermOperators::Weighted(operators) => {
                operators.convolve_through(density, known(index), temperature, |block, _, nodes| {
                    operators.term.gradients(block, nodes, temperature)
                })
            }
            TermOperators::MeanField(operators) => Some(operators.field(density, known(index))),
        })
    }

    /// The exact derivative of [`Self::field_potential`] at `density`, as a map from a change of density.
    pub fn linearise(
        &self,
        density: &[f64],
        temperature: f64,
    ) -> impl Fn(&[f64]) -> Vec<f64> + Sync + use<'_> {
        let hessians = self.hessians(|operators| {
            let nodes = operators.weighted_densities(&self.coarse(density));
            nodes.par_iter().with_min_len(500).map(|node| operators.term.hessian(node, temperature)).collect()
        });
        move |change| self.linear_response(change, temperature, |term, node| &hessians[term][node])
    }

    /// The derivative of [`Self::potential`] as it is in a uniform fluid of these `densities`.
    pub fn linearise_in_bulk(
        &self,
        densities: &[f64],
        temperature: f64,
    ) -> impl Fn(&[f64]) -> Vec<f64> + use<'_> {
        let hessians = self.hessians(|operators| {
            vec![operators.term.hessian(&operators.term.of_bulk(densities, temperature), temperature)]
        });
        move |change| self.linear_response(change, temperature, |term, _| &hessians[term][0])
    }

    /// The Hessians of Φ for each term. A mean field has none.
    fn hessians(&self, of: impl Fn(&WeightedOperators) -> Vec<Hessian>) -> Vec<Vec<Hessian>> {
        let of_term = |term: &TermOperators| match term {
            TermOperators::Weighted(operators) => of(operators),
            TermOperators::MeanField(_) => Vec::new(),
        };
        self.terms.iter().map(of_term).collect()
    }

    /// The change of δF_ex/δn for a `change` of the density, given the `hessian` of each term at each node.
    fn linear_response<'a>(
        &self,
        change: &[f64],
        temperature: f64,
        hessian: impl Fn(usize, usize) -> &'a Hessian + Sync,
    ) -> Vec<f64> {
        let change = &*self.coarse(change);
        if self.terms.is_empty() {
            return vec![0.0; change.len()];
        }
        let response = self.sum_from(0, &|index, term| match term {
            TermOperators::Weighted(operators) => {
                operators.convolve_through(change, &[], temperature, |block: &mut NodeBlock, first, nodes| {
                    for node in 0..nodes {
                        let product = hessian(index, first + node)
                            * WeightedDensities::from_fn(|row, _| block[row][node]);
                        for (row, value) in block.iter_mut().zip(&product) {
                            row[node] = *value;
                        }
                    }
                    true
                })
            }
            TermOperators::MeanField(operators) => Some(operators.field(change, &[])),
        });
        response.unwrap_or_default()
    }
}

#[cfg(test)]
mod tests;
