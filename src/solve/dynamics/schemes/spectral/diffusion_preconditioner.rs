//! The implicit diffusion that preconditions a step of the overdamped model.

use super::EquationOfMotion;

impl EquationOfMotion {
    /// Solves (I − c T Δ) δn = `residual`. The jumps at the joints are multiplied by `kept_jumps`.
    pub(super) fn precondition_overdamped(&self, residual: &[f64], c: f64, kept_jumps: f64) -> Vec<f64> {
        let fields = self.layout.density(residual).chunks(self.problem.nodes()).enumerate();
        let spread = c * self.problem.temperature();
        fields
            .flat_map(|(species, field)| self.calculus(species).solve_diffusion(field, spread, kept_jumps))
            .collect()
    }

    /// −c T ∇`density`: what the preconditioner takes a density to carry by diffusion in a step.
    pub fn diffusion(&self, density: &[f64], c: f64) -> Vec<f64> {
        let fields = density.chunks(self.problem.nodes()).enumerate();
        let slopes = fields.flat_map(|(species, field)| self.calculus(species).gradient(field));
        slopes.flatten().map(|slope| -c * self.problem.temperature() * slope).collect()
    }
}
