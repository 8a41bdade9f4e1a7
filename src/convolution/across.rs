//! The factors across the wall: B_r[j, l] = ∫ k_r(b) P_l(y₂ⱼ + b) db.
//!
//! Both k_r and P_l are expanded in Chebyshev polynomials, whose recurrence needs no division and runs over all
//! nodes of a quadrature at once.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI};

use super::bands::{ElementIntegrals, chebyshev};
use super::factored::with_scratch;
use super::slices::SliceProfiles;
use crate::base::algebra::{Matrix, as_faer, columns, columns_mut, multiply_add, product};
use crate::spectral::{CoordinateMap, Element, QuadratureRule};

/// A quadrature over a part of a piece: the shifts b, and the weighted k_r there, a column for each node.
type Quadrature = (Vec<f64>, Matrix);

pub(super) struct PlanarIntegrals<'a> {
    profiles: &'a SliceProfiles,
    /// For each piece, the Chebyshev coefficients of the profiles.
    coefficients: &'a [Matrix],
    /// Gauss rules by their number of points.
    rules: HashMap<usize, QuadratureRule>,
    /// Those over a whole piece, by the piece and their number of points. Most rows need no other.
    whole: HashMap<(usize, usize), Quadrature>,
}

impl<'a> PlanarIntegrals<'a> {
    pub fn new(profiles: &'a SliceProfiles, coefficients: &'a [Matrix]) -> Self {
        Self { profiles, coefficients, rules: HashMap::new(), whole: HashMap::new() }
    }
}

impl ElementIntegrals for PlanarIntegrals<'_> {
    fn integrate(&mut self, y: f64, element: &Element, moments: &mut [f64]) -> bool {
        let profiles = self.profiles;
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
                let rule = self.rules.entry(points).or_insert_with(|| QuadratureRule::gauss(points));
                quadrature([from, to], &self.coefficients[piece], rule, angles, roots)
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
                let table = columns(table, points).transpose();
                multiply_add(columns_mut(moments, element.rule.len()), 1.0, table, as_faer(values));
            });
            felt = true;
        }
        felt
    }
}

/// Between two angles t of a piece, on which b = middle + half · sin t.
fn quadrature(
    [from, to]: [f64; 2],
    coefficients: &Matrix,
    rule: &QuadratureRule,
    [first, last]: [f64; 2],
    roots: bool,
) -> Quadrature {
    let (angles, weights): (Vec<f64>, Vec<f64>) =
        if roots { rule.over_with_roots(first, last).unzip() } else { rule.over(first, last).unzip() };
    let values = with_scratch(angles.len() * coefficients.nrows(), |table| {
        chebyshev(table, &angles.iter().map(|t| t / FRAC_PI_2).collect::<Vec<f64>>(), |k| weights[k]);
        product(columns(table, angles.len()), as_faer(coefficients))
    });
    (angles.iter().map(|t| 0.5 * (from + to + (to - from) * t.sin())).collect(), values)
}
