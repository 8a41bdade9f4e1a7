//! The model behind the widgets: the scenario being edited, and what the worker has made of it.

mod edits;
mod lesson;
mod playback;
mod run_controls;
mod solids;
mod sweep;
mod undo;

use std::sync::Arc;
use std::time::Instant;

use edits::RestartConsent;
pub(super) use lesson::CourseProgress;
use playback::Playback;
use undo::UndoHistory;

use crate::base::Error;
use crate::files::OpenedFile;
use crate::lessons::Lesson;
use crate::plots::Scene;
use crate::plots::overlay::DataOverlay;
use crate::runs::Solution;
use crate::runs::comparison::SamplingComparison;
use crate::runs::result::RunResult;
use crate::runs::sweep::SweepPoint;
use crate::runs::trajectory::Trajectory;
use crate::scenario::tables::{DynamicsTable, Expression, StartKind};
use crate::scenario::{Scenario, editing};
use crate::worker::{JobKind, OfJob, RequestRepaint, Snapshot, Status, Worker};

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
    /// A result to compare with, and the run that it is a frame of. They stay while the kind of domain does.
    pub pinned: Option<(Arc<Solution>, Option<Arc<Trajectory>>)>,
    /// A table to compare with. It stays when another scenario is loaded.
    pub overlay: Option<DataOverlay>,
    /// The scenario as it was last read or typed, for its comments.
    pub source: String,
    /// What can be had again from a file or a preset.
    pub saved: Option<Scenario>,
    /// The lesson in hand, and the place of its present step.
    pub lesson: Option<(Arc<Lesson>, usize)>,
    /// The state of a sweep that was clicked on, and the job of that sweep.
    pub chosen: Option<(u64, SweepPoint)>,
    pub progress: CourseProgress,
    /// The solid that has handles and controls, and whether drawing snaps to a grid.
    pub selected_solid: Option<usize>,
    pub snaps: bool,
    history: UndoHistory,
    restart_consent: RestartConsent,
    /// The job that took up the result in a file.
    opened_job: u64,
    /// What the worker was last given, with all its recorded edits, and when.
    full_scenario: Scenario,
    sent: Instant,
    /// What `scenario` was before the controls changed it, and the number of recorded edits in that.
    shown: (Scenario, usize),
    /// The first job whose results still hold. Later ones may only continue its run.
    first_valid: u64,
    worker: Worker,
    snapshot: Snapshot,
    /// The frame at the playhead.
    played: Option<OfJob<Solution>>,
    /// The last failure. It stays up until a job gets past that point, so that it does not flicker.
    error: Option<Error>,
    /// Why an edit during a run is not yet fit to be recorded.
    rejected_edit: Option<Error>,
}

/// A NaN from a file differs from itself, but not in writing.
fn differ(one: &Scenario, other: &Scenario) -> bool {
    one != other && one.to_toml() != other.to_toml()
}

impl Session {
    pub fn new(opened: OpenedFile, request_repaint: RequestRepaint) -> Self {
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
            progress: CourseProgress::default(),
            selected_solid: None,
            snaps: false,
            history: UndoHistory::default(),
            restart_consent: RestartConsent::default(),
            opened_job: 0,
            full_scenario: Scenario::default(),
            sent: Instant::now(),
            shown: (Scenario::default(), 0),
            first_valid: 0,
            worker: Worker::start(request_repaint),
            snapshot: Snapshot::default(),
            played: None,
            error: None,
            rejected_edit: None,
        };
        session.load(opened);
        session
    }

    pub fn load(&mut self, OpenedFile { scenario, text, record, lesson, overlay, .. }: OpenedFile) {
        self.overlay = overlay.or(self.overlay.take());
        self.lesson = lesson.map(|lesson| (lesson, 0));
        if let Some((lesson, _)) = &self.lesson {
            return self.go_to_step(self.progress.first_unsolved(lesson).unwrap_or(0));
        }
        let trajectory = record.as_ref().and_then(RunResult::trajectory);
        let moves = if record.is_some() { trajectory.is_some() } else { scenario.dynamics.is_some() };
        self.tab = match self.tab {
            _ if moves => Tab::Dynamics,
            _ if scenario.sweep.is_some() && record.is_none() => Tab::Sweep,
            Tab::Grid => Tab::Grid,
            _ => Tab::Equilibrium,
        };
        self.pinned.take_if(|(pinned, _)| pinned.scenario.domain.kind != scenario.domain.kind);
        self.saved = Some(scenario.clone());
        self.source = text;
        self.full_scenario = scenario;
        self.error = None;
        self.loads += 1;
        self.selected_solid = None;
        self.playback =
            Playback { playing: !editing::is_empty_cell(&self.full_scenario), ..Playback::default() };
        self.worker.set_given_start(trajectory.and_then(|trajectory| trajectory.given_start.clone()));
        self.worker.set_paused(false);
        self.restart_consent = RestartConsent::default();
        self.restart(record);
        self.opened_job = self.worker.job();
        self.history = UndoHistory::from(self.step_now());
    }

    pub fn job_kind(&self) -> JobKind {
        match self.tab {
            Tab::Equilibrium | Tab::Grid => JobKind::Equilibrium,
            Tab::Sweep => JobKind::Sweep,
            Tab::Sampling => JobKind::Sampling,
            Tab::Dynamics => JobKind::Dynamics,
        }
    }

    /// The text of a file that holds the whole scenario.
    pub fn text(&self) -> String {
        self.full_scenario.rewrite(&self.source)
    }

    pub fn is_unsaved(&self) -> bool {
        // Trying things out in a lesson is no work to lose.
        self.lesson.is_none() && self.saved.as_ref().is_none_or(|saved| differ(saved, &self.full_scenario))
    }

    /// The result to save, if it belongs to the scenario as it stands.
    pub fn record(&self) -> Option<RunResult> {
        let record = match self.job_kind() {
            JobKind::Dynamics => RunResult::Run(self.trajectory()?.result.clone()),
            JobKind::Sweep => return None,
            _ => {
                RunResult::Equilibrium(self.snapshot.solved.clone()?.result, self.snapshot.residuals.clone())
            }
        };
        Some(record).filter(|record| **record.scenario() == self.full_scenario)
    }

    /// Puts another version of the scenario in place, and keeps as much of a run as still holds.
    pub fn replace(&mut self, full_scenario: Scenario) {
        if !full_scenario.same_domain_and_species(&self.full_scenario) {
            self.worker.set_given_start(None);
        }
        self.adopt_scenario(full_scenario, true);
    }

    fn adopt_scenario(&mut self, full_scenario: Scenario, may_continue: bool) {
        if (full_scenario.dynamics.is_none() && self.tab == Tab::Dynamics)
            || (full_scenario.sweep.is_none() && self.tab == Tab::Sweep)
        {
            self.tab = Tab::Equilibrium;
        }
        self.send(full_scenario, may_continue);
    }

    /// The scenario to save: as at t = 0, with the edits of the run.
    pub fn full_scenario(&self) -> &Scenario {
        &self.full_scenario
    }

    pub fn switch(&mut self, tab: Tab) {
        let was_saved = !self.is_unsaved();
        if tab == Tab::Dynamics && self.full_scenario.dynamics.is_none() {
            // Contact lines and drops are slow, as mass must come from afar.
            let slow = self.full_scenario.domain_kind().is_ok_and(|kind| kind.is_contact_line())
                || editing::takes_drops(&self.full_scenario);
            // The drops and the typed densities of a saved equilibrium were only its first guess.
            let start = (self.is_as_saved() && self.full_scenario.start_kind() == StartKind::Typed)
                .then_some(StartKind::Equilibrium);
            self.full_scenario.dynamics = Some(DynamicsTable {
                end: if slow { 1000.0 } else { 10.0 },
                start,
                ..DynamicsTable::default()
            });
        } else if tab == Tab::Sweep && self.full_scenario.sweep.is_none() {
            self.full_scenario.sweep = self.usual_range();
        }
        // A look at a tab is no work to lose.
        if was_saved && self.lesson.is_none() {
            self.saved = Some(self.full_scenario.clone());
        }
        let before = self.job_kind();
        self.tab = tab;
        if self.job_kind() != before {
            self.worker.set_paused(false);
            self.playback.playing = !self.is_at_rest();
            self.send(self.full_scenario.clone(), false);
        }
    }

    /// Whether this is a run in which nothing would move.
    pub fn is_at_rest(&self) -> bool {
        let full_scenario = &self.full_scenario;
        let is_still =
            |side| full_scenario.wall.velocity_of(side).is_none_or(|own| own == Expression::Number(0.0));
        let undisturbed = full_scenario.edits().is_empty()
            && full_scenario.start_kind() == StartKind::Equilibrium
            && !self.has_given_start()
            && (0..2).all(is_still)
            && full_scenario.dynamics.as_ref().is_none_or(|run| {
                run.noise.unwrap_or(0.0) == 0.0 && run.force.unwrap_or_default() == [0.0; 2]
            });
        self.job_kind() == JobKind::Dynamics && undisturbed && !full_scenario.depends_on_time()
    }

    /// Takes the newest snapshot.
    pub fn receive(&mut self) {
        let Some(snapshot) = self.worker.poll() else { return };
        let jobs = [
            snapshot.solution.as_ref().map(|solution| solution.job),
            snapshot.trajectory.as_ref().map(|trajectory| trajectory.job),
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
        let Some(trajectory) = self.trajectory().cloned() else {
            self.played = None;
            return false;
        };
        // The trajectory of an earlier job may hold a future that an edit has since undone.
        let moving = self.playback.playing
            && trajectory.job == self.worker.job()
            && self.rejected_edit.is_none()
            && !self.awaits_restart();
        if moving {
            self.playback.advance(seconds, &trajectory, !self.is_finished());
        }
        let time = self.playback.time.min(trajectory.reached());
        let is_known = |solution: &&OfJob<Solution>| {
            solution.job == trajectory.job && solution.frame.as_ref().is_some_and(|frame| frame.time == time)
        };
        let known = self.played.as_ref().filter(is_known).cloned();
        self.played = Some(known.unwrap_or_else(|| OfJob::new(trajectory.job, trajectory.solution_at(time))));
        if self.edits_due() != self.shown.1 && !self.is_edited() {
            self.show();
        }
        moving
    }

    /// The state of the newest job.
    pub fn status(&self) -> Status {
        if let Some(rejected_edit) = &self.rejected_edit {
            return Status::Failed(rejected_edit.clone());
        }
        if self.snapshot.job == self.worker.job() { self.snapshot.status.clone() } else { Status::default() }
    }

    pub fn error(&self) -> Option<&Error> {
        self.rejected_edit.as_ref().or(self.error.as_ref())
    }

    /// Whether the result on screen was read from a file, and not solved.
    pub fn is_as_saved(&self) -> bool {
        self.snapshot.reopened && self.snapshot.job == self.opened_job
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub fn comparison(&self) -> Option<&Arc<SamplingComparison>> {
        if self.job_kind() == JobKind::Sampling { self.snapshot.comparison.as_ref() } else { None }
    }

    pub fn trajectory(&self) -> Option<&OfJob<Trajectory>> {
        if self.job_kind() == JobKind::Dynamics { self.snapshot.trajectory.as_ref() } else { None }
    }

    /// The density on screen. Beside a simulation it is the equilibrium that the simulation is of.
    pub fn solution(&self) -> Option<OfJob<Solution>> {
        if self.comparison().is_some() && self.snapshot.solved.is_some() {
            self.snapshot.solved.clone()
        } else if self.trajectory().is_some() && self.played.is_some() {
            self.played.clone()
        } else {
            self.solution_of_sweep().or_else(|| self.snapshot.solution.clone())
        }
    }

    /// Whether the density on screen belongs to the scenario in the controls.
    pub fn is_up_to_date(&self) -> bool {
        self.solution().is_some_and(|solution| self.is_current(&solution))
    }

    /// The density on screen, with all else that a plot may draw on.
    pub fn scene(&self) -> Option<Scene> {
        let solution = self.solution()?.result;
        let run = self.trajectory().filter(|_| solution.frame.is_some());
        Some(Scene {
            trajectory: run.map(|trajectory| trajectory.result.clone()),
            residuals: self.snapshot.residuals.clone(),
            comparison: self.comparison().cloned(),
            pinned: self.pinned.as_ref().map(|(solution, _)| solution.clone()),
            pinned_run: self.pinned.as_ref().and_then(|(_, run)| run.clone()),
            targets: self.targets(),
            overlay: self.overlay.clone().filter(|overlay| !overlay.is_of_sweep),
            ..Scene::new(solution.clone())
        })
    }

    /// Whether the results of `job` belong to the scenario in the controls.
    pub fn is_current_job(&self, job: u64) -> bool {
        job >= self.first_valid && self.rejected_edit.is_none()
    }

    pub fn is_current<T>(&self, result: &OfJob<T>) -> bool {
        self.is_current_job(result.job)
    }
}
