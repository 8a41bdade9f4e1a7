//! A result that can be saved and opened.

use std::path::Path;
use std::sync::Arc;

use super::Profile;
use crate::base::{Error, Result};
use crate::files::{self, saved_run};
use crate::observables::Summary;
use crate::runs::evolution::Evolution;
use crate::runs::result::RunResult;
use crate::scenario::Scenario;

/// What `meniscus run` computes and saves: the equilibrium of a scenario, or the frames of its dynamics.
#[derive(Debug, Clone)]
pub struct Run {
    pub(super) result: RunResult,
    /// The text that the scenario came from, whose comments are saved with it.
    pub(super) text: String,
}

impl Scenario {
    /// The JSON Schema of scenario files, as `meniscus schema` prints it.
    pub fn schema() -> String {
        format!("{:#}", crate::scenario::schema())
    }

    /// Reads a scenario file, or the scenario of a saved run.
    ///
    /// # Errors
    /// If the file cannot be read, or holds no scenario.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(files::open(path.as_ref())?.scenario)
    }
}

impl Run {
    /// Reads a saved run of any released format, without solving.
    ///
    /// # Errors
    /// If the file is not a whole saved run.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let opened = files::open(path.as_ref())?;
        let reason = opened.mismatch.as_deref().unwrap_or("this holds a scenario, and no result");
        let message = format!("{reason}; read it with Scenario::open, and solve it");
        let result = opened.record.ok_or_else(|| files::refuse(path.as_ref(), message))?;
        Ok(Self { result, text: opened.text })
    }

    /// Writes an `.npz` archive, which the window, the command line and NumPy all open.
    ///
    /// # Errors
    /// If the file cannot be written. An earlier file of that name then stays whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        saved_run::write(path.as_ref(), &self.result, &self.text)
    }

    /// The scenario that was run.
    pub fn scenario(&self) -> &Scenario {
        self.result.scenario()
    }

    /// The results of the equilibrium. With dynamics that is the one at the start, and a typed start has none.
    pub fn summary(&self) -> Option<&Summary> {
        self.result.equilibrium()
    }

    /// The results of the dynamics with their warnings, if the scenario has dynamics.
    pub fn evolution(&self) -> Option<Evolution> {
        self.result.trajectory().map(|trajectory| Evolution::of(trajectory))
    }

    /// The fields of the equilibrium, or of the last frame.
    pub fn profile(&self) -> Profile {
        Profile(self.result.solution())
    }

    /// The time of each step that was kept, in ascending order. An equilibrium has none.
    pub fn times(&self) -> Vec<f64> {
        let frames = self.result.trajectory().into_iter().flat_map(|trajectory| &trajectory.frames);
        let mut times: Vec<f64> = frames.map(|recorded| recorded.time).collect();
        times.dedup();
        times
    }

    /// The fields at any time of the run, interpolated between its steps. The grid may change from one time to another.
    ///
    /// # Errors
    /// If the run has no dynamics, or has not reached `time`.
    pub fn profile_at(&self, time: f64) -> Result<Profile> {
        let missing = || Error::input("dynamics", "this run is an equilibrium; use Run::profile");
        let trajectory = self.result.trajectory().ok_or_else(missing)?;
        let reached = trajectory.reached();
        if !(0.0..=reached).contains(&time) {
            return Err(Error::input("time", format!("{time} is outside the run; use 0 to {reached}")));
        }
        Ok(Profile(Arc::new(trajectory.solution_at(time))))
    }
}
