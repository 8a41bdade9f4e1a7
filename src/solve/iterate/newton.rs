//! Newton's method, with exact Jacobian products inside GMRES.

use super::{Equation, Iterate, Monitor, gmres};
use crate::base::Result;
use crate::base::algebra::norm;

/// The largest change of ln n in one step.
const CAP: f64 = 2.0;
const MOST_PRODUCTS: usize = 250;

pub(super) fn run(
    equation: &Equation<'_>,
    start: Iterate,
    monitor: &mut Monitor<'_>,
) -> Result<Option<Iterate>> {
    let (cancel, tolerance) = (monitor.observer.cancel().clone(), monitor.tolerance());
    monitor.drive(start, 25, |current| {
        let jacobian = equation.jacobian(current);
        let downhill: Vec<f64> = current.residual.iter().map(|value| -value).collect();
        // Solving as far as the residual has fallen keeps the convergence quadratic.
        let accuracy = current.error.max(0.1 * tolerance / current.error).min(0.01);
        let product = |change: &[f64]| cancel.check().map(|()| jacobian(change));
        let step = gmres::solve(product, &downhill, accuracy, MOST_PRODUCTS)?.solution;
        let mut scale = 1.0;
        for _ in 0..10 {
            cancel.check()?;
            let Some((next, used)) = equation.advance(current, &step, scale, CAP) else { break };
            if norm(&next.residual) < norm(&current.residual) {
                return Ok(Some(next));
            }
            scale = 0.5 * used;
        }
        Ok(None)
    })
}
