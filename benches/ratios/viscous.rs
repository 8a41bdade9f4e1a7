//! The speed of viscous flow.

use super::ratios::{Ratio, in_products};
use crate::base::Result;
use crate::scenario::Scenario;

fn sheared_bridge() -> Result<Scenario> {
    let start = "{ particles = 50, initial_density = '0.028 + 0.297*(1 - tanh(abs(y1 - 12) - 6))' }";
    Scenario::preset("sheared-bridge")?.with_assignments(&[
"drop=[]",
&format!("species=[{start}]"),
"domain={ kind = 'channel', width = 6, period = 24 }",
"wall={ strength = 0.8558, slip_length = 1, velocity = '-0.15*(1 - exp(-t^2))', upper = { velocity = '0.15*(1 - exp(-t^2))' } }",
"dynamics={ model = 'inertial', viscosity = '2*n', start = 'equilibrium', end = 20 }",
])
}

/// The evaluations of a step with some `changes`, over those without.
fn growth(work: &'static str, changes: &[&str]) -> Result<Ratio> {
    let per_step = |scenario: Scenario| {
        crate::evolve(&scenario).map(|run| run.effort.evaluations as f64 / run.effort.steps as f64)
    };
    let usual = sheared_bridge()?.with_assignments(&["grid.points=[72, 48]"])?;
    let [changed, usual] = [per_step(usual.clone().with_assignments(changes)?)?, per_step(usual)?];
    let detail = format!("{changed:.1} against {usual:.1}");
    Ok(Ratio::at_most(work, "the sheared bridge", changed / usual, 1.25, detail))
}

pub(super) fn viscous() -> Result<Vec<Ratio>> {
    Ok(vec![
        in_products("Time of a sheared bridge", &sheared_bridge()?, 1000.0)?,
        growth("Evaluations a step, at twice the points", &["grid.points=[144, 96]"])?,
        growth("Evaluations a step, at 30 times the viscosity", &["dynamics.viscosity='60*n'"])?,
    ])
}
