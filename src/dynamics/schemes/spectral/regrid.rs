//! Changes an automatic grid during a run, so that it follows the potentials and the density.

use super::{ChemicalForces, SpectralScheme, equation_of};
use crate::adapt::accuracy::StateSpectra;
use crate::adapt::fitting::{self, GridFitter};
use crate::adapt::tuning::{Accuracy, MOST_POINTS_IN_A_RUN};
use crate::base::algebra::max_abs;
use crate::base::{Cancel, Result};
use crate::discrete::{DiscreteProblem, State};
use crate::discretisations::default_resolution;
use crate::dynamics::carry::Carrier;
use crate::geometry::{Grids, Resolution};
use crate::scenario::RunPlan;
use crate::solve::Workspace;

/// After this many grace periods, the error that the grid had in the first has diffused away.
const FORGOTTEN: f64 = 30.0;

impl SpectralScheme {
    /// The errors at which the grid changes, and that it then aims at. They are lower for a faint motion.
    fn accuracy(&self) -> Accuracy {
        let usual = self.equation.grid_tolerance();
        let threshold = (usual * self.motion.share()).max(2.0 * self.first_error).clamp(1e-8, usual);
        Accuracy { threshold, target: 0.1 * threshold }
    }

    /// How far the grid misses the potentials at `time`, and the grids that would not, if it is automatic.
    pub(super) fn check_potentials(&self, time: f64, cancel: &Cancel) -> Result<([f64; 2], Option<Grids>)> {
        let model = &self.forces().problem.model;
        let grids = &self.forces().problem.grids;
        // The grid need only notice a potential, as the coefficients of the density tell the rest.
        let targets = fitting::potentials(model, grids, time);
        let threshold = 10.0 * Accuracy::of(model).threshold.max(1e-4);
        let fitter = GridFitter { model, targets: &targets, tolerance: 0.03 * threshold, cancel };
        let errors_between_nodes = fitting::errors_between_nodes(model, &targets, grids);
        let is_needed = max_abs(&errors_between_nodes) > threshold
            || (self.potentials_changed && fitter.lacks_joints(grids));
        if !is_needed {
            return Ok(([0.0; 2], None));
        }
        let fitted = model.has_automatic_grid().then(|| fitter.fitted(grids)).transpose()?;
        Ok((
            errors_between_nodes,
            fitted.filter(|fitted| fitted != grids.as_ref() && self.has_room_for(fitted)),
        ))
    }

    fn has_room_for(&self, grids: &Grids) -> bool {
        let now = self.forces().problem.grids.points();
        let next = grids.points();
        !grids.weighted.is_one_dimensional() || next[1] <= MOST_POINTS_IN_A_RUN.max(now[1])
    }

    /// The error of the grid for the present density, the factor by which it exceeds what is wanted, and in that case
    /// better grids, if the grid is automatic and there is room.
    pub(super) fn check_density(&self, state: &State, steps: usize) -> ([f64; 2], f64, Option<Grids>) {
        let model = &state.problem.model;
        let accuracy = self.accuracy();
        // In 2D the weighted densities cost more than their news is worth at every step.
        let excess = (state.problem.grid(0).is_one_dimensional() || steps.is_multiple_of(4))
            .then_some(self.forces().excess.as_ref());
        let errors = StateSpectra::of(state, excess).errors();
        // More points would only carry the noise of sound to the centre more sharply.
        let defocusing = self.equation.defocusing();
        let judged = defocusing
            .as_ref()
            .map_or(errors, |factors| StateSpectra::with(state, excess, &[], factors).errors());
        let factor = max_abs(&judged) / accuracy.threshold;
        if factor <= 1.0 || !model.has_automatic_grid() || model.least_inverse_structure_factor() < 0.0 {
            return (errors, factor, None);
        }
        // The mass balance needs the flux that was carried, so the grid must not forget its shape.
        let integrated_flux = self.equation.layout().integrated_flux(self.bdf.values());
        let coefficients = StateSpectra::with(
            state,
            Some(&self.forces().excess),
            integrated_flux,
            &defocusing.unwrap_or_default(),
        );
        let default = Resolution {
            centre: state.problem.resolution.centre,
            ..default_resolution(model, state.problem.resolution.shear)
        };
        let least = Grids::new(&model.domain, &model.fluid.interactions.particles(), &default);
        let wider = Accuracy { threshold: 0.4 * accuracy.threshold, ..accuracy };
        let grids = coefficients.refined(wider, 1.0, self.bdf.time, Some(&least));
        (errors, factor, grids.filter(|grids| self.has_room_for(grids) && *grids != *state.problem.grids))
    }

    /// The error of the grid that a report must state, if one is due in the step just taken from the time `began`. The step ended
    /// in `state`.
    ///
    /// A sudden change leaves a layer that the grid follows only after the grace period. Until then its error is that of the
    /// moment, and afterwards the error that it had by then diffuses away.
    pub(super) fn error_of_early_report(&self, plan: &RunPlan, began: f64, state: &State) -> [f64; 2] {
        let due = plan.report_times.iter().copied().filter(|time| *time > began && *time <= self.bdf.time);
        let age = due.fold(f64::INFINITY, f64::min) - self.last_sudden_change;
        match self.layer_errors {
            _ if age > FORGOTTEN * plan.grace_period => [0.0; 2],
            Some(errors) => errors.map(|error| error * (plan.grace_period / age).min(1.0)),
            None => StateSpectra::of(state, Some(&self.forces().excess)).errors(),
        }
    }

    /// Carries the run, with its past steps, over to the grids of `problem`.
    pub(super) fn move_to(
        &mut self,
        problem: DiscreteProblem,
        workspace: &mut Workspace,
        cancel: &Cancel,
    ) -> Result<()> {
        let (old, old_layout) = (self.forces().problem.resolution, self.equation.layout());
        let carrier = Carrier::new(&self.state(), problem);
        let problem = &carrier.new;
        let is_shift = (Resolution { centre: old.centre, ..problem.resolution }) == old
            && problem.resolution.centre != old.centre;
        if is_shift {
            // Convolutions and derivatives do not change under a shift.
            problem.operators.get_or_init(|| self.forces().excess.clone());
            self.change_problem(problem.clone())?;
        } else {
            let excess = workspace.cache.operators(problem, cancel)?;
            self.equation = equation_of(self.model, ChemicalForces::new(problem.clone(), excess, cancel)?)?;
        }
        self.bdf.transform(|row| {
            let [momentum, integrated_flux] = [old_layout.momentum(row), old_layout.integrated_flux(row)]
                .map(|fields| carrier.vectors(fields));
            self.equation.layout().join(
                &carrier.density(old_layout.density(row)),
                &momentum,
                &integrated_flux,
            )
        });
        self.motion.start = carrier.scalars(&self.motion.start);
        Ok(())
    }
}
