//! The Fourier transforms of a kernel, by quadrature of its slices.

use super::{Kernel, NEAR};
use crate::base::algebra::{Matrix, as_faer, product};
use crate::base::{Cancel, Result};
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
    waves: usize,
    /// The distance from which on the waves fade.
    near: f64,
    panel: QuadratureRule,
    /// A rule that serves for the whole of a short kernel.
    pub whole: QuadratureRule,
}

impl WaveQuadrature {
    /// `wavenumbers` are evenly spaced from zero.
    pub(super) fn new(kernel: &dyn Kernel, wavenumbers: &[f64]) -> Self {
        let reach = kernel.radii().last().copied().unwrap_or(0.0);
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
    fn add(&self, sums: &mut [f64], place: f64, weight: f64, is_odd: bool) {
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

    /// Adds `scale` ∫ K(a, b) wave(a) da to `sums`, for each wave.
    pub(super) fn add_slice(&self, sums: &mut [f64], kernel: &dyn Kernel, b: f64, scale: f64) {
        let is_odd = kernel.is_odd()[0];
        kernel.slice_for_waves(b, self, &mut |a, weight| self.add(sums, a, scale * weight, is_odd));
    }
}

/// ∬ K(a, b) c(k₁a) c(k₂b) da db for each pair of `wavenumbers`. Each c is the sine where the kernel is odd, and else the
/// cosine.
pub(super) fn transform(kernel: &dyn Kernel, wavenumbers: [&[f64]; 2], cancel: &Cancel) -> Result<Matrix> {
    let [along, across] = wavenumbers.map(|own| WaveQuadrature::new(kernel, own));
    let edges: Vec<f64> = [0.0].into_iter().chain(kernel.radii()).collect();
    let heights: Vec<(f64, f64)> =
        edges.array_windows().flat_map(|[from, to]| across.over(*from, *to)).collect();
    let mut slices = Matrix::zeros(along.waves, heights.len());
    let mut waves = Matrix::zeros(across.waves, heights.len());
    let both =
        slices.as_mut_slice().chunks_mut(along.waves).zip(waves.as_mut_slice().chunks_mut(across.waves));
    for ((slice, waves), (b, weight)) in both.zip(heights) {
        cancel.check()?;
        // The half below b = 0 gives the same.
        along.add_slice(slice, kernel, b, 2.0 * weight);
        across.add(waves, b, 1.0, kernel.is_odd()[1]);
    }
    Ok(product(as_faer(&slices), as_faer(&waves).transpose()))
}
