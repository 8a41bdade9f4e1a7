//! Files in and out: scenarios, saved runs, tables and figures.

#[cfg(all(any(test, fuzzing), feature = "cli"))]
pub(crate) mod any_input;
#[cfg(feature = "cli")]
mod csv_out;
#[cfg(feature = "cli")]
pub(crate) mod export;
#[cfg(feature = "cli")]
pub(crate) mod journal;

mod npz;
#[cfg(feature = "cli")]
pub(crate) mod raster;
pub(crate) mod saved_run;
#[cfg(feature = "cli")]
pub(crate) mod shards;

#[cfg(feature = "cli")]
pub(crate) mod svg;
#[cfg(feature = "cli")]
pub(crate) mod table;
pub(crate) mod text;
#[cfg(feature = "cli")]
mod vtk;

use std::path::Path;

use crate::base::Result;
use crate::base::platform::files;
pub(crate) use crate::base::platform::files::refuse;
use crate::base::text::suggest;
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
    #[cfg(feature = "gui")]
    pub lesson: Option<std::sync::Arc<Lesson>>,
    /// Why the result in a saved run is not that of its scenario, and has been left out.
    pub mismatch: Option<String>,
    /// The data that were saved with a run.
    #[cfg(feature = "cli")]
    pub overlay: Option<crate::plots::overlay::DataOverlay>,
}

impl OpenedFile {
    pub fn of_text(text: String) -> Result<Self> {
        if !Lesson::is_meant(&text) {
            return Ok(Self::new(Scenario::from_toml(&text)?, text));
        }
        let lesson = Lesson::from_toml(&text)?;
        let opened = Self::from(lesson.steps[0].scenario.clone());
        #[cfg(feature = "gui")]
        let opened = Self { lesson: Some(lesson.into()), ..opened };
        Ok(opened)
    }

    fn new(scenario: Scenario, text: String) -> Self {
        Self {
            scenario,
            text,
            record: None,
            #[cfg(feature = "gui")]
            lesson: None,
            mismatch: None,
            #[cfg(feature = "cli")]
            overlay: None,
        }
    }
}

impl From<Scenario> for OpenedFile {
    fn from(scenario: Scenario) -> Self {
        let text = scenario.to_toml();
        Self::new(scenario, text)
    }
}

/// Reads the scenario or the saved run at `source`, or else the preset of that name.
pub(crate) fn open(source: &Path) -> Result<OpenedFile> {
    let name = source.to_string_lossy();
    if !files::is_file(source) && Scenario::preset_names().any(|preset| preset.eq_ignore_ascii_case(&name)) {
        return Scenario::preset(&name).map(OpenedFile::from);
    }
    if !files::exists(source) {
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
#[cfg(feature = "gui")]
pub(crate) fn icon() -> Option<(u32, Vec<u8>)> {
    let pixels = raster::render(include_str!("../../assets/icon.svg"), 2.0).ok()?;
    Some((pixels.width(), pixels.take_demultiplied()))
}

#[cfg(feature = "cli")]
#[cfg(test)]
mod fuzz;
#[cfg(feature = "cli")]
#[cfg(test)]
mod tests;
