//! The flux or the velocity of a frame, as arrows.

use crate::base::algebra::{Matrix, max_abs};
use crate::base::units::Dimension;
use crate::dynamics::Frame;
use crate::figure::ticks::round_up;
use crate::geometry::Region;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FlowVector {
    Flux,
    #[cfg(feature = "gui")]
    Velocity,
}

/// Anything slower is the noise of a fluid at rest.
pub(super) const STILL: f64 = 1e-6;

impl FlowVector {
    pub fn dimension(self) -> Dimension {
        if self == Self::Flux { Dimension::Flux } else { Dimension::Velocity }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Arrow {
    pub species: usize,
    pub place: [f64; 2],
    pub vector: [f64; 2],
}

/// The distance between the arrows in `region`.
pub(crate) fn spacing(region: Region) -> f64 {
    round_up(region.iter().map(|[from, to]| to - from).fold(0.0, f64::max) / 30.0)
}

/// Both components of the flux or the velocity on an upright mesh. Where there is next to no fluid, it is given no
/// velocity.
pub(crate) fn components(
    frame: &Frame,
    current: FlowVector,
    species: usize,
    y1: &[f64],
    y2: &[f64],
) -> [Matrix; 2] {
    let problem = &frame.state.problem;
    let density = frame.state.density_of(species);
    let sample = |field: &[f64]| problem.grid(species).sample(field, y1, y2);
    let flux = [0, 1].map(|direction| sample(problem.part(&frame.flux, 2 * species + direction)));
    if current == FlowVector::Flux {
        return flux;
    }
    let local = sample(density);
    let floor = 2e-3 * max_abs(density);
    flux.map(|flux| flux.zip_map(&local, |j, n| if n > floor { j / n } else { 0.0 }))
}

/// Arrows on a lattice that is fixed in space, so that they hold still as the view pans.
pub(crate) fn sample(frame: &Frame, current: FlowVector, species: &[usize], region: Region) -> Vec<Arrow> {
    let step = spacing(region);
    let lattice = |[from, to]: [f64; 2]| {
        ((from / step).floor() as i64..=(to / step) as i64).map(|k| (k as f64 + 0.5) * step).collect()
    };
    let [y1, y2]: [Vec<f64>; 2] = region.map(lattice);
    let mut arrows: Vec<Arrow> = Vec::new();
    for &species in species {
        let [along, across] = components(frame, current, species, &y1, &y2);
        let places = y2.iter().flat_map(|y2| y1.iter().map(|y1| [*y1, *y2]));
        let vectors = along.iter().zip(&across).map(|(a, b)| [*a, *b]);
        arrows.extend(places.zip(vectors).map(|(place, vector)| Arrow { species, place, vector }));
    }
    arrows
}
