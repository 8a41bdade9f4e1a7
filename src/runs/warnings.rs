//! Judges a run in time, and says what is in doubt.

use super::trajectory::Trajectory;
use crate::observables::warnings;

/// A mass error above this earns a warning.
const MASS_ERROR: f64 = 2e-3;
/// So does this sum of the errors of the steps, relative to the motion.
const STEP_ERROR: f64 = 1e-2;
/// And so does this share of the particles under the extra friction of a vacuum.
const DAMPED_SHARE: f64 = 3e-3;

/// A gap of the energy budget above this earns a warning, and so does a flow at this share of the speed of sound.
const ENERGY_ERROR: f64 = 1e-2;
const MACH_NUMBER: f64 = 0.7;

/// A flow in a cell warns if its error exceeds this, on average over the energy that it dissipates.
const FLOW_ERROR: f64 = 5e-2;
/// A flow that dissipates less than this share of the run's energy once its layers have formed has come to rest, and is not judged.
const NEGLIGIBLE: f64 = 1e-2;

impl Trajectory {
    /// The error of a flow in a cell, on average over the energy that it has dissipated while no layers were forming.
    fn lasting_flow_error(&self) -> Option<f64> {
        let [weighted, counted] = self.frames.last()?.errors.lasting_flow?;
        (counted > NEGLIGIBLE * self.energy_scale()).then(|| weighted / counted)
    }

    /// Those of its least resolved frame, of its steps, of its mass balance and of its first equilibrium.
    pub fn warnings(&self) -> Vec<String> {
        let least_resolved = &self.frames[self.least_resolved()].frame();
        let last = &self.frames[self.frames.len() - 1].frame();
        let first = &self.frames[0].frame();
        let mut unrepeated = [first, least_resolved, last]
            .into_iter()
            .map(|frame| frame.state.unrepeated_potentials(frame.time));
        let mut warnings = unrepeated.find(|found| !found.is_empty()).unwrap_or_default();
        if self.equilibrium.is_none() && self.given_start.is_none() {
            warnings.extend(first.state.unrepeated_starts());
        }
        let of_grid =
            warnings::grid_warnings(&least_resolved.state, least_resolved.errors.grid, least_resolved.time);
        let is_coarse = !of_grid.is_empty();
        warnings.extend(of_grid);
        let error = self.mass_error();
        if error > MASS_ERROR {
            let remedy = if is_coarse {
                "That follows from the grid."
            } else {
                "Lower dynamics.tolerance, or give finer grid.points."
            };
            warnings.push(format!("The mass balance is off by {error:.0e}. {remedy}"));
        }
        if let Some(error) = self.energy_error().filter(|error| *error > ENERGY_ERROR) {
            warnings.push(format!("The energy budget is off by {error:.0e}. Lower dynamics.tolerance, or give finer grid.points."));
        }
        let fastest = &self.frames[self.extremes_of_flow()[1]];
        if let Some(flow) = fastest.diagnostics.flow.as_ref().filter(|flow| flow.mach_number > MACH_NUMBER) {
            warnings.push(format!("The flow nears the speed of sound: at t = {} it reaches {:.1} times √T. A real fluid would heat up, which this model leaves out, and shocks may form. Drive it more gently.", crate::base::text::shortest(fastest.time, 3), flow.mach_number));
        }
        if let Some(error) = self.lasting_flow_error().filter(|error| *error > FLOW_ERROR) {
            warnings.push(format!("Speeds and forces are uncertain by {:.0} %, as the flow changes within a few nodes. Give finer grid.points, or raise the viscosity.", 100.0 * error));
        }
        let drift = self.frames.iter().map(|recorded| recorded.errors.steps).fold(0.0, f64::max);
        if drift > STEP_ERROR {
            warnings.push(format!("The errors of the time steps add up to {drift:.0e} of the motion, as sound rings for long. Lower dynamics.tolerance."));
        }
        if last.errors.damped_share > DAMPED_SHARE {
            warnings.push(format!(
                "Sound steepens at the edge of the vacuum until the grid cannot follow it, so {:.1} % of the particles got extra \
                 friction. Raise the friction, or drive the fluid more gently.",
                100.0 * last.errors.damped_share
            ));
        }
        if last.errors.damped_ordering {
            warnings.push(
                "In this functional the first layer at so strong a wall is unstable or nearly so, and would order into stripes a diameter \
                 apart. The run damps such waves, and follows the smooth layer. A weaker wall or a higher temperature avoids this."
                    .to_owned(),
            );
        }
        if last.errors.crossed_jump {
            warnings.push("With inertia, the flow over a jump of the potential is not well defined. Smooth the step, as with tanh.".to_owned());
        }
        warnings.extend(warnings::lost_particles(&self.frames[0].state(), &last.state, last.painted));
        warnings.extend(warnings::slow_tails(&last.state));
        warnings.extend(warnings::unreached_reservoir(&self.frames[0].state()));
        if warnings::unreached_reservoir(&self.frames[0].state()).is_empty()
            && last.state.problem.model.bulk_densities() != self.frames[0].problem.model.bulk_densities()
        {
            warnings.extend(warnings::unreached_reservoir(&last.state));
        }
        // A grid that was too coarse for the equilibrium has been named already.
        let of_start = self.equilibrium.iter().flat_map(|summary| &summary.warnings);
        for warning in of_start
            .filter(|warning| !(is_coarse && warning.starts_with("The grid")))
            .chain(&self.scenario.ineffective_keys())
        {
            if !warnings.contains(warning) {
                warnings.push(warning.clone());
            }
        }
        warnings
    }
}
