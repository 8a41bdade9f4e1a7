//! Changes an automatic grid during a run, so that it follows the potentials and the density.

use std::sync::Arc;

use super::{EquationOfMotion, TimeStepper};
use crate::base::algebra::{Matrix, add_scaled, dot, max_abs, on_both_axes};
use crate::base::{Cancel, Result};
use crate::geometry::{Grids, Resolution};
use crate::solve::accuracy::{Accuracy, StateSpectra};
use crate::solve::grid_fitting::{self, GridFitter};
use crate::solve::{DiscreteProblem, State, Workspace, resolution};

/// The matrices of a run are dense, so a planar grid stops at this many points.
const MOST_PLANAR: usize = 900;

/// Nested `grids` with these `points` for the field, as far as they stay coarser than those of the density.
pub(super) fn with_field_points(grids: &Grids, points: [usize; 2]) -> Grids {
    let fine = grids.points();
    grids.nested([0, 1].map(|d| points[d].min(fine[d] - 2)), fine)
}

impl TimeStepper {
    /// The errors at which the grid changes, and that it then aims at. They are lower for a faint motion.
    fn accuracy(&self) -> Accuracy {
        let usual = match (self.equation.problem.grid(0).is_one_dimensional(), self.plan.model.has_momentum())
        {
            // The error of the grid is all there is in a vacuum, where it meets huge weights and sets the extra friction.
            (true, _)
                if self.equation.has_vacuum() && !self.equation.problem.model.domain.kind.is_bounded() =>
            {
                3e-7
            }
            (true, true) if self.equation.has_vacuum() => 3e-6,
            (false, true) if self.equation.has_vacuum() => 2e-5,
            (true, false) => 2e-5,
            (true, true) => 1e-4,
            (false, _) => 5e-4,
        };
        let threshold = (usual * self.motion.share()).max(2.0 * self.first_error).clamp(1e-8, usual);
        Accuracy { threshold, target: 0.1 * threshold }
    }

    /// How far the grid misses the potentials at `time`, and the grids that would not, if it is automatic.
    pub(super) fn check_potentials(&self, time: f64, cancel: &Cancel) -> Result<([f64; 2], Option<Grids>)> {
        let model = &self.equation.problem.model;
        let grids = &self.equation.problem.grids;
        if grids.is_nested() {
            return Ok((self.equation.problem.fine_grid_errors(time), None));
        }
        // The grid need only notice a potential, as the coefficients of the density tell the rest.
        let targets = grid_fitting::potentials(model, grids, time);
        let threshold = 10.0 * Accuracy::of(model).threshold.max(1e-4);
        let fitter = GridFitter { model, targets: &targets, tolerance: 0.03 * threshold, cancel };
        let errors_between_nodes = fitter.errors_between_nodes(grids);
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
        let now = self.equation.problem.grids.points();
        let next = grids.points();
        !grids.weighted.is_one_dimensional() || next[1] <= MOST_PLANAR.max(now[1])
    }

    /// The error of the grid for the present density, the factor by which it exceeds what is wanted, and in that case
    /// better grids, if the grid is automatic and there is room.
    pub(super) fn check_density(&self, state: &State) -> ([f64; 2], f64, Option<Grids>) {
        let model = &state.problem.model;
        let accuracy = self.accuracy();
        if state.problem.grids.is_nested() {
            if !self.effort.steps.is_multiple_of(3) {
                return (self.errors.grid, 0.0, None);
            }
            // Only the grid of the field changes, on which nothing of the run is kept.
            let (problem, errors) = (&state.problem, state.field_grid_errors(&self.equation.excess));
            let threshold = Accuracy::of(model).threshold;
            let points =
                problem.finer_field_points(errors, threshold, 1.0).filter(|_| model.has_automatic_grid());
            let grids = points.map(|points| with_field_points(&problem.grids, points));
            return (errors, max_abs(&errors) / threshold, grids.filter(|grids| *grids != *problem.grids));
        }
        // In 2D the weighted densities cost more than their news is worth at every step.
        let excess = (state.problem.grid(0).is_one_dimensional() || self.effort.steps.is_multiple_of(4))
            .then_some(self.equation.excess.as_ref());
        let errors = StateSpectra::of(state, excess).errors();
        // More points would only carry the noise of sound to the centre more sharply.
        let defocusing = state.problem.defocusing().filter(|_| self.plan.model.has_momentum());
        let judged = defocusing
            .as_ref()
            .map_or(errors, |factors| StateSpectra::with(state, excess, &[], factors).errors());
        let factor = max_abs(&judged) / accuracy.threshold;
        if factor <= 1.0 || !model.has_automatic_grid() || model.least_inverse_structure_factor() < 0.0 {
            return (errors, factor, None);
        }
        // The mass balance needs the flux that was carried, so the grid must not forget its shape.
        let integrated_flux = self.equation.layout.integrated_flux(self.bdf.values());
        let coefficients = StateSpectra::with(
            state,
            Some(&self.equation.excess),
            integrated_flux,
            &defocusing.unwrap_or_default(),
        );
        let default = Resolution {
            centre: state.problem.resolution.centre,
            ..resolution::choose(model, state.problem.resolution.shear)
        };
        let least = Grids::new(&model.domain, &model.fluid.interactions.particles(), &default);
        let wider = Accuracy { threshold: 0.4 * accuracy.threshold, ..accuracy };
        let grids = coefficients.refined(wider, 1.0, self.time(), Some(&least));
        (errors, factor, grids.filter(|grids| self.has_room_for(grids) && *grids != *state.problem.grids))
    }

    /// Carries the run, with its past steps, over to the grids of `problem`.
    pub(super) fn move_to(
        &mut self,
        mut problem: DiscreteProblem,
        workspace: &mut Workspace,
        cancel: &Cancel,
    ) -> Result<()> {
        let (old, grids) = (self.equation.problem.clone(), problem.grids.clone());
        let matrices = |species: usize| {
            [0, 1].map(|d| old.grid(species).axes()[d].interpolation_onto(problem.grid(species).axes()[d]))
        };
        let matrices: Vec<[Matrix; 2]> = (0..old.model.species()).map(matrices).collect();
        // Each species has one field in a density, and two in a flux.
        let carry = |fields: &[f64], per_species: usize| -> Vec<f64> {
            if old.grids.density == grids.density {
                return fields.to_vec();
            }
            let moved = |(index, field): (usize, &[f64])| {
                let [along, across] = &matrices[index / per_species % matrices.len()];
                on_both_axes(along, across, field)
            };
            fields.chunks(old.nodes()).enumerate().flat_map(moved).collect()
        };
        problem.holding_potential = carry(&old.holding_potential, 1);
        let problem = Arc::new(problem);
        let old_layout = self.equation.layout;
        let is_shift = (Resolution { centre: old.resolution.centre, ..problem.resolution }) == old.resolution
            && problem.resolution.centre != old.resolution.centre
            && problem.model.fluid.interactions == old.model.fluid.interactions;
        if is_shift {
            // Convolutions and derivatives do not change under a shift.
            problem.operators.get_or_init(|| self.equation.excess.clone());
            self.equation.change_potentials(problem.clone())?;
        } else {
            let excess = workspace.operators(&problem, cancel)?;
            self.equation = EquationOfMotion::new(problem.clone(), excess, self.plan.model, cancel)?;
        }
        let before = old_layout.density(self.bdf.values()).to_vec();
        let after = carry(&before, 1);
        self.bdf.transform(|row| {
            let mut density = carry(old_layout.density(row), 1);
            if problem.grids != old.grids {
                super::start::remove_shortest_waves(&problem, &mut density);
            }
            keep_mass([&old, &problem], [&before, &after], old_layout.density(row), &mut density);
            let momentum = old_layout.momentum(row);
            let integrated_flux = old_layout.integrated_flux(row);
            self.equation.layout.join(&density, &carry(momentum, 2), &carry(integrated_flux, 2))
        });
        self.motion.start = carry(&self.motion.start, 1);
        Ok(())
    }
}

/// Gives `new` the mass of `old`, for each species with a finite number of particles, by adding a trace of its density.
/// `problems` and `densities` are those before and after the move.
fn keep_mass(problems: [&DiscreteProblem; 2], densities: [&[f64]; 2], old: &[f64], new: &mut [f64]) {
    let [from, to] = problems;
    for (species, new) in new.chunks_mut(to.nodes()).enumerate() {
        let total = from.grid(species).total(from.part(densities[0], species));
        if let Some(total) = total.filter(|total| *total > 0.0) {
            let [before, after] = [0, 1].map(|k| {
                problems[k].grid(species).weights_without_noise(problems[k].part(densities[k], species))
            });
            let lost = dot(&before, from.part(old, species)) - dot(&after, new);
            add_scaled(new, lost / total, to.part(densities[1], species));
        }
    }
}
