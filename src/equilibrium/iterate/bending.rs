//! A preconditioner for the slow modes of a contact line.
//!
//! Moving the interface along the wall by u(y₂) changes the density by u ∂₁n and costs only
//! ½ γ sin³θ ∫ u′² dy₂, so plain iterations barely move it. The residual pushes with the force
//! f(y₂) = ∫ δΩ/δn ∂₁n dy₁. A string that is free at the wall and pinned at the height H gives way by
//! u = ∫ (H − max(y₂, y₂′)) f(y₂′) dy₂′ / (γ sin³θ), and that shift is added to each step. At a flat wedge θ varies
//! with the height, and the compliance is integrated over it.

use crate::base::algebra::{Matrix, add_scaled, as_faer, columns, product};
use crate::discrete::DiscreteProblem;
use crate::equilibrium::euler_lagrange::Iterate;
use crate::equilibrium::sharp_interface::SharpInterface;

pub(crate) struct BendingPreconditioner {
    /// ∂/∂y₁ on the axis along the wall, and its quadrature weights.
    derivative: Matrix,
    weights: Vec<f64>,
    /// From the force on each species at the nodes across the wall to the displacement there.
    compliance: Matrix,
}

impl BendingPreconditioner {
    /// The preconditioner, if `problem` is a contact line.
    pub fn new(problem: &DiscreteProblem) -> Option<Self> {
        let tensions = problem.tensions?;
        let pin_height = problem.resolution.pin_height?;
        let grid = problem.grid(0);
        let axes = || (0..problem.model.species()).map(|species| &problem.grid(species).across);
        let heights: Vec<f64> = axes().flat_map(|axis| axis.nodes()).copied().collect();
        let weights: Vec<f64> = axes().flat_map(|axis| axis.weights()).copied().collect();
        let sharp = SharpInterface::new(&problem.model, &tensions);
        let give = |y2: &f64| {
            sharp.integral(*y2, pin_height, |angle| (tensions.liquid_vapour * angle.sin().powi(3)).recip())
        };
        let gives: Vec<f64> = heights.iter().map(give).collect();
        let green = |j: usize, l: usize| gives[j].min(gives[l]) * weights[l];
        let compliance = Matrix::from_fn(heights.len(), heights.len(), green);
        Some(Self { derivative: grid.along.derivative(), weights: grid.along.weights().to_vec(), compliance })
    }

    /// Adds `scale` times the change of the field that undoes the force, with the sign of the residual.
    pub fn add_to(&self, correction: &mut [f64], scale: f64, at: &Iterate) {
        let count = self.weights.len();
        let slope = |field: &[f64]| product(as_faer(&self.derivative), columns(field, count));
        let force = |(slopes, residuals): (&[f64], &[f64])| -> f64 {
            slopes
                .iter()
                .zip(residuals)
                .zip(&self.weights)
                .map(|((slope, residual), w)| slope * residual * w)
                .sum()
        };
        let forces: Vec<f64> =
            slope(&at.density).as_slice().chunks(count).zip(at.residual.chunks(count)).map(force).collect();
        let shifts = product(as_faer(&self.compliance), columns(&forces, forces.len()));
        for ((line, slopes), shift) in
            correction.chunks_mut(count).zip(slope(&at.field).as_slice().chunks(count)).zip(shifts.iter())
        {
            add_scaled(line, scale * shift, slopes);
        }
    }
}
