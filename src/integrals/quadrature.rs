//! Integrals out to infinity, where the weights are huge and noise must not count.

use crate::base::algebra::dot;
use crate::geometry::{Domain, Grid};

/// The rounding error of an energy density, relative to T n.
pub(crate) const NOISE: f64 = 1e-12;

/// On a flat axis, noise is taken out at the nodes with a larger weight than this.
const HEAVY: f64 = 10.0;

/// About a centre, noise is taken out beyond the first of these distances, and ever more of it beyond the second. Both are in map
/// lengths.
const NEAR: f64 = 2.0;

const REMOTE: f64 = 20.0;

/// The volume between the lower bound of `domain` and the start of `grid`. It is negative if the grid reaches into the wall.
pub(crate) fn volume_before(grid: &Grid, domain: &Domain) -> f64 {
    let [start, bound] =
        [grid.across.ends()[0], domain.bounds()[1][0]].map(|y2| domain.kind.across.measure.volume(y2));
    if start.is_finite() { start - bound } else { 0.0 }
}

/// The integral of a field in one dimension. On an open axis its far value is taken off, from the lower bound of `domain` on.
///
/// At a free interface that leaves a constant on the vapour side of each term of the grand potential. The
/// constants cancel, since the terms share an axis and both phases have one pressure.
pub(crate) fn excess_integral(grid: &Grid, field: &[f64], domain: &Domain) -> f64 {
    let far = if grid.across.ends()[1].is_infinite() { field[field.len() - 1] } else { 0.0 };
    let above: Vec<f64> = field.iter().map(|value| value - far).collect();
    dot(grid.across.weights(), &above) - far * volume_before(grid, domain)
}

/// The integral of a field that vanishes far away, where it is `tail`. That is taken in its place wherever the two agree to
/// within `noise`.
///
/// About a centre the weights grow without bound, so the furthest nodes are allowed more noise. A faint field is allowed less.
pub(crate) fn integral_without_noise(
    grid: &Grid,
    field: &[f64],
    noise: f64,
    tail: &dyn Fn(f64) -> f64,
) -> f64 {
    let (axis, remoteness) = (&grid.across, grid.remoteness());
    let is_radial = axis.direction().is_radial();
    let term = |node: usize| {
        let allowed = match remoteness[node] {
            _ if !is_radial => {
                if axis.weights()[node] > HEAVY {
                    noise
                } else {
                    0.0
                }
            }
            ..NEAR => 0.0,
            distance => noise
                .min(1e-9 * crate::base::algebra::max_abs(field))
                .max(noise * (distance / REMOTE).powi(4)),
        };
        let known = (allowed > 0.0 && axis.weights()[node] > 0.0).then(|| tail(axis.nodes()[node]));
        axis.weights()[node]
            * known.filter(|known| (field[node] - known).abs() < allowed).unwrap_or(field[node])
    };
    (0..field.len()).map(term).sum()
}
