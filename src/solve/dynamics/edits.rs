//! Takes up the recorded edits of a run as their times come.

use std::sync::Arc;

use super::{Bdf, TimeDependence, TimeStepper, start};
use crate::base::{Cancel, Result};
use crate::solve::{DiscreteProblem, SilentObserver, Workspace};

impl TimeStepper {
    /// Applies the edits that are due, and tells whether they changed the fluid or the grid. That makes a frame of its
    /// own, since nothing can be interpolated across it.
    pub(super) fn apply_edits(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<bool> {
        let due = self.plan.edits.iter().take_while(|edit| edit.time <= self.time()).count();
        let mut is_rebuilt = false;
        if due > self.applied {
            let old = self.equation.problem.clone();
            let model = self.plan.edits[due - 1].model();
            let model = workspace.with_wall_strength(&model, &mut SilentObserver(cancel.clone()))?;
            let tensions = workspace.tensions(&model, cancel)?;
            let (fluid, old_fluid) = (&model.fluid, &old.model.fluid);
            let needs_grids =
                model.grid != old.model.grid || fluid.has_soft_forces() != old_fluid.has_soft_forces();
            is_rebuilt = needs_grids
                || fluid.temperature != old_fluid.temperature
                || fluid.interactions != old_fluid.interactions;
            if is_rebuilt {
                let (resolution, grids) = if needs_grids {
                    start::grids_for(&self.state(), &model, cancel)?
                } else {
                    (old.resolution, Arc::new(old.grids.as_ref().clone()))
                };
                let mut problem = old.regridded(resolution, grids).with_model(model);
                problem.tensions = tensions;
                self.move_to(problem, workspace, cancel)?;
                self.next_grids = None;
            } else {
                let mut problem = DiscreteProblem::clone(&old).with_model(model);
                problem.tensions = tensions;
                self.equation.change_potentials(Arc::new(problem));
            }
            self.time_dependence = TimeDependence::of(&self.equation.problem, self.time(), self.plan.end);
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
