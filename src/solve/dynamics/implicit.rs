//! The equation of one implicit step, solved by Newton–GMRES without a matrix.

use crate::convolution::RoughTerms;
use crate::solve::functional::KnownEvaluation;

use super::bdf::OdeSystem;
use super::viscous::SpectralStress;
use super::{Effort, EquationOfMotion};
use crate::base::algebra::{add_scaled, max_abs, norm};
use crate::base::{Cancel, Result};
use crate::solve::iterate::gmres;

const NEWTON_STEPS: usize = 4;
const MOST_PRODUCTS: usize = 60;
/// The rates count as linear in a correction that changes the density by less than this share, and are not evaluated again.
const LINEAR: f64 = 2e-3;

/// The equation of a step at some values.
struct Evaluated {
    rate: Vec<f64>,
    /// The preconditioned residual, in units of the allowed error.
    scaled_residual: Vec<f64>,
}

struct Correction {
    change: Vec<f64>,
    /// The equation after the change, to first order. Nothing if the change is too large for that.
    after: Option<Evaluated>,
}

pub(super) struct ImplicitStep<'a> {
    equation: &'a mut EquationOfMotion,
    /// The error that is allowed in each unknown.
    allowed: Vec<f64>,
    tolerance: f64,
    /// The evaluation at the predicted values, which all others of the step lie near.
    known: KnownEvaluation,
    /// The potentials are taken no later than this, as they may jump at the end of the step.
    pub latest: f64,
    cancel: &'a Cancel,
    effort: &'a mut Effort,
}

impl<'a> ImplicitStep<'a> {
    pub fn new(
        equation: &'a mut EquationOfMotion,
        values: &[f64],
        tolerance: f64,
        cancel: &'a Cancel,
        effort: &'a mut Effort,
    ) -> Self {
        let fields = || equation.layout.density(values).chunks(equation.problem.nodes());
        // Relative to the density, but for what is small beside its peak.
        let of_density = |field: &[f64]| {
            let floor = (0.02 * max_abs(field)).max(1e-100);
            field.iter().map(|n| tolerance * (n.abs() + floor)).collect::<Vec<f64>>()
        };
        let mut allowed: Vec<f64> = fields().flat_map(of_density).collect();
        if equation.motion.has_momentum() {
            let speed = 3.0 * equation.problem.temperature().sqrt();
            allowed
                .iter_mut()
                .zip(equation.problem.defocusing().unwrap_or_default())
                .for_each(|(error, factor)| *error /= factor);
            let of_flux: Vec<f64> = allowed
                .chunks(equation.problem.nodes())
                .flat_map(|errors| errors.repeat(2))
                .map(|error| speed * error)
                .collect();
            allowed.extend(of_flux);
        }
        Self {
            known: KnownEvaluation::default(),
            equation,
            allowed,
            tolerance,
            latest: f64::INFINITY,
            cancel,
            effort,
        }
    }

    fn rate(&mut self, values: &[f64]) -> Result<Option<Vec<f64>>> {
        self.cancel.check()?;
        self.effort.evaluations += 1;
        Ok(self.equation.rate(&values[..self.equation.layout.unknowns()], &self.known))
    }

    /// The preconditioned `residual`, in units of the allowed error.
    fn scaled(&self, residual: &[f64], c: f64) -> Vec<f64> {
        let mut change = self.equation.precondition(&residual[..self.equation.layout.unknowns()], c);
        for (change, allowed) in change.iter_mut().zip(&self.allowed) {
            *change /= allowed;
        }
        change
    }

    fn unscaled(&self, scaled: &[f64]) -> Vec<f64> {
        scaled.iter().zip(&self.allowed).map(|(scaled, allowed)| scaled * allowed).collect()
    }

    /// The Newton correction at `values`, to the relative `accuracy`. Products are finite differences.
    fn correction(
        &mut self,
        values: &[f64],
        at: &Evaluated,
        c: f64,
        accuracy: f64,
    ) -> Result<Option<Correction>> {
        let mut possible = true;
        let mut slopes: Vec<Vec<f64>> = Vec::new();
        let product = |x: &[f64]| {
            let mut change = self.unscaled(x);
            let nudge = 3e-7 / (self.tolerance * max_abs(x));
            let mut nudged = values[..change.len()].to_vec();
            add_scaled(&mut nudged, nudge, &change);
            let Some(mut slope) = self.rate(&nudged)? else {
                possible = false;
                return Ok(vec![0.0; x.len()]);
            };
            let inverse = nudge.recip();
            for (slope, rate) in slope.iter_mut().zip(&at.rate) {
                *slope = (*slope - rate) * inverse;
            }
            add_scaled(&mut change, -c, &slope);
            slopes.push(slope);
            Ok(self.scaled(&change, c))
        };
        let outcome = gmres::solve(product, &at.scaled_residual, accuracy, MOST_PRODUCTS)?;
        if !(possible && outcome.residual < accuracy.max(0.3)) {
            return Ok(None);
        }
        // Beside a vacuum the velocity j/n is far from linear in changes that are small beside the peak.
        let has_vacuum = self.equation.has_vacuum() || self.equation.volumes.is_some();
        let is_linear = self.tolerance * max_abs(&outcome.solution) < LINEAR
            && !(self.equation.motion.has_momentum() && has_vacuum);
        let after = is_linear.then(|| {
            let mut rate = at.rate.clone();
            for (share, slope) in outcome.shares.iter().zip(&slopes) {
                add_scaled(&mut rate, *share, slope);
            }
            Evaluated { rate, scaled_residual: outcome.remainder }
        });
        Ok(Some(Correction { change: self.unscaled(&outcome.solution), after }))
    }
}

fn rms(values: &[f64]) -> f64 {
    norm(values) / (values.len() as f64).sqrt()
}

impl OdeSystem for ImplicitStep<'_> {
    /// The mean of the fourth power, since most nodes lie at rest and would dilute a mean square.
    fn size(&self, error: &[f64]) -> f64 {
        let sum: f64 =
            error.iter().zip(&self.allowed).map(|(error, allowed)| (error / allowed).powi(4)).sum();
        (sum / self.allowed.len() as f64).powf(0.25)
    }

    fn solve(&mut self, time: f64, c: f64, predicted: &[f64], history: &[f64]) -> Result<Option<Vec<f64>>> {
        self.equation.prepare(time.min(self.latest))?;
        self.equation.prepare_step(predicted, c)?;
        self.known = self.equation.excess.room_for_evaluation(RoughTerms::Leading);
        let unknowns = self.equation.layout.unknowns();
        let mut change = vec![0.0; predicted.len()];
        let mut target: Option<f64> = None;
        let mut linearised: Option<Evaluated> = None;
        for _ in 0..=NEWTON_STEPS {
            let mut values = predicted.to_vec();
            add_scaled(&mut values, 1.0, &change);
            let residual = |rate: &[f64]| -> Vec<f64> {
                rate.iter().zip(history).zip(&change).map(|((f, past), d)| c * f - past - d).collect()
            };
            let at = match linearised.take() {
                Some(at) => at,
                None => {
                    let Some(rate) = self.rate(&values)? else { break };
                    Evaluated { scaled_residual: self.scaled(&residual(&rate), c), rate }
                }
            };
            // The preconditioner understates the error in the soft modes of an interface, so the residual
            // must fall well below the allowed error, and fall by a fair factor however small it starts.
            let size = rms(&at.scaled_residual);
            let target = *target.get_or_insert((0.1 * size).clamp(1e-4, 0.1));
            if size <= 2.0 * target {
                // What follows the unknowns is integrated explicitly.
                let residual = residual(&at.rate);
                change[unknowns..].copy_from_slice(&residual[unknowns..]);
                if self.equation.stress.as_ref().is_some_and(SpectralStress::is_even) {
                    // This last correction is free, and removes most of the error in the stiff modes, which the stress magnifies.
                    // Where the kinematic viscosity varies, the preconditioner overshoots in some modes, and they would grow.
                    add_scaled(&mut change[..unknowns], 1.0, &self.unscaled(&at.scaled_residual));
                }
                if !self.equation.motion.has_momentum() {
                    // The small error left in the density means a large one in the flux, which is stiff.
                    add_scaled(
                        &mut change[unknowns..],
                        1.0,
                        &self.equation.diffusion(&self.unscaled(&at.scaled_residual), c),
                    );
                }
                return Ok(Some(change));
            }
            let Some(correction) = self.correction(&values, &at, c, (target / size).max(1e-4))? else {
                break;
            };
            add_scaled(&mut change, 1.0, &correction.change);
            linearised = correction.after;
        }
        Ok(None)
    }
}
