//! Quadrature against waves.

use super::NEAR;
use crate::spectral::QuadratureRule;

/// The points of a panel, and the radians of a wave that it integrates to rounding error.
const PANEL_POINTS: usize = 24;
const PANEL_PHASE: f64 = 16.0;
/// A kernel that reaches no further than this is followed by every wave to its end.
const FOLLOWED: f64 = 30.0;
/// The tail of a longer kernel is smooth, and so cancels against a wave. Beyond [`NEAR`] the wave fades out over this
/// many radians, as an error function with a width of an eighth of that.
const FADING: f64 = 56.0;

/// Integrates a kernel against the waves cos(mka) or sin(mka), for m = 0, 1, ….
pub(crate) struct WaveQuadrature {
    /// The lowest wavenumber above zero, and the number of waves.
    step: f64,
    pub(super) waves: usize,
    /// The distance from which on the waves fade.
    near: f64,
    panel: QuadratureRule,
    /// A rule that serves for the whole of a short kernel.
    pub whole: QuadratureRule,
}

impl WaveQuadrature {
    /// The quadrature for a kernel of this `reach`. `wavenumbers` are evenly spaced from zero.
    pub(super) fn new(reach: f64, wavenumbers: &[f64]) -> Self {
        let highest = wavenumbers[wavenumbers.len() - 1];
        Self {
            step: wavenumbers[1],
            waves: wavenumbers.len(),
            near: if reach > FOLLOWED { NEAR } else { f64::INFINITY },
            panel: QuadratureRule::gauss(PANEL_POINTS),
            whole: QuadratureRule::gauss(PANEL_POINTS + (highest * reach.min(NEAR)) as usize),
        }
    }

    /// The number of waves that have not faded at a `distance`.
    fn waves_at(&self, distance: f64) -> usize {
        if distance <= self.near {
            return self.waves;
        }
        self.waves.min(((FADING / (self.step * (distance - self.near))) as usize).saturating_add(1))
    }

    /// Nodes and weights from `from` to `to`, which are not negative. Either end may have a square root.
    pub fn over(&self, from: f64, to: f64) -> Vec<(f64, f64)> {
        let mut nodes: Vec<(f64, f64)> = Vec::new();
        let mut start = from;
        while start < to {
            let highest = self.step * (self.waves_at(start) - 1) as f64;
            let panels = ((to - start) * highest / PANEL_PHASE).ceil();
            let end = if panels > 1.0 { start + (to - start) / panels } else { to };
            nodes.extend(self.panel.over_with_roots(start, end));
            start = end;
        }
        nodes
    }

    /// Adds `weight` times each wave at `place` to `sums`. The waves are sines if the kernel `is_odd`.
    pub(super) fn add(&self, sums: &mut [f64], place: f64, weight: f64, is_odd: bool) {
        let (turn_sin, turn_cos) = (self.step * place).sin_cos();
        let (mut sin, mut cos) = (0.0, weight);
        let beyond = place.abs() - self.near;
        for (wave, sum) in sums[..self.waves_at(place.abs())].iter_mut().enumerate() {
            let share = if beyond > 0.0 && wave > 0 {
                0.5 * libm::erfc(8.0 * wave as f64 * self.step * beyond / FADING - 4.0)
            } else {
                1.0
            };
            *sum += share * if is_odd { sin } else { cos };
            (sin, cos) = (sin * turn_cos + cos * turn_sin, cos * turn_cos - sin * turn_sin);
        }
    }
}
