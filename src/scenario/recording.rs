//! Edits made during a run, kept so that the scenario replays them.

use toml::Value;

use super::Scenario;
use super::tables::{DynamicsTable, RecordedEdit, StartKind};
use super::tables::{Expression, ViscosityEntry};
use crate::formula::Variable;

impl Scenario {
    pub(crate) fn edits(&self) -> &[RecordedEdit] {
        self.dynamics.as_ref().map_or(&[], |dynamics| &dynamics.edits)
    }

    /// This scenario without its recorded edits.
    pub(crate) fn unedited(&self) -> Self {
        let dynamics =
            self.dynamics.as_ref().map(|dynamics| DynamicsTable { edits: Vec::new(), ..dynamics.clone() });
        Self { dynamics, ..self.clone() }
    }

    /// The scenario with its first `count` edits made, and none listed. An edit that fails is passed over.
    pub(crate) fn after_edits(&self, count: usize) -> Self {
        let apply = |scenario: Self, edit: &RecordedEdit| {
            scenario.clone().with(&edit.key, &edit.value).unwrap_or(scenario)
        };
        self.edits()[..count].iter().fold(self.unedited(), apply)
    }

    /// The same with all that can change during a run taken from `other`.
    pub(crate) fn with_editable_keys_of(mut self, other: &Self) -> Self {
        self.fluid.temperature = other.fluid.temperature;
        self.pairs = other.pairs.clone();
        self.grid = other.grid.clone();
        self.wall = other.wall.clone();
        self.solids = other.solids.clone();
        self.wells = other.wells.clone();
        self.drops = other.drops.clone();
        self.parameters = other.parameters.clone();
        if let Some((own, other)) = self.dynamics.as_mut().zip(other.dynamics.as_ref()) {
            own.force = other.force;
            if own.is_viscous() && other.is_viscous() {
                (own.viscosity, own.bulk_viscosity) = (other.viscosity.clone(), other.bulk_viscosity.clone());
            }
        }
        for (own, other) in self.species.iter_mut().zip(&other.species) {
            own.potential.clone_from(&other.potential);
        }
        self
    }

    /// Records that at `time` the editable keys change from those of `old` to those of `new`. Later edits
    /// belong to a future that will no longer happen, and are dropped.
    pub(crate) fn record(&mut self, time: f64, old: &Self, new: &Self) {
        fn differing<T: serde::Serialize + PartialEq>(
            key: String,
            old: &T,
            new: &T,
        ) -> Option<(String, Value)> {
            if old != new { Some((key, Value::try_from(new).ok()?)) } else { None }
        }
        fn differing_entries<T: serde::Serialize + PartialEq>(
            key: &str,
            old: &[T],
            new: &[T],
        ) -> Vec<Option<(String, Value)>> {
            if new.len() < old.len() {
                return vec![differing(key.to_owned(), &old, &new)];
            }
            new.iter()
                .enumerate()
                .map(|(i, entry)| differing(format!("{key}.{i}"), &old.get(i), &Some(entry)))
                .collect()
        }
        let potential = |scenario: &Self, i: usize| {
            scenario.species[i].potential.as_ref().map(ToString::to_string).unwrap_or_default()
        };
        let mut changes: Vec<Option<(String, Value)>> = Vec::new();
        if old.parameters.keys().all(|name| new.parameters.contains_key(name)) {
            let of = |(name, value)| {
                differing(format!("parameters.{name}"), &old.parameters.get(name), &Some(value))
            };
            changes.extend(new.parameters.iter().map(of));
        } else {
            changes.push(differing("parameters".into(), &old.parameters, &new.parameters));
        }
        changes.push(differing("fluid.temperature".into(), &old.fluid.temperature, &new.fluid.temperature));
        changes.push(differing("pair".into(), &old.pairs, &new.pairs));
        changes.push(differing("grid".into(), &old.grid, &new.grid));
        changes.push(differing("wall".into(), &old.wall, &new.wall));
        if let Some((old, new)) = old.dynamics.as_ref().zip(new.dynamics.as_ref()) {
            // An edit cannot remove a key, so one that is left out is recorded as zero.
            let or_zero = |entry: &Option<ViscosityEntry>| {
                entry.clone().unwrap_or(ViscosityEntry::Typed(Expression::Number(0.0)))
            };
            changes.push(differing(
                "dynamics.force".into(),
                &old.force.unwrap_or_default(),
                &new.force.unwrap_or_default(),
            ));
            changes.push(differing(
                "dynamics.viscosity".into(),
                &or_zero(&old.viscosity),
                &or_zero(&new.viscosity),
            ));
            changes.push(differing(
                "dynamics.bulk_viscosity".into(),
                &or_zero(&old.bulk_viscosity),
                &or_zero(&new.bulk_viscosity),
            ));
        }
        let species = 0..old.species.len().min(new.species.len());
        changes
            .extend(species.map(|i| {
                differing(format!("species.{i}.potential"), &potential(old, i), &potential(new, i))
            }));
        changes.extend(differing_entries("well", &old.wells, &new.wells));
        changes.extend(differing_entries("solid", &old.solids, &new.solids));
        if new.drops.starts_with(&old.drops) {
            let added = new.drops.iter().enumerate().skip(old.drops.len());
            changes.extend(added.map(|(i, drop)| differing(format!("drop.{i}"), &None, &Some(drop))));
        } else {
            changes.push(differing("drop".into(), &old.drops, &new.drops));
        }
        let edits = &mut self.dynamics.get_or_insert_default().edits;
        for (key, value) in changes.into_iter().flatten() {
            let is_replaced = |other: &str| other == key || other.starts_with(&format!("{key}."));
            edits.retain(|edit| edit.time < time || (edit.time == time && !is_replaced(&edit.key)));
            edits.push(RecordedEdit { time, key, value });
        }
    }

    /// The time up to which this run is the same as that of `other`, or nothing if they differ from the start.
    pub(crate) fn agrees_until(&self, other: &Self) -> Option<f64> {
        let essence = |scenario: &Self| {
            let mut essence = scenario.physics();
            // The end matters only through the grid of a contact line.
            let pinned = scenario.domain_kind().is_ok_and(|kind| kind.is_contact_line());
            if let Some(dynamics) = &mut essence.dynamics {
                dynamics.end = if pinned && dynamics.is_long() { 1.0 } else { 0.0 };
            }
            essence
        };
        let [own, other] = [self, other].map(Self::with_numbered_species);
        let common = own.edits().iter().zip(other.edits()).take_while(|(own, other)| own == other).count();
        let parting = [&own, &other]
            .map(|scenario| scenario.edits().get(common).map_or(f64::INFINITY, |edit| edit.time));
        (essence(&own) == essence(&other)).then_some(parting[0].min(parting[1]))
    }

    /// The same with names that nobody would choose, so that a change of name counts as no change.
    fn with_numbered_species(&self) -> Self {
        let mut numbered = self.clone();
        for index in 0..self.species.len() {
            numbered.rename_species(index, &format!("\0{index}"));
        }
        numbered
    }

    /// This scenario without its dynamics, and without what measures them.
    pub(crate) fn at_rest(&self) -> Self {
        let mut at_rest = Self { dynamics: None, ..self.clone() };
        if self.dynamics.is_some() {
            at_rest.measure.times.clear();
            at_rest.measure.window = None;
        }
        at_rest
    }

    /// The times at which edits were made, each once.
    pub(crate) fn edit_times(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self.edits().iter().map(|edit| edit.time).collect();
        times.dedup();
        times
    }

    /// Moves the edits within `times` by `shift`, which must keep their order, or with none removes them.
    pub(crate) fn move_edits(&mut self, times: &std::ops::RangeInclusive<f64>, shift: Option<f64>) {
        let Some(dynamics) = &mut self.dynamics else { return };
        dynamics.edits.retain(|edit| !times.contains(&edit.time) || shift.is_some());
        for edit in dynamics.edits.iter_mut().filter(|edit| times.contains(&edit.time)) {
            let moved = (edit.time + shift.unwrap_or(0.0)).max(0.0);
            edit.time = format!("{moved:.12e}").parse().unwrap_or(moved);
        }
    }

    /// Whether this names no start for its dynamics, and has other conditions than `before` at t = 0.
    pub(crate) fn is_quench_of(&self, before: &Self) -> bool {
        let conditions = |scenario: &Self| Self { dynamics: None, ..scenario.physics() };
        let unnamed = self.dynamics.as_ref().is_some_and(|dynamics| dynamics.start.is_none());
        unnamed && self.start_kind() == StartKind::Equilibrium && conditions(self) != conditions(before)
    }

    /// The same without its edits, and without what only describes or measures it.
    fn physics(&self) -> Self {
        let (title, description, measure, sampling, sweep) = Default::default();
        let mut physics = Self { title, description, measure, sampling, sweep, ..self.unedited() };
        for species in &mut physics.species {
            species.colour = None;
        }
        physics
    }

    /// Whether both have the same kind of domain and number of species, without which edits and states mean
    /// nothing to each other.
    pub(crate) fn same_domain_and_species(&self, other: &Self) -> bool {
        self.domain.kind == other.domain.kind
            && self.domain.period.is_some() == other.domain.period.is_some()
            && self.species.len() == other.species.len()
    }

    /// Removes the edits that were made to a `list`, such as `well`, whose entries have changed their places.
    pub(crate) fn forget_edits_of(&mut self, list: &str) {
        if let Some(dynamics) = &mut self.dynamics {
            dynamics.edits.retain(|edit| !edit.key.starts_with(list));
        }
    }

    /// Whether the typed densities come out the same with the parameters of `other`.
    pub(crate) fn starts_alike_with(&self, other: &Self) -> bool {
        let mut texts = self
            .species
            .iter()
            .filter_map(|species| species.initial_density.as_ref())
            .map(ToString::to_string);
        let parse = |text: &str, scenario: &Self| scenario.parse_formula(text, &scenario.parameters).ok();
        self.start_kind() != StartKind::Typed || texts.all(|text| parse(&text, self) == parse(&text, other))
    }

    pub(crate) fn depends_on_time(&self) -> bool {
        self.formulas().any(|text| {
            self.parse_formula(text, &self.parameters).is_ok_and(|formula| formula.uses(Variable::Time))
        })
    }

    /// Checks an edit that is made to `old` during a run. It is quick enough to do at every keystroke.
    pub(crate) fn check_edit_of(&self, old: &Self) -> crate::base::Result<()> {
        if (&self.fluid, &self.pairs, &self.grid) != (&old.fluid, &old.pairs, &old.grid) {
            self.model_under_way()?;
        }
        let domain = self.checked_domain()?;
        if self.drops != old.drops {
            self.check_drops(&self.checked_fluid(&domain)?, domain.kind)?;
        }
        self.check_walls_under_way(&old.checked_domain()?)?;
        self.check_motion_at_solids()?;
        self.flow(&self.checked_fluid(&domain)?, &domain)?;
        self.potentials(&domain).map(drop)
    }
}
