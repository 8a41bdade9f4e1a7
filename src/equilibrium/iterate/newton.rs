//! Newton's method, with exact Jacobian products inside GMRES.

use super::{IterationMonitor, gmres, has_colloids};
use crate::base::Result;
use crate::base::algebra::norm;
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};

/// The largest change of ln n in one step.
const CAP: f64 = 2.0;
const MOST_PRODUCTS: usize = 250;

pub(super) fn run(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let cancel = monitor.observer.cancel().clone();
    let tolerance = monitor.tolerance();
    let scales = scales(equation);
    let scaled =
        |values: &[f64]| values.iter().zip(&scales).map(|(value, scale)| value * scale).collect::<Vec<f64>>();
    let unscaled =
        |values: &[f64]| values.iter().zip(&scales).map(|(value, scale)| value / scale).collect::<Vec<f64>>();
    let least_scale = scales.iter().copied().fold(1.0, f64::min);
    let most_products = if least_scale < 1.0 { 2 * MOST_PRODUCTS } else { MOST_PRODUCTS };
    monitor.drive(start, 25, |current| {
        let jacobian = equation.jacobian(current);
        let downhill: Vec<f64> = scaled(&current.residual).iter().map(|value| -value).collect();
        // Solving as far as the residual has fallen keeps the convergence quadratic.
        let accuracy = current.error.max(0.1 * tolerance / current.error).min(0.01) * least_scale.sqrt();
        let product = |change: &[f64]| cancel.check().map(|()| scaled(&jacobian(&unscaled(change))));
        let step = unscaled(&gmres::solve(product, &downhill, accuracy, most_products)?.solution);
        let mut scale = 1.0;
        for _ in 0..10 {
            cancel.check()?;
            let Some((next, used)) = equation.advance(current, &step, scale, CAP) else { break };
            // The residual of large particles is of the second order in the small ones, and the next step removes it.
            if norm(&scaled(&next.residual)) < norm(&downhill)
                || (least_scale < 1.0 && used == 1.0 && next.error < 30.0)
            {
                return Ok(Some(next));
            }
            scale = 0.5 * used;
        }
        Ok(None)
    })
}

/// A factor for each node, under which the Jacobian of very unequal particles is nearly symmetric.
fn scales(equation: &EulerLagrange<'_>) -> Vec<f64> {
    let problem = equation.problem;
    let interactions = &equation.problem.model.fluid.interactions;
    let smallest = interactions.diameters.iter().copied().fold(f64::INFINITY, f64::min);
    let power = if has_colloids(problem) { 1.5 } else { 0.0 };
    interactions
        .diameters
        .iter()
        .flat_map(|diameter| vec![(smallest / diameter).powf(power); problem.field_nodes()])
        .collect()
}
