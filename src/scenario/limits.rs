//! The range that each number of a scenario may take. Validation and the schema both read them here.

use std::ops::RangeInclusive;

use crate::geometry::{ByDimension, DomainKind};

pub(crate) type Allowed = RangeInclusive<f64>;

pub(crate) const TEMPERATURE: Allowed = 1e-3..=1e6;
pub(crate) const DIAMETER: Allowed = 0.05..=20.0;
pub(crate) const ENERGY: Allowed = 0.01..=100.0;
pub(crate) const UNLIKENESS: Allowed = -1.0..=1.0;
pub(crate) const PRESSURE: Allowed = 0.0..=1e6;
pub(crate) const FRACTION: Allowed = 0.0..=1.0;
pub(crate) const BULK_DENSITY: Allowed = 0.0..=1e6;
pub(crate) const PARTICLES: Allowed = 0.0..=1e9;
pub(crate) const WIDTH: Allowed = 0.01..=1000.0;
pub(crate) const RADIUS: Allowed = 0.01..=1e4;
pub(crate) const WAVENUMBER: Allowed = 0.0..=50.0;
pub(crate) const BOX_SIDE: Allowed = 0.1..=1000.0;
pub(crate) const PERIOD: Allowed = 0.1..=1000.0;
pub(crate) const DROP_RADIUS: Allowed = 0.5..=1000.0;
pub(crate) const NOISE: Allowed = 0.0..=0.2;
pub(crate) const PIN_HEIGHT: Allowed = 8.0..=500.0;
pub(crate) const WALL_STRENGTH: Allowed = -100.0..=100.0;
pub(crate) const REPULSION: Allowed = 0.01..=100.0;
pub(crate) const GRIP: Allowed = 0.0..=1e4;
pub(crate) const SOLID_RADIUS: Allowed = 0.05..=1000.0;
pub(crate) const STROKE_WIDTH: Allowed = 0.1..=100.0;
pub(crate) const SOLID_SCALE: Allowed = 0.01..=100.0;
pub(crate) const POSITION: Allowed = -1e4..=1e4;
pub(crate) const WELL_DEPTH: Allowed = -1e6..=1e3;
pub(crate) const WELL_WIDTH: Allowed = 0.05..=1e3;
pub(crate) const MAP_LENGTH: Allowed = 0.05..=1000.0;
pub(crate) const GRID_TOLERANCE: Allowed = 1e-12..=0.1;
pub(crate) const SOLVER_TOLERANCE: Allowed = 1e-13..=1e-2;
pub(crate) const RANK_TOLERANCE: Allowed = 1e-13..=1e-2;
pub(crate) const QUADRATURE_POINTS: Allowed = 4.0..=400.0;
pub(crate) const FRICTION: Allowed = 0.0..=1e6;
pub(crate) const VISCOSITY: Allowed = 1e-6..=1e6;
pub(crate) const FORCE: Allowed = -1e3..=1e3;
pub(crate) const WALL_VELOCITY: Allowed = -100.0..=100.0;
pub(crate) const END: Allowed = 1e-6..=1e7;
pub(crate) const STEP_TOLERANCE: Allowed = 1e-9..=1e-2;
pub(crate) const SWEEP_END: Allowed = -1e9..=1e9;
pub(crate) const SWEEP_COUNT: Allowed = 2.0..=100_000.0;
pub(crate) const SWEEPS: Allowed = 1.0..=1e10;
pub(crate) const BURN_IN: Allowed = 0.0..=1e9;
pub(crate) const CHAINS: Allowed = 2.0..=256.0;
/// The angles are in degrees. Flatter wedges outgrow any grid.
pub(crate) const CONTACT_ANGLES: Allowed = 15.0..=165.0;

pub(crate) const BINS: ByDimension<Allowed> = ByDimension { one: 2.0..=2000.0, two: 2.0..=200.0 };

/// The points in one direction of a domain.
pub(crate) fn points(kind: &DomainKind, direction: usize) -> Allowed {
    match kind.directions()[direction] {
        own if own.is_periodic() => 8.0..=4096.0,
        _ if kind.is_one_dimensional() => 8.0..=2000.0,
        _ if kind.is_periodic() => 8.0..=800.0,
        _ => 8.0..=300.0,
    }
}
