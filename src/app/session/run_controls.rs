//! Run, pause, step and reset: of the solver, or of the playhead of a trajectory.

use super::Session;
use crate::worker::{JobKind, Status};

impl Session {
    /// Whether the solver or the playhead is moving, or about to.
    pub fn is_running(&self) -> bool {
        match self.job_kind() {
            JobKind::Dynamics => self.playback.playing,
            _ => !self.worker.is_paused() && !self.is_finished(),
        }
    }

    pub fn is_finished(&self) -> bool {
        matches!(self.status(), Status::Done | Status::Failed(_))
    }

    /// Pauses what is running, resumes what is paused, and runs again what has finished.
    pub fn toggle(&mut self) {
        if self.job_kind() == JobKind::Dynamics {
            self.playback.playing = !self.playback.playing;
            if self.is_finished()
                && self.trajectory().is_some_and(|trajectory| self.playback.time >= trajectory.reached())
            {
                self.playback.time = 0.0;
            }
            return;
        }
        self.worker.set_paused(self.is_running());
        if self.is_finished() {
            self.restart(None);
        }
    }

    /// Takes one step; after the last iteration, goes back to the start.
    pub fn step(&mut self) {
        match self.trajectory().cloned() {
            Some(trajectory) => self.playback.step(&trajectory),
            None if self.job_kind() == JobKind::Dynamics => {}
            None if self.is_finished() => self.reset_run(),
            None => self.worker.step(),
        }
    }

    /// Goes back to the start, and waits there.
    pub fn reset_run(&mut self) {
        if self.job_kind() == JobKind::Dynamics {
            self.playback.time = 0.0;
            self.playback.playing = false;
        } else {
            self.worker.set_paused(true);
            self.restart(None);
        }
    }
}
