//! The condition that a hard wall sets for a viscous flow.
//!
//! It acts through its traction, −η (v − U)/ℓ. No slip, and no flow through the wall, are a slip length ℓ far below the spacing of
//! any grid.

use crate::discrete::DiscreteProblem;

const NO_SLIP: f64 = 1e-6;

/// A wall at the lower or the upper `side` of the axis of a `direction`.
#[derive(Clone, Copy)]
pub(super) struct Wall {
    pub direction: usize,
    pub side: usize,
    /// For each component of the velocity.
    pub slip_lengths: [f64; 2],
}

impl Wall {
    /// The walls of `problem`, direction by direction.
    pub fn all(problem: &DiscreteProblem) -> impl Iterator<Item = Self> {
        let wall = |direction: usize, side: usize| {
            let mut slip_lengths = [problem.model.flow.walls[side].slip_length.max(NO_SLIP); 2];
            slip_lengths[direction] = NO_SLIP;
            Self { direction, side, slip_lengths }
        };
        let counts = problem.grid(0).axes().map(|axis| axis.direction().walls());
        (0..2).flat_map(move |direction| (0..counts[direction]).map(move |side| wall(direction, side)))
    }

    /// Its velocity, given the `speeds` of the lower and the upper wall. The sides of a box are at rest.
    pub fn velocity(self, speeds: [f64; 2]) -> [f64; 2] {
        [if self.direction == 1 { speeds[self.side] } else { 0.0 }, 0.0]
    }

    /// Its traction for each unit by which one `component` of the fluid's velocity lags, given η and ζ there.
    pub fn resistance(self, component: usize, [shear, bulk]: [f64; 2]) -> f64 {
        let viscosity = if component == self.direction { 4.0 / 3.0 * shear + bulk } else { shear };
        viscosity / self.slip_lengths[component]
    }
}
