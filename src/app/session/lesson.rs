//! The session during a lesson.

use std::collections::BTreeSet;

use super::{Session, Tab};
use crate::files::OpenedFile;
use crate::lessons::{Lesson, LessonCheck, LessonStep, LessonTab};
use crate::plots::ProfileTarget;
use crate::scenario::Scenario;
use crate::worker::Status;

/// The steps that have been solved, by the title of their lesson and their place in it.
#[derive(Default, serde::Serialize, serde::Deserialize)]
pub(in crate::app) struct CourseProgress(BTreeSet<(String, usize)>);

impl CourseProgress {
    pub fn mark(&mut self, lesson: &Lesson, place: usize) {
        self.0.insert((lesson.title.clone(), place));
    }

    pub fn is_solved(&self, lesson: &Lesson, place: usize) -> bool {
        self.0.contains(&(lesson.title.clone(), place))
    }

    pub fn solved(&self, lesson: &Lesson) -> usize {
        (0..lesson.steps.len()).filter(|place| self.is_solved(lesson, *place)).count()
    }

    pub fn first_unsolved(&self, lesson: &Lesson) -> Option<usize> {
        (0..lesson.steps.len()).find(|place| !self.is_solved(lesson, *place))
    }
}

impl Session {
    /// Where the present step wants the profile to pass.
    pub(super) fn targets(&self) -> Vec<ProfileTarget> {
        let Some(step) = self.step_of_lesson() else { return Vec::new() };
        let checks =
            step.checks.iter().filter(|check| check.reads_field() || step.field == Default::default());
        let target = |check: &LessonCheck| {
            let (height, time) = check.place(&step.scenario)?;
            Some(ProfileTarget { height, time, range: check.range() })
        };
        checks.filter_map(target).collect()
    }

    pub fn step_of_lesson(&self) -> Option<&LessonStep> {
        self.lesson.as_ref().map(|(lesson, place)| &lesson.steps[*place])
    }

    pub fn go_to_step(&mut self, place: usize) {
        let Some((lesson, _)) = self.lesson.take() else { return };
        let step = &lesson.steps[place];
        self.load(OpenedFile::from(step.scenario.clone()));
        self.switch(match step.show {
            LessonTab::Equilibrium => Tab::Equilibrium,
            LessonTab::Grid => Tab::Grid,
            LessonTab::Sampling => Tab::Sampling,
            LessonTab::Dynamics => Tab::Dynamics,
        });
        self.lesson = Some((lesson, place));
    }

    /// Takes the scenario as a control of the lesson leaves it. A run starts again, and is not edited as it goes.
    pub fn answer(&mut self, scenario: Scenario, cold: bool) {
        if cold {
            self.worker.start_afresh(None);
        }
        self.playback.playing = true;
        self.adopt_scenario(scenario, false);
    }

    /// The value that each check of `step` is about, once the scenario has its whole result.
    pub fn lesson_results(&self, step: &LessonStep) -> Vec<Option<f64>> {
        let record = if self.status() == Status::Done { self.record() } else { None };
        step.results(record.as_ref(), self.comparison().map(|comparison| comparison.as_ref()))
    }
}
