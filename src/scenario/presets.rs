//! The scenarios in `presets/`, embedded in the binary.

use super::Scenario;
use crate::base::text::suggest;
use crate::base::{Error, Result};

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../presets/", $name, ".toml")))),*]
    };
}

/// The groups of the menu, each with its names and texts.
pub(crate) const PRESETS: &[(&str, &[(&str, &str)])] = &[
    (
        "Contact lines",
        presets!["contact-line", "contact-line-60", "contact-line-120", "contact-line-paper-grid"],
    ),
    (
        "Planar",
        presets!["hard-wall", "hard-wall-paper-grid", "wall-liquid", "wall-vapour", "interface", "slit"],
    ),
    ("Mixtures and patterns", presets!["binary-wall", "gaussian-box", "hard-disks", "stripe"]),
    ("Sweeps", presets!["isotherm", "condensation", "contact-angles", "solvation", "tension"]),
    (
        "Dynamics",
        presets![
            "pulse",
            "pulse-inertial",
            "spreading",
            "receding",
            "film",
            "demixing",
            "dragged-trap",
            "released-disks"
        ],
    ),
];

fn all() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    PRESETS.iter().flat_map(|(_, presets)| *presets)
}

impl Scenario {
    /// A built-in scenario, such as `contact-line`.
    ///
    /// # Errors
    /// If `name` is not among [`Scenario::preset_names`].
    pub fn preset(name: &str) -> Result<Self> {
        match all().find(|(known, _)| known.eq_ignore_ascii_case(name)) {
            Some((_, text)) => Self::from_toml(text),
            None => Err(Error::input(
                name,
                format!("there is no such preset; {}", suggest(name, Self::preset_names())),
            )),
        }
    }

    /// The names of the built-in scenarios.
    pub fn preset_names() -> impl Iterator<Item = &'static str> {
        all().map(|(name, _)| *name)
    }
}
