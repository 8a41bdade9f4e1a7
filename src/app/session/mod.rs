//! The model behind the widgets: the scenario being edited, and what the worker has made of it.

mod edits;
mod lesson;
mod playback;
mod run_controls;
mod sweep;
mod undo;

use std::sync::Arc;
use std::time::Instant;

use playback::Playback;
use undo::History;

use crate::base::Error;
use crate::files::Opened;
use crate::lessons::Lesson;
use crate::plots::Scene;
use crate::plots::overlay::Overlay;
use crate::runs::View;
use crate::runs::comparison::Comparison;
use crate::runs::result::Record;
use crate::runs::sweep::Station;
use crate::runs::trajectory::Film;
use crate::scenario::Scenario;
use crate::scenario::tables::{Dynamics, StartKind};
use crate::worker::{OfJob, Snapshot, Status, Task, Wake, Worker};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum Tab {
    #[default]
    Equilibrium,
    Grid,
    Sweep,
    Sampling,
    Dynamics,
}

pub(super) struct Session {
    /// The controls change this freely, and [`Self::commit`] sends it off. During a run it is the scenario
    /// as it stands at the playhead.
    pub scenario: Scenario,
    pub tab: Tab,
    pub playback: Playback,
    /// Counts the scenarios loaded, so that views know when to return home.
    pub loads: u64,
    /// A result and a table to compare with. They stay when another scenario is loaded.
    pub pinned: Option<Arc<View>>,
    pub overlay: Option<Overlay>,
    /// The scenario as it was last read or typed, for its comments.
    pub source: String,
    /// What can be had again from a file or a preset.
    pub saved: Option<Scenario>,
    /// The lesson in hand, and the place of its present step.
    pub lesson: Option<(Arc<Lesson>, usize)>,
    /// The state of a sweep that was clicked on, and the job of that sweep.
    pub chosen: Option<(u64, Station)>,
    history: History,
    /// What the worker was last given, with all its recorded edits, and when.
    whole: Scenario,
    sent: Instant,
    /// What `scenario` was before the controls changed it, and the number of recorded edits in that.
    shown: (Scenario, usize),
    /// The first job whose results still hold. Later ones may only continue its run.
    first_valid: u64,
    worker: Worker,
    snapshot: Snapshot,
    /// The frame at the playhead.
    played: Option<OfJob<View>>,
    /// The last failure. It stays up until a job gets past that point, so that it does not flicker.
    error: Option<Error>,
    /// Why an edit during a run is not yet fit to be recorded.
    objection: Option<Error>,
}

/// A NaN from a file differs from itself, but not in writing.
fn differ(one: &Scenario, other: &Scenario) -> bool {
    one != other && one.to_toml() != other.to_toml()
}

impl Session {
    pub fn new(opened: Opened, wake: Wake) -> Self {
        let mut session = Self {
            scenario: Scenario::default(),
            tab: Tab::default(),
            playback: Playback::default(),
            loads: 0,
            pinned: None,
            overlay: None,
            source: String::new(),
            saved: None,
            lesson: None,
            chosen: None,
            history: History::default(),
            whole: Scenario::default(),
            sent: Instant::now(),
            shown: (Scenario::default(), 0),
            first_valid: 0,
            worker: Worker::start(wake),
            snapshot: Snapshot::default(),
            played: None,
            error: None,
            objection: None,
        };
        session.load(opened);
        session
    }

    pub fn load(&mut self, Opened { scenario, text, record, lesson }: Opened) {
        self.lesson = lesson.map(|lesson| (lesson, 0));
        if self.lesson.is_some() {
            return self.go_to_step(0);
        }
        let film = record.as_ref().and_then(Record::film);
        let moves = if record.is_some() { film.is_some() } else { scenario.dynamics.is_some() };
        self.tab = match self.tab {
            _ if moves => Tab::Dynamics,
            _ if scenario.sweep.is_some() && record.is_none() => Tab::Sweep,
            Tab::Grid => Tab::Grid,
            _ => Tab::Equilibrium,
        };
        (self.saved, self.source) = (Some(scenario.clone()), text);
        (self.whole, self.error, self.loads) = (scenario, None, self.loads + 1);
        self.playback = Playback { playing: true, ..Playback::default() };
        self.worker.hold(film.and_then(|film| film.held.clone()));
        self.worker.set_paused(false);
        self.restart(record);
        self.history = History::from(self.step_now());
    }

    pub fn task(&self) -> Task {
        match self.tab {
            Tab::Equilibrium | Tab::Grid => Task::Equilibrium,
            Tab::Sweep => Task::Sweep,
            Tab::Sampling => Task::Sampling,
            Tab::Dynamics => Task::Dynamics,
        }
    }

    /// The text of a file that holds the whole scenario.
    pub fn text(&self) -> String {
        self.whole.rewrite(&self.source)
    }

    pub fn is_unsaved(&self) -> bool {
        // Trying things out in a lesson is no work to lose.
        self.lesson.is_none() && self.saved.as_ref().is_none_or(|saved| differ(saved, &self.whole))
    }

    /// The result to save, if it belongs to the scenario as it stands.
    pub fn record(&self) -> Option<Record> {
        let record = match self.task() {
            Task::Dynamics => Record::Run(self.film()?.result.clone()),
            Task::Sweep => return None,
            _ => Record::Equilibrium(self.snapshot.solved.clone()?.result, self.snapshot.residuals.clone()),
        };
        Some(record).filter(|record| **record.scenario() == self.whole)
    }

    /// Puts another version of the scenario in place, and keeps as much of a run as still holds.
    pub fn replace(&mut self, whole: Scenario) {
        if !whole.has_the_cast_of(&self.whole) {
            self.worker.hold(None);
        }
        self.take_up(whole, true);
    }

    fn take_up(&mut self, whole: Scenario, may_continue: bool) {
        if (whole.dynamics.is_none() && self.tab == Tab::Dynamics)
            || (whole.sweep.is_none() && self.tab == Tab::Sweep)
        {
            self.tab = Tab::Equilibrium;
        }
        self.send(whole, may_continue);
    }

    /// The scenario to save: as at t = 0, with the edits of the run.
    pub fn whole(&self) -> &Scenario {
        &self.whole
    }

    pub fn switch(&mut self, tab: Tab) {
        let was_saved = !self.is_unsaved();
        if tab == Tab::Dynamics && self.whole.dynamics.is_none() {
            // Contact lines are slow, as mass must come from afar.
            let slow = self.whole.domain_kind().is_ok_and(|kind| kind.is_contact_line());
            self.whole.dynamics =
                Some(Dynamics { end: if slow { 1000.0 } else { 10.0 }, ..Dynamics::default() });
        } else if tab == Tab::Sweep && self.whole.sweep.is_none() {
            self.whole.sweep = self.usual_range();
        }
        // A look at a tab is no work to lose.
        if was_saved && self.lesson.is_none() {
            self.saved = Some(self.whole.clone());
        }
        let before = self.task();
        self.tab = tab;
        if self.task() != before {
            self.worker.set_paused(false);
            self.playback.playing = !self.is_at_rest();
            self.send(self.whole.clone(), false);
        }
    }

    /// Whether this is a run in which nothing would move.
    pub fn is_at_rest(&self) -> bool {
        let whole = &self.whole;
        let undisturbed =
            whole.edits().is_empty() && whole.start_kind() == StartKind::Equilibrium && !self.is_holding();
        self.task() == Task::Dynamics && undisturbed && !whole.depends_on_time()
    }

    /// Takes the newest snapshot.
    pub fn receive(&mut self) {
        let Some(snapshot) = self.worker.poll() else { return };
        let jobs = [
            snapshot.view.as_ref().map(|view| view.job),
            snapshot.film.as_ref().map(|film| film.job),
            snapshot.sweep.as_ref().map(|sweep| sweep.job),
        ];
        if let Status::Failed(error) = &snapshot.status {
            self.error = Some(error.clone());
        } else if jobs.contains(&Some(snapshot.job)) {
            self.error = None;
        }
        self.snapshot = snapshot;
    }

    /// Moves the playhead on by `seconds`, and tells whether it is still moving.
    pub fn play(&mut self, seconds: f64) -> bool {
        let Some(film) = self.film().cloned() else {
            self.played = None;
            return false;
        };
        // The film of an earlier job may hold a future that an edit has since undone.
        let moving = self.playback.playing && film.job == self.worker.job() && self.objection.is_none();
        if moving {
            self.playback.advance(seconds, &film, !self.is_finished());
        }
        let time = self.playback.time.min(film.reached());
        let is_known = |view: &&OfJob<View>| {
            view.job == film.job && view.frame.as_ref().is_some_and(|frame| frame.time == time)
        };
        self.played = Some(
            self.played
                .as_ref()
                .filter(is_known)
                .cloned()
                .unwrap_or_else(|| OfJob::new(film.job, film.view_at(time))),
        );
        if self.edits_due() != self.shown.1 && !self.is_edited() {
            self.show();
        }
        moving
    }

    /// The state of the newest job.
    pub fn status(&self) -> Status {
        if let Some(objection) = &self.objection {
            return Status::Failed(objection.clone());
        }
        if self.snapshot.job == self.worker.job() { self.snapshot.status.clone() } else { Status::default() }
    }

    pub fn error(&self) -> Option<&Error> {
        self.objection.as_ref().or(self.error.as_ref())
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub fn comparison(&self) -> Option<&Arc<Comparison>> {
        self.snapshot.comparison.as_ref().filter(|_| self.task() == Task::Sampling)
    }

    pub fn film(&self) -> Option<&OfJob<Film>> {
        self.snapshot.film.as_ref().filter(|_| self.task() == Task::Dynamics)
    }

    /// The density on screen. Beside a simulation it is the equilibrium that the simulation is of.
    pub fn view(&self) -> Option<OfJob<View>> {
        if self.comparison().is_some() && self.snapshot.solved.is_some() {
            self.snapshot.solved.clone()
        } else if self.film().is_some() && self.played.is_some() {
            self.played.clone()
        } else {
            self.view_of_sweep().or_else(|| self.snapshot.view.clone())
        }
    }

    /// Whether the density on screen belongs to the scenario in the controls.
    pub fn is_up_to_date(&self) -> bool {
        self.view().is_some_and(|view| self.is_current(&view))
    }

    /// All that there is to plot.
    pub fn scene(&self) -> Option<Scene> {
        let view = self.view()?.result;
        Some(Scene {
            film: self.film().filter(|_| view.frame.is_some()).map(|film| film.result.clone()),
            residuals: self.snapshot.residuals.clone(),
            comparison: self.comparison().cloned(),
            pinned: self.pinned.clone(),
            overlay: self.overlay.clone(),
            ..Scene::new(view.clone())
        })
    }

    /// Whether the results of `job` belong to the scenario in the controls.
    pub fn is_current_job(&self, job: u64) -> bool {
        job >= self.first_valid && self.objection.is_none()
    }

    pub fn is_current<T>(&self, result: &OfJob<T>) -> bool {
        self.is_current_job(result.job)
    }
}
