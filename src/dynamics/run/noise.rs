//! Seeded ripples on the start of a run. They are a sum of waves, and so the same on every grid.

use std::f64::consts::{PI, TAU};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::base::algebra::{Matrix, on_both_axes};
use crate::discrete::State;
use crate::spectral::Axis;

/// The highest wavenumber, in inverse diameters. It is above that of any growing wave of a phase separation.
const HIGHEST: f64 = 2.0;

/// The waves of one direction at its nodes, a column for each, and their wavenumbers. Each has a mean square of one.
fn waves(axis: &Axis, length: f64) -> (Matrix, Vec<f64>) {
    let wavenumbers: Vec<f64> = if axis.is_uniform() {
        vec![0.0]
    } else if axis.is_periodic() {
        let most = ((HIGHEST * length / TAU) as i32).clamp(1, (axis.len() as i32 - 1) / 2);
        (-most..=most).map(|mode| TAU * f64::from(mode) / length).collect()
    } else {
        (0..=((HIGHEST * length / PI) as i32).max(1)).map(|mode| PI * f64::from(mode) / length).collect()
    };
    let wave = |node: usize, mode: usize| {
        let (sin, cos) = (wavenumbers[mode] * axis.nodes()[node]).sin_cos();
        if axis.is_periodic() || mode == 0 { cos + sin } else { 2f64.sqrt() * cos }
    };
    (Matrix::from_fn(axis.len(), wavenumbers.len(), wave), wavenumbers)
}

/// Multiplies each density by exp(`size` · ξ), where ξ is a random field of unit variance, and keeps its particles.
pub(super) fn add(state: &mut State, size: f64, seed: u32) {
    if size == 0.0 {
        return;
    }
    let problem = state.problem.clone();
    let mut random = StdRng::seed_from_u64(seed.into());
    for (species, density) in state.density.chunks_mut(problem.nodes()).enumerate() {
        let grid = problem.grid(species);
        let [(along, first), (across, second)] =
            [0, 1].map(|d| waves(grid.axes()[d], problem.model.domain.size[d]));
        // The longest wave of a small domain counts, however short it is.
        let longest =
            first.iter().chain(&second).map(|k| k.abs()).filter(|k| *k > 0.0).fold(f64::INFINITY, f64::min);
        let lengths = second.iter().flat_map(|k2| first.iter().map(move |k1| k1.hypot(*k2)));
        let amplitudes: Vec<f64> = lengths
            .map(|k| random.random_range(-1.0..1.0) * f64::from(k > 0.0 && k <= HIGHEST.max(longest)))
            .collect();
        let scale = size / crate::base::algebra::norm(&amplitudes).max(1e-300);
        let before = grid.integrate(density);
        for (n, ripple) in density.iter_mut().zip(on_both_axes(&along, &across, &amplitudes)) {
            *n *= (scale * ripple).exp();
        }
        let share = before / grid.integrate(density).max(1e-300);
        density.iter_mut().for_each(|n| *n *= share);
    }
}
