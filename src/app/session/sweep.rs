//! The session during a sweep.

use super::{Session, Tab};
use crate::runs::result::RunResult;
use crate::runs::sweep::{Sweep, SweepPoint};
use crate::runs::{Residuals, Solution};
use crate::scenario::{SweepRange, editing};
use crate::worker::OfJob;

impl Session {
    pub fn sweep(&self) -> Option<&OfJob<Sweep>> {
        if self.tab == Tab::Sweep { self.snapshot.sweep.as_ref() } else { None }
    }

    /// The state that was clicked on, or else the newest.
    pub fn sweep_point(&self) -> Option<&SweepPoint> {
        let sweep = self.sweep()?;
        match &self.chosen {
            Some((job, chosen)) if *job == sweep.job => Some(chosen),
            _ => sweep.curves.iter().flatten().last(),
        }
    }

    pub(super) fn solution_of_sweep(&self) -> Option<OfJob<Solution>> {
        Some(OfJob { job: self.sweep()?.job, result: self.sweep_point()?.solution.clone() })
    }

    /// The last converged solution on screen.
    pub fn solved(&self) -> Option<OfJob<Solution>> {
        self.solution_of_sweep().or_else(|| self.snapshot.solved.clone())
    }

    /// A first range for a scenario that has none.
    pub(super) fn usual_range(&self) -> Option<SweepRange> {
        let keys = editing::numeric_keys(&self.full_scenario);
        let planar = self.full_scenario.domain_kind().is_ok_and(|kind| kind.is_one_dimensional());
        let liked = ["species.0.bulk_density", "wall.contact_angle", "wall.strength", "fluid.temperature"];
        let (key, value) = liked.iter().find_map(|liked| keys.iter().find(|(key, _)| key == liked))?;
        Some(SweepRange {
            count: if planar { 21 } else { 6 },
            ..editing::range_about(&self.full_scenario, key, *value)
        })
    }

    /// Goes to a sweep of steady flows, over the velocity of the lower wall.
    pub fn sweep_wall_velocity(&mut self) {
        let mut full_scenario = self.scenario.unedited();
        editing::sweep_wall_velocity(&mut full_scenario);
        self.tab = Tab::Sweep;
        self.worker.set_paused(false);
        self.send(full_scenario, false);
    }

    /// Makes the state on screen the equilibrium of the scenario, as it is, even if it is unstable. A flow is run again instead.
    pub fn take_sweep_point(&mut self) {
        let Some(solution) = self.sweep_point().map(|sweep_point| sweep_point.solution.clone()) else {
            return;
        };
        if solution.frame.is_some() {
            self.tab = Tab::Dynamics;
            return self.send(solution.scenario.as_ref().clone(), false);
        }
        self.tab = Tab::Equilibrium;
        self.full_scenario = solution.scenario.as_ref().clone();
        self.restart(Some(RunResult::Equilibrium(solution, Residuals::default())));
    }
}
