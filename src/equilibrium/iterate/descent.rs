//! Goes downhill in free energy, by the limited-memory BFGS method.
//!
//! The other methods seek a zero of δΩ/δn. So they are drawn to a saddle as much as to a minimum, and stall where a
//! minimum has just vanished, as in a pore past its spinodal. This one does neither.

use std::collections::VecDeque;

use super::IterationMonitor;
use crate::base::Result;
use crate::base::algebra::{add_scaled, dot, max_abs};
use crate::equilibrium::euler_lagrange::{EulerLagrange, Iterate};
use crate::geometry::ByDimension;
use crate::scenario::Amount;

/// The past steps that describe the curvature.
const MEMORY: usize = 20;
/// The largest change of ln n in one step.
const CAP: f64 = 0.7;
/// The share of the residual that the first step takes.
const FIRST_SHARE: f64 = 0.05;
/// The most steps in a planar domain and in 2D.
const MOST_STEPS: ByDimension<usize> = ByDimension { one: 6000, two: 1500 };

/// The product of two changes of the field at one density, under which the residual is the gradient of Ω.
struct Metric {
    weights: Vec<f64>,
    /// For each species of fixed number, its nodes and the sum of their weights. A constant does not change it.
    fixed: Vec<(std::ops::Range<usize>, f64)>,
}

impl Metric {
    fn new(equation: &EulerLagrange<'_>, density: &[f64]) -> Self {
        let problem = equation.problem;
        let weights = equation.metric(density);
        let species = (0..problem.model.species())
            .filter(|species| matches!(problem.model.amounts[*species], Amount::Particles(1e-300..)));
        let ranges =
            species.map(|species| species * problem.field_nodes()..(species + 1) * problem.field_nodes());
        Self { fixed: ranges.map(|nodes| (nodes.clone(), weights[nodes].iter().sum())).collect(), weights }
    }

    /// The vector whose plain product with another is the product of that and `vector` in this metric.
    fn lower(&self, vector: &[f64]) -> Vec<f64> {
        let mut lowered: Vec<f64> =
            vector.iter().zip(&self.weights).map(|(part, weight)| part * weight).collect();
        for (nodes, total) in &self.fixed {
            let mean = lowered[nodes.clone()].iter().sum::<f64>() / total;
            add_scaled(&mut lowered[nodes.clone()], -mean, &self.weights[nodes.clone()]);
        }
        lowered
    }
}

/// A past step: the change of the field and that of the residual, each also lowered by the metric of its time.
struct DescentStep {
    field: [Vec<f64>; 2],
    residual: [Vec<f64>; 2],
    curvature: f64,
}

/// The two-loop recursion: minus the residual, divided by the curvature that `steps` have seen.
fn direction(steps: &VecDeque<DescentStep>, residual: &[f64], share: f64) -> Vec<f64> {
    let mut direction: Vec<f64> = residual.iter().map(|part| -part).collect();
    let mut shares: Vec<f64> = Vec::new();
    for step in steps.iter().rev() {
        shares.push(dot(&step.field[1], &direction) / step.curvature);
        add_scaled(&mut direction, -shares[shares.len() - 1], &step.residual[0]);
    }
    for part in direction.iter_mut() {
        *part *= share;
    }
    for (step, own) in steps.iter().zip(shares.iter().rev()) {
        let scale = own - dot(&step.residual[1], &direction) / step.curvature;
        add_scaled(&mut direction, scale, &step.field[0]);
    }
    direction
}

/// Moves along `direction` to where the slope of Ω has eased, or as far as one step may. Nothing if Ω does not fall.
fn line_search(
    equation: &EulerLagrange<'_>,
    from: &Iterate,
    direction: &[f64],
    first_slope: f64,
) -> Option<Iterate> {
    let (mut scale, mut best) = (1.0, None::<Iterate>);
    for _ in 0..12 {
        let Some((next, used)) = equation.advance(from, direction, scale, CAP) else { break };
        let slope = dot(&Metric::new(equation, &next.density).lower(&next.residual), direction);
        if slope > -0.8 * first_slope {
            // By the trapezoidal rule, Ω has hardly fallen or has risen.
            if best.is_some() {
                break;
            }
            scale = used * (first_slope / (first_slope - slope)).clamp(0.1, 0.6);
        } else if slope < 0.9 * first_slope && used == scale {
            scale *= 4.0;
            best = Some(next);
        } else {
            return Some(next);
        }
    }
    best
}

/// Descends until the residual is below `enough` or it makes no more headway, and returns where it came to.
pub(super) fn run(
    equation: &EulerLagrange<'_>,
    mut current: Iterate,
    enough: f64,
    monitor: &mut IterationMonitor<'_>,
) -> Result<Iterate> {
    let mut steps = VecDeque::<DescentStep>::new();
    let mut share = FIRST_SHARE;
    for _ in 0..MOST_STEPS.of(equation.problem.model.domain.kind) {
        if monitor.is_out_of_iterations() || monitor.accepts(&current)? || current.error < enough {
            break;
        }
        let metric = Metric::new(equation, &current.density);
        let way = direction(&steps, &current.residual, share);
        let gradient = metric.lower(&current.residual);
        let slope = dot(&gradient, &way);
        let is_downhill = slope < 0.0 && max_abs(&way).is_finite();
        let Some(next) = is_downhill.then(|| line_search(equation, &current, &way, slope)).flatten() else {
            if steps.is_empty() {
                break;
            }
            steps.clear();
            continue;
        };
        let change = |new: &[f64], old: &[f64]| {
            let difference: Vec<f64> = new.iter().zip(old).map(|(new, old)| new - old).collect();
            let lowered = metric.lower(&difference);
            [difference, lowered]
        };
        let field = change(&next.field, &current.field);
        let residual = change(&next.residual, &current.residual);
        let curvature = dot(&field[1], &residual[0]);
        if curvature > 1e-9 * dot(&field[1], &field[0]) {
            share = (curvature / dot(&residual[1], &residual[0])).clamp(1e-3, 1.0);
            steps.push_back(DescentStep { field, residual, curvature });
            if steps.len() > MEMORY {
                steps.pop_front();
            }
        }
        current = next;
    }
    Ok(current)
}
