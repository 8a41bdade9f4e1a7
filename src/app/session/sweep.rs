//! The session during a sweep.

use std::sync::Arc;

use super::{Session, Tab};
use crate::analysis::record::Record;
use crate::analysis::sweep::{Station, Sweep};
use crate::analysis::{Residuals, View};
use crate::scenario::Range;

impl Session {
    pub fn sweep(&self) -> Option<&Arc<Sweep>> {
        self.snapshot.sweep.as_ref().filter(|_| self.tab == Tab::Sweep)
    }

    /// The state that was clicked on, or else the newest.
    pub fn station(&self) -> Option<&Station> {
        let sweep = self.sweep()?;
        self.chosen.as_ref().filter(|chosen| chosen.view.job == sweep.job).or(sweep
            .curves
            .iter()
            .flatten()
            .last())
    }

    /// The last converged solution on screen.
    pub fn solved(&self) -> Option<&Arc<View>> {
        self.station().map(|station| &station.view).or(self.snapshot.solved.as_ref())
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
