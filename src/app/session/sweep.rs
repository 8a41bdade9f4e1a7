//! The session during a sweep.

use super::{Session, Tab};
use crate::runs::result::Record;
use crate::runs::sweep::{Station, Sweep};
use crate::runs::{Residuals, View};
use crate::scenario::Range;
use crate::worker::OfJob;

impl Session {
    pub fn sweep(&self) -> Option<&OfJob<Sweep>> {
        self.snapshot.sweep.as_ref().filter(|_| self.tab == Tab::Sweep)
    }

    /// The state that was clicked on, or else the newest.
    pub fn station(&self) -> Option<&Station> {
        let sweep = self.sweep()?;
        match &self.chosen {
            Some((job, chosen)) if *job == sweep.job => Some(chosen),
            _ => sweep.curves.iter().flatten().last(),
        }
    }

    pub(super) fn view_of_sweep(&self) -> Option<OfJob<View>> {
        Some(OfJob { job: self.sweep()?.job, result: self.station()?.view.clone() })
    }

    /// The last converged solution on screen.
    pub fn solved(&self) -> Option<OfJob<View>> {
        self.view_of_sweep().or_else(|| self.snapshot.solved.clone())
    }

    /// A first range for a scenario that has none.
    pub(super) fn usual_range(&self) -> Option<Range> {
        let (keys, planar) =
            (self.whole.numeric_keys(), self.whole.domain_kind().is_ok_and(|kind| kind.is_one_dimensional()));
        let liked = ["species.0.bulk_density", "wall.contact_angle", "wall.strength", "fluid.temperature"];
        let (key, value) = liked.iter().find_map(|liked| keys.iter().find(|(key, _)| key == liked))?;
        Some(Range { count: if planar { 21 } else { 6 }, ..Range::about(key, *value) })
    }

    /// Makes the state on screen the equilibrium of the scenario, as it is, even if it is unstable.
    pub fn take_station(&mut self) {
        let Some(view) = self.station().map(|station| station.view.clone()) else { return };
        (self.tab, self.whole) = (Tab::Equilibrium, view.scenario.as_ref().clone());
        self.restart(Some(Record::Equilibrium(view, Residuals::default())));
    }
}
