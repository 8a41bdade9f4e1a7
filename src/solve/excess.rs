//! The excess free energy on a grid: its value, its variation, and the variation's derivative.
//!
//! A density is the fields of all species, one after the other.

use rayon::prelude::*;

use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result};
use crate::convolution::{Form, Operator};
use crate::geometry::Grids;
use crate::physics::Interactions;
use crate::physics::hard_core::{HardCore, Hessian, Measures, PACKING, Weight};
use crate::physics::pair::PairPotential;

/// Below this many nodes, handing work to other threads costs more than it saves.
const PARALLEL_NODES: usize = 1000;

/// One weight of one size of hard core.
struct WeightTerm {
    /// The species of that size.
    members: Vec<usize>,
    parity: f64,
    feeds: Measures,
    /// From the density to the weighted density, and back.
    forward: Operator,
    backward: Operator,
}

/// One pair potential from the grid of one size to that of another, and the species that it links.
struct PairTerm {
    convolution: Operator,
    /// Source and target.
    links: Vec<[usize; 2]>,
}

pub(crate) struct Excess {
    hard_core: Option<&'static HardCore>,
    species: usize,
    nodes: usize,
    weighted_nodes: usize,
    weights: Vec<WeightTerm>,
    pairs: Vec<PairTerm>,
}

impl std::fmt::Debug for Excess {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Excess").field("nodes", &self.nodes).finish_non_exhaustive()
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
            let route = links[0].map(|species| &grids.density[sizes[species]]);
            Ok(PairTerm { convolution: form.build(&potential.profile(), &[route], cancel)?.remove(0), links })
        };
        let (weights, pairs) = rayon::join(
            || weight_terms(interactions, grids, form, cancel),
            || groups.into_par_iter().map(pair_term).collect::<Result<Vec<PairTerm>>>(),
        );
        Ok(Self {
            hard_core: interactions.hard_core,
            nodes: grids.density[0].len(),
            weighted_nodes: if interactions.hard_core.is_some() { grids.weighted.len() } else { 0 },
            weights: weights?,
            pairs: pairs?,
            species: sizes.len(),
        })
    }

    /// Maps over `items`, on all cores if the grid is large enough to gain.
    fn map<T: Sync, U: Send>(&self, items: &[T], least: usize, f: impl Fn(&T) -> U + Sync + Send) -> Vec<U> {
        if self.nodes < PARALLEL_NODES {
            items.iter().map(f).collect()
        } else {
            items.par_iter().with_min_len(least).map(f).collect()
        }
    }

    /// Runs `work` inside the thread pool, so that its parallel parts need not each wake the pool.
    fn on_pool<U: Send>(&self, work: impl FnOnce() -> U + Send) -> U {
        if self.nodes < PARALLEL_NODES { work() } else { rayon::scope(|_| work()) }
    }

    fn of<'a>(&self, species: usize, density: &'a [f64]) -> &'a [f64] {
        &density[species * self.nodes..][..self.nodes]
    }

    fn measures(&self, density: &[f64]) -> Vec<Measures> {
        let parts = self.map(&self.weights, 1, |term| {
            let mut of_size = vec![0.0; self.nodes];
            for &species in &term.members {
                add_scaled(&mut of_size, 1.0, self.of(species, density));
            }
            let mut part = vec![0.0; self.weighted_nodes];
            term.forward.add_to(&mut part, 1.0, &of_size);
            part
        });
        let at = |node: usize| {
            self.weights
                .iter()
                .zip(&parts)
                .fold(Measures::zeros(), |sum, (term, part)| sum + term.feeds * part[node])
        };
        (0..self.weighted_nodes).map(at).collect()
    }

    fn mean_field(&self, density: &[f64]) -> Vec<f64> {
        let targets: Vec<usize> = (0..self.species).collect();
        let field = |target: &usize| {
            let mut field = vec![0.0; self.nodes];
            for term in &self.pairs {
                for [source, _] in term.links.iter().filter(|link| link[1] == *target) {
                    term.convolution.add_to(&mut field, 1.0, self.of(*source, density));
                }
            }
            field
        };
        self.map(&targets, 1, field).concat()
    }

    pub fn convolve(&self, density: &[f64]) -> Convolved {
        let (mean_field, measures) = if self.nodes < PARALLEL_NODES {
            (self.mean_field(density), self.measures(density))
        } else {
            rayon::join(|| self.mean_field(density), || self.measures(density))
        };
        Convolved { measures, mean_field }
    }

    /// Adds T Σ_α g_α ∗ ω_α(−r) to `potential`.
    fn add_hard_cores(&self, potential: &mut [f64], temperature: f64, gradients: &[Measures]) {
        let parts = self.map(&self.weights, 1, |term| {
            let gather = |node: &Measures| term.feeds.dot(node);
            let mut part = vec![0.0; self.nodes];
            term.backward.add_to(&mut part, term.parity, &gradients.iter().map(gather).collect::<Vec<f64>>());
            part
        });
        for (species, field) in potential.chunks_mut(self.nodes).enumerate() {
            for (_, part) in
                self.weights.iter().zip(&parts).filter(|(term, _)| term.members.contains(&species))
            {
                add_scaled(field, temperature, part);
            }
        }
    }

    /// δF_ex/δn, or nothing if the hard cores overlap so far that n₃ reaches one.
    pub fn potential(&self, density: &[f64], temperature: f64) -> Option<Vec<f64>> {
        self.on_pool(|| {
            let Convolved { measures, mean_field: mut potential } = self.convolve(density);
            if !measures.iter().all(|node| node[PACKING] < 1.0) {
                return None;
            }
            if let Some(core) = self.hard_core {
                let gradients = self.map(&measures, 256, |node| (core.gradient)(node).1);
                self.add_hard_cores(&mut potential, temperature, &gradients);
            }
            Some(potential)
        })
    }

    /// The exact derivative of [`Self::potential`] at `density`, as a map from a change of density.
    pub fn linearise(
        &self,
        density: &[f64],
        temperature: f64,
    ) -> impl Fn(&[f64]) -> Vec<f64> + Sync + use<'_> {
        let hessians: Vec<Hessian> =
            self.hard_core.map_or(Vec::new(), |core| self.map(&self.measures(density), 64, core.hessian));
        move |change| {
            self.on_pool(|| {
                let Convolved { measures: mut gradients, mean_field: mut potential } = self.convolve(change);
                gradients.iter_mut().zip(&hessians).for_each(|(node, hessian)| *node = hessian * *node);
                self.add_hard_cores(&mut potential, temperature, &gradients);
                potential
            })
        }
    }
}

fn weight_terms(
    interactions: &Interactions,
    grids: &Grids,
    form: Form,
    cancel: &Cancel,
) -> Result<Vec<WeightTerm>> {
    let Some(core) = interactions.hard_core else { return Ok(Vec::new()) };
    let diameters = &interactions.diameters;
    let alike =
        |first: usize| (0..diameters.len()).filter(move |other| diameters[*other] == diameters[first]);
    let firsts = (0..diameters.len()).filter(|species| alike(*species).next() == Some(*species));
    let of_size = |first: usize| {
        (core.shape.weights)(0.5 * diameters[first]).into_iter().map(move |weight| (first, weight))
    };
    let weights: Vec<(usize, Weight)> = firsts.flat_map(of_size).collect();
    let term = |(first, weight): &(usize, Weight)| {
        let (grid, weighted) = (&grids.density[interactions.size_of(*first)], &grids.weighted);
        let mut both = form.build(weight.kernel.as_ref(), &[[grid, weighted], [weighted, grid]], cancel)?;
        let (backward, forward) = (both.remove(1), both.remove(0));
        Ok(WeightTerm {
            members: alike(*first).collect(),
            parity: weight.parity,
            feeds: weight.feeds,
            forward,
            backward,
        })
    };
    weights.par_iter().map(term).collect()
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
