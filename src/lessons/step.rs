//! A lesson, its steps, and their controls and checks.

use serde::Deserialize;
#[cfg(feature = "gui")]
use serde_json::Value;

use super::Markup;
#[cfg(feature = "gui")]
use crate::base::text::shortest;
#[cfg(feature = "gui")]
use crate::base::units::{Dimension, Units};
use crate::observables::field::FieldKind;
use crate::results;
use crate::results::Row;
#[cfg(feature = "gui")]
use crate::results::Unit;
#[cfg(feature = "gui")]
use crate::runs::comparison::SamplingComparison;
#[cfg(feature = "gui")]
use crate::runs::result::RunResult;
use crate::scenario::Scenario;

#[derive(Debug, PartialEq)]
pub(crate) struct Lesson {
    pub title: String,
    pub summary: String,
    /// A lesson has at least one step.
    pub steps: Vec<LessonStep>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct LessonStep {
    pub question: String,
    pub text: String,
    /// The typeset formula, and the text that it came from.
    pub formula: Option<(Markup, String)>,
    pub scenario: Scenario,
    pub show: LessonTab,
    pub field: FieldKind,
    /// Whether each solve starts afresh, so that its iterations can be counted.
    pub cold: bool,
    pub controls: Vec<LessonControl>,
    pub task: String,
    pub checks: Vec<LessonCheck>,
    /// A scenario that passes the checks.
    pub answered: Scenario,
    pub conclusion: String,
}

/// The tab that a step opens on.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum LessonTab {
    Equilibrium,
    Grid,
    Sampling,
    Dynamics,
}

/// A slider over a `range`, or else a list of `choices`.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub(crate) struct LessonControl {
    pub key: String,
    pub label: String,
    #[serde(default)]
    pub meaning: String,
    pub range: Option<[f64; 2]>,
    #[serde(default)]
    pub logarithmic: bool,
    #[serde(default)]
    pub whole: bool,
    #[serde(default)]
    pub choices: Vec<String>,
}

/// Bounds on one number.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub(crate) struct LessonCheck {
    /// Left out, it is that of the result or of the field.
    #[serde(default)]
    pub label: String,
    /// A dotted key of the summary, or one of the comparison after `sampling.`.
    pub(super) result: Option<String>,
    /// In place of a `result`, the point at which the field of the step is checked.
    pub(super) at: Option<[f64; 2]>,
    pub(super) above: Option<f64>,
    pub(super) below: Option<f64>,
}

impl LessonCheck {
    #[cfg(feature = "gui")]
    pub fn holds(&self, value: Option<f64>) -> bool {
        value.is_some_and(|value| {
            self.above.is_none_or(|least| value > least) && self.below.is_none_or(|most| value < most)
        })
    }

    /// The values that pass, with an infinity for a bound that is left out.
    #[cfg(feature = "gui")]
    pub fn range(&self) -> [f64; 2] {
        [self.above.unwrap_or(f64::NEG_INFINITY), self.below.unwrap_or(f64::INFINITY)]
    }

    /// The height, and in a run the time, at which this check reads the profile of `scenario`, if it does.
    #[cfg(feature = "gui")]
    pub fn place(&self, scenario: &Scenario) -> Option<(f64, Option<f64>)> {
        let Some(key) = &self.result else { return self.at.map(|[_, y2]| (y2, None)) };
        let probe = |index: &str| Some(scenario.measure.probes.get(index.parse::<usize>().ok()?)?.both()[1]);
        match key.split('.').collect::<Vec<&str>>()[..] {
            ["species", "0", "contact_density"] => Some((0.0, None)),
            ["probes", index, _] => Some((probe(index)?, None)),
            ["frames", frame, "probes", index, _] => {
                Some((probe(index)?, scenario.measure.times.get(frame.parse::<usize>().ok()?).copied()))
            }
            _ => None,
        }
    }

    /// Whether it reads the field of its step, and not a result.
    #[cfg(feature = "gui")]
    pub fn reads_field(&self) -> bool {
        self.at.is_some()
    }

    /// The row of its result in the table of results. A result under `si` has none, since it is in its units already.
    pub(super) fn row(&self) -> Option<&'static Row> {
        results::find(self.result.as_ref()?)
    }

    /// Whether it is about an error of the grid.
    #[cfg(feature = "gui")]
    pub fn is_about_the_grid(&self) -> bool {
        self.row().is_some_and(|row| row.unit == Unit::Relative)
    }
}

#[cfg(feature = "gui")]
impl LessonStep {
    fn dimension_of(&self, check: &LessonCheck) -> Option<Dimension> {
        if check.reads_field() {
            return self.field.description().dimension;
        }
        check.row()?.unit.dimension(self.scenario.domain_kind().ok()?)
    }

    /// A `check` in words, with the `value` that was found, in the units of the step's scenario.
    pub fn describe(&self, check: &LessonCheck, value: Option<f64>) -> String {
        let (unit, factor) = Units::suffix(self.scenario.shown_units(), self.dimension_of(check));
        let text = |number: f64| shortest(factor * number, 4);
        let wanted = match [check.above, check.below].map(|bound| bound.map(text)) {
            [Some(least), Some(most)] => format!("{least} to {most}"),
            [Some(least), None] => format!("above {least}"),
            [None, most] => format!("below {}", most.unwrap_or_default()),
        };
        let found = value.map_or("…".to_owned(), |value| text(value) + &unit);
        format!("{}: {found}, wanted {wanted}{unit}", check.label)
    }

    /// The value that each check is about.
    pub fn results(
        &self,
        record: Option<&RunResult>,
        comparison: Option<&SamplingComparison>,
    ) -> Vec<Option<f64>> {
        let mut summary = record.map_or(Value::Null, RunResult::summary);
        if let (Value::Object(summary), Some(comparison)) = (&mut summary, comparison) {
            summary.insert("sampling".to_owned(), serde_json::json!(comparison));
        }
        let value = |check: &LessonCheck| match (&check.result, check.at) {
            (Some(key), _) => results::at(&summary, key)?.as_f64(),
            (None, point) => record?.solution().surface(self.field, 0, None)?.at(&[point?]).pop(),
        };
        self.checks.iter().map(value).collect()
    }
}
