//! The default grid, for whatever a scenario leaves open. Each direction is chosen by what lies at its ends.

use super::tuning::{
    ABOVE_PIN_POINTS, ALONG_WALL_POINTS, CONTACT_LINE_POINTS, MODERATE_PACKING, MODERATE_ROD_PACKING,
    MOST_DEFAULT_POINTS, OPEN_LENGTH, OPEN_POINTS, PERIODIC_POINTS, PLANE_POINTS, WALL_POINTS,
    reach_of_layers,
};
use crate::geometry::{Layout, Resolution};
use crate::physics::NucleusShape;
use crate::scenario::Model;
use crate::scenario::tables::GridTable;
use crate::spectral::{End, quick_length};

/// The default for one direction.
struct AxisPlan {
    points: f64,
    /// The length within which half of the points of an open end lie. A finite direction has no use for it.
    map_length: f64,
}

impl AxisPlan {
    fn finite(points: f64) -> Self {
        Self { points, map_length: 1.0 }
    }
}

/// The resolution for `model`, with grid lines at the angle whose cotangent is `shear`.
pub(crate) fn choose(model: &Model, shear: f64) -> Resolution {
    let kind = model.domain.kind;
    let nucleus =
        model.metastability.as_ref().map(|found| found.shape(&model.fluid, kind.across.measure.power));
    let along = along(model, shear);
    let across = nucleus.map_or_else(|| across(model), |shape| about_nucleus(model, shape));
    Resolution {
        layout: model.grid.layout,
        points: points(model, [along.points, across.points]),
        map_length: model
            .grid
            .map_length
            .map_or([along.map_length, across.map_length], |lengths| lengths.both()),
        shear,
        centre: nucleus.map_or(0.0, |shape| shape.radius),
        resolve_above_pin: resolves_above_pin(model),
        pin_height: kind
            .is_contact_line()
            .then(|| model.pin_height.unwrap_or((6.0 * model.interface_width()).clamp(25.0, 500.0))),
    }
}

/// The points that the scenario gives, or else those that are `wanted`, as far as a default grid may have them.
pub(crate) fn points(model: &Model, wanted: [f64; 2]) -> [usize; 2] {
    let kind = model.domain.kind;
    let most = |d: usize| {
        if kind.is_periodic() {
            *GridTable::allowed_points(kind, d).end()
        } else {
            MOST_DEFAULT_POINTS.of(kind)
        }
    };
    let points = model.grid.points.map_or([0, 1].map(|d| wanted[d].min(most(d))), |points| points.both());
    [if kind.is_one_dimensional() { 1 } else { points[0] as usize }, points[1] as usize]
}

/// The points over a period of this `length`, before they are rounded up for a quick transform.
pub(crate) fn over_period(model: &Model, length: f64, per_diameter: f64) -> usize {
    (per_diameter * length / finest_length(model)).clamp(16.0, 1e5) as usize
}

fn along(model: &Model, shear: f64) -> AxisPlan {
    let (kind, length) = (model.domain.kind, model.domain.size[0]);
    match kind.along.ends {
        _ if !kind.along.varies() => AxisPlan::finite(1.0),
        [End::Periodic, _] => periodic(model, length),
        [End::Wall, _] => across_box(length),
        // A flat wedge is wide along the wall, and its foot strays further from the middle. Points come in eights, which fill a
        // SIMD register.
        _ if kind.is_contact_line() => AxisPlan {
            points: CONTACT_LINE_POINTS + 8.0 * (1.5 * shear.abs()).round(),
            map_length: model.interface_width() * shear.hypot(1.0).powf(1.5),
        },
        _ => open(model, if kind.walls() == 0 { PLANE_POINTS } else { ALONG_WALL_POINTS }),
    }
}

fn across(model: &Model) -> AxisPlan {
    let (kind, length) = (model.domain.kind, model.domain.size[1]);
    match kind.across.ends {
        [End::Periodic, _] => periodic(model, length),
        [End::Centre, End::Open] => about_point(model),
        [End::Open, _] if kind.is_one_dimensional() => across_interface(model),
        [End::Open, _] => open(model, PLANE_POINTS),
        // An interface may lie at any height, so the whole width is resolved beside the layers.
        _ if kind.holds_drops() => open(model, layering(model) * 28.0 + 3.5 * length / finest_length(model)),
        _ if kind.has_corners() => across_box(length),
        _ => from_walls(model),
    }
}

fn periodic(model: &Model, length: f64) -> AxisPlan {
    AxisPlan::finite(quick_length(over_period(model, length, PERIODIC_POINTS)) as f64)
}

fn open(model: &Model, points: f64) -> AxisPlan {
    AxisPlan { points, map_length: OPEN_LENGTH * largest_diameter(model) }
}

/// A box holds no hard cores, and so no sharp layers.
fn across_box(length: f64) -> AxisPlan {
    AxisPlan::finite(40.0 + 4.0 * length)
}

/// A particle without a hard core shapes the fluid over the range of its forces.
fn about_point(model: &Model) -> AxisPlan {
    let ranges = model.fluid.interactions.pairs.iter().map(|(_, pair)| pair.profile().radii()[0]);
    AxisPlan { points: OPEN_POINTS, map_length: 3.0 * ranges.reduce(f64::max).unwrap_or(1.0) }
}

/// The tails of an attraction that reaches far fall only as y⁻³, and need a longer map.
fn across_interface(model: &Model) -> AxisPlan {
    let widths = if model.fluid.interactions.reaches_far() { 2.0 } else { 1.0 };
    // An odd count puts a node at the origin.
    let points = 2.0 * (0.5 * (OPEN_POINTS + 1.0) * layering(model)).floor() + 1.0;
    AxisPlan { points, map_length: widths * model.interface_width() }
}

fn about_nucleus(model: &Model, shape: NucleusShape) -> AxisPlan {
    let widths = if model.fluid.interactions.reaches_far() { 4.0 } else { 2.5 };
    AxisPlan {
        points: OPEN_POINTS * layering(model),
        map_length: widths * shape.width.max(largest_diameter(model)),
    }
}

/// From one wall out to the bulk, or across a pore.
fn from_walls(model: &Model) -> AxisPlan {
    let (kind, width) = (model.domain.kind, model.domain.size[1]);
    // A narrow pore has no room for all the layers of its walls.
    let walls = match kind.across.ends {
        [End::Wall, End::Wall] => (0.7 + width / 8.0).min(2.0),
        [End::Centre, _] => (0.5 + width / 8.0).min(1.0),
        _ => 1.0,
    };
    let count = layering(model) * WALL_POINTS.of(kind);
    // The tail should reach as far as its points can follow the layers. The single interval has the paper's map.
    let per_wall = model.grid.points.map_or(count, |points| points.both()[1] / kind.walls() as f64);
    let diameters = match model.grid.layout {
        Layout::Single => 2.0,
        Layout::Elements => (per_wall / 10.0).round().clamp(4.0, 12.0) / 2.0,
    };
    let above_pin = if resolves_above_pin(model) { ABOVE_PIN_POINTS } else { 0.0 };
    AxisPlan { points: walls * count + above_pin, map_length: diameters * largest_diameter(model) }
}

fn resolves_above_pin(model: &Model) -> bool {
    model.long_run && model.domain.kind.is_contact_line()
}

/// The factor on the points for layers that are sharp or reach far, and for the kinks of several sizes of particle.
fn layering(model: &Model) -> f64 {
    let interactions = &model.fluid.interactions;
    let sizes = interactions.radii().len().max(1) as f64;
    let moderate = if interactions.has_rods() { MODERATE_ROD_PACKING } else { MODERATE_PACKING };
    let stiffness = if model.grid.points.is_none() { model.least_inverse_structure_factor() } else { 1.0 };
    let sharpness =
        (model.fluid.packing(&model.bulk_densities()) / moderate).max(reach_of_layers(stiffness)).max(1.0);
    // In eighths, so that a small edit keeps the grid and its operators.
    (8.0 * sharpness).round() / 8.0 * (0.5 + 0.5 * sizes).min(3.0)
}

fn largest_diameter(model: &Model) -> f64 {
    2.0 * model.fluid.interactions.radii().into_iter().reduce(f64::max).unwrap_or(0.5)
}

/// The scale of the finest structure: that of the smallest hard core, or of the pair forces.
fn finest_length(model: &Model) -> f64 {
    let smallest = 2.0 * model.fluid.interactions.radii().into_iter().reduce(f64::min).unwrap_or(0.5);
    if model.fluid.has_soft_forces() { smallest.min(1.0) } else { smallest }
}
