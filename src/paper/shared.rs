//! The parameters and the pieces that several figures have.

use super::figure::{FigureParameter, real, switch};
use crate::discrete::State;
use crate::figure::colour_scale::sequential;
use crate::figure::{Chart, Colour, Label, Series, SeriesStyle};
use crate::geometry::Region;
use crate::geometry::region::mesh;

pub(super) const ELEMENTS: FigureParameter =
    switch("elements", "Use elements", "Put joints at the kinks, in place of the paper's one interval.");
pub(super) const LENGTH_ALONG: FigureParameter =
    real("length1", "Map length L₁", "Half of the points in y₁ lie within it, in σ.", 4.0, 0.5..=12.0);
pub(super) const LENGTH: FigureParameter =
    real("length2", "Map length L₂", "Half of the points in y₂ lie within it, in σ.", 2.0, 0.25..=10.0);
pub(super) const TEMPERATURE: FigureParameter =
    real("temperature", "Temperature", "k_BT, in ε.", 0.75, 0.68..=0.95);

/// The numbers from `first` up to `last` in steps, and `last` itself.
pub(super) fn point_counts(first: usize, last: usize, step: usize) -> Vec<usize> {
    (first..last).step_by(step).chain([last]).collect()
}

/// The colour of one of `count` curves in a sequence. The pale and the dark end of viridis would vanish on one ground or the other.
pub(super) fn shade(index: usize, count: usize) -> Colour {
    sequential(0.88 - 0.62 * index as f64 / count.saturating_sub(1).max(1) as f64)
}

/// Lines as one curve with gaps.
pub(super) fn joined(
    name: &str,
    colour: Colour,
    style: SeriesStyle,
    lines: impl IntoIterator<Item = Vec<[f64; 2]>>,
) -> Series {
    let points = lines.into_iter().flat_map(|line| line.into_iter().chain([[f64::NAN; 2]]));
    Series::new(name, colour, style, points)
}

/// An empty chart of a part of the plane.
pub(super) fn plane(title: &str, region: Region) -> Chart {
    let mut chart = Chart::new(title, Label::plane());
    for (axis, range) in chart.axes.iter_mut().zip(region) {
        axis.fixed = Some(range);
    }
    Chart { equal: true, ..chart }
}

/// The paper's measure of convergence for mixtures: the relative L² distance on an even mesh of 100 × 100, for the
/// worst species.
pub(super) fn distance(coarse: &State, fine: &State, region: Region) -> f64 {
    let of = |species: usize| {
        let [coarse, fine] = [coarse, fine]
            .map(|state| mesh(state.problem.grid(species), state.density_of(species), region, [100; 2]));
        (coarse - &fine).norm() / fine.norm()
    };
    (0..fine.problem.model.species()).map(of).fold(0.0, f64::max)
}
