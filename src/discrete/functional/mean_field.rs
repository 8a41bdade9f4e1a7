//! Pair potentials in mean field, on a grid.

use rayon::prelude::*;

use super::PARALLEL_NODES;
use crate::base::{Cancel, Result};
use crate::convolution::{KnownConvolution, Operator, OperatorKind, Pass};
use crate::geometry::Grids;
use crate::physics::MeanField;
use crate::physics::pair::PairPotential;

/// One pair potential from the grid of one size to that of another.
struct PairOperator {
    convolution: Operator,
    /// The pairs of species that it serves, each as its source and its target.
    links: Vec<[usize; 2]>,
}

pub(super) struct MeanFieldOperators {
    pairs: Vec<PairOperator>,
    /// The nodes of a density, along the wall and across it.
    points: [usize; 2],
}

impl MeanFieldOperators {
    /// `sizes` gives the density grid of each species.
    pub fn assemble(
        term: &MeanField,
        sizes: &[usize],
        grids: &Grids,
        operator_kind: OperatorKind,
        cancel: &Cancel,
    ) -> Result<Self> {
        let build = |(potential, links): (&PairPotential, Vec<[usize; 2]>)| {
            let route = (links[0].map(|species| &grids.density[sizes[species]]), Pass::Spread);
            let convolution = operator_kind.build(&[&potential.profile()], &[route], cancel)?.remove(0);
            Ok(PairOperator { convolution, links })
        };
        let pairs = pair_groups(term, sizes).into_par_iter().map(build).collect::<Result<_>>()?;
        Ok(Self { pairs, points: grids.points() })
    }

    #[cfg(feature = "cli")]
    pub fn flops(&self) -> usize {
        self.pairs.iter().map(|pair| pair.links.len() * pair.convolution.flops(self.points[1])).sum()
    }

    /// The convolutions of one evaluation.
    pub fn convolutions(&self) -> usize {
        self.pairs.iter().map(|pair| pair.links.len()).sum()
    }

    /// Σ_j φ_ij ∗ n_j, laid out as a density.
    pub fn field(&self, density: &[f64], known: &[KnownConvolution]) -> Vec<f64> {
        let mut fields = vec![0.0; density.len()];
        let nodes = self.points[0] * self.points[1];
        let add = |(target, field): (usize, &mut [f64])| {
            let links = self.pairs.iter().flat_map(|pair| pair.links.iter().map(move |link| (pair, link)));
            for (index, (pair, [source, _])) in links.enumerate().filter(|(_, (_, link))| link[1] == target) {
                pair.convolution.add_result(
                    Pass::Spread,
                    field,
                    &density[source * nodes..][..nodes],
                    known.get(index),
                );
            }
        };
        if nodes < PARALLEL_NODES {
            fields.chunks_mut(nodes).enumerate().for_each(add);
        } else {
            fields.par_chunks_mut(nodes).enumerate().for_each(add);
        }
        fields
    }
}

/// Links with the same potential between the same grids share one operator.
pub(super) fn pair_groups<'a>(
    term: &'a MeanField,
    sizes: &[usize],
) -> Vec<(&'a PairPotential, Vec<[usize; 2]>)> {
    let mut groups: Vec<(&PairPotential, Vec<[usize; 2]>)> = Vec::new();
    let route = |link: [usize; 2]| link.map(|species| sizes[species]);
    for ([i, j], potential) in &term.pairs {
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
