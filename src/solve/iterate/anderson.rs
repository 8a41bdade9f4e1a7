//! Anderson mixing: the step that would be best if the residual were linear in the recent steps.

use super::history::{self, AndersonHistory};
use super::{EulerLagrange, Iterate, IterationMonitor};
use crate::base::Result;
use crate::solve::bending::BendingPreconditioner;

/// The largest change of ln n in one step.
const CAP: f64 = 0.5;

/// Starts from the past steps that the monitor holds, and leaves its own there if it converges.
pub(super) fn run(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    mixing: f64,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let bending = BendingPreconditioner::new(equation.problem);
    // What a plain damped step would take off the field.
    let correct = |iterate: &Iterate| {
        let mut correction: Vec<f64> = iterate.residual.iter().map(|value| mixing * value).collect();
        if let Some(bending) = &bending {
            bending.add_to(&mut correction, mixing, iterate);
        }
        correction
    };
    let mut correction = correct(&start);
    let (mut history, distance) = monitor.past.take().unwrap_or((AndersonHistory::default(), 0.0));
    history.resume(distance, &correction);
    let found = monitor.drive(start, history::LENGTH, |current| {
        let Some((next, _)) = equation.advance(current, &history.step(&correction), 1.0, CAP) else {
            return Ok(None);
        };
        let previous = std::mem::replace(&mut correction, correct(&next));
        history.remember(
            [&current.field, &previous],
            [&next.field, &correction],
            equation.problem.temperature(),
        );
        Ok(Some(next))
    })?;
    monitor.past = (found.is_some() && mixing == super::MIXING).then_some((history, 0.0));
    Ok(found)
}
