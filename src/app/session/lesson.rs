//! The session during a lesson.

use super::{Session, Tab};
use crate::files::OpenedFile;
use crate::lessons::{LessonStep, LessonTab};
use crate::scenario::Scenario;
use crate::worker::Status;

impl Session {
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
