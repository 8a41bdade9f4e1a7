//! Lessons: short steps, each a question with a scenario to answer it in. `docs/lessons.md` explains their files.

mod file;
mod markup;

pub(crate) use markup::Markup;
use serde::Deserialize;
use serde_json::Value;

use crate::base::text::shortest;
use crate::observables::field::FieldKind;
use crate::runs::comparison::SamplingComparison;
use crate::runs::result::RunResult;
use crate::scenario::Scenario;

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        [$(include_str!(concat!("../../assets/lessons/", $name, ".toml"))),*]
    };
}

/// The texts of the built-in course, in its order.
pub(crate) static COURSE: [&str; 20] = lessons![
    "01-ideal-gas",
    "02-contact-theorem",
    "03-weighted-densities",
    "04-hard-rods",
    "05-test-particle",
    "06-simulation",
    "07-coexistence",
    "08-how-good",
    "09-laplace",
    "10-nucleation",
    "11-young",
    "12-disjoining-pressure",
    "13-drop-angle",
    "14-capillary-filling",
    "15-rough-surface",
    "16-inertia",
    "17-no-slip",
    "18-energy",
    "19-chebyshev",
    "20-picard-newton",
];

/// The parts of the course, each with its number of lessons.
pub(crate) static PARTS: [(&str, usize); 5] = [
    ("Particles at a wall", 6),
    ("Liquid and vapour", 4),
    ("Wetting", 5),
    ("Motion", 3),
    ("The numerics", 2),
];

#[derive(Debug)]
pub(crate) struct Lesson {
    pub title: String,
    pub summary: String,
    /// A lesson has at least one step.
    pub steps: Vec<LessonStep>,
}

#[derive(Debug)]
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
#[derive(Debug, Deserialize)]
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
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LessonCheck {
    pub label: String,
    /// A dotted key of the summary, or one of the comparison after `sampling.`.
    result: Option<String>,
    /// In place of a `result`, the point at which the field of the step is checked.
    at: Option<[f64; 2]>,
    above: Option<f64>,
    below: Option<f64>,
}

impl LessonCheck {
    pub fn holds(&self, value: Option<f64>) -> bool {
        value.is_some_and(|value| {
            self.above.is_none_or(|least| value > least) && self.below.is_none_or(|most| value < most)
        })
    }

    /// The values that pass, with an infinity for a bound that is left out.
    pub fn range(&self) -> [f64; 2] {
        [self.above.unwrap_or(f64::NEG_INFINITY), self.below.unwrap_or(f64::INFINITY)]
    }

    /// The height, and in a run the time, at which this check reads the profile of `scenario`, if it does.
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
    pub fn reads_field(&self) -> bool {
        self.at.is_some()
    }

    /// Whether it is about an error of the grid.
    pub fn is_about_the_grid(&self) -> bool {
        self.result.as_ref().is_some_and(|key| key.ends_with("_error") && !key.starts_with("sampling"))
    }

    pub fn wanted(&self) -> String {
        match [self.above, self.below].map(|bound| bound.map(|bound| shortest(bound, 4))) {
            [Some(least), Some(most)] => format!("{least} to {most}"),
            [Some(least), None] => format!("above {least}"),
            [None, most] => format!("below {}", most.unwrap_or_default()),
        }
    }
}

impl LessonStep {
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
            (Some(key), _) => summary.pointer(&format!("/{}", key.replace('.', "/")))?.as_f64(),
            (None, point) => record?.solution().surface(self.field, 0, None)?.at(&[point?]).pop(),
        };
        self.checks.iter().map(value).collect()
    }
}
