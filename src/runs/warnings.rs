//! Judges a run in time, and says what is in doubt.

use super::trajectory::Trajectory;
use crate::geometry::polygon::distance;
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

/// The grip of a solid is too steep for the grid of a viscous run up to this far into the fluid, in diameters.
const GRIPPED: f64 = 0.35;

impl Trajectory {
    /// A warning for the first probe that lies where a solid grips a viscous fluid.
    fn gripped_probe(&self) -> Option<String> {
        let model = &self.frames.last()?.frame.state.problem.model;
        let solids = model.solids().filter(|_| model.flow.viscosity.is_some())?;
        let reach = GRIPPED
            + solids.materials().iter().map(|material| material.contact_distance()).fold(0.0, f64::max);
        let is_gripped = |probe: &[f64; 2]| {
            solids
                .regions()
                .sides_near(*probe, reach)
                .iter()
                .any(|side| distance(side.nearest(*probe), *probe) < reach)
        };
        let index = self.probes().iter().position(is_gripped)?;
        Some(format!(
            "measure.probes.{index} lies where a solid grips the fluid, and the density of a flow is uncertain there by up to 5 % of its peak. Move it at least {reach:.2} σ from the surface."
        ))
    }

    /// Those of its least resolved frame, of its steps, of its mass balance and of its first equilibrium.
    pub fn warnings(&self) -> Vec<String> {
        let least_resolved = &self.frames[self.least_resolved()].frame;
        let last = &self.frames[self.frames.len() - 1].frame;
        let first = &self.frames[0].frame;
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
            warnings.push(format!("The flow nears the speed of sound: at t = {} it reaches {:.1} times √T. A real fluid would heat up, which this model leaves out, and shocks may form. Drive it more gently.", crate::base::text::shortest(fastest.frame.time, 3), flow.mach_number));
        }
        warnings.extend(self.gripped_probe());
        let drift = self.frames.iter().map(|recorded| recorded.frame.errors.steps).fold(0.0, f64::max);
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
        warnings.extend(warnings::lost_particles(&self.frames[0].frame.state, &last.state, last.painted));
        warnings.extend(warnings::slow_tails(&last.state));
        warnings.extend(warnings::unreached_reservoir(&self.frames[0].frame.state));
        if warnings::unreached_reservoir(&self.frames[0].frame.state).is_empty()
            && last.state.problem.model.bulk_densities()
                != self.frames[0].frame.state.problem.model.bulk_densities()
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
