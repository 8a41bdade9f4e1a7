//! Files in and out: scenarios, saved runs, tables and figures.

#[cfg(any(test, fuzzing))]
pub(crate) mod any_input;
pub(crate) mod atomic;
mod csv_out;
pub(crate) mod export;
pub(crate) mod journal;
mod lammps;
mod npz;
pub(crate) mod raster;
#[cfg(feature = "gui")]
pub(crate) mod recovery;
pub(crate) mod saved_run;
pub(crate) mod shards;
mod spreadsheet;
pub(crate) mod svg;
pub(crate) mod table;
pub(crate) mod text;
mod vtk;

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use crate::base::text::suggest;
use crate::base::{Error, Result};
use crate::lessons::Lesson;
use crate::runs::result::RunResult;
use crate::scenario::Scenario;

const MAX_SCENARIO_BYTES: u64 = 1 << 20;

/// What a file or a preset holds.
#[derive(Debug, Clone)]
pub(crate) struct OpenedFile {
    pub scenario: Scenario,
    /// The scenario as it was written, comments and all.
    pub text: String,
    /// The result, if the file is a saved run.
    pub record: Option<RunResult>,
    /// The lesson, if the file is one. The scenario is then that of its first step.
    pub lesson: Option<Arc<Lesson>>,
    /// Why the result in a saved run is not that of its scenario, and has been left out.
    pub mismatch: Option<String>,
    /// The data that were saved with a run.
    pub overlay: Option<crate::plots::overlay::DataOverlay>,
}

impl OpenedFile {
    pub fn of_text(text: String) -> Result<Self> {
        if Lesson::is_meant(&text) {
            let lesson = Arc::new(Lesson::from_toml(&text)?);
            return Ok(Self { lesson: Some(lesson.clone()), ..lesson.steps[0].scenario.clone().into() });
        }
        Ok(Self {
            scenario: Scenario::from_toml(&text)?,
            text,
            record: None,
            lesson: None,
            mismatch: None,
            overlay: None,
        })
    }
}

impl From<Scenario> for OpenedFile {
    fn from(scenario: Scenario) -> Self {
        Self { text: scenario.to_toml(), scenario, record: None, lesson: None, mismatch: None, overlay: None }
    }
}

/// An error that blames a file.
pub(crate) fn refuse(path: &Path, message: impl Into<crate::base::Message>) -> Error {
    Error::input(path.to_string_lossy(), message)
}

/// Reads the scenario or the saved run at `source`, or else the preset of that name.
pub(crate) fn open(source: &Path) -> Result<OpenedFile> {
    let name = source.to_string_lossy();
    if !source.is_file() && Scenario::preset_names().any(|preset| preset.eq_ignore_ascii_case(&name)) {
        return Scenario::preset(&name).map(OpenedFile::from);
    }
    if !source.exists() {
        let is_path = source.extension().is_some() || source.components().count() > 1;
        let remedy =
            if is_path { "check the path".to_owned() } else { suggest(&name, Scenario::preset_names()) };
        return Err(refuse(source, format!("there is no such file or preset; {remedy}")));
    }
    if is_run(source) || npz::is_archive(source) {
        return saved_run::read(source);
    }
    OpenedFile::of_text(text::read(source, MAX_SCENARIO_BYTES)?)
}

/// Whether a name is that of a saved run.
pub(crate) fn is_run(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npz"))
}

/// The side of the program's icon in pixels, and their colours.
pub(crate) fn icon() -> Option<(u32, Vec<u8>)> {
    let pixels = raster::render(include_str!("../../assets/icon.svg"), 2.0).ok()?;
    Some((pixels.width(), pixels.take_demultiplied()))
}

pub(crate) fn save_text(path: &Path, text: &str) -> Result<()> {
    atomic::write(path, |file| file.write_all(text.as_bytes()))
}

#[cfg(test)]
mod fuzz;
#[cfg(test)]
mod tests;
