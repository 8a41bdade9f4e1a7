//! The edits that the window's tools make to drops, patches and solids.

use super::Scenario;
use super::tables::{
    BulkDensity, DropTable, DynamicsTable, Expression, PairTable, PatchTable, Phase, SpeciesTable, WallTable,
};
use crate::geometry::DomainKind;
use crate::physics::pair::PAIR_KINDS;

/// The size of the closed domain that is offered for drops, and the length of a run in it.
const ROOM: [f64; 2] = [48.0, 20.0];
const END: f64 = 400.0;

/// The size of the cell that is offered for solids.
const CELL: [f64; 2] = [32.0, 24.0];

impl Scenario {
    /// Whether a drop could be added as things stand.
    pub(crate) fn takes_drops(&self) -> bool {
        self.domain_kind().is_ok_and(DomainKind::holds_drops) && self.saturated_fluid().is_ok()
    }

    /// Moves to a closed periodic domain with a fluid that condenses, and keeps the wall and the fluid where it can.
    pub(crate) fn make_room_for_drops(&mut self) {
        let old = self.domain_kind().unwrap_or(DomainKind::WALL);
        if self.saturated_fluid().is_err() {
            self.fluid = super::tables::FluidTable { temperature: 0.75, ..Default::default() };
            self.pairs = vec![PairTable::new(None, &PAIR_KINDS[0])];
            self.species = vec![SpeciesTable { name: Some("fluid".to_owned()), ..SpeciesTable::default() }];
            self.wells.retain(|well| well.species.is_none());
        }
        if !old.holds_drops() {
            self.set_domain(if old.has_wall_potential() {
                DomainKind::PERIODIC_CHANNEL
            } else {
                DomainKind::CELL
            });
            self.domain.period = self.domain.period.and(Some(ROOM[0]));
            self.domain.size = self.domain.size.and(Some([ROOM[0], 1.5 * ROOM[1]]));
            self.domain.width = self.domain.width.and(Some(ROOM[1]));
            self.wells.clear();
            self.species[0].potential = None;
            self.measure = Default::default();
            self.sweep = None;
        }
        if !old.holds_drops() && old.has_wall_potential() {
            if self.wall.contact_angle.is_none()
                && !matches!(self.wall.strength, Some(Expression::Number(0.3..1.25)))
            {
                self.wall = WallTable::of_angle(90.0);
            }
            self.wall.upper = Some(Box::new(WallTable::of_strength(Expression::Number(0.0))));
        }
        if self.formulas().next().is_none() {
            self.parameters.clear();
        }
        let species = &mut self.species[0];
        (species.bulk_density, species.particles, species.initial_density) =
            (Some(BulkDensity::Saturated(Phase::Vapour)), None, None);
        self.dynamics = Some(DynamicsTable { end: END, ..DynamicsTable::default() });
    }

    /// Moves to a cell. A fluid that condenses fills it with vapour, from which a run starts. Any other keeps its reservoir.
    pub(crate) fn make_room_for_solids(&mut self) {
        if !self.domain_kind().is_ok_and(DomainKind::is_cell) {
            self.set_domain(DomainKind::CELL);
            self.domain.size = Some(CELL);
            self.wells.clear();
            self.drops.clear();
            (self.measure, self.sweep, self.dynamics) = Default::default();
            let vapour = self.saturated_fluid().ok().map(|(_, phases)| (1e5 * phases.vapour).round() / 1e5);
            for species in &mut self.species {
                let reservoir =
                    vapour.is_none().then(|| species.bulk_density.unwrap_or(BulkDensity::Value(0.1)));
                (species.potential, species.particles, species.bulk_density) = (None, None, reservoir);
                species.initial_density = vapour.map(Expression::Number);
            }
            self.parameters.clear();
            self.dynamics = vapour.map(|_| DynamicsTable { end: END, ..DynamicsTable::default() });
        }
        if let Some(dynamics) = self.dynamics.as_mut().filter(|run| !run.is_viscous()) {
            dynamics.set_model(super::tables::DynamicsModel::Overdamped);
        }
    }

    /// Whether a solid could be added as things stand.
    pub(crate) fn takes_solids(&self) -> bool {
        self.domain_kind().is_ok_and(DomainKind::is_cell)
            && self
                .dynamics
                .as_ref()
                .is_none_or(|run| run.model == super::tables::DynamicsModel::Overdamped || run.is_viscous())
    }

    /// Lets the drops set the number of particles, as they must if their size is to mean anything.
    pub(crate) fn let_drops_set_the_amount(&mut self) {
        if let [species] = &mut self.species[..]
            && !self.drops.is_empty()
        {
            species.particles = None;
            species.bulk_density.take_if(|density| matches!(density, BulkDensity::Saturated(_)));
        }
    }

    /// Adds a drop or a stroke to the start. A bubble in a saturated liquid, or a drop in the vapour, keeps that phase about it.
    pub(crate) fn add_to_start(&mut self, drop: DropTable) {
        let surrounding = if drop.path.is_empty() { drop.phase.other() } else { Phase::Vapour };
        let keeps_reservoir = self.drops.is_empty()
            && self.species[0].bulk_density == Some(BulkDensity::Saturated(surrounding.other()));
        self.drops.push(drop);
        if !keeps_reservoir {
            self.let_drops_set_the_amount();
        }
    }

    /// Removes a drop of the start. If nothing is left to give the amount, the phase about it fills the domain.
    pub(crate) fn remove_from_start(&mut self, index: usize) {
        let removed = self.drops.remove(index);
        if let [SpeciesTable { bulk_density: density @ None, particles: None, initial_density: None, .. }] =
            &mut self.species[..]
            && self.drops.is_empty()
        {
            *density = Some(BulkDensity::Saturated(if removed.path.is_empty() {
                removed.phase.other()
            } else {
                Phase::Vapour
            }));
        }
    }
}

impl WallTable {
    pub fn of_strength(strength: Expression) -> Self {
        Self { strength: Some(strength), ..Self::default() }
    }

    pub fn of_angle(degrees: f64) -> Self {
        Self { contact_angle: Some(degrees), ..Self::default() }
    }

    /// Takes the strength or the angle of `other`, and keeps its own patches and upper wall.
    pub fn attract_like(&mut self, other: Self) {
        (self.strength, self.contact_angle) = (other.strength, other.contact_angle);
    }

    /// The patches of the lower or the upper wall.
    pub fn patches_of(&self, side: usize) -> Vec<PatchTable> {
        if side == 0 { self.patches.clone() } else { self.upper_wall().patches }.unwrap_or_default()
    }

    /// Sets the patches of one of this many `walls`, and leaves the other as it is.
    pub fn set_patches(&mut self, side: usize, walls: usize, patches: Vec<PatchTable>) {
        let mut both = [0, 1].map(|side| self.patches_of(side));
        both[side] = patches;
        let [lower, upper] = both;
        if walls == 2 {
            self.upper.get_or_insert_default().patches = (upper != lower).then_some(upper);
            self.upper.take_if(|upper| **upper == Self::default());
        }
        self.patches = Some(lower).filter(|lower| !lower.is_empty());
    }
}

impl Scenario {
    /// A cell of vapour with nothing in it yet, to draw walls and place drops in.
    pub(crate) fn empty_cell() -> crate::base::Result<Self> {
        let mut scenario = Self::preset("contact-line")?;
        scenario.make_room_for_solids();
        scenario.title = "Draw your own".to_owned();
        scenario.description = "Draw a wall with 〰, place a drop on it with 💧, and press Run.".to_owned();
        Ok(scenario)
    }

    /// Whether it is a run in a cell that has nothing to move yet.
    pub(crate) fn is_empty_cell(&self) -> bool {
        let is_even = |species: &SpeciesTable| {
            species.potential.is_none() && matches!(species.initial_density, Some(Expression::Number(_)))
        };
        self.domain_kind().is_ok_and(DomainKind::is_cell)
            && self.solids.is_empty()
            && self.drops.is_empty()
            && self.wells.is_empty()
            && self.species.iter().all(is_even)
            && self
                .dynamics
                .as_ref()
                .is_some_and(|run| *run == DynamicsTable { end: run.end, ..DynamicsTable::default() })
    }

    /// Fills a cell, to which a domain of two phases has just been changed, with the vapour, and gives it room for a drop.
    pub(crate) fn fill_cell_with_vapour(&mut self) {
        if let [species] = &mut self.species[..] {
            species.bulk_density = Some(BulkDensity::Saturated(Phase::Vapour));
            self.domain.size = Some(CELL);
        }
    }
}
