//! Anderson mixing: the step that would be best if the residual were linear in the recent steps.

use std::sync::Arc;

use super::IterationMonitor;
use super::bending::BendingPreconditioner;
use super::history::{self, AndersonHistory};
use super::liquid_response::LiquidResponse;
use crate::base::Result;
use crate::convolution::RoughTerms;
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};

/// The largest change of ln n in one step.
const CAP: f64 = 0.5;

/// The share of the bending of a contact line that a step takes. More overshoots at acute angles, while the foot is still forming.
const BENDING: f64 = 0.4;

/// With the response of the liquid: the mixing, the share of the bending, and the steps within which the error must halve.
const LIQUID_MIXING: f64 = 0.6;
const LIQUID_BENDING: f64 = 0.8;
const LIQUID_PATIENCE: usize = 50;

/// Evaluations in single precision serve until the error has fallen by this factor since the last exact one.
const ROUGH_GAIN: f64 = 1e-5;

/// How a residual becomes the correction that a plain damped step would take off the field.
struct Preconditioner {
    mixing: f64,
    response: Option<LiquidResponse>,
    bending: Option<BendingPreconditioner>,
}

impl Preconditioner {
    fn correction(&self, iterate: &Iterate) -> Vec<f64> {
        let (mut correction, bending_share) = match &self.response {
            Some(response) => (response.to(&iterate.residual), LIQUID_BENDING),
            None => (iterate.residual.clone(), BENDING),
        };
        if let Some(bending) = &self.bending {
            bending.add_to(&mut correction, bending_share, iterate);
        }
        correction.iter_mut().for_each(|value| *value *= self.mixing);
        correction
    }
}

/// Starts from the past steps that the monitor holds, and leaves its own there if it converges.
pub(super) fn run(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    mixing: f64,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let bending = BendingPreconditioner::new(equation.problem);
    iterate(equation, start, &Preconditioner { mixing, response: None, bending }, monitor)
}

/// The quickest way: with the response of the liquid, where that applies. Otherwise, and if that fails, it is [`run`].
pub(super) fn run_quickly(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    if let response @ Some(_) = LiquidResponse::new(equation, &start.density) {
        let bending = BendingPreconditioner::new(equation.problem);
        let preconditioner = Preconditioner { mixing: LIQUID_MIXING, response, bending };
        let found = iterate(equation, start.clone(), &preconditioner, monitor)?;
        if found.is_some() || monitor.is_out_of_iterations() {
            return Ok(found);
        }
    }
    run(equation, start, super::MIXING, monitor)
}

fn iterate(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    preconditioner: &Preconditioner,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let mut correction = preconditioner.correction(&start);
    let past = monitor.past.take().filter(|(history, _)| history.mixing == preconditioner.mixing);
    let (mut history, distance) = past.unwrap_or_else(|| (AndersonHistory::new(preconditioner.mixing), 0.0));
    history.resume(distance, &correction);

    let is_picture = monitor.known.is_some();
    let may_be_rough = preconditioner.response.is_some() && !equation.problem.grid(0).across.is_periodic();
    let unused = || Arc::new(equation.excess.room_for_evaluation(RoughTerms::All));
    let mut known =
        monitor.known.clone().unwrap_or_else(|| if may_be_rough { unused() } else { Arc::default() });
    let (tolerance, mut exact_error) = (monitor.tolerance(), start.error);
    let patience = if preconditioner.response.is_some() { LIQUID_PATIENCE } else { history::LENGTH };
    let found = monitor.drive(start, patience, |current| {
        let Some((next, _)) = equation.advance_near(current, &history.step(&correction), 1.0, CAP, &known)
        else {
            return Ok(None);
        };
        let previous = std::mem::replace(&mut correction, preconditioner.correction(&next));
        history.remember(
            [&current.field, &previous],
            [&next.field, &correction],
            equation.problem.temperature(),
        );
        // Only an exact residual may end the iteration.
        if is_picture || !may_be_rough || next.error > tolerance.max(ROUGH_GAIN * exact_error) {
            return Ok(Some(next));
        }
        known = unused();
        let Some(exact) = equation.evaluate_near(next.field, &known) else { return Ok(None) };
        exact_error = exact.error;
        correction = preconditioner.correction(&exact);
        history.resume(0.0, &correction);
        Ok(Some(exact))
    })?;
    monitor.past = found.is_some().then_some((history, 0.0));
    Ok(found)
}
