//! Controls that are made from the rows of their keys.

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::Value;

use super::form::{Choice, ControlLabel, Form};
use super::words::Explain;
use crate::scenario::keys::{self, Key, Shape, SliderRange, Table};
use crate::scenario::row_of;

impl<'a> From<&'a str> for ControlLabel<'a> {
    /// The label and the help in the row of a dotted `key`.
    fn from(key: &'a str) -> Self {
        let row = row_of(key);
        debug_assert!(row.is_some(), "{key} has no row");
        Self { key, label: row.map_or(key, |row| row.label), meaning: row.map_or("", |row| &row.help) }
    }
}

impl<'a> From<&'a String> for ControlLabel<'a> {
    fn from(key: &'a String) -> Self {
        key.as_str().into()
    }
}

/// The control of a dotted `key`, under another `label` than that of its row.
pub(super) fn labelled<'a>(key: &'a str, label: &'a str) -> ControlLabel<'a> {
    ControlLabel { label, ..key.into() }
}

impl Form<'_> {
    fn typical(&self, row: &Key) -> Option<SliderRange> {
        let own = row.sliders.iter().rfind(|(is_for, _)| is_for(self.kind)).map(|(_, range)| range.clone());
        own.or_else(|| row.range.clone().map(SliderRange::Linear))
    }

    /// A slider over the range in the row of its key. Returns the new value if it was changed.
    pub fn slider<'a>(&mut self, field: impl Into<ControlLabel<'a>>, value: f64) -> Option<f64> {
        let field = field.into();
        self.number(field, value, self.typical(row_of(field.key)?)?)
    }

    /// A slider for a key that may be left out, and then shows the value `default`.
    pub fn optional<'a>(
        &mut self,
        field: impl Into<ControlLabel<'a>>,
        value: &mut Option<f64>,
        default: f64,
    ) {
        *value = self.slider(field, value.unwrap_or(default)).or(*value);
    }

    /// A list of the choices in the row of a `key`, but for the `hidden` words. Returns the new choice if it was changed.
    pub fn word<T: Serialize + DeserializeOwned>(
        &mut self,
        key: &str,
        current: &T,
        hidden: &[&str],
    ) -> Option<T> {
        let Shape::Choice(rows) = &row_of(key)?.shape else { return None };
        let offered = rows.iter().filter(|[word, ..]| !hidden.contains(word));
        let choices: Vec<Choice<'_, Value>> =
            offered.map(|[word, label, meaning]| ((*word).into(), *label, *meaning)).collect();
        self.choice(key, &Value::try_from(current).ok()?, &choices)?.try_into().ok()
    }

    /// The controls that the rows of the `table` at `place` ask for.
    pub fn table(&mut self, place: &str, table: &mut impl Table) {
        self.part_of_table(place, table, |_| true);
    }

    /// The controls of those rows of a table that are `wanted`.
    pub fn part_of_table<T: Table>(&mut self, place: &str, table: &mut T, wanted: impl Fn(&Key) -> bool) {
        for row in T::keys().iter().filter(|row| wanted(row)) {
            if let Some(value) = self.of_row(&keys::below(place, row.name), row, || table.read(row.name)) {
                table.write(row.name, value);
            }
        }
    }

    /// The control that a `row` asks for, if it has a value and can act. Returns the new value if it was changed.
    pub fn of_row(&mut self, key: &str, row: &Key, given: impl FnOnce() -> Option<Value>) -> Option<Value> {
        let can_act = row.applies_in(self.kind) && row.need.is_none_or(|need| self.met.contains(&need));
        let value = (row.has_control && can_act).then(given)?.or(row.default.clone())?;
        let field = ControlLabel { key, label: row.label, meaning: &row.help };
        let mut slider = |field: ControlLabel<'_>, value: &Value| {
            let number = keys::number(value).filter(|number| number.is_finite())?;
            let edited = self.number(field, number, self.typical(row)?)?;
            Some(if row.is_whole { Value::from(edited.round() as i64) } else { edited.into() })
        };
        match (&row.shape, value) {
            (Shape::Choice(_), value) => self.word(key, &value, &[]),
            (_, Value::Boolean(mut is_on)) => {
                self.ui.checkbox(&mut is_on, row.label).explain(&row.help).changed().then(|| is_on.into())
            }
            (_, Value::String(text)) => self.formula(field, &text, "").map(Value::from),
            (_, Value::Array(before)) => {
                let mut pair = before.clone();
                for (value, axis) in pair.iter_mut().zip(["y₁", "y₂"]) {
                    let label = format!("{} in {axis}", row.label);
                    *value = slider(ControlLabel { label: &label, ..field }, value).unwrap_or(value.clone());
                }
                (pair != before).then(|| pair.into())
            }
            (_, value) => slider(field, &value),
        }
    }
}
