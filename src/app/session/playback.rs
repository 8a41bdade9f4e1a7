//! The playhead of a run.

use crate::runs::trajectory::{PLAYING_SECONDS, Trajectory};

/// The playhead stays about this many seconds behind a solver that is slower than it.
const BUFFER: f64 = 0.6;

pub(crate) struct Playback {
    pub time: f64,
    pub playing: bool,
    pub speed: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { time: 0.0, playing: false, speed: 1.0 }
    }
}

impl Playback {
    /// Moves on by `seconds` of the viewer's time. Frames come in jumps, so near the newest one the playhead
    /// slows down and does not run into it.
    pub fn advance(&mut self, seconds: f64, trajectory: &Trajectory, growing: bool) {
        let ahead = trajectory.reached() - self.time;
        let normal = self.speed * trajectory.end / PLAYING_SECONDS;
        let rate = if growing { normal.min(ahead.max(0.0) / BUFFER) } else { normal };
        self.time = (self.time + rate * seconds).min(trajectory.reached());
        self.playing = growing || self.time < trajectory.reached();
    }

    /// Stops on the next of the solver's own steps.
    pub fn step(&mut self, trajectory: &Trajectory) {
        let mut times = trajectory.frames.iter().map(|recorded| recorded.time);
        self.time = times.find(|time| *time > self.time).unwrap_or(self.time);
        self.playing = false;
    }
}
