//! The factors across the wall, and the product with a field.

use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;
use std::sync::Arc;

use super::Stencil;
use crate::base::algebra::{Matrix, columns, columns_mut, multiply, multiply_add, product, view};
use crate::base::{Cancel, Result};
use crate::spectral::{Axis, Element, Map, Rule};

/// F ↦ Σ_r A_r F B_rᵀ: see the [module](super).
pub(crate) struct Convolution {
    /// The A_r, one above the other.
    along: Arc<Matrix>,
    bands: Vec<Band>,
}

/// The rows of every B_r for one element of the target, which feels only the source elements in reach.
struct Band {
    targets: Range<usize>,
    sources: Range<usize>,
    /// B_r[j, l] stands in row (l − first source) · rank + r of column j − first target.
    entries: Matrix,
}

thread_local! {
    static SHIFTED: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

impl Convolution {
    /// Adds `scale` times the convolution of `field` to `sum`.
    pub fn add_to(&self, sum: &mut [f64], scale: f64, field: &[f64]) {
        let (stacked, count) = self.along.shape();
        if stacked == 0 {
            return;
        }
        SHIFTED.with_borrow_mut(|buffer| {
            let length = stacked * field.len() / count;
            if buffer.len() < length {
                buffer.resize(length, 0.0);
            }
            multiply(columns_mut(&mut buffer[..length], stacked), view(&self.along), columns(field, count));
            // Read with N₁ rows, the same memory has column l of A_r F at l · rank + r: the order of a band.
            for Band { targets, sources, entries } in &self.bands {
                let shifted = columns(&buffer[sources.start * stacked..sources.end * stacked], count);
                let sum = columns_mut(&mut sum[targets.start * count..targets.end * count], count);
                multiply_add(sum, scale, shifted, view(entries));
            }
        });
    }
}

impl Stencil {
    /// The operator from fields on the axis `source` to fields on the axis `target`.
    pub fn between(&self, source: &Axis, target: &Axis, cancel: &Cancel) -> Result<Convolution> {
        let mut assembler = Assembler { stencil: self, rules: HashMap::new() };
        let reach = self.profiles.pieces[0][0].abs();
        let mut bands: Vec<Band> = Vec::new();
        for element in target.elements().iter().filter(|_| self.rank() > 0) {
            let [from, to] = element.map.ends();
            let in_reach =
                |other: &&Element| other.map.ends()[0] < to + reach && other.map.ends()[1] > from - reach;
            let near: Vec<&Element> = source.elements().iter().filter(in_reach).collect();
            let (Some(first), Some(last)) = (near.first(), near.last()) else { continue };
            let (targets, sources) = (element.nodes.clone(), first.nodes.start..last.nodes.end);
            let length = sources.len() * self.rank();
            let mut entries = Matrix::zeros(length, targets.len());
            for (row, &y) in entries.as_mut_slice().chunks_mut(length).zip(&target.nodes()[targets.clone()]) {
                cancel.check()?;
                for other in &near {
                    let offset = (other.nodes.start - sources.start) * self.rank();
                    assembler.integrate(y, other, &mut row[offset..][..other.nodes.len() * self.rank()]);
                }
            }
            bands.push(Band { targets, sources, entries });
        }
        Ok(Convolution { along: self.along.clone(), bands })
    }
}

struct Assembler<'a> {
    stencil: &'a Stencil,
    /// Gauss rules by their number of points.
    rules: HashMap<usize, Rule>,
}

impl Assembler<'_> {
    /// Adds ∫ k_r(b) P_l(y + b) db, for the basis functions P_l of one element, to `entries[l · rank + r]`.
    fn integrate(&mut self, y: f64, element: &Element, entries: &mut [f64]) {
        let profiles = &self.stencil.profiles;
        let [low, high] = element.map.ends().map(|end| if end.is_finite() { end - y } else { end });
        for (piece, &[from, to]) in profiles.pieces.iter().enumerate() {
            let (start, stop) = (low.max(from), high.min(to));
            if stop - start < 1e-14 {
                continue;
            }
            let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
            // Rounding in y must not clip a piece, where the arcsine would magnify it to 1e-8.
            let angle = |b: f64| match (b - middle) / half {
                sine if sine.abs() > 1.0 - 1e-14 => FRAC_PI_2.copysign(sine),
                sine => sine.asin(),
            };
            let (first, last) = (angle(start), angle(stop));

            // The integrand has as many wiggles as there are nodes, of the table and of the element, in range.
            let phase = |b: f64| element.map.computational(y + b).acos();
            let covered = (phase(start) - phase(stop)) / PI * element.rule.len() as f64;
            let tabulated =
                ((first / FRAC_PI_2).acos() - (last / FRAC_PI_2).acos()) / PI * profiles.rule.len() as f64;
            let roots = matches!(element.map, Map::Sine { .. });
            let points = (10.0 + covered + 0.5 * tabulated) * if roots { 2.0 } else { 1.0 };
            let points = (points as usize).next_multiple_of(4);
            let rule = self.rules.entry(points).or_insert_with(|| Rule::gauss(points));
            let nodes: Vec<(f64, f64)> = if roots {
                rule.over_with_roots(first, last).collect()
            } else {
                rule.over(first, last).collect()
            };

            let mut in_table = Matrix::zeros(profiles.rule.len(), points);
            let mut in_element = Matrix::zeros(element.rule.len(), points);
            let table_columns = in_table.as_mut_slice().chunks_mut(profiles.rule.len());
            let element_columns = in_element.as_mut_slice().chunks_mut(element.rule.len());
            for ((table_basis, element_basis), (t, weight)) in table_columns.zip(element_columns).zip(nodes) {
                profiles.rule.basis(t / FRAC_PI_2, table_basis);
                element.basis(y + middle + half * t.sin(), element_basis);
                element_basis.iter_mut().for_each(|value| *value *= weight);
            }
            let values = product(self.stencil.table(piece), view(&in_table));
            multiply_add(
                columns_mut(entries, values.nrows()),
                1.0,
                view(&values),
                view(&in_element).transpose(),
            );
        }
    }
}
