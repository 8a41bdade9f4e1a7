//! What is special to the overdamped model, in which the flux is j = −n ∇μ.

use super::Flow;

impl Flow {
    /// Solves (I − c T Δ) δn = `residual`. The drops at the joints are multiplied by `kept_drops`.
    pub(super) fn precondition_overdamped(&self, residual: &[f64], c: f64, kept_drops: f64) -> Vec<f64> {
        let fields = self.layout.density(residual).chunks(self.setting.nodes()).enumerate();
        let spread = c * self.setting.temperature();
        fields.flat_map(|(species, field)| self.space(species).smooth(field, spread, kept_drops)).collect()
    }

    /// −T ∇`density`: the flux with which the preconditioner takes a density to diffuse.
    pub fn diffusion(&self, density: &[f64]) -> Vec<f64> {
        let fields = density.chunks(self.setting.nodes()).enumerate();
        let slopes = fields.flat_map(|(species, field)| self.space(species).gradient(field));
        slopes.flatten().map(|slope| -self.setting.temperature() * slope).collect()
    }
}
