//! The default grid, for whatever a scenario leaves open.

use crate::scenario::Amount;
use std::sync::Arc;

use super::accuracy::Accuracy;
use super::fitting::{self, GridFitter};
use crate::base::{Cancel, Result};
use crate::geometry::{Grids, Layout, Phases, Resolution};
use crate::scenario::{Model, limits};
use crate::spectral::quick_length;

/// The points for each diameter of a periodic direction.
const PERIODIC_POINTS: f64 = 3.0;

/// The same among solids: for a gas, for a fluid with layers, and for a liquid in equilibrium that lines every surface.
const POINTS_AMONG_SOLIDS: [f64; 3] = [4.0, 5.5, 7.0];

/// The same for the functional of a viscous flow in a cell, whose density has twice as many: as a rule, and where a liquid lines
/// every solid and flows through its layers.
const POINTS_IN_A_FLOW: [f64; 2] = [4.0, 5.0];

/// Where the grid of a solve comes from.
#[derive(Clone)]
pub(crate) enum GridChoice {
    Default,
    /// The default layout, with these numbers.
    Resolution(Resolution),
    Refined(Resolution, Arc<Grids>),
}

impl GridChoice {
    /// This choice for a contact line whose angle is now known. A flat wedge needs more room along the wall.
    pub fn sheared(&self, model: &Model, shear: f64, centre: f64) -> Self {
        let mut tilted = choose(model, shear);
        if let Self::Resolution(given) = self {
            tilted.points =
                [tilted.points[0] * given.points[0] / choose(model, 0.0).points[0], given.points[1]];
        }
        // A map length that the user gave is measured from the origin.
        Self::Resolution(Resolution {
            centre: if model.grid.map_length.is_none() { centre } else { 0.0 },
            ..tilted
        })
    }

    /// The resolution and the grids for `model`. Only a default grid takes `shear`.
    pub fn lay_out(&self, model: &Model, shear: f64, cancel: &Cancel) -> Result<(Resolution, Arc<Grids>)> {
        let resolution = match self {
            Self::Default => choose(model, shear),
            Self::Resolution(resolution) => *resolution,
            Self::Refined(resolution, grids) => return Ok((*resolution, grids.clone())),
        };
        crate::discrete::functional::memory::check_periodic(model, resolution.points)?;
        let grids = Grids::new(&model.domain, &model.fluid.interactions.particles(), &resolution);
        if model.needs_nested_grids() {
            return Ok((
                resolution,
                Arc::new(super::nested::nest(model, &grids, resolution.points, cancel)?),
            ));
        }
        if !model.has_automatic_grid() {
            return Ok((resolution, Arc::new(grids)));
        }
        let targets = fitting::potentials(model, &grids, 0.0);
        let accuracy = Accuracy::of(model);
        let fitter = GridFitter { model, targets: &targets, tolerance: accuracy.target.max(1e-8), cancel };
        Ok((resolution, Arc::new(fitter.fitted_if_needed(&grids, accuracy.threshold.max(1e-8))?)))
    }
}

/// The resolution on which a curve of solutions is followed. Among solids a vapour may condense on the way.
pub(crate) fn choose_for_curve(model: &Model) -> Resolution {
    let mut resolution = choose(model, 0.0);
    if model.solids().is_some() && model.coexistence.is_some() && model.grid.points.is_none() {
        let diameter = model.fluid.interactions.diameters[0].min(1.0);
        resolution.points = model
            .domain
            .size
            .map(|side| crate::spectral::smooth_length((POINTS_AMONG_SOLIDS[2] * side / diameter) as usize));
    }
    resolution
}

/// The packing fraction of a cell as a whole, as far as it is known before the start is painted.
fn mean_packing(model: &Model) -> f64 {
    let density = |(amount, is_counted): (&Amount, &bool)| match amount {
        Amount::Particles(_) if *is_counted => 0.0,
        Amount::Particles(number) => number / (model.domain.size[0] * model.domain.size[1]),
        Amount::Bulk(density) => *density,
    };
    model.fluid.packing(&model.amounts.iter().zip(&model.counts_start).map(density).collect::<Vec<f64>>())
}

/// The resolution for `model`, with grid lines at the angle whose cotangent is `shear`.
pub(crate) fn choose(model: &Model, shear: f64) -> Resolution {
    let (kind, layout) = (model.domain.kind, model.grid.layout);
    let interactions = &model.fluid.interactions;
    let radii = interactions.radii();
    let diameter = 2.0 * radii.iter().copied().reduce(f64::max).unwrap_or(0.5);
    let sizes = radii.len().max(1) as f64;
    let packing = model.fluid.packing(&model.bulk_densities());
    // Layers grow sharper with the packing, and reach further as their stiffness vanishes.
    let stiffness = if model.grid.points.is_none() { model.least_inverse_structure_factor() } else { 1.0 };
    // Past that point they never end, and more points would only cost time.
    let reach = if stiffness > 0.0 { (0.21 / stiffness.max(0.04)).powf(0.8) } else { 1.0 };
    let sharpness = (packing / if interactions.has_rods() { 0.6 } else { 0.36 }).max(reach).max(1.0);
    let layering = (8.0 * sharpness).round() / 8.0 * (0.5 + 0.5 * sizes).min(3.0);
    let width = model.interface_width();
    let resolve_above_pin = model.long_run && kind.is_contact_line();
    let between_walls = |size: f64| 40.0 + 4.0 * size;

    // The finest structure is that of the smallest hard core, or of the pair forces.
    let smallest = 2.0 * radii.iter().copied().reduce(f64::min).unwrap_or(0.5);
    let scale = if model.fluid.has_soft_forces() { smallest.min(1.0) } else { smallest };
    let is_dense = packing > 0.2
        || !model.drops.is_empty()
        || model.amounts.iter().any(|amount| matches!(amount, Amount::Particles(_)));
    let per_diameter = if model.is_viscous_cell() {
        POINTS_IN_A_FLOW[usize::from(model.solids().is_some() && mean_packing(model) > 0.2)]
    } else if model.solids().is_some() {
        POINTS_AMONG_SOLIDS[if radii.is_empty() {
            0
        } else if packing > 0.3 && !model.moves {
            2
        } else {
            usize::from(is_dense)
        }]
    } else {
        PERIODIC_POINTS
    };
    let round = if model.needs_nested_grids() { crate::spectral::smooth_length } else { quick_length };
    let over_period = |size: f64| round((per_diameter * size / scale).clamp(16.0, 1e5) as usize) as f64;
    let (along, along_length) = match kind.phases {
        _ if !kind.along.varies() => (1.0, 1.0),
        _ if kind.is_periodic() => (over_period(model.domain.size[0]), 1.0),
        _ if !kind.along.is_open() => (between_walls(model.domain.size[0]), 1.0),
        Phases::Coexisting => {
            // A flat wedge is wide along the wall, and its foot strays further from the middle. Points come in
            // eights, which fill a SIMD register.
            (48.0 + 8.0 * (1.5 * shear.abs()).round(), width * shear.hypot(1.0).powf(1.5))
        }
        _ if kind.walls() == 0 => (80.0, 4.0 * diameter),
        _ => (64.0, 4.0 * diameter),
    };
    let nucleus =
        model.metastability.as_ref().map(|found| found.shape(&model.fluid, kind.across.measure.power));
    let (across, across_length) = match (kind.walls(), kind.is_one_dimensional()) {
        _ if let Some(shape) = nucleus => {
            (150.0 * layering, if interactions.reaches_far() { 4.0 } else { 2.5 } * shape.width.max(diameter))
        }
        (0, true) if kind.is_radial() => (
            150.0,
            3.0 * interactions
                .pairs
                .iter()
                .map(|(_, pair)| pair.profile().radii()[0])
                .reduce(f64::max)
                .unwrap_or(1.0),
        ),
        (0, true) => {
            // The tails of an attraction that reaches far fall only as y⁻³. An odd count puts a node at the origin.
            (
                2.0 * (75.5 * layering).floor() + 1.0,
                if interactions.reaches_far() { 2.0 * width } else { width },
            )
        }
        _ if kind.is_cell() => (over_period(model.domain.size[1]), 1.0),
        _ if kind.holds_drops() => (layering * 28.0 + 3.5 * model.domain.size[1] / scale, 4.0 * diameter),
        (0, false) => (along, along_length),
        (_, false) if kind.has_corners() => (between_walls(model.domain.size[1]), 1.0),
        (_, planar) => {
            let walls = if kind.walls() == 2 {
                (0.7 + model.domain.size[1] / 8.0).min(2.0)
            } else if kind.is_round_pore() {
                (0.5 + model.domain.size[1] / 8.0).min(1.0)
            } else {
                1.0
            };
            let count = layering * if planar { 220.0 } else { 112.0 };
            // The tail should reach as far as its points can follow the layers.
            let per_wall = model.grid.points.map_or(count, |points| points.both()[1] / kind.walls() as f64);
            let length =
                if layout == Layout::Single { 2.0 } else { (per_wall / 10.0).round().clamp(4.0, 12.0) / 2.0 };
            (walls * count + if resolve_above_pin { 16.0 } else { 0.0 }, length * diameter)
        }
    };
    let most = |direction: usize| match kind.is_one_dimensional() {
        true => 900.0,
        false if kind.is_periodic() => *limits::points(kind, direction).end(),
        false => 200.0,
    };
    let points = model.grid.points.map_or([along.min(most(0)), across.min(most(1))], |points| points.both());
    Resolution {
        layout,
        points: [if kind.is_one_dimensional() { 1 } else { points[0] as usize }, points[1] as usize],
        map_length: model.grid.map_length.map_or([along_length, across_length], |lengths| lengths.both()),
        shear,
        centre: nucleus.map_or(0.0, |shape| shape.radius),
        resolve_above_pin,
        pin_height: kind
            .is_contact_line()
            .then(|| model.pin_height.unwrap_or((6.0 * width).clamp(25.0, 500.0))),
    }
}
