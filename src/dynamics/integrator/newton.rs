//! The equation of one implicit step, solved by Newton–GMRES without a matrix.

use super::bdf::OdeSystem;
use super::{Effort, error_size};
use crate::base::algebra::{add_scaled, max_abs, norm};
use crate::base::{Cancel, Result};
use crate::discrete::calculus::update;
use crate::equilibrium::iterate::gmres;

const NEWTON_STEPS: usize = 4;
const MOST_PRODUCTS: usize = 60;
/// The rates count as linear in a correction that changes the density by less than this share, and are not evaluated again.
const LINEAR: f64 = 2e-3;

/// What an implicit step needs to know of y′ = f(t, y). The vector y begins with the unknowns that are solved for. What follows
/// them acts on nothing, and is integrated explicitly.
pub(in crate::dynamics) trait ImplicitEquation {
    /// The error that a step from these `values` may leave in each unknown.
    fn allowed_errors(&self, values: &[f64], tolerance: f64) -> Vec<f64>;

    /// Gets ready to solve y − c f(`time`, y) = b for a y near the `predicted` values.
    fn prepare_step(&mut self, time: f64, predicted: &[f64], c: f64) -> Result<()>;

    /// f for all of y, or nothing if the density is not a possible one. The first call of a step is exact, and the change of
    /// later ones from it may be rough.
    fn rate(&mut self, unknowns: &[f64]) -> Option<Vec<f64>>;

    /// Roughly (I − c J)⁻¹ `residual`, with J the Jacobian of f.
    fn precondition(&self, residual: &[f64], c: f64) -> Vec<f64>;

    /// Whether f is linear in corrections that are small beside the peak of the density.
    fn is_nearly_linear(&self) -> bool;

    /// Improves the `change` of a converged step with the `remainder` that the preconditioner would still add to the unknowns.
    fn finish_step(&self, change: &mut [f64], remainder: &[f64], c: f64);

    /// The most that a step aims to leave of its preconditioned residual: a root mean square, in units of the allowed error.
    ///
    /// The predictions of later steps magnify what is left about tenfold. Where that exceeds the true error, it sets their length.
    fn residual_target(&self) -> f64 {
        0.1
    }
}

/// The memory of GMRES, which a scheme may pass on from step to step.
#[derive(Default)]
pub(in crate::dynamics) struct KrylovBuffers {
    basis: Vec<f64>,
    /// The slope of the rates along each vector of the basis, one after the other.
    slopes: Vec<f64>,
    nudged: Vec<f64>,
}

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

pub(in crate::dynamics) struct ImplicitStep<'a> {
    equation: &'a mut dyn ImplicitEquation,
    /// The error that is allowed in each unknown.
    allowed: Vec<f64>,
    tolerance: f64,
    /// The potentials are taken no later than this, as they may jump at the end of the step.
    pub latest: f64,
    pub buffers: KrylovBuffers,
    cancel: &'a Cancel,
    effort: &'a mut Effort,
}

impl<'a> ImplicitStep<'a> {
    pub fn new(
        equation: &'a mut dyn ImplicitEquation,
        values: &[f64],
        tolerance: f64,
        cancel: &'a Cancel,
        effort: &'a mut Effort,
    ) -> Self {
        Self {
            allowed: equation.allowed_errors(values, tolerance),
            equation,
            tolerance,
            latest: f64::INFINITY,
            buffers: KrylovBuffers::default(),
            cancel,
            effort,
        }
    }

    fn rate(&mut self, values: &[f64]) -> Result<Option<Vec<f64>>> {
        self.cancel.check()?;
        self.effort.evaluations += 1;
        Ok(self.equation.rate(&values[..self.allowed.len()]))
    }

    /// The preconditioned `residual`, in units of the allowed error.
    fn scaled(&self, residual: &[f64], c: f64) -> Vec<f64> {
        let mut change = self.equation.precondition(&residual[..self.allowed.len()], c);
        update(&mut change, [&self.allowed], |change, [allowed]| change / allowed);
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
        let mut buffers = std::mem::take(&mut self.buffers);
        let KrylovBuffers { basis, slopes, nudged } = &mut buffers;
        slopes.clear();
        nudged.resize(self.allowed.len(), 0.0);
        let product = |x: &[f64]| {
            let nudge = 3e-7 / (self.tolerance * max_abs(x));
            update(nudged, [values, x, &self.allowed], |_, [value, x, allowed]| value + nudge * x * allowed);
            let Some(rate) = self.rate(nudged)? else {
                possible = false;
                return Ok(vec![0.0; x.len()]);
            };
            let (first, inverse) = (slopes.len(), nudge.recip());
            slopes.extend(rate.iter().zip(&at.rate).map(|(nudged, rate)| (nudged - rate) * inverse));
            update(nudged, [x, &self.allowed, &slopes[first..]], |_, [x, allowed, slope]| {
                x * allowed - c * slope
            });
            Ok(self.scaled(nudged, c))
        };
        let outcome = gmres::solve_in(basis, product, &at.scaled_residual, accuracy, MOST_PRODUCTS);
        self.buffers = buffers;
        let outcome = outcome?;
        if !(possible && outcome.residual < accuracy.max(0.3)) {
            return Ok(None);
        }
        let is_linear =
            self.tolerance * max_abs(&outcome.solution) < LINEAR && self.equation.is_nearly_linear();
        let after = is_linear.then(|| {
            let mut rate = at.rate.clone();
            for (share, slope) in outcome.shares.iter().zip(self.buffers.slopes.chunks(at.rate.len())) {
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
    fn size(&self, error: &[f64]) -> f64 {
        error_size(error, &self.allowed)
    }

    fn solve(&mut self, time: f64, c: f64, predicted: &[f64], history: &[f64]) -> Result<Option<Vec<f64>>> {
        self.equation.prepare_step(time.min(self.latest), predicted, c)?;
        let unknowns = self.allowed.len();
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
            let target = *target.get_or_insert((0.1 * size).clamp(1e-4, self.equation.residual_target()));
            if size <= 2.0 * target {
                // What follows the unknowns is integrated explicitly.
                let residual = residual(&at.rate);
                change[unknowns..].copy_from_slice(&residual[unknowns..]);
                self.equation.finish_step(&mut change, &self.unscaled(&at.scaled_residual), c);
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
