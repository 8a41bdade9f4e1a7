//! Explicit Runge–Kutta–Chebyshev steps of second order, with error control, for equations like that of diffusion.
//!
//! With s stages a step is stable for rates of decay up to 0.65 s²/Δt (Sommeijer, Shampine and Verwer, J. Comput. Appl. Math. 88, 315
//! (1997)). It needs no linear solve and no past, so it is the cheapest way through the short steps after a sudden change.

use std::ops::Range;

use super::{Effort, error_size};
use crate::base::bands::in_bands;
use crate::base::{Cancel, Result, simd};

/// The damping of the stages, and the length of the stable range over s².
const DAMPING: f64 = 2.0 / 13.0;
const RANGE: f64 = 0.65;
/// The tries at one step, each shorter than the last.
const MOST_TRIES: usize = 30;

/// What an explicit step needs to know of y′ = f(t, y).
pub(in crate::dynamics) trait ExplicitEquation {
    /// Writes f into `rate`, and tells whether the `values` are possible ones.
    fn explicit_rate(&mut self, time: f64, values: &[f64], rate: &mut [f64]) -> Result<bool>;

    /// The last evaluation counts with this `weight` in the step, so that what goes with it can be integrated too.
    fn weigh_evaluation(&mut self, weight: f64, is_first: bool);

    /// A bound on the rates of decay near the `values` that were last evaluated.
    fn fastest_decay(&self, values: &[f64]) -> f64;
}

/// One stage: Y_j = (1 − μ − ν) Y₀ + μ Y_(j−1) + ν Y_(j−2) + Δt (`newest` f_(j−1) + `first` f₀), at the `share` of the step.
#[derive(Clone, Copy)]
struct Stage {
    mu: f64,
    nu: f64,
    newest: f64,
    first: f64,
    share: f64,
}

fn stages(count: usize) -> Vec<Stage> {
    let w0 = 1.0 + DAMPING / (count * count) as f64;
    // Chebyshev's polynomials at w₀, with their first two derivatives.
    let mut polynomials: Vec<[f64; 3]> = vec![[1.0, 0.0, 0.0], [w0, 1.0, 0.0]];
    for j in 2..=count {
        let (a, b) = (polynomials[j - 1], polynomials[j - 2]);
        polynomials.push([
            2.0 * w0 * a[0] - b[0],
            2.0 * w0 * a[1] + 2.0 * a[0] - b[1],
            2.0 * w0 * a[2] + 4.0 * a[1] - b[2],
        ]);
    }
    let w1 = polynomials[count][1] / polynomials[count][2];
    let b = |j: usize| polynomials[j.max(2)][2] / polynomials[j.max(2)][1].powi(2);
    let stage = |j: usize| {
        let (ratio, share) = (2.0 * b(j) / b(j - 1), b(j) * w1 * polynomials[j][1]);
        match j {
            1 => Stage { mu: 0.0, nu: 0.0, newest: 0.0, first: share, share },
            _ => Stage {
                mu: w0 * ratio,
                nu: -b(j) / b(j - 2),
                newest: w1 * ratio,
                first: (b(j - 1) * polynomials[j - 1][0] - 1.0) * w1 * ratio,
                share,
            },
        }
    };
    (1..=count).map(stage).collect()
}

/// The weight of each of f₀ to f_(s−1) in the whole step.
fn weights(stages: &[Stage]) -> Vec<f64> {
    let (mut weights, mut influence) = (vec![0.0; stages.len()], [1.0, 0.0]);
    for (j, stage) in stages.iter().enumerate().rev() {
        weights[j] += influence[0] * stage.newest;
        weights[0] += influence[0] * stage.first;
        influence = [influence[1] + stage.mu * influence[0], stage.nu * influence[0]];
    }
    weights
}

pub(in crate::dynamics) struct Chebyshev {
    pub time: f64,
    pub values: Vec<f64>,
    /// f at those values.
    pub rate: Vec<f64>,
    pub last_step: f64,
    /// The length of the next step, and the stages that it is likely to take.
    pub step: f64,
    pub stages: usize,
    /// Whether the last evaluation of the equation was the one that gave `rate`.
    is_fresh: bool,
    /// The two newest stages, and f at the newer.
    newer: Vec<f64>,
    older: Vec<f64>,
    stage_rate: Vec<f64>,
}

/// The limits of one step.
pub(in crate::dynamics) struct StepBounds<'a> {
    pub stop: f64,
    pub longest: f64,
    /// The equation is evaluated between these times only, as it may jump at either end.
    pub times: [f64; 2],
    /// The error that is allowed in each value.
    pub allowed: &'a [f64],
}

impl Chebyshev {
    /// Begins with a step of this length.
    pub fn new(time: f64, values: Vec<f64>, step: f64) -> Self {
        let [rate, newer, older, stage_rate] = [(); 4].map(|()| vec![0.0; values.len()]);
        Self {
            time,
            values,
            rate,
            last_step: 0.0,
            step,
            stages: 0,
            is_fresh: false,
            newer,
            older,
            stage_rate,
        }
    }

    /// The stages that a `step` takes if nothing decays faster than at this `rate`.
    pub fn stages_for(step: f64, rate: f64) -> usize {
        1 + (1.0 + step * rate / RANGE).sqrt() as usize
    }

    /// Evaluates the equation anew before the next step, since it has changed.
    pub fn forget_rate(&mut self) {
        self.is_fresh = false;
    }

    /// Takes one step, and tells whether any succeeded.
    pub fn step(
        &mut self,
        equation: &mut dyn ExplicitEquation,
        bounds: &StepBounds<'_>,
        effort: &mut Effort,
        cancel: &Cancel,
    ) -> Result<bool> {
        let within = |time: f64| time.max(bounds.times[0]).min(bounds.times[1]);
        for _ in 0..MOST_TRIES {
            if !std::mem::take(&mut self.is_fresh)
                && !equation.explicit_rate(within(self.time), &self.values, &mut self.rate)?
            {
                break;
            }
            let (left, longest) = (bounds.stop - self.time, self.step.min(bounds.longest));
            let step = if left <= longest { left } else { longest.min(0.5 * left) };
            let decay = equation.fastest_decay(&self.values);
            let stages = stages(Self::stages_for(step, decay));
            let mut is_possible = true;
            for (index, (stage, weight)) in stages.iter().zip(weights(&stages)).enumerate() {
                cancel.check()?;
                effort.evaluations += 1;
                equation.weigh_evaluation(step * weight, index == 0);
                self.combine(index, *stage, step);
                is_possible = equation.explicit_rate(
                    within(self.time + stage.share * step),
                    &self.newer,
                    &mut self.stage_rate,
                )?;
                if !is_possible {
                    break;
                }
            }
            let error = if is_possible { self.error(step, bounds.allowed) } else { f64::INFINITY };
            let factor = if error.is_finite() { (0.8 / error.max(1e-9).cbrt()).clamp(0.2, 4.0) } else { 0.2 };
            self.step = (step * factor).min(bounds.longest);
            if error <= 1.0 {
                std::mem::swap(&mut self.values, &mut self.newer);
                std::mem::swap(&mut self.rate, &mut self.stage_rate);
                self.time = if step == left { bounds.stop } else { self.time + step };
                (self.last_step, self.stages, self.is_fresh) =
                    (step, Self::stages_for(self.step, decay), true);
                return Ok(true);
            }
            effort.rejected += 1;
        }
        Ok(false)
    }

    /// Makes the `stage` with this `index` the newer one.
    fn combine(&mut self, index: usize, stage: Stage, step: f64) {
        let Self { values, rate, newer, older, stage_rate, .. } = self;
        if index == 0 {
            newer.copy_from_slice(values);
            older.copy_from_slice(values);
            stage_rate.copy_from_slice(rate);
        }
        in_bands(0..values.len(), 1, &mut older[..], &|band: Range<usize>, older: &mut [f64]| {
            simd::widest(
                #[inline(always)]
                || {
                    let [values, rate, newer, stage_rate] = [&*values, &*rate, &*newer, &*stage_rate]
                        .map(|field| &field[band.start..][..older.len()]);
                    for k in 0..older.len() {
                        older[k] = values[k]
                            + stage.mu * (newer[k] - values[k])
                            + stage.nu * (older[k] - values[k])
                            + step * (stage.newest * stage_rate[k] + stage.first * rate[k]);
                    }
                },
            )
        });
        std::mem::swap(newer, older);
    }

    /// The error of the step that was tried, from its difference to the trapezoidal rule.
    fn error(&mut self, step: f64, allowed: &[f64]) -> f64 {
        for (k, error) in self.older.iter_mut().enumerate() {
            *error =
                0.8 * (self.values[k] - self.newer[k]) + 0.4 * step * (self.rate[k] + self.stage_rate[k]);
        }
        error_size(&self.older, allowed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// y′ = −λ (y − sin t) + cos t, whose solution from zero is sin t. It sums its evaluations with their weights.
    struct Stiff {
        last: f64,
        sum: f64,
    }

    const LAMBDA: f64 = 2000.0;

    impl ExplicitEquation for Stiff {
        fn explicit_rate(&mut self, time: f64, values: &[f64], rate: &mut [f64]) -> Result<bool> {
            self.last = -LAMBDA * (values[0] - time.sin()) + time.cos();
            rate[0] = self.last;
            Ok(true)
        }

        fn weigh_evaluation(&mut self, weight: f64, is_first: bool) {
            self.sum = weight * self.last + if is_first { 0.0 } else { self.sum };
        }

        fn fastest_decay(&self, _: &[f64]) -> f64 {
            LAMBDA
        }
    }

    #[test]
    fn the_error_follows_the_tolerance_and_the_weights_add_up_to_the_step() {
        for tolerance in [1e-3, 1e-6] {
            let (mut equation, mut steps) =
                (Stiff { last: 0.0, sum: 0.0 }, Chebyshev::new(0.0, vec![0.0], 1e-3));
            let bounds = StepBounds { stop: 2.0, longest: 1.0, times: [0.0, 2.0], allowed: &[tolerance] };
            while steps.time < 2.0 {
                let before = steps.values[0];
                assert!(
                    steps.step(&mut equation, &bounds, &mut Effort::default(), &Cancel::default()).unwrap()
                );
                assert!((steps.values[0] - before - equation.sum).abs() < 1e-12);
                assert!((steps.values[0] - steps.time.sin()).abs() < tolerance);
            }
        }
    }
}
