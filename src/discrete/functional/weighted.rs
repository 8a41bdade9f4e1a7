//! A term of weighted densities on a grid, as in fundamental measure theory: from densities to weighted densities, and from the gradient of Φ back.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::PARALLEL_NODES;
use crate::base::algebra::add_scaled;
use crate::base::{Cancel, Result, simd};
use crate::convolution::{Kernel, KnownConvolution, Operator, OperatorKind, Pass, with_scratch};
use crate::geometry::Grids;
use crate::physics::WeightedTerm;
use crate::physics::weights::{BLOCK_NODES, NodeBlock, WEIGHTED_DENSITIES, Weight, WeightedDensities};

/// Weights of one size of hard core that share their factors along the wall.
struct WeightGroup {
    /// The species of that size.
    members: Vec<usize>,
    /// For each weight: the weighted densities that it feeds, with their factors, and its parity.
    coefficients: Vec<(Vec<(usize, f64)>, f64)>,
    forward: Operator,
    backward: Operator,
}

pub(super) struct WeightedOperators {
    pub term: Arc<dyn WeightedTerm>,
    groups: Vec<WeightGroup>,
    /// The nodes along the wall, and across it those of a density and of the weighted densities.
    along: usize,
    heights: [usize; 2],
}

impl WeightedOperators {
    /// `sizes` gives the density grid of each species.
    pub fn assemble(
        term: &Arc<dyn WeightedTerm>,
        sizes: &[usize],
        grids: &Grids,
        operator_kind: OperatorKind,
        cancel: &Cancel,
    ) -> Result<Self> {
        let weighted = &grids.weighted;
        let alike = |first: usize| (0..sizes.len()).filter(move |other| term.has_same_weights(first, *other));
        let mut split_weights: Vec<(usize, Vec<Weight>)> = Vec::new();
        for first in (0..sizes.len()).filter(|species| alike(*species).next() == Some(*species)) {
            // On an upright grid, weights that are even and odd along the wall have no factor in common.
            let is_odd = |weight: &Weight| {
                weighted.shear == 0.0 && !weighted.across.is_periodic() && weight.kernel.is_odd()[0]
            };
            let (odd, even): (Vec<Weight>, Vec<Weight>) = term.weights(first).into_iter().partition(is_odd);
            split_weights.extend(
                [even, if weighted.is_one_dimensional() { Vec::new() } else { odd }]
                    .into_iter()
                    .filter(|group| !group.is_empty())
                    .map(|group| (first, group)),
            );
        }
        let group = |(first, weights): &(usize, Vec<Weight>)| {
            let (grid, kernels): (_, Vec<&dyn Kernel>) = (
                &grids.density[sizes[*first]],
                weights.iter().map(|weight| weight.kernel.as_ref()).collect(),
            );
            let mut both = operator_kind.build(
                &kernels,
                &[([grid, weighted], Pass::Spread), ([weighted, grid], Pass::Gather)],
                cancel,
            )?;
            Ok(WeightGroup {
                members: alike(*first).collect(),
                coefficients: weights.iter().map(|weight| (fed_by(weight), weight.parity)).collect(),
                backward: both.remove(1),
                forward: both.remove(0),
            })
        };
        let groups = split_weights.par_iter().map(group).collect::<Result<_>>()?;
        Ok(Self {
            term: term.clone(),
            groups,
            along: weighted.along.len(),
            heights: [grids.density[0].across.len(), weighted.across.len()],
        })
    }

    #[cfg(feature = "cli")]
    pub fn flops(&self) -> usize {
        self.groups
            .iter()
            .flat_map(|group| [&group.forward, &group.backward])
            .map(|operator| operator.flops(self.heights[0]))
            .sum()
    }

    /// The convolutions of one evaluation: those to the weighted densities, and then those back.
    pub fn convolutions(&self) -> usize {
        2 * self.groups.len()
    }

    /// Lends `work` the stack of each group for `density`.
    fn with_stacks<R>(
        &self,
        density: &[f64],
        known: &[KnownConvolution],
        work: impl FnOnce(Vec<&mut [f64]>) -> R,
    ) -> R {
        let [nodes, weighted] = self.heights.map(|count| count * self.along);
        let weights = self.groups.iter().map(|group| group.coefficients.len());
        with_scratch(weighted * weights.clone().sum::<usize>(), |mut rest| {
            let mut stacks: Vec<&mut [f64]> =
                weights.filter_map(|count| rest.split_off_mut(..count * weighted)).collect();
            let fill = |(index, stack): (usize, &mut &mut [f64])| {
                let (group, known) = (&self.groups[index], known.get(index));
                stack.fill(0.0);
                if let [only] = group.members[..] {
                    return group.forward.add_result(
                        Pass::Spread,
                        stack,
                        &density[only * nodes..][..nodes],
                        known,
                    );
                }
                let mut sum = vec![0.0; nodes];
                for species in &group.members {
                    add_scaled(&mut sum, 1.0, &density[species * nodes..][..nodes]);
                }
                group.forward.add_result(Pass::Spread, stack, &sum, known);
            };
            if nodes < PARALLEL_NODES {
                stacks.iter_mut().enumerate().for_each(fill);
            } else {
                stacks.par_iter_mut().enumerate().for_each(fill);
            }
            work(stacks)
        })
    }

    /// The heights that make one block.
    fn stride(&self) -> usize {
        (BLOCK_NODES / self.along).max(1)
    }

    /// The nodes along the wall that make one block: the whole line, unless that is too long.
    fn segments(&self) -> impl Iterator<Item = Range<usize>> + '_ {
        let length = self.along.div_ceil(self.along.div_ceil(BLOCK_NODES));
        (0..self.along).step_by(length).map(move |first| first..(first + length).min(self.along))
    }

    /// Sums the weighted densities of some heights from the parts of the stacks there, and returns their nodes.
    #[inline(always)]
    fn load(&self, block: &mut NodeBlock, parts: &[&mut [f64]], segment: &Range<usize>) -> usize {
        let nodes = parts[0].len() / self.groups[0].coefficients.len() / self.along * segment.len();
        for measure in block.iter_mut() {
            measure[..nodes].fill(0.0);
        }
        for (group, part) in self.groups.iter().zip(parts) {
            for (weight, (coefficients, _)) in group.coefficients.iter().enumerate() {
                for (measure, factor) in coefficients {
                    let lines = part.chunks_exact(self.along).skip(weight).step_by(group.coefficients.len());
                    for (sums, line) in block[*measure].chunks_exact_mut(segment.len()).zip(lines) {
                        for (sum, value) in sums.iter_mut().zip(&line[segment.clone()]) {
                            *sum += factor * value;
                        }
                    }
                }
            }
        }
        nodes
    }

    /// Spreads a `block` of derivatives by the weighted densities over the stacks: each weight gets `scale` times its own, with its parity.
    #[inline(always)]
    fn store(&self, parts: &mut [&mut [f64]], segment: &Range<usize>, scale: f64, block: &NodeBlock) {
        for (group, part) in self.groups.iter().zip(parts) {
            for line in part.chunks_exact_mut(self.along) {
                line[segment.clone()].fill(0.0);
            }
            for (weight, (coefficients, parity)) in group.coefficients.iter().enumerate() {
                for (measure, factor) in coefficients {
                    let lines =
                        part.chunks_exact_mut(self.along).skip(weight).step_by(group.coefficients.len());
                    let factor = scale * parity * factor;
                    for (line, values) in lines.zip(block[*measure].chunks_exact(segment.len())) {
                        for (sum, value) in line[segment.clone()].iter_mut().zip(values) {
                            *sum += factor * value;
                        }
                    }
                }
            }
        }
    }

    /// The parts of all stacks, block by block.
    fn blocks<'a>(&self, stacks: &'a mut [&mut [f64]]) -> Vec<&'a mut [f64]> {
        let mut parts: Vec<_> = self
            .groups
            .iter()
            .zip(stacks)
            .map(|(group, stack)| stack.chunks_mut(self.stride() * self.along * group.coefficients.len()))
            .collect();
        (0..self.heights[1].div_ceil(self.stride()) * parts.len())
            .filter_map(|index| parts[index % self.groups.len()].next())
            .collect()
    }

    /// The weighted densities, node by node.
    pub fn weighted_densities(&self, density: &[f64]) -> Vec<WeightedDensities> {
        let mut weighted_densities = Vec::<WeightedDensities>::new();
        let mut block = [[0.0; BLOCK_NODES]; WEIGHTED_DENSITIES];
        self.with_stacks(density, &[], |mut stacks| {
            for parts in self.blocks(&mut stacks).chunks(self.groups.len()) {
                for segment in self.segments() {
                    let nodes = self.load(&mut block, parts, &segment);
                    weighted_densities.extend(
                        (0..nodes).map(|node| WeightedDensities::from_fn(|measure, _| block[measure][node])),
                    );
                }
            }
        });
        weighted_densities
    }

    /// `scale` Σ_α g_α ∗ ω_α(−r) for each species, where `local` turns the weighted densities of `density` into the g_α.
    ///
    /// It gets the first node of a block and their number. If it ever returns false, there is no result.
    pub fn convolve_through(
        &self,
        density: &[f64],
        known: &[KnownConvolution],
        scale: f64,
        local: impl Fn(&mut NodeBlock, usize, usize) -> bool + Sync,
    ) -> Option<Vec<f64>> {
        let nodes = self.heights[0] * self.along;
        let count = self.groups.len();
        self.with_stacks(density, known, |mut stacks| {
            let turn = |block: &mut Box<NodeBlock>, (index, parts): (usize, &mut [&mut [f64]])| {
                self.segments().all(|segment| {
                    let length = simd::widest(
                        #[inline(always)]
                        || self.load(block, parts, &segment),
                    );
                    let possible = local(block, index * self.stride() * self.along + segment.start, length);
                    simd::widest(
                        #[inline(always)]
                        || self.store(parts, &segment, scale, block),
                    );
                    possible
                })
            };
            let mut blocks = self.blocks(&mut stacks);
            let fresh = || Box::new([[0.0; BLOCK_NODES]; WEIGHTED_DENSITIES]);
            let possible = if nodes < PARALLEL_NODES || rayon::current_num_threads() == 1 {
                let mut block = fresh();
                blocks.chunks_mut(count).enumerate().all(|parts| turn(&mut block, parts))
            } else {
                blocks
                    .par_chunks_mut(count)
                    .enumerate()
                    .with_min_len(4)
                    .map_init(fresh, turn)
                    .all(|possible| possible)
            };
            let mut potential = vec![0.0; if possible { density.len() } else { return None }];
            // Species of one size have the same potential, and their groups come one after the other.
            for (index, (group, stack)) in self.groups.iter().zip(&stacks).enumerate() {
                let first = group.members[0] * nodes;
                group.backward.add_result(
                    Pass::Gather,
                    &mut potential[first..first + nodes],
                    stack,
                    known.get(count + index),
                );
                for other in group.members[1..].iter() {
                    potential.copy_within(first..first + nodes, other * nodes);
                }
            }
            Some(potential)
        })
    }
}

/// The weighted densities that `weight` feeds, with their factors.
pub(super) fn fed_by(weight: &Weight) -> Vec<(usize, f64)> {
    weight.coefficients.iter().copied().enumerate().filter(|(_, factor)| *factor != 0.0).collect()
}
