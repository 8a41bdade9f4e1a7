//! Reads a lesson, and checks all of it that can be checked without solving.

use serde::Deserialize;
use toml::{Table, Value};

use super::{Lesson, LessonCheck, LessonControl, LessonStep, LessonTab, Markup};
use crate::base::text::suggest;
use crate::base::{Error, Result};
use crate::observables::field::FIELDS;
use crate::results::Row;
use crate::scenario::{self, Scenario};

const MAX_STEPS: usize = 100;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LessonFile {
    format: Option<u32>,
    title: String,
    #[serde(default)]
    summary: String,
    step: Vec<StepFile>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StepFile {
    question: String,
    #[serde(default)]
    text: String,
    formula: Option<String>,
    preset: Option<String>,
    scenario: Option<Table>,
    #[serde(default)]
    set: Table,
    show: Option<LessonTab>,
    field: Option<String>,
    #[serde(default)]
    cold: bool,
    #[serde(default)]
    controls: Vec<LessonControl>,
    task: String,
    checks: Vec<LessonCheck>,
    answer: Table,
    #[serde(default)]
    conclusion: String,
}

/// Prose may be broken into lines anywhere. A blank line parts paragraphs.
fn flowing(text: &str) -> String {
    let flow = |paragraph: &str| paragraph.split_whitespace().collect::<Vec<&str>>().join(" ");
    text.trim().split("\n\n").map(flow).collect::<Vec<String>>().join("\n")
}

impl Lesson {
    /// Whether a file is meant as a lesson, and not as a scenario.
    pub fn is_meant(text: &str) -> bool {
        text.parse::<Table>().is_ok_and(|table| table.contains_key("step"))
    }

    pub fn from_toml(text: &str) -> Result<Self> {
        let file: LessonFile = scenario::read_tree(Value::Table(scenario::read_table(text)?))?;
        if file.format.is_some_and(|format| format != 1) {
            return Err(Error::input("format", "this program reads lessons of format 1; update Meniscus"));
        }
        if !(1..=MAX_STEPS).contains(&file.step.len()) {
            return Err(Error::input("step", format!("give 1 to {MAX_STEPS} [[step]] tables")));
        }
        let mut steps: Vec<LessonStep> = Vec::new();
        for (index, step) in file.step.into_iter().enumerate() {
            let blame = |error: Error| match error {
                Error::Input { field, message, .. } => Error::input(format!("step.{index}.{field}"), message),
                other => other,
            };
            steps.push(step.check(&file.title, steps.last()).map_err(blame)?);
        }
        Ok(Self { title: file.title, summary: flowing(&file.summary), steps })
    }
}

/// The `scenario` if it is valid. An error is blamed on the `field` of the step that led to it.
fn validated(field: &str, scenario: Result<Scenario>) -> Result<Scenario> {
    let checked = scenario.and_then(|scenario| {
        scenario.model()?;
        scenario.dynamics.as_ref().map(|_| scenario.plan()).transpose()?;
        Ok(scenario)
    });
    checked.map_err(|error| Error::input(field, error.message()))
}

impl StepFile {
    fn check(mut self, title: &str, previous: Option<&LessonStep>) -> Result<LessonStep> {
        let base = match (self.preset, self.scenario, previous) {
            (Some(preset), None, _) => Scenario::preset(&preset),
            (None, Some(table), _) => Scenario::from_tree(Value::Table(table)),
            (None, None, Some(previous)) => Ok(previous.scenario.clone()),
            _ => {
                return Err(Error::input("preset", "give a preset or a [step.scenario] table, and not both"));
            }
        };
        let mut scenario = validated("set", base.and_then(|base| base.with_all(&self.set)))?;
        scenario.title = title.to_owned();
        scenario.description = String::new();
        let answered = validated("answer", scenario.clone().with_all(&self.answer))?;
        for (index, control) in self.controls.iter().enumerate() {
            let field = format!("controls.{index}");
            let least = if control.logarithmic { 0.0 } else { f64::MIN };
            let values: Vec<Value> = match (control.range, control.choices.as_slice()) {
                (Some([from, to]), []) if least < from && from < to && to.is_finite() => {
                    vec![if control.whole { (from as i64).into() } else { from.into() }]
                }
                (None, choices @ [_, ..]) => choices.iter().map(|choice| choice.as_str().into()).collect(),
                _ => {
                    let message = "give a rising `range`, above zero if it is logarithmic, or else `choices`";
                    return Err(Error::input(field, message));
                }
            };
            let blame = |error: Error| Error::input(&field, error.message());
            for value in values {
                scenario.clone().with(&control.key, value).map_err(blame)?;
            }
            if control.range.is_some() && scenario.value(&control.key).is_none() {
                let message = format!(
                    "`{}` has no value for the slider to start from; give it under `set`",
                    control.key
                );
                return Err(Error::input(field, message));
            }
        }
        let is_vague = |check: &LessonCheck| {
            check.result.is_some() == check.at.is_some() || (check.above, check.below) == (None, None)
        };
        if let Some(index) = self.checks.iter().position(is_vague) {
            let message = "give `result` or `at`, and `above`, `below` or both";
            return Err(Error::input(format!("checks.{index}"), message));
        }
        let name = self.field.as_deref().unwrap_or("density");
        let field = FIELDS.iter().find(|field| field.name == name);
        let hint = || suggest(name, FIELDS.iter().map(|field| field.name));
        let field =
            field.ok_or_else(|| Error::input("field", format!("unknown value `{name}`; {}", hint())))?;
        for check in self.checks.iter_mut().filter(|check| check.label.is_empty()) {
            check.label =
                check.row().map(Row::title).or(check.result.clone()).unwrap_or(field.title.to_owned());
        }
        let typeset = |source: String| {
            Markup::parse(&source)
                .map(|markup| (markup, source))
                .map_err(|message| Error::input("formula", message))
        };
        let usual_tab =
            if scenario.dynamics.is_some() { LessonTab::Dynamics } else { LessonTab::Equilibrium };
        Ok(LessonStep {
            question: flowing(&self.question),
            text: flowing(&self.text),
            formula: self.formula.map(typeset).transpose()?,
            show: self.show.unwrap_or(usual_tab),
            field: field.field,
            cold: self.cold,
            controls: self.controls,
            task: flowing(&self.task),
            checks: self.checks,
            conclusion: flowing(&self.conclusion),
            scenario,
            answered,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::COURSE;
    use super::*;

    #[test]
    fn every_file_of_the_course_is_built_in() {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/lessons");
        assert_eq!(folder.read_dir().unwrap().count(), COURSE.len());
        assert_eq!(super::super::PARTS.iter().map(|(_, count)| count).sum::<usize>(), COURSE.len());
        assert!(COURSE.iter().all(|text| Lesson::is_meant(text)) && !Lesson::is_meant("title = 'step'"));
    }

    #[cfg(feature = "gui")]
    #[test]
    fn a_check_takes_its_label_and_its_unit_from_the_table_of_results() {
        let lesson = Lesson::from_toml(
            "title = ''\n[[step]]\nquestion = ''\ntask = ''\npreset = 'argon-tension'\nanswer = {}\n\
             checks = [{ result = 'surface_tension', above = 0.5 }]",
        );
        let step = &lesson.unwrap().steps[0];
        assert_eq!(
            step.describe(&step.checks[0], Some(1.0)),
            "Surface tension: 16.55 mN/m, wanted above 8.276 mN/m"
        );
    }

    #[test]
    fn a_lecturers_slip_is_named_by_its_step() {
        for (right, wrong, field, words) in [
            ("\nconclusion", "\nconclusoin", "step.0.conclusoin", "did you mean `conclusion`"),
            (
                "key = \"fluid.temperature\"",
                "key = \"fluid.temprature\"",
                "step.1.controls.0",
                "did you mean `temperature`",
            ),
            (r"\frac", r"\frak", "step.0.formula", "did you mean `frac`"),
            ("bulk_density = 0.5", "bulk_density = -1", "step.0.set", "out of range"),
        ] {
            let error = Lesson::from_toml(&COURSE[0].replacen(right, wrong, 1)).unwrap_err();
            assert!(error.field() == Some(field) && error.to_string().contains(words), "{error}");
        }
    }
}
