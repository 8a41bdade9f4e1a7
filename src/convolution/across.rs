//! The factors across the wall: B_r[j, l] = ∫ k_r(b) P_l(y₂ⱼ + b) db.
//!
//! Both k_r and P_l are expanded in Chebyshev polynomials, whose recurrence needs no division and runs over all
//! nodes of a quadrature at once.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use rayon::prelude::*;

use super::factored::{Band, with_scratch};
use super::{FactoredConvolution, KernelFactors};
use crate::base::algebra::{Matrix, as_faer, columns, columns_mut, multiply_add, product};
use crate::base::{Cancel, Result, simd};
use crate::spectral::{Axis, CoordinateMap, Element, QuadratureRule};

/// A longer element of the target is cut into bands of about this many nodes, for the threads to share, and
/// because its far nodes are out of reach of the elements at the wall.
const BAND: usize = 32;

/// Which way an operator is applied.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// Convolves one field with each kernel.
    Spread,
    /// Convolves a field with each kernel, and adds the results.
    Gather,
}

/// Fills `table`, a column for each degree, with weight · T_k(x) at each point.
fn chebyshev(table: &mut [f64], points: &[f64], weight: impl Fn(usize) -> f64) {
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

impl KernelFactors {
    /// The operator from fields on the axis `source` to fields on the axis `target`.
    pub fn between(
        &self,
        source: &Axis,
        target: &Axis,
        pass: Pass,
        cancel: &Cancel,
    ) -> Result<FactoredConvolution> {
        let cut = |element: &Element| {
            let Range { start, end } = element.nodes;
            let parts = (end - start + BAND / 2) / BAND;
            let edge = move |part: usize| start + (end - start) * part / parts.max(1);
            (0..parts.max(1)).map(move |part| edge(part)..edge(part + 1))
        };
        let ranges: Vec<Range<usize>> =
            target.elements().iter().flat_map(cut).filter(|_| self.along.rank() > 0).collect();
        let to_nodes: Vec<Matrix> = source
            .elements()
            .iter()
            .filter(|_| !ranges.is_empty())
            .map(|element| element.rule.coefficients())
            .collect();
        let assembler = || Assembler { kernel_factors: self, rules: HashMap::new(), whole: HashMap::new() };
        let bands = ranges.into_par_iter().map_init(assembler, |assembler, targets| {
            assembler
                .band(source, &to_nodes, &target.nodes()[targets.clone()], pass, cancel)
                .map(|band| Band { targets, ..band })
        });
        Ok(FactoredConvolution {
            along: self.along.clone(),
            kernels: self.kernels,
            bands: bands.collect::<Result<_>>()?,
        })
    }
}

/// A quadrature over a part of a piece: the shifts b, and the weighted k_r there, a column for each node.
type Quadrature = (Vec<f64>, Matrix);

struct Assembler<'a> {
    kernel_factors: &'a KernelFactors,
    /// Gauss rules by their number of points.
    rules: HashMap<usize, QuadratureRule>,
    /// Those over a whole piece, by the piece and their number of points. Most rows need no other.
    whole: HashMap<(usize, usize), Quadrature>,
}

impl Assembler<'_> {
    /// `to_nodes` takes the values of each element of the source to its coefficients.
    fn band(
        &mut self,
        source: &Axis,
        to_nodes: &[Matrix],
        heights: &[f64],
        pass: Pass,
        cancel: &Cancel,
    ) -> Result<Band> {
        let rank = self.kernel_factors.along.rank();
        let kernels = self.kernel_factors.kernels;
        let reach = self.kernel_factors.profiles.pieces[0][0].abs();
        let in_reach = |(element, _): &(&Element, &Matrix)| {
            let [from, to] = element.map.ends();
            from <= heights[heights.len() - 1] + reach && to >= heights[0] - reach
        };
        let near: Vec<(&Element, &Matrix)> =
            source.elements().iter().zip(to_nodes).filter(in_reach).collect();
        let mut blocks: Vec<(&Element, Matrix)> = Vec::new();
        for (element, to_nodes) in near {
            let mut moments = Matrix::zeros(element.rule.len(), rank * kernels * heights.len());
            let mut felt = false;
            for (own, y) in
                moments.as_mut_slice().chunks_mut(element.rule.len() * rank * kernels).zip(heights)
            {
                cancel.check()?;
                felt |= self.integrate(*y, element, own);
            }
            blocks.extend(felt.then(|| (element, product(as_faer(to_nodes).transpose(), as_faer(&moments)))));
        }
        let sources = blocks
            .first()
            .zip(blocks.last())
            .map_or(0..0, |(first, last)| first.0.nodes.start..last.0.nodes.end);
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

    /// Adds ∫ k_r(b) T_k(x(y + b)) db over one element to `moments`, a column for each kernel and term, and tells
    /// whether any of the element was in reach.
    fn integrate(&mut self, y: f64, element: &Element, moments: &mut [f64]) -> bool {
        let profiles = &self.kernel_factors.profiles;
        let mut felt = false;
        let [low, high] = element.map.ends().map(|end| if end.is_finite() { end - y } else { end });
        for (piece, &[from, to]) in profiles.pieces.iter().enumerate() {
            let (start, stop) = (low.max(from), high.min(to));
            if stop - start < 1e-14 {
                continue;
            }
            // Rounding in y must not clip a piece, where the arcsine would magnify it to 1e-8.
            let angle = |b: f64| match (2.0 * b - from - to) / (to - from) {
                sine if sine.abs() > 1.0 - 1e-14 => FRAC_PI_2.copysign(sine),
                sine => sine.asin(),
            };
            let angles = [angle(start), angle(stop)];

            // The integrand has as many wiggles as there are nodes, of the table and of the element, in range.
            let phase = |b: f64| element.map.computational(y + b).acos();
            let covered = (phase(start) - phase(stop)) / PI * element.rule.len() as f64;
            let tabulated = ((angles[0] / FRAC_PI_2).acos() - (angles[1] / FRAC_PI_2).acos()) / PI
                * profiles.rule.len() as f64;
            let roots = matches!(element.map, CoordinateMap::Sine { .. });
            let points = (((10.0 + covered + 0.5 * tabulated) * if roots { 2.0 } else { 1.0 }) as usize)
                .next_multiple_of(4);

            let mut make = || {
                quadrature(
                    self.kernel_factors,
                    piece,
                    self.rules.entry(points).or_insert_with(|| QuadratureRule::gauss(points)),
                    angles,
                    roots,
                )
            };
            let partial: Quadrature;
            let (shifts, values) = if angles == [-FRAC_PI_2, FRAC_PI_2] && !roots {
                &*self.whole.entry((piece, points)).or_insert_with(make)
            } else {
                partial = make();
                &partial
            };
            with_scratch(points * (1 + element.rule.len()), |scratch| {
                let (places, table) = scratch.split_at_mut(points);
                for (x, b) in places.iter_mut().zip(shifts) {
                    *x = element.map.computational(y + b);
                }
                chebyshev(table, places, |_| 1.0);
                multiply_add(
                    columns_mut(moments, element.rule.len()),
                    1.0,
                    columns(table, points).transpose(),
                    as_faer(values),
                );
            });
            felt = true;
        }
        felt
    }
}

/// Between two angles t of a piece, on which b = middle + half · sin t.
fn quadrature(
    kernel_factors: &KernelFactors,
    piece: usize,
    rule: &QuadratureRule,
    [first, last]: [f64; 2],
    roots: bool,
) -> Quadrature {
    let (angles, weights): (Vec<f64>, Vec<f64>) =
        if roots { rule.over_with_roots(first, last).unzip() } else { rule.over(first, last).unzip() };
    let [from, to] = kernel_factors.profiles.pieces[piece];
    let coefficients = &kernel_factors.coefficients[piece];
    let values = with_scratch(angles.len() * coefficients.nrows(), |table| {
        chebyshev(table, &angles.iter().map(|t| t / FRAC_PI_2).collect::<Vec<f64>>(), |k| weights[k]);
        product(columns(table, angles.len()), as_faer(coefficients))
    });
    (angles.iter().map(|t| 0.5 * (from + to + (to - from) * t.sin())).collect(), values)
}
