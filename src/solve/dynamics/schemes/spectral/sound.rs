//! How long sound rings, and how hard the fluid is driven. Both decide the accuracy that a step needs.

use super::SpectralScheme;
use crate::base::algebra::{evenly, max_abs};
use crate::scenario::RunPlan;

impl SpectralScheme {
    /// The time in which sound dies away or the run ends, and the highest order of step that does not amplify it.
    pub(super) fn sound(&self, plan: &RunPlan, density: &[f64]) -> (f64, usize) {
        let problem = &self.equation.problem;
        let Some(viscosity) = problem.model.flow.viscosity.as_ref().filter(|_| plan.model.has_momentum())
        else {
            return (plan.model.ringing_time().min(plan.end), if plan.model.has_momentum() { 2 } else { 5 });
        };
        let peak = max_abs(density).max(1e-100);
        let kinematic = |n: f64| (4.0 / 3.0 * viscosity.shear.at(n) + viscosity.bulk.at(n)) / n;
        let least = kinematic(peak).min(kinematic(0.3 * peak));
        // The waves that a high order amplifies have a period of a few steps, so their damping must be strong.
        let damping =
            least / (problem.temperature() * self.bdf.step) + problem.model.flow.friction * self.bdf.step;
        let order = 2 + [0.5, 2.0, 6.0].iter().filter(|needed| damping > **needed).count();
        // A wave of wavenumber one stands for all.
        ((2.0 / (problem.model.flow.friction + least)).min(plan.end), order)
    }

    /// The size of the motion that the walls and the body force drive between two `times`, or have driven: as a share of the
    /// thermal speed, or of k_BT across a diameter.
    pub(super) fn driven_motion(&self, [from, to]: [f64; 2]) -> f64 {
        let (flow, temperature) = (&self.equation.problem.model.flow, self.equation.problem.temperature());
        let speeds: Vec<f64> =
            evenly(from, to, 7).into_iter().flat_map(|time| flow.wall_velocities(time)).collect();
        let mut size = (max_abs(&speeds) / temperature.sqrt()).max(max_abs(&flow.force) / temperature);
        if flow.viscosity.is_some() {
            let (layout, values) = (self.equation.layout, self.bdf.values());
            size = size.max(
                max_abs(layout.momentum(values))
                    / (max_abs(layout.density(values)).max(1e-100) * temperature.sqrt()),
            );
        }
        size
    }
}
