//! Adding, changing and removing solids. A change that would leave an impossible shape is not made.

use super::{Session, Tab};
use crate::scenario::editing;
use crate::scenario::solid::SolidTable;

impl Session {
    /// Moves to a cell that takes solids. A run there waits at t = 0.
    pub fn make_room_for_solids(&mut self) {
        let mut full_scenario = self.scenario.unedited();
        editing::make_room_for_solids(&mut full_scenario);
        self.tab = if full_scenario.dynamics.is_some() { Tab::Dynamics } else { Tab::Equilibrium };
        self.start_paused(full_scenario);
    }

    pub fn is_possible(&self, solid: &SolidTable) -> bool {
        self.scenario.domain.size.is_some_and(|size| editing::check_shape(solid, size).is_ok())
    }

    /// Adds a solid, and selects it.
    pub fn add_solid(&mut self, solid: SolidTable) {
        if self.is_possible(&solid) {
            self.selected_solid = Some(self.scenario.solids.len());
            self.scenario.solids.push(solid);
        }
    }

    pub fn change_solid(&mut self, index: usize, solid: SolidTable) {
        if self.scenario.solids.get(index).is_some_and(|old| *old != solid) && self.is_possible(&solid) {
            self.scenario.solids[index] = solid;
        }
    }

    /// Adds a copy beside a solid, or above one that spans the cell.
    pub fn duplicate_solid(&mut self, index: usize) {
        let (solid, size) = (&self.scenario.solids[index], self.scenario.domain.size.unwrap_or_default());
        let [width, height] = solid.bounds().map(|[from, to]| (to - from + 3.0).round());
        self.add_solid(solid.moved(if 2.0 * width <= size[0] {
            [width, 0.0]
        } else if 2.0 * height <= size[1] {
            [0.0, height]
        } else {
            [2.0, 2.0]
        }));
    }

    pub fn remove_solid(&mut self, index: usize) {
        self.scenario.solids.remove(index);
        self.selected_solid = None;
    }
}
