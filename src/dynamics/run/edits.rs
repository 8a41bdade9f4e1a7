//! Takes up the recorded edits of a run as their times come.

use std::sync::Arc;

use super::{TimeDependence, TimeStepper, easing, settling};
use crate::base::{Cancel, Error, Result, say};
use crate::discrete::{DiscreteProblem, SilentObserver, State};
use crate::discretisations::{self, grids_taking_over};
use crate::dynamics::carry::Carrier;
use crate::dynamics::{Frame, schemes};
use crate::scenario::tables::DropTable;
use crate::scenario::{Model, MotionModel};
use crate::setups::drops::repaint;
use crate::setups::{self, check_room_among_solids, completed};
use crate::solve::Workspace;

/// What an edit changes, beside the potentials and the flow.
struct Differences {
    solids: bool,
    drops: bool,
    /// The temperature or the forces between the particles.
    fluid: bool,
    grids: bool,
}

impl Differences {
    fn between(old: &DiscreteProblem, model: &Model) -> Self {
        let solids = match (model.solids(), old.model.solids()) {
            (Some(now), Some(before)) => now.matter != before.matter || !now.excludes_like(before),
            (now, before) => now.is_some() != before.is_some(),
        };
        let (fluid, old_fluid) = (&model.fluid, &old.model.fluid);
        Self {
            solids,
            drops: model.drops != old.model.drops,
            fluid: fluid.temperature != old_fluid.temperature || fluid.interactions != old_fluid.interactions,
            grids: model.grid != old.model.grid
                || fluid.has_soft_forces() != old_fluid.has_soft_forces()
                || (solids && !discretisations::of(old).resolves_solids(old, model)),
        }
    }

    fn any(&self) -> bool {
        self.solids || self.drops || self.fluid || self.grids
    }
}

impl TimeStepper {
    /// Applies the edits that are due, and tells whether they changed the density, the fluid or the grid. That makes a frame of its
    /// own, since nothing can be interpolated across it.
    pub(super) fn apply_edits(&mut self, workspace: &mut Workspace, cancel: &Cancel) -> Result<bool> {
        let due = self.plan.edits.iter().take_while(|edit| edit.time <= self.time()).count();
        let mut is_rebuilt = false;
        if due > self.applied {
            let model = completed(
                &mut workspace.cache,
                &self.plan.edits[due - 1].model(),
                &mut SilentObserver(cancel.clone()),
            )?;
            is_rebuilt = self.change_to(model, workspace, cancel)?;
            self.time_dependence = TimeDependence::of(self.scheme.problem(), self.time(), self.plan.end);
            self.applied = due;
        } else if self.switch_is_due {
            self.scheme.restart(self.scheme.problem().clone(), 0.0)?;
        } else {
            return Ok(false);
        }
        self.switch_is_due = false;
        self.last_sudden_change = self.time();
        Ok(is_rebuilt)
    }

    /// Moves a viscous flow in a cell to nested grids if it was saved on others, and tells whether it did.
    pub(super) fn take_up_staggered_grids(
        &mut self,
        workspace: &mut Workspace,
        cancel: &Cancel,
    ) -> Result<bool> {
        let old = self.scheme.problem().clone();
        if old.grids.is_nested() || !old.model.is_viscous_cell() {
            return Ok(false);
        }
        let before = self.scheme.frame();
        let (resolution, grids) = grids_taking_over(&before.state, &old.model, cancel)?;
        let after = Carrier::new(&before.state, old.regridded(resolution, grids)).frame(&before);
        self.scheme = schemes::begin(workspace, &self.plan, [&self.first, &after], cancel)?;
        Ok(true)
    }

    /// Goes on under `model`, and tells whether that took a new scheme.
    fn change_to(&mut self, mut model: Model, workspace: &mut Workspace, cancel: &Cancel) -> Result<bool> {
        let before = self.scheme.frame();
        let old = &before.state.problem;
        let differences = Differences::between(old, &model);
        if !differences.solids {
            // The solids of the run have their tables already.
            model.externals.iter_mut().for_each(|external| external.solids = old.model.solids().cloned());
        }
        let tensions = setups::tensions(&mut workspace.cache, &model, cancel)?;
        if !differences.any() {
            let problem =
                Arc::new(DiscreteProblem { tensions, ..DiscreteProblem::clone(old).with_model(model) });
            let after =
                Frame { state: State::new(problem.clone(), before.state.density.clone()), ..before.clone() };
            self.scheme.restart(problem, work_between([&before, &after], cancel)?)?;
            return Ok(false);
        }
        let problem = DiscreteProblem { tensions, ..problem_for(&before, model, &differences, cancel)? };
        let on_new_grids = match old.grids.density == problem.grids.density {
            true => before.clone(),
            false => Carrier::new(&before.state, old.regridded(problem.resolution, problem.grids.clone()))
                .frame(&before),
        };
        let mut after = Carrier::new(&on_new_grids.state, problem).frame(&on_new_grids);
        let excess = workspace.cache.operators(&after.state.problem, cancel)?;
        let State { problem, density, .. } = &after.state;
        if let Some(displaced) = discretisations::of(problem).displaced(problem, density, old) {
            if excess.field_potential(&displaced, problem.temperature()).is_none() {
                let why = say!(
                    "the fluid that the solid displaces has no room. Leave it a way out, or remove some of it"
                );
                return Err(schemes::stopped(after.time, why));
            }
            replace_density(&mut after, displaced);
        }
        if differences.drops {
            paint(&mut after, &old.model.drops, self.plan.model, cancel)?;
        }
        // An edit at the very start is a quench, and as sudden as one.
        if old.model.is_viscous_cell() && after.time > 0.0 {
            easing::hold(&on_new_grids, &mut after, cancel)?;
        }
        let work = work_between([&before, &after], cancel)?;
        after.record.iter_mut().for_each(|record| record.energies.changes += work);
        self.scheme = schemes::begin(workspace, &self.plan, [&self.first, &after], cancel)?;
        Ok(true)
    }
}

/// The problem of `model`, on the grids on which it takes over the fluid of `frame`.
fn problem_for(
    frame: &Frame,
    model: Model,
    differences: &Differences,
    cancel: &Cancel,
) -> Result<DiscreteProblem> {
    let old = &frame.state.problem;
    let (resolution, grids) = if !differences.grids {
        (old.resolution, Arc::new(old.grids.as_ref().clone()))
    } else if let Some(grids) = discretisations::of(old).grids_with_same_nodes(&old.grids, &model) {
        (old.resolution, Arc::new(grids))
    } else {
        grids_taking_over(&frame.state, &model, cancel)?
    };
    let mut problem = old.regridded(resolution, grids).with_model(model);
    if differences.drops {
        problem.potential = problem.potential_at(frame.time)?;
    }
    check_room_among_solids(&problem)?;
    Ok(problem)
}

/// The free and kinetic energy that an edit gives the fluid, if the run keeps a budget.
fn work_between([before, after]: [&Frame; 2], cancel: &Cancel) -> Result<f64> {
    if before.record.is_none() {
        return Ok(0.0);
    }
    let stored = |frame: &Frame| Ok::<f64, Error>(frame.free_energy(cancel)? + frame.kinetic_energy());
    Ok(stored(after)? - stored(before)?)
}

/// Gives `frame` another `density`. What is removed takes its momentum with it, and what is added is at rest.
fn replace_density(frame: &mut Frame, density: Vec<f64>) {
    let nodes = frame.state.problem.nodes();
    let share = |(new, old): (&f64, &f64)| if new < old && *old > 0.0 { (new / old).max(0.0) } else { 1.0 };
    let kept: Vec<f64> = density.iter().zip(&frame.state.density).map(share).collect();
    let kept = kept.chunks(nodes).flat_map(|kept| kept.iter().chain(kept));
    frame.flux.iter_mut().zip(kept).for_each(|(flux, kept)| *flux *= kept);
    frame.state.density = density;
}

/// Paints the change from the drops `before` onto the density.
fn paint(frame: &mut Frame, before: &[DropTable], motion: MotionModel, cancel: &Cancel) -> Result<()> {
    let State { problem, density: old, .. } = &frame.state;
    let mut density = old.clone();
    repaint(problem, &mut density, before)?;
    discretisations::of(problem).remove_undamped_waves(problem, &mut density);
    if settling::is_needed(problem, motion) {
        // Only what the paint has changed may settle.
        let settle = |density: &[f64]| settling::settled(problem, density, frame.time, cancel);
        let (with, without) = rayon::join(|| settle(&density), || settle(old));
        let settled = |((with, without), old): ((&f64, f64), &f64)| with * (old / without).clamp(0.0, 10.0);
        density = with?.iter().zip(without?).zip(old).map(settled).collect();
    }
    let change: Vec<f64> = density.iter().zip(old).map(|(new, old)| new - old).collect();
    frame.painted += problem.grid(0).integrate(&change);
    replace_density(frame, density);
    Ok(())
}
