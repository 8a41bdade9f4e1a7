//! The density that a solve or a run starts from: typed formulas, and drops.

use super::{bulk, require, within};
use crate::base::Result;
use crate::formula::Formula;
use crate::geometry::DomainKind;
use crate::physics::Fluid;
use crate::scenario::tables::{DropTable, SpeciesTable, StartKind};
use crate::scenario::{Scenario, limits};

const MAX_DROPS: usize = 2000;
/// The longest stroke of the brush, and its most points.
const MAX_LENGTH: f64 = 5000.0;
const MAX_POINTS: usize = 5000;

impl Scenario {
    /// Whether a species takes its number of particles from its start.
    pub(super) fn counts_start(&self, species: usize, kind: &DomainKind) -> bool {
        let table = &self.species[species];
        let has_start = table.initial_density.is_some() || !self.drops.is_empty();
        kind.is_bounded() && has_start && !table.has_reservoir() && table.particles.is_none()
    }

    /// The typed densities, unless they are only the start of a run.
    pub(super) fn guesses(&self, kind: &DomainKind) -> Result<Vec<Option<Formula>>> {
        let is_guess =
            self.dynamics.is_none() || self.start_kind() == StartKind::Equilibrium || !self.drops.is_empty();
        let guess = |(i, species): (usize, &SpeciesTable)| {
            let typed = species.initial_density.as_ref().filter(|_| is_guess || self.counts_start(i, kind));
            typed.map(|typed| self.formula(&format!("species.{i}.initial_density"), Some(typed))).transpose()
        };
        self.species.iter().enumerate().map(guess).collect()
    }

    /// Checks the drops, and that `fluid` has the two phases to make them of.
    pub(in crate::scenario) fn check_drops(&self, fluid: &Fluid, kind: &DomainKind) -> Result<()> {
        if self.drops.is_empty() {
            return Ok(());
        }
        let has_reservoir = self.species[0].has_reservoir();
        let message = "a drop needs a closed domain, where it cannot evaporate; use the domain `cell`, or `channel` with a `period`";
        require(kind.holds_drops() || (kind.is_periodic() && has_reservoir), "drop", message)?;
        let message =
            "a drop is of one species' liquid and vapour; for a mixture, type each species' initial_density";
        require(self.species.len() == 1, "drop", message)?;
        require(self.drops.len() <= MAX_DROPS, "drop", format!("there are too many; keep to {MAX_DROPS}"))?;
        for (index, drop) in self.drops.iter().enumerate() {
            check_shape(index, drop)?;
        }
        bulk::saturate(fluid, "drop").map(drop)
    }
}

fn check_shape(index: usize, drop: &DropTable) -> Result<()> {
    let field = |key: &str| format!("drop.{index}.{key}");
    within(&field("radius"), drop.radius, limits::DROP_RADIUS)?;
    for (key, points) in [("centre", &[drop.centre][..]), ("path", &drop.path)] {
        points.iter().flatten().try_for_each(|y| within(&field(key), *y, limits::POSITION).map(|_| ()))?;
    }
    let message = format!("this is too long; keep to {MAX_POINTS} points and a length of {MAX_LENGTH}");
    require(drop.path.len() <= MAX_POINTS && drop.length() <= MAX_LENGTH, &field("path"), message)
}
