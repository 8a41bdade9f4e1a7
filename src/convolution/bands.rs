//! Builds the banded matrices of an operator, from the integrals of its kernels over each element of the source.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::along::AlongFactors;
use super::factored::{Band, FactoredConvolution, Pass};
use crate::base::algebra::{Matrix, as_faer, product};
use crate::base::{Cancel, Result, simd};
use crate::spectral::{Axis, Element};

/// A longer element of the target is cut into bands of about this many nodes, for the threads to share, and
/// because its far nodes are out of reach of the elements at the wall.
const BAND: usize = 32;

/// Fills `table`, a column for each degree, with weight · T_k(x) at each point.
pub(super) fn chebyshev(table: &mut [f64], points: &[f64], weight: impl Fn(usize) -> f64) {
    let count = points.len();
    for (k, x) in points.iter().enumerate() {
        table[k] = weight(k);
        table[count + k] = weight(k) * x;
    }
    simd::widest(
        #[inline(always)]
        || {
            for degree in 2..table.len() / count {
                let (known, next) = table[(degree - 2) * count..(degree + 1) * count].split_at_mut(2 * count);
                let (older, old) = known.split_at(count);
                for (((next, old), older), x) in next.iter_mut().zip(old).zip(older).zip(points) {
                    *next = 2.0 * x * old - older;
                }
            }
        },
    );
}

pub(super) trait ElementIntegrals {
    /// Adds to `moments` what each Chebyshev polynomial of one element gives at the target `y`, a column for each kernel and
    /// term. Tells whether any of the element was in reach.
    fn integrate(&mut self, y: f64, element: &Element, moments: &mut [f64]) -> bool;
}

/// The shape of an operator.
pub(super) struct Bands {
    pub along: Arc<AlongFactors>,
    pub kernels: usize,
    pub reach: f64,
    pub pass: Pass,
}

impl Bands {
    /// The shape for a grid that has one node along the wall.
    pub fn one_dimensional(kernels: &[&dyn super::Kernel], pass: Pass) -> Self {
        let reach = kernels[0].reach();
        Self { along: Arc::new(AlongFactors::new(1, true, &[])), kernels: kernels.len(), reach, pass }
    }

    /// The operator from fields on `source` to their convolutions at `places`, which stand for the nodes of `target`. Each
    /// thread makes its own `integrals`.
    pub fn assemble<I: ElementIntegrals>(
        self,
        source: &Axis,
        target: &Axis,
        places: &[f64],
        integrals: impl Fn() -> I + Sync + Send,
        cancel: &Cancel,
    ) -> Result<FactoredConvolution> {
        let cut = |element: &Element| {
            let Range { start, end } = element.nodes;
            let parts = ((end - start + BAND / 2) / BAND).max(1);
            let edge = move |part: usize| start + (end - start) * part / parts;
            (0..parts).map(move |part| edge(part)..edge(part + 1))
        };
        let ranges: Vec<Range<usize>> =
            target.elements().iter().flat_map(cut).filter(|_| self.along.rank() > 0).collect();
        let needed = source.elements().iter().filter(|_| !ranges.is_empty());
        let to_nodes: Vec<Matrix> = needed.map(|element| element.rule.coefficients()).collect();
        let bands = ranges.into_par_iter().map_init(integrals, |integrals, targets| {
            self.band(integrals, source, &to_nodes, &places[targets.clone()], cancel)
                .map(|band| Band { targets, ..band })
        });
        let bands = bands.collect::<Result<_>>()?;
        Ok(FactoredConvolution { along: self.along, kernels: self.kernels, bands, rough: Default::default() })
    }

    /// `to_nodes` takes the values of each element of the source to its coefficients.
    fn band(
        &self,
        integrals: &mut impl ElementIntegrals,
        source: &Axis,
        to_nodes: &[Matrix],
        heights: &[f64],
        cancel: &Cancel,
    ) -> Result<Band> {
        let Self { kernels, reach, pass, .. } = *self;
        let rank = self.along.rank();
        let in_reach = |(element, _): &(&Element, &Matrix)| {
            let [from, to] = element.map.ends();
            from <= heights[heights.len() - 1] + reach && to >= heights[0] - reach
        };
        let mut blocks: Vec<(&Element, Matrix)> = Vec::new();
        for (element, to_nodes) in source.elements().iter().zip(to_nodes).filter(in_reach) {
            let mut moments = Matrix::zeros(element.rule.len(), rank * kernels * heights.len());
            let mut felt = false;
            for (own, y) in
                moments.as_mut_slice().chunks_mut(element.rule.len() * rank * kernels).zip(heights)
            {
                cancel.check()?;
                felt |= integrals.integrate(*y, element, own);
            }
            blocks.extend(felt.then(|| (element, product(as_faer(to_nodes).transpose(), as_faer(&moments)))));
        }
        let ends = blocks.first().zip(blocks.last());
        let sources = ends.map_or(0..0, |(first, last)| first.0.nodes.start..last.0.nodes.end);
        let [inner, outer] = if pass == Pass::Spread { [rank, kernels] } else { [kernels, rank] };
        let mut entries = Matrix::zeros(sources.len() * inner, heights.len() * outer);
        for (element, block) in &blocks {
            for (index, values) in block.as_slice().chunks(element.rule.len()).enumerate() {
                let height = index / (rank * kernels);
                let kernel = index / rank % kernels;
                let term = index % rank;
                let [row, column] = if pass == Pass::Spread { [term, kernel] } else { [kernel, term] };
                let first = (height * outer + column) * sources.len() * inner
                    + (element.nodes.start - sources.start) * inner
                    + row;
                for (entry, value) in entries.as_mut_slice()[first..].iter_mut().step_by(inner).zip(values) {
                    *entry = *value;
                }
            }
        }
        Ok(Band { targets: 0..0, sources, entries })
    }
}
