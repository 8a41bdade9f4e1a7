//! The excess free energy on a grid: its value, its variation, and the variation's derivative.
//!
//! A density is the fields of all species, one after the other.

use rayon::prelude::*;

use super::cores::{Cores, PARALLEL_NODES};
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::convolution::{Form, Operator, Sense};
use crate::geometry::Grids;
use crate::physics::Interactions;
use crate::physics::hard_core::{Block, Hessian, Measures};
use crate::physics::pair::PairPotential;

/// One pair potential from the grid of one size to that of another, and the species that it links.
struct PairTerm {
    convolution: Operator,
    /// Source and target.
    links: Vec<[usize; 2]>,
}

pub(crate) struct Excess {
    /// Along the wall and across it.
    shape: [usize; 2],
    cores: Option<Cores>,
    pairs: Vec<PairTerm>,
}

impl std::fmt::Debug for Excess {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Excess").field("shape", &self.shape).finish_non_exhaustive()
    }
}

/// The convolutions of one density.
pub(crate) struct Convolved {
    /// The weighted densities, node by node.
    pub measures: Vec<Measures>,
    /// Σ_j φ_ij ∗ n_j, laid out as a density.
    pub mean_field: Vec<f64>,
}

impl Excess {
    pub fn assemble(interactions: &Interactions, grids: &Grids, form: Form, cancel: &Cancel) -> Result<Self> {
        let sizes: Vec<usize> = (0..interactions.species()).map(|i| interactions.size_of(i)).collect();
        let groups = pair_groups(interactions, &sizes);
        super::budget::check(form, interactions, grids, groups.len())?;
        let pair_term = |(potential, links): (&PairPotential, Vec<[usize; 2]>)| {
            let route = (links[0].map(|species| &grids.density[sizes[species]]), Sense::Spread);
            Ok(PairTerm {
                convolution: form.build(&[&potential.profile()], &[route], cancel)?.remove(0),
                links,
            })
        };
        let (cores, pairs) = rayon::join(
            || {
                interactions
                    .hard_core
                    .map(|core| Cores::assemble(core, interactions, grids, form, cancel))
                    .transpose()
            },
            || groups.into_par_iter().map(pair_term).collect::<Result<Vec<PairTerm>>>(),
        );
        Ok(Self { shape: grids.density[0].axes().map(|axis| axis.len()), cores: cores?, pairs: pairs? })
    }

    fn nodes(&self) -> usize {
        self.shape[0] * self.shape[1]
    }

    /// Of the matrix products in one evaluation.
    pub fn flops(&self) -> usize {
        let pairs = self.pairs.iter().map(|term| term.links.len() * term.convolution.flops(self.shape[1]));
        pairs.sum::<usize>() + self.cores.as_ref().map_or(0, Cores::flops)
    }

    /// Does both, at once if the grid is large enough to gain.
    fn both<A: Send, B: Send>(
        &self,
        one: impl FnOnce() -> A + Send,
        other: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        if self.nodes() < PARALLEL_NODES { (one(), other()) } else { rayon::join(one, other) }
    }

    fn mean_field(&self, density: &[f64]) -> Vec<f64> {
        let (mut fields, nodes) = (vec![0.0; density.len()], self.nodes());
        let add = |(target, field): (usize, &mut [f64])| {
            for term in &self.pairs {
                for [source, _] in term.links.iter().filter(|link| link[1] == target) {
                    term.convolution.spread(field, &density[source * nodes..][..nodes]);
                }
            }
        };
        if nodes < PARALLEL_NODES {
            fields.chunks_mut(nodes).enumerate().for_each(add);
        } else {
            fields.par_chunks_mut(nodes).enumerate().for_each(add);
        }
        fields
    }

    /// The weighted densities, node by node.
    pub fn measures(&self, density: &[f64]) -> Vec<Measures> {
        self.cores.as_ref().map_or(Vec::new(), |cores| cores.measures(density))
    }

    pub fn convolve(&self, density: &[f64]) -> Convolved {
        let (measures, mean_field) = self.both(|| self.measures(density), || self.mean_field(density));
        Convolved { measures, mean_field }
    }

    /// The mean field, and the hard cores' [response](Cores::respond) to `local`.
    fn respond(
        &self,
        density: &[f64],
        temperature: f64,
        local: impl Fn(&mut Block, usize, usize) -> bool + Sync + Send,
    ) -> Option<Vec<f64>> {
        let Some(cores) = &self.cores else { return Some(self.mean_field(density)) };
        if self.pairs.is_empty() {
            return self.both(|| cores.respond(density, temperature, local), || ()).0;
        }
        let (of_cores, mut potential) =
            self.both(|| cores.respond(density, temperature, local), || self.mean_field(density));
        add_scaled(&mut potential, 1.0, &of_cores?);
        Some(potential)
    }

    /// δF_ex/δn, or nothing if the hard cores overlap so far that n₃ reaches one.
    pub fn potential(&self, density: &[f64], temperature: f64) -> Option<Vec<f64>> {
        let gradients = self.cores.as_ref().map(|cores| cores.functional.gradients);
        self.respond(density, temperature, |block, _, nodes| {
            gradients.is_none_or(|gradients| gradients(block, nodes))
        })
    }

    /// The exact derivative of [`Self::potential`] at `density`, as a map from a change of density.
    pub fn linearise(
        &self,
        density: &[f64],
        temperature: f64,
    ) -> impl Fn(&[f64]) -> Vec<f64> + Sync + use<'_> {
        let of_cores = |cores: &Cores| {
            cores.measures(density).par_iter().with_min_len(500).map(cores.functional.hessian).collect()
        };
        let hessians: Vec<Hessian> = self.cores.as_ref().map_or(Vec::new(), of_cores);
        move |change| self.linear_response(change, temperature, |node| &hessians[node])
    }

    /// The change of δF_ex/δn for a `change` of the density, where Φ has the given Hessian at each node.
    pub fn linear_response<'a>(
        &self,
        change: &[f64],
        temperature: f64,
        hessian: impl Fn(usize) -> &'a Hessian + Sync + Send,
    ) -> Vec<f64> {
        let multiply = |block: &mut Block, first: usize, nodes: usize| {
            for node in 0..nodes {
                let product = hessian(first + node) * Measures::from_fn(|measure, _| block[measure][node]);
                block.iter_mut().zip(&product).for_each(|(measure, value)| measure[node] = *value);
            }
            true
        };
        self.respond(change, temperature, multiply).unwrap_or_default()
    }
}

/// Links with the same potential between the same grids share one operator.
fn pair_groups<'a>(
    interactions: &'a Interactions,
    sizes: &[usize],
) -> Vec<(&'a PairPotential, Vec<[usize; 2]>)> {
    let mut groups: Vec<(&PairPotential, Vec<[usize; 2]>)> = Vec::new();
    let route = |link: [usize; 2]| link.map(|species| sizes[species]);
    for ([i, j], potential) in &interactions.pairs {
        for link in [[*i, *j], [*j, *i]].into_iter().take(if i == j { 1 } else { 2 }) {
            match groups
                .iter_mut()
                .find(|(other, links)| *other == potential && route(links[0]) == route(link))
            {
                Some((_, links)) => links.push(link),
                None => groups.push((potential, vec![link])),
            }
        }
    }
    groups
}
