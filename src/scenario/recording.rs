//! Edits made during a run, kept so that the scenario replays them.

#[cfg(feature = "gui")]
use toml::Value;

use super::Scenario;
#[cfg(feature = "gui")]
use super::keys::{Entry, Table};
#[cfg(feature = "gui")]
use super::keys::{Key, Shape, below};
use super::tables::{DynamicsTable, RecordedEdit, StartKind};
#[cfg(feature = "gui")]
use super::validate;
#[cfg(feature = "gui")]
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

    /// This scenario with all that can change during a run taken from `other`.
    #[cfg(feature = "gui")]
    pub(crate) fn with_editable_keys_of(mut self, other: &Self) -> Self {
        let viscosities =
            self.dynamics.as_ref().map(|run| (run.viscosity.clone(), run.bulk_viscosity.clone()));
        // A run cannot gain or lose its viscosity, so such a change belongs to its start.
        let kept = viscosities.filter(|_| self.is_viscous() != other.is_viscous());
        self.take_editable(other);
        if let Some((run, kept)) = self.dynamics.as_mut().zip(kept) {
            (run.viscosity, run.bulk_viscosity) = kept;
        }
        self
    }

    /// Records that at `time` the editable keys change from those of `old` to those of `new`. Later edits
    /// belong to a future that will no longer happen, and are dropped.
    #[cfg(feature = "gui")]
    pub(crate) fn record(&mut self, time: f64, old: &Self, new: &Self) {
        let [old, new] =
            [old, new].map(|scenario| Value::try_from(scenario.unedited()).unwrap_or(false.into()));
        let edits = &mut self.dynamics.get_or_insert_default().edits;
        for (key, value) in differences("", Self::keys(), &old, &new) {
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

    /// This scenario with names that nobody would choose, so that a change of name counts as no change.
    fn with_numbered_species(&self) -> Self {
        let mut numbered = self.clone();
        for index in 0..self.species.len() {
            numbered.rename_species(index, &format!("\0{index}"));
        }
        numbered
    }

    /// This scenario without its dynamics, and without what measures them.
    #[cfg(feature = "gui")]
    pub(crate) fn at_rest(&self) -> Self {
        let mut at_rest = Self { dynamics: None, ..self.clone() };
        if self.dynamics.is_some() {
            at_rest.measure.times.clear();
            at_rest.measure.window = None;
        }
        at_rest
    }

    /// The times at which edits were made, each once.
    #[cfg(feature = "gui")]
    pub(crate) fn edit_times(&self) -> Vec<f64> {
        let mut times: Vec<f64> = self.edits().iter().map(|edit| edit.time).collect();
        times.dedup();
        times
    }

    /// Moves the edits within `times` by `shift`, which must keep their order, or with none removes them.
    #[cfg(feature = "gui")]
    pub(crate) fn move_edits(&mut self, times: &std::ops::RangeInclusive<f64>, shift: Option<f64>) {
        let Some(dynamics) = &mut self.dynamics else { return };
        dynamics.edits.retain(|edit| !times.contains(&edit.time) || shift.is_some());
        for edit in dynamics.edits.iter_mut().filter(|edit| times.contains(&edit.time)) {
            let moved = (edit.time + shift.unwrap_or(0.0)).max(0.0);
            edit.time = format!("{moved:.12e}").parse().unwrap_or(moved);
        }
    }

    /// Whether a run of this scenario must be given the equilibrium of `solved` to start from, since its own start would be another
    /// state. It is not if it names a start, or types another density than `solved` does.
    pub(crate) fn starts_from_equilibrium_of(&self, solved: &Self) -> bool {
        let conditions = |scenario: &Self| Self { dynamics: None, ..scenario.physics() };
        let is_unnamed =
            self.dynamics.as_ref().is_some_and(|run| run.start.is_none() && run.before.is_empty());
        is_unnamed
            && match self.start_kind() {
                StartKind::Equilibrium => conditions(self) != conditions(solved),
                // Where nothing was to start from them, the densities and the drops were only the first guess of the equilibrium.
                _ => {
                    (solved.dynamics.is_none() || solved.start_kind() != StartKind::Typed)
                        && self.types_start_of(solved)
                }
            }
    }

    /// Whether both name the same start for their runs.
    pub(crate) fn names_start_of(&self, other: &Self) -> bool {
        let named = |scenario: &Self| scenario.dynamics.as_ref().map(|run| (run.start, run.before.clone()));
        named(self) == named(other) && self.types_start_of(other)
    }

    fn types_start_of(&self, other: &Self) -> bool {
        let [own, others] =
            [self, other].map(|scenario| scenario.species.iter().map(|species| &species.initial_density));
        self.drops == other.drops && own.eq(others)
    }

    /// This scenario without its edits, and without what only describes or measures it.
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
    #[cfg(feature = "gui")]
    pub(crate) fn forget_edits_of(&mut self, list: &str) {
        if let Some(dynamics) = &mut self.dynamics {
            dynamics.edits.retain(|edit| !edit.key.starts_with(list));
        }
    }

    /// Whether the typed densities come out the same with the parameters of `other`.
    #[cfg(feature = "gui")]
    pub(crate) fn starts_alike_with(&self, other: &Self) -> bool {
        let typed = self.species.iter().filter_map(|species| species.initial_density.as_ref());
        let mut texts = typed.map(ToString::to_string);
        let parse = |text: &str, scenario: &Self| scenario.parse_formula(text, &scenario.parameters).ok();
        self.start_kind() != StartKind::Typed || texts.all(|text| parse(&text, self) == parse(&text, other))
    }

    #[cfg(feature = "gui")]
    pub(crate) fn depends_on_time(&self) -> bool {
        self.formulas().any(|text| {
            self.parse_formula(text, &self.parameters).is_ok_and(|formula| formula.uses(Variable::Time))
        })
    }

    /// Checks an edit that is made to `old` during a run. It is quick enough to do at every keystroke.
    #[cfg(feature = "gui")]
    pub(crate) fn check_edit_of(&self, old: &Self) -> crate::base::Result<()> {
        validate::check_edit(self, old)
    }
}

/// The edits that lead from the `old` table or list at `place` to the `new` one, as far as its `rows` may change during a run.
#[cfg(feature = "gui")]
fn differences(place: &str, rows: &[Key], old: &Value, new: &Value) -> Vec<(String, Value)> {
    if let (Value::Array(old), Value::Array(new)) = (old, new) {
        let entries = old.iter().zip(new).enumerate();
        return entries
            .flat_map(|(index, (old, new))| differences(&below(place, index), rows, old, new))
            .collect();
    }
    let of_row = |row: &Key| {
        // An edit cannot remove a key, so one that is left out is recorded with its default.
        let [old, new] = [old, new].map(|table| table.get(row.name).or(row.default.as_ref()));
        let (field, (old, new)) = (below(place, row.name), old.zip(new).filter(|(old, new)| old != new)?);
        Some(if row.run_edit.is_some() {
            changed_entries(field, row, old, new)
        } else {
            differences(&field, row.shape.keys(), old, new)
        })
    };
    rows.iter().filter_map(of_row).flatten().collect()
}

/// The edits of one key. A list of tables, or the parameters, change entry by entry unless one was removed. The others then still
/// follow later changes to the start.
#[cfg(feature = "gui")]
fn changed_entries(field: String, row: &Key, old: &Value, new: &Value) -> Vec<(String, Value)> {
    let entries = |value: &Value| -> Option<Vec<(String, Value)>> {
        match (&row.shape, value) {
            (Shape::List(_), Value::Array(list)) => Some(
                list.iter().enumerate().map(|(index, entry)| (below(&field, index), entry.clone())).collect(),
            ),
            (Shape::Named(_), Value::Table(table)) => {
                Some(table.iter().map(|(name, entry)| (below(&field, name), entry.clone())).collect())
            }
            _ => None,
        }
    };
    match entries(old).zip(entries(new)) {
        Some((old, new)) if old.iter().all(|(key, _)| new.iter().any(|(other, _)| other == key)) => {
            new.into_iter().filter(|entry| !old.contains(entry)).collect()
        }
        _ => vec![(field, new.clone())],
    }
}
