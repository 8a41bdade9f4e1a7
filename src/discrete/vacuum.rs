//! Where a fluid is too thin to count. Each use needs its own level, as each magnifies the noise of a thin fluid by its own factor.

use crate::base::algebra::max_abs;

// Heights of a potential, in k_BT.

/// Up to this height in a solid, the density at a node has enough digits to tell n exp(V/T).
pub(crate) const OCCUPIED: f64 = 8.0;
/// From this height on, the force of a solid wall fades in a run. There is no fluid, and so steep a slope would only stiffen the steps.
pub(crate) const FORCE_FADES: f64 = 20.0;
/// Above this height in a solid, a run has no particles, and lets none pass.
pub(crate) const IMPASSABLE: f64 = 25.0;
/// A potential that rises by this much far away is a trap, which no particle leaves.
pub(crate) const CONFINING: f64 = 200.0;

// Shares of the peak density.

/// Across a solid wall, a species moves as a vacuum below this share. Sound would grow in a layer whose density falls so
/// steeply. The flow along the wall has no sound, and needs no such floor.
pub(crate) const WALL_LAYER: f64 = 1e-2;
/// If a species falls below this share anywhere, spectral steps do without ln n, which would magnify their errors.
pub(crate) const DILUTE: f64 = 1e-4;
/// Below this share, j/n is mostly the error of the steps, and the fluid has no velocity of its own.
pub(crate) const NO_VELOCITY: f64 = 1e-5;
/// Below this share, an edit that is eased in takes the chemical potential from the nodes about it.
pub(crate) const NO_CHEMICAL_POTENTIAL: f64 = 1e-7;
/// Below this share, the forces of explicit viscous steps fade, or a steep potential would drive the fluid to any speed.
pub(crate) const NO_FORCE: f32 = 1e-9;
/// Below this share, a density is lost in the rounding error of its peak.
pub(crate) const ROUNDING: f64 = 1e-14;

/// The least peak that a species counts as having, so that one which is absent can be divided by.
pub(crate) const LEAST_PEAK: f64 = 1e-100;
/// The square of [`LEAST_PEAK`], for dividing by √(n² + …).
pub(crate) const LEAST_SQUARE: f64 = 1e-200;

/// The peak of `density`, as a scale to divide by.
pub(crate) fn peak(density: &[f64]) -> f64 {
    max_abs(density).max(LEAST_PEAK)
}

/// The density below which a fluid whose species have this `density` has no velocity of its own.
pub(crate) fn empty_below(density: &[f64]) -> f64 {
    NO_VELOCITY * max_abs(density) + LEAST_PEAK
}

/// The factor that keeps fluid out of a barrier of `height` k_BT. It is one outside, and smooth at the foot.
pub(crate) fn barrier_factor(height: f64) -> f64 {
    let v = height.clamp(0.0, 700.0);
    (-v).exp() * (1.0 + v * (1.0 + 0.5 * v * (1.0 + v / 3.0)))
}
