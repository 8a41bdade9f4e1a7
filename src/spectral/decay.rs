//! What the Chebyshev coefficients of a field say about its element.

use std::f64::consts::PI;

use super::{CoordinateMap, Element};
use crate::base::algebra::{Matrix, as_faer, max_abs, product};

/// Where on a mapped element the field is least resolved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ErrorLocation {
    /// The error lies well within the map length.
    Inner,
    Even,
    /// The error lies far beyond the map length.
    Outer,
}

/// The largest of the last coefficients before `degree`. A few count, as a symmetric field lacks every other one.
pub(crate) fn level(spectrum: &[f64], degree: usize) -> f64 {
    max_abs(&spectrum[degree.saturating_sub((spectrum.len() / 10).max(2))..degree]).max(1e-17)
}

impl Element {
    /// The share of each of its nodes in the highest degrees of `fields`, whose rows are the nodes of the whole axis.
    pub fn roughness(&self, fields: faer::MatRef<'_, f64>) -> Vec<f64> {
        let (count, nodes) = (self.rule.len(), self.rule.nodes());
        let coefficients =
            product(as_faer(&self.rule.coefficients()), fields.subrows(self.nodes.start, count));
        // A smooth window in the degree keeps the roughness where it is in space.
        let high = |j: usize, k: usize| {
            let window = (PI * (2.0 * k as f64 / (count - 1) as f64 - 1.0).max(0.0)).sin().powi(2);
            window * (k as f64 * nodes[j].acos()).cos()
        };
        let rough = product(as_faer(&Matrix::from_fn(count, count, high)), as_faer(&coefficients));
        let total = rough.norm_squared().max(1e-300);
        rough.row_iter().map(|row| row.norm_squared() / total).collect()
    }

    /// Where the highest degrees of `fields` are at work.
    pub fn error_location(&self, fields: faer::MatRef<'_, f64>) -> ErrorLocation {
        // The map length lies at x = 0, and at |x| = 0.71 on the whole line.
        let two_sided = matches!(self.map, CoordinateMap::Line { .. });
        let outwards = |x: f64| match self.map {
            CoordinateMap::Line { .. } => x.abs(),
            CoordinateMap::LowerHalfLine { .. } => -x,
            _ => x,
        };
        let shares = self.rule.nodes().iter().zip(self.roughness(fields));
        let place: f64 = shares.map(|(x, share)| outwards(*x) * share).sum();
        let [inner, outer] = if two_sided { [0.3, 0.8] } else { [-0.5, 0.5] };
        match place {
            _ if place < inner => ErrorLocation::Inner,
            _ if place > outer => ErrorLocation::Outer,
            _ => ErrorLocation::Even,
        }
    }
}
