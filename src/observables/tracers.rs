//! What a viscous run has carried along since its start: tracer particles, and its sliding walls.

use super::structure::region_of_structure;
use crate::dynamics::{FlowField, Frame};

/// About this many tracers start on a lattice, less those where there is no fluid.
const COUNT: f64 = 260.0;
/// A tracer moves no further than this in one step, unless that would take more than these steps between two frames.
const STRIDE: f64 = 0.4;
const MOST_STEPS: f64 = 24.0;

#[derive(Debug, Clone, Default)]
pub(crate) struct Tracers {
    /// Their places, which are not wrapped into the period. A planar domain has none.
    pub places: Vec<[f64; 2]>,
    /// How far the lower and the upper wall have slid.
    pub wall_travel: [f64; 2],
}

/// The velocities at some points.
type Velocities<'a> = Box<dyn Fn(&[[f64; 2]]) -> Vec<[f64; 2]> + 'a>;

/// The velocity at a `share` of the way from one of the `frames` to the other.
fn velocity_field(frames: [&Frame; 2], share: f64) -> Velocities<'_> {
    let [earlier, later] = frames;
    if frames.iter().all(|frame| frame.state.problem.grids.is_nested()) {
        let at = move |point: &[f64; 2]| {
            let [before, after] = frames.map(|frame| frame.velocity_among_nodes(*point));
            [0, 1].map(|d| before[d] + share * (after[d] - before[d]))
        };
        return Box::new(move |points| points.iter().map(at).collect());
    }
    let frame = earlier.towards(later, earlier.time + share * (later.time - earlier.time));
    let field = FlowField::of(&frame);
    Box::new(move |points| match &field {
        Some(field) => field.velocities_at(&frame.state.problem, points),
        None => vec![[0.0; 2]; points.len()],
    })
}

impl Tracers {
    /// The tracers of the first frame of a run.
    pub fn start(frame: &Frame) -> Self {
        let (state, domain) = (&frame.state, &frame.state.problem.model.domain);
        if state.problem.model.flow.viscosity.is_none() || domain.kind.is_one_dimensional() {
            return Self::default();
        }
        let region = if domain.kind.is_bounded() {
            domain.size.map(|size| [0.0, size])
        } else {
            region_of_structure(state)
        };
        let spacing = (region.iter().map(|[from, to]| to - from).product::<f64>() / COUNT).sqrt();
        let [y1, y2]: [Vec<f64>; 2] = region.map(|[from, to]| {
            let count = ((to - from) / spacing).round().max(1.0);
            (0..count as usize).map(|k| from + (k as f64 + 0.5) * (to - from) / count).collect()
        });
        let least = 2e-3 * crate::base::algebra::max_abs(&state.density);
        let lattice = y2.iter().flat_map(|y2| y1.iter().map(|y1| [*y1, *y2]));
        let densities: Vec<f64> = if domain.kind.is_cell() {
            let each =
                (0..state.problem.model.species()).map(|species| state.on_grid_lines(species, [&y1, &y2]));
            each.reduce(|sum, own| sum.iter().zip(own).map(|(sum, n)| sum + n).collect()).unwrap_or_default()
        } else {
            lattice.clone().map(|place| state.densities_at(place).iter().sum()).collect()
        };
        Self {
            places: lattice.zip(densities).filter(|(_, n)| *n > least).map(|(place, _)| place).collect(),
            wall_travel: [0.0; 2],
        }
    }

    /// These tracers of the `earlier` frame, carried on to the `later` one by the midpoint rule.
    pub fn carried(&self, [earlier, later]: [&Frame; 2], speed: f64) -> Self {
        let (model, span) = (&later.state.problem.model, later.time - earlier.time);
        let speeds = model.flow.wall_velocities(earlier.time + 0.5 * span);
        let mut carried = Self {
            places: self.places.clone(),
            wall_travel: [0, 1].map(|side| self.wall_travel[side] + span * speeds[side]),
        };
        if self.places.is_empty() || span <= 0.0 {
            return carried;
        }
        let steps = (speed * span / STRIDE).ceil().clamp(1.0, MOST_STEPS);
        let extent = model.domain.extent();
        // A direction that repeats has no ends.
        let inside = |place: [f64; 2]| [0, 1].map(|d| place[d].clamp(extent[d][0], extent[d][1]));
        for step in 0..steps as usize {
            let velocities_at = velocity_field([earlier, later], (step as f64 + 0.5) / steps);
            let moved = |at: &[[f64; 2]], time: f64| -> Vec<[f64; 2]> {
                let wrapped: Vec<[f64; 2]> = at.iter().map(|place| model.domain.wrapped(*place)).collect();
                let tracers = carried.places.iter().zip(velocities_at(&wrapped));
                tracers
                    .map(|(place, velocity)| inside([0, 1].map(|d| place[d] + time * velocity[d])))
                    .collect()
            };
            carried.places = moved(&moved(&carried.places, 0.5 * span / steps), span / steps);
        }
        carried
    }
}
