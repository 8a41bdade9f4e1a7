//! Takes up the recorded edits of a run as their times come.

use std::sync::Arc;

use super::{Bdf, TimeDependence, TimeStepper, settling, start};
use crate::base::{Cancel, Result};
use crate::scenario::tables::DropTable;
use crate::solve::{DiscreteProblem, SilentObserver, Workspace};

impl TimeStepper {
    /// Paints the change from the drops `before` onto the density. New fluid is at rest.
    fn paint(&mut self, before: &[DropTable], cancel: &Cancel) -> Result<()> {
        let (problem, layout) = (self.equation.problem.clone(), self.equation.layout);
        let old = layout.density(self.bdf.values());
        let mut density = old.to_vec();
        problem.repaint(&mut density, before)?;
        start::remove_shortest_waves(&problem, &mut density);
        if settling::is_needed(&problem, self.plan.model) {
            // Only what the paint has changed may settle.
            let [with, without] =
                [&density[..], old].map(|density| settling::settled(&problem, density, self.time(), cancel));
            density = with?
                .iter()
                .zip(without?)
                .zip(old)
                .map(|((with, without), old)| with * (old / without).clamp(0.0, 10.0))
                .collect();
        }
        let change: Vec<f64> = density.iter().zip(old).map(|(new, old)| new - old).collect();
        self.painted += problem.grid(0).integrate(&change);
        self.restart_with(&density);
        Ok(())
    }

    /// Goes on from another `density`. What was removed takes its momentum with it.
    fn restart_with(&mut self, density: &[f64]) {
        let (layout, values, nodes) =
            (self.equation.layout, self.bdf.values(), self.equation.problem.nodes());
        let share =
            |(new, old): (&f64, &f64)| if new < old && *old > 0.0 { (new / old).max(0.0) } else { 1.0 };
        let kept: Vec<f64> = density.iter().zip(layout.density(values)).map(share).collect();
        let kept = kept.chunks(nodes).flat_map(|kept| kept.iter().chain(kept));
        let momentum: Vec<f64> = layout.momentum(values).iter().zip(kept).map(|(j, kept)| j * kept).collect();
        self.bdf = Bdf::new(self.time(), layout.join(density, &momentum, layout.integrated_flux(values)));
    }

    /// Pushes aside the fluid that the solids have displaced since the problem was `old`.
    fn displace(&mut self, old: &DiscreteProblem) -> Result<()> {
        let problem = &self.equation.problem;
        let mut density = self.state().without_dips().density;
        problem.displace(&mut density, old);
        if self.equation.excess.field_potential(&density, problem.temperature()).is_none() {
            let time = crate::base::text::shortest(self.time(), 5);
            return Err(crate::base::Error::Failed(format!(
                "the run stopped at t = {time}: the fluid that the solid displaces has no room. Leave it a way out, or remove some of it"
            )));
        }
        self.restart_with(&density);
        Ok(())
    }

    /// Applies the edits that are due, and tells whether they changed the density, the fluid or the grid. That makes a frame of its
    /// own, since nothing can be interpolated across it.
    pub(super) fn apply_edits(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<bool> {
        let due = self.plan.edits.iter().take_while(|edit| edit.time <= self.time()).count();
        let mut is_rebuilt = false;
        if due > self.applied {
            let energy = self.stored_energy();
            let old = self.equation.problem.clone();
            let model = self.plan.edits[due - 1].model();
            let mut model = workspace.completed(&model, &mut SilentObserver(cancel.clone()))?;
            let solids_differ = match (model.solids(), old.model.solids()) {
                (Some(now), Some(before)) => now.matter != before.matter || !now.excludes_like(before),
                (now, before) => now.is_some() != before.is_some(),
            };
            if !solids_differ {
                // The solids of the run have their tables already.
                model.externals.iter_mut().for_each(|external| external.solids = old.model.solids().cloned());
            }
            let tensions = workspace.tensions(&model, cancel)?;
            let (fluid, old_fluid) = (&model.fluid, &old.model.fluid);
            let needs_grids = model.grid != old.model.grid
                || fluid.has_soft_forces() != old_fluid.has_soft_forces()
                || (solids_differ && !old.grids.is_nested());
            let paints = model.drops != old.model.drops;
            is_rebuilt = needs_grids
                || solids_differ
                || paints
                || fluid.temperature != old_fluid.temperature
                || fluid.interactions != old_fluid.interactions;
            if is_rebuilt {
                let (resolution, grids) = if needs_grids && old.grids.is_nested() {
                    (
                        old.resolution,
                        Arc::new(super::regrid::with_field_points(
                            &old.grids,
                            crate::solve::resolution::choose(&model, 0.0).points,
                        )),
                    )
                } else if needs_grids {
                    start::grids_for(&self.state(), &model, cancel)?
                } else {
                    (old.resolution, Arc::new(old.grids.as_ref().clone()))
                };
                let mut problem = old.regridded(resolution, grids).with_model(model);
                problem.tensions = tensions;
                if paints {
                    problem.potential = problem.potential_at(self.time())?;
                }
                problem.check_room_among_solids()?;
                self.move_to(problem, workspace, cancel)?;
                if self.equation.problem.grids.is_nested() {
                    self.displace(&old)?;
                }
                if paints {
                    // The run already has the new drops in its model, so this must not be called off halfway.
                    self.paint(&old.model.drops, &Cancel::default())?;
                }
                self.next_grids = None;
            } else {
                let mut problem = DiscreteProblem::clone(&old).with_model(model);
                problem.tensions = tensions;
                self.equation.change_potentials(Arc::new(problem))?;
            }
            self.time_dependence = TimeDependence::of(&self.equation.problem, self.time(), self.plan.end);
            if let Some((before, after)) = energy.zip(self.stored_energy()) {
                self.record.iter_mut().for_each(|record| record.energies.changes += after - before);
            }
            self.applied = due;
            self.switch_is_due = true;
        }
        if std::mem::take(&mut self.switch_is_due) {
            // The past steps are no guide after a sudden change.
            self.bdf = Bdf::new(self.time(), self.bdf.values().to_vec());
            self.last_sudden_change = self.time();
            self.potentials_changed = true;
        }
        Ok(is_rebuilt)
    }
}
