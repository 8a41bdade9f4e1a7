//! The results for each solid.

use serde::{Deserialize, Serialize};

use super::DropContact;
use super::contact_line::optional_degrees;
use super::drops::solid_contacts;
use crate::discrete::State;

/// The results for one solid.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolidSummary {
    /// The force (F₁, F₂) of the fluid on the solid, in ε/σ per length along y₃. Of a run, only the frames at
    /// `measure.times` have it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub force: Option<[f64; 2]>,
    /// Its strength, as given or as found from the angle.
    pub strength: f64,
    /// Young's angle on a flat wall of its matter, in radians, if the fluid has a liquid.
    #[serde(
        rename = "young_angle_degrees",
        default,
        skip_serializing_if = "Option::is_none",
        with = "optional_degrees"
    )]
    pub young_angle: Option<f64>,
    /// Where an interface between liquid and vapour meets it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contact_lines: Vec<DropContact>,
}

/// The results for each solid, with the `forces` if they are known.
pub(crate) fn solid_summaries(state: &State, forces: Option<&[[f64; 2]]>) -> Vec<SolidSummary> {
    let Some(solids) = state.problem.model.solids() else { return Vec::new() };
    let contacts = solid_contacts(state);
    let lines_on = |index: usize| contacts.iter().filter(move |contact| contact.solid == index);
    let summary = |index: usize| SolidSummary {
        force: forces.map(|forces| forces[index]),
        strength: solids.matter[index].material.strength,
        young_angle: solids.matter[index].angle,
        contact_lines: lines_on(index).map(|contact| contact.line).collect(),
    };
    (0..solids.matter.len()).map(summary).collect()
}
