//! Damped fixed-point steps, w ← w − λ δΩ/δn.

use super::IterationMonitor;
use crate::base::Result;
use crate::base::algebra::dot;
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};

/// Follows the paper's schedule for λ, but lowers it where a stiff fluid makes that unstable.
struct Picard {
    ceiling: f64,
}

impl Picard {
    fn step(&mut self, equation: &EulerLagrange<'_>, current: &Iterate) -> Option<Iterate> {
        let scheduled: f64 = match current.error {
            0.1.. => 0.01,
            1e-4.. => 0.1,
            _ => 0.2,
        };
        let downhill: Vec<f64> = current.residual.iter().map(|value| -value).collect();
        let (next, used) = equation.advance(current, &downhill, scheduled.min(self.ceiling), 0.5)?;
        // A residual that turns round and does not shrink has overshot.
        if dot(&next.residual, &current.residual) < -0.9 * dot(&current.residual, &current.residual) {
            self.ceiling = 0.6 * used;
        }
        Some(next)
    }
}

pub(super) fn run(
    equation: &EulerLagrange<'_>,
    start: Iterate,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let mut picard = Picard { ceiling: 1.0 };
    monitor.drive(start, 30_000, |current| Ok(picard.step(equation, current)))
}

/// Takes a fixed number of steps, to prepare a start for a faster method.
pub(super) fn relax(
    equation: &EulerLagrange<'_>,
    mut current: Iterate,
    steps: usize,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Option<Iterate>> {
    let mut picard = Picard { ceiling: 1.0 };
    for _ in 0..steps {
        if monitor.is_out_of_iterations() || monitor.accepts(&current)? {
            break;
        }
        let Some(next) = picard.step(equation, &current) else { return Ok(None) };
        current = next;
    }
    Ok(Some(current))
}
