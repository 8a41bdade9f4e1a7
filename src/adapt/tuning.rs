//! The tuned numbers by which grids are chosen and refined. Each trades time against accuracy.

use crate::geometry::ByDimension;
use crate::scenario::Model;
use crate::scenario::tables::GridTable;

/// Errors of the density, relative to its peak.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Accuracy {
    /// A grid is refined where it errs by more than this, so as to bring the error to `target`.
    pub threshold: f64,
    pub target: f64,
}

impl Accuracy {
    /// Without a tolerance, the aim is lower where nodes are cheap. A tolerance is undercut, as the true error is a few times the
    /// last coefficients.
    pub fn of(model: &Model) -> Self {
        match model.grid.tolerance {
            Some(tolerance) => Self { threshold: 0.2 * tolerance, target: 0.1 * tolerance },
            None if model.flows_among_solids() => Self { threshold: 5e-3, target: 2e-3 },
            None if model.solids().is_some() => Self { threshold: 9e-4, target: 3e-4 },
            None if model.domain.kind.is_one_dimensional() => Self { threshold: 1.5e-5, target: 1e-6 },
            None => Self { threshold: 3e-4, target: 1e-4 },
        }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self { threshold: factor * self.threshold, target: factor * self.target }
    }
}

// The default grid. It is meant to need no refining for a bare wall.

/// The points to a diameter in a periodic direction, which hold a wave of one diameter with some to spare.
pub(super) const PERIODIC_POINTS: f64 = 3.0;
/// The points from a wall into a fluid with moderate layers. A 2D grid pays for each many times over.
pub(super) const WALL_POINTS: ByDimension<f64> = ByDimension { one: 220.0, two: 112.0 };
/// The points about a nucleus or a point particle, and across a free interface.
pub(super) const OPEN_POINTS: f64 = 150.0;
/// The points along an open wall, and each way in the whole plane, before anything is known of the potential.
pub(super) const ALONG_WALL_POINTS: f64 = 64.0;
pub(super) const PLANE_POINTS: f64 = 80.0;
/// The points along the wall of an upright contact line.
pub(super) const CONTACT_LINE_POINTS: f64 = 48.0;
/// The extra points of a long run above the pin height, where the interface then moves too.
pub(super) const ABOVE_PIN_POINTS: f64 = 16.0;
/// Half of the points of an open direction lie within this many diameters, where a potential is likely to have its structure.
pub(super) const OPEN_LENGTH: f64 = 4.0;
/// A default grid has no more points than this in a direction that does not repeat. Refining may add more.
pub(super) const MOST_DEFAULT_POINTS: ByDimension<f64> = ByDimension { one: 900.0, two: 200.0 };
/// Layers are moderate up to this packing fraction, of rods and of other hard cores. Beyond it they sharpen in proportion.
pub(super) const MODERATE_ROD_PACKING: f64 = 0.6;
pub(super) const MODERATE_PACKING: f64 = 0.36;

/// The factor on the points for layers that reach far, as the least `stiffness` 1/S(k) of the bulk vanishes.
pub(super) fn reach_of_layers(stiffness: f64) -> f64 {
    // Without stiffness they never end, and more points would only cost time.
    if stiffness > 0.0 { (0.21 / stiffness.max(0.04)).powf(0.8) } else { 1.0 }
}

// Fitting a grid to a function.

/// The axes of other sizes and of the weighted densities are fitted only to this error, so that their nodes meet the function.
/// Their own coefficients then tell how far to refine them.
pub(super) const ROUGH_FIT: f64 = 0.02;
/// A function is looked at on about this many grid lines, and on the lines about this many landmarks.
pub(super) const SURVEY_LINES: usize = 50;
pub(super) const SURVEY_LANDMARKS: usize = 64;
/// The parts of an element that is cut keep this share of its points: all, and some for their ends, if layers or a motion
/// need them, and else few.
pub(super) const KEPT_FOR_LAYERS: f64 = 1.1;
pub(super) const KEPT_OTHERWISE: f64 = 0.3;

// Judging a grid by its coefficients.

/// The second convolution smooths the roughness of the weighted densities to about this share. In one dimension it lies far out,
/// among sparse nodes, and less of it goes.
pub(super) const DAMPING: ByDimension<f64> = ByDimension { one: 0.3, two: 0.1 };
/// The factor on [`DAMPING`] beside a potential that is more than a wall, whose kinks a 2D grid cannot all follow.
pub(super) const STRUCTURED: f64 = 1.5;
/// The weight of a flux beside a density. The grid must keep its shape, but should not be refined for it.
pub(super) const FLUX_WEIGHT: f64 = 1e-3;
/// Below this, coefficients are the noise of the iteration.
pub(crate) const COEFFICIENT_NOISE: f64 = 1e-12;

// Refining an equilibrium.

/// The most rounds of refinement, and the most in a row that gain nothing.
pub(crate) const MOST_ROUNDS: ByDimension<usize> = ByDimension { one: 24, two: 6 };
pub(crate) const MOST_FRUITLESS_ROUNDS: ByDimension<usize> = ByDimension { one: 5, two: 2 };
/// To estimate the error, every element grows by this much at least, so that the change shows the error of each.
pub(crate) const LEAST_GROWTH: f64 = 1.2;
/// A contact line is refined further while its force balance is off by more than this.
pub(crate) const FORCE_BALANCE: f64 = 7e-4;
/// A cell is refined further while the forces on its solids fail to cancel by more than this.
pub(crate) const SOLID_BALANCE: f64 = 1e-4;
/// The most iterations on a refined 2D grid, which has a good start.
pub(crate) const MOST_REFINED_ITERATIONS: usize = 600;
/// A solution with a smaller error than this is not tested again for stability on a finer grid.
pub(crate) const RESOLVED: f64 = 1e-4;
/// A state that refining changes by more than this share has left its branch. No grid that a curve is followed on errs by as much.
pub(crate) const SAME_STATE: f64 = 0.2;
/// Rounding moves the tension of a free interface by up to this from one good grid to another.
pub(crate) const INTERFACE_NOISE: f64 = 5e-10;

// The largest automatic grids.

/// The matrices of a run are dense, so its grid stops at this many points in one dimension.
pub(crate) const MOST_POINTS_IN_A_RUN: usize = 900;

/// The most points in each direction that an automatic grid may have.
pub(crate) fn most_points(model: &Model) -> [usize; 2] {
    let kind = model.domain.kind;
    [0, 1].map(|d| {
        if kind.directions()[d].varies() { *GridTable::allowed_points(kind, d).end() as usize } else { 1 }
    })
}

/// The most nodes, over all species. In 2D a solve then takes some tens of seconds.
pub(crate) fn most_nodes(model: &Model) -> usize {
    let (kind, [length, height]) = (model.domain.kind, model.domain.size);
    // A node of a periodic domain costs less, and a large domain may have six of them to a diameter each way.
    let periodic = match kind.is_cell() {
        true => (36.0 * length * height).clamp(150_000.0, 1.5e6),
        false if kind.is_periodic() => {
            (6.0 * length * (150.0 + 6.0 * height.min(100.0))).clamp(80_000.0, 1e6)
        }
        false => 0.0,
    };
    (periodic as usize).max(if model.fluid.is_ideal() { 720_000 } else { 40_000 })
}

/// The most points that fitting may give one direction, which leaves the other as much room again.
pub(super) fn room(model: &Model, direction: usize) -> usize {
    let square = ((most_nodes(model) / model.species()) as f64).sqrt() as usize;
    let most = most_points(model)[direction];
    let domain = &model.domain;
    match domain.periods() {
        // The nodes are shared out in proportion to the sides of a cell.
        [Some(length), Some(height)] => {
            most.min((square as f64 * ([length / height, height / length][direction]).sqrt()) as usize)
        }
        [Some(_), None] if direction == 0 => {
            most.min(square * square / (150 + 6 * domain.size[1].min(100.0) as usize).min(square))
        }
        _ if domain.kind.is_one_dimensional() => most * 3 / 4,
        _ => most.min(square),
    }
}
