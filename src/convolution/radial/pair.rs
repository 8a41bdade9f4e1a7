//! A pair potential, summed over a shell.
//!
//! With δ = r′ − r and the planar kernel φ_p, a sphere has K = (r′/r) [φ_p(δ) − φ_p(r + r′)]. A cylinder has
//! K = √(r′/r) ∫ φ(a, δ)/√(1 − a²/c²) da over its chords a, with c² = 4 r r′. Far from the axis, that is a series in the
//! moments of a.

use std::f64::consts::FRAC_PI_2;

use super::{Margins, ShellKernel, Stretch};
use crate::base::algebra::{Matrix, dot};
use crate::convolution::Kernel;
use crate::spectral::QuadratureRule;

/// The nodes that hold a moment between two radii of the potential.
const NODES: usize = 40;

/// The series is used while a²/c² stays below this, and then needs at most this many terms.
const FLATNESS: f64 = 0.4;
const TERMS: usize = 28;

pub(super) struct PairShells<'a> {
    kernel: &'a dyn Kernel,
    is_spherical: bool,
    /// Zero, and then the radii of the potential.
    edges: Vec<f64>,
    /// For each range of |δ| between the edges: ∫ φ a²ᵏ da times its factor in the series, a column for each k. The unit of a is
    /// the longest chord within reach.
    moments: Vec<Matrix>,
    nodes: QuadratureRule,
    /// For an arc of a ring, within one range.
    arc: QuadratureRule,
}

impl<'a> PairShells<'a> {
    pub fn new(kernel: &'a dyn Kernel, is_spherical: bool) -> Self {
        let edges: Vec<f64> = [0.0].into_iter().chain(kernel.radii()).collect();
        let (reach, nodes) = (edges[edges.len() - 1], QuadratureRule::gauss(NODES));
        let table = |&[from, to]: &[f64; 2]| {
            let mut table = Matrix::zeros(if is_spherical { 1 } else { TERMS }, NODES);
            let rows = table.nrows();
            for (x, column) in nodes.nodes().iter().zip(table.as_mut_slice().chunks_mut(rows)) {
                let shift = 0.5 * (from + to + (to - from) * (FRAC_PI_2 * x).sin());
                let longest_squared = (reach - shift) * (reach + shift);
                kernel.slice(shift, &nodes, &mut |a, mut term| {
                    for (k, moment) in column.iter_mut().enumerate() {
                        *moment += term;
                        term *= a * a / longest_squared * (k as f64 + 0.5) / (k as f64 + 1.0);
                    }
                });
            }
            table.transpose()
        };
        let moments = edges.array_windows().map(table).collect();
        Self { kernel, is_spherical, moments, edges, nodes, arc: QuadratureRule::gauss(22) }
    }

    fn reach(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The sum of the moments at the `distance` |δ|, each times a further power of `ratio`, over this many `terms`.
    fn series(&self, distance: f64, ratio: f64, terms: usize) -> f64 {
        let range = self.edges.partition_point(|edge| *edge <= distance) - 1;
        let Some(table) = self.moments.get(range) else { return 0.0 };
        let (from, to) = (self.edges[range], self.edges[range + 1]);
        let mut basis = [0.0; NODES];
        let sine = ((2.0 * distance - from - to) / (to - from)).clamp(-1.0, 1.0);
        self.nodes.basis(sine.asin() / FRAC_PI_2, &mut basis);
        let moments = table.as_slice().chunks(NODES).take(terms);
        moments.rev().fold(0.0, |sum, moment| sum * ratio + dot(moment, &basis))
    }

    /// The integral of the potential over the angle around a ring whose longest chord is `diameter`.
    fn around_ring(&self, shift: f64, diameter: f64) -> f64 {
        let (mut sum, mut first) = (0.0, 0.0);
        for edge in self.edges.iter().filter(|edge| **edge > shift.abs()) {
            let chord = ((edge - shift) * (edge + shift)).sqrt();
            let last = (chord / diameter).min(1.0).asin();
            for (u, weight) in self.arc.over(0.0, 1.0) {
                // Nodes that crowd towards the edge of the core follow a square root there.
                let (share, slope) =
                    if *edge == self.edges[1] { (u * (2.0 - u), 2.0 * (1.0 - u)) } else { (u, 1.0) };
                let angle = first + (last - first) * share;
                sum +=
                    4.0 * (last - first) * slope * weight * self.kernel.weight(diameter * angle.sin(), shift);
            }
            if chord >= diameter {
                break;
            }
            first = last;
        }
        sum
    }
}

impl ShellKernel for PairShells<'_> {
    /// The result is even in r, so two small radii give its value at zero to the fourth order.
    fn centre(&self) -> Vec<(f64, f64)> {
        let step = 2e-4 * self.edges[1];
        vec![(step, 4.0 / 3.0), (2.0 * step, -1.0 / 3.0)]
    }

    /// The kernel is not smooth where δ or r + r′ is a radius of the potential.
    fn stretches(&self, r: f64) -> Vec<Stretch> {
        let mut shifts: Vec<f64> = self.edges[1..]
            .iter()
            .flat_map(|edge| [-edge, *edge, edge - 2.0 * r])
            .map(|shift| shift.max(-r.min(self.reach())))
            .collect();
        shifts.sort_by(f64::total_cmp);
        shifts.dedup();
        // Near the centre, a square root lies just beyond the end of each stretch.
        let is_singular = r < 0.1 * self.edges[1];
        shifts
            .array_windows()
            .map(|[from, to]| Stretch { origin: r, from: *from, length: to - from, is_singular })
            .collect()
    }

    fn values(&self, r: f64, _: usize, stretch: Stretch, [below, _]: Margins, values: &mut [f64]) {
        let shift = stretch.from + below;
        let source = (r + stretch.from) + below;
        let diameter_squared = 4.0 * r * source;
        let flatness = (self.reach() - shift) * (self.reach() + shift) / diameter_squared;
        values[0] = if self.is_spherical {
            source / r * (self.series(shift.abs(), 0.0, 1) - self.series(r + source, 0.0, 1))
        } else if flatness < FLATNESS {
            // The terms fall as the powers of the flatness, and are followed down to e⁻³², or 1e-14.
            let terms = 2.0 - 32.0 / flatness.max(1e-300).ln();
            (source / r).sqrt() * self.series(shift.abs(), flatness, terms as usize)
        } else {
            source * self.around_ring(shift, diameter_squared.sqrt())
        };
    }
}
