//! A saved run: arrays for NumPy, and notes from which the program restores all else.
//!
//! `docs/files.md` lists the arrays. The notes hold each axis as it was, so a file does not depend on how a later
//! version would lay out its grid.

mod check;
mod read;
mod write;

pub(crate) use read::read;
use serde::{Deserialize, Serialize};
pub(crate) use write::write;
#[cfg(feature = "cli")]
pub(crate) use write::write_with_data;

use crate::discrete::{DiscreteProblem, Tensions};
use crate::dynamics::{Effort, FrameErrors};
use crate::geometry::Resolution;
use crate::observables::{Summary, Warning};
use crate::runs::frame_summary::FrameSummary;
use crate::scenario::{Capillarity, Model};
use crate::spectral::CoordinateMap;

/// The newest version. A change that an older reader would misread needs the next.
///
/// In format 2 the axis across the wall may differ from frame to frame, and an open axis may be cut into elements. A
/// run that needs neither is written as format 1. Format 3 has periodic directions, solids, viscous flow, and two walls that differ.
/// Format 4 has the frames of explicit steps, whose anchor fades.
const FORMAT: i64 = 4;

/// The elements of an axis, each with its number of points.
type Pieces = Vec<(CoordinateMap, usize)>;

#[derive(Serialize, Deserialize)]
struct Notes {
    /// Every grid of the result. There is only one, unless the grid changed during a run.
    grids: Vec<SavedGrids>,
    /// The notes of the equilibrium, or those of each frame.
    states: Vec<SavedState>,
    #[serde(rename = "young")]
    tensions: Option<Tensions>,
    run: Option<SavedRun>,
    /// The scenario that was solved, to tell whether the array of that name has been edited. The first release did not
    /// write it.
    #[serde(default)]
    solved: Option<String>,
    /// The warnings as data. They are also kept as sentences, which serve if this is missing or comes from another version.
    #[serde(default, deserialize_with = "if_understood")]
    doubts: Option<SavedDoubts>,
}

#[derive(Serialize, Deserialize)]
struct SavedDoubts {
    of_equilibrium: Vec<Warning>,
    of_run: Vec<Warning>,
    failure: Option<Warning>,
}

fn if_understood<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Option<SavedDoubts>, D::Error> {
    Ok(serde_json::from_value(serde_json::Value::deserialize(from)?).ok())
}

#[derive(Serialize, Deserialize)]
struct SavedGrids {
    resolution: Resolution,
    /// The elements along the wall. A one-dimensional domain has none.
    along: Option<Pieces>,
    /// Across the wall: for each size of particle, and for the weighted densities.
    density: Vec<Pieces>,
    weighted: Pieces,
    /// Among solids, the points along y₁ of the weighted densities, which are fewer than those of a density.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weighted_along: Option<usize>,
}

#[derive(Serialize, Deserialize)]
struct SavedState {
    /// The index of this state's grid in [`Notes::grids`].
    grid: usize,
    /// The wall's strength, which is read only where the scenario gives a contact angle.
    wall_strength: f64,
    step: f64,
    /// Whether that step was explicit.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    explicit: bool,
    free_energy: f64,
    /// The first release did not write these.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    errors: Option<FrameErrors>,
    /// The checksum of the density, and the tensions of the wall that is in force. The first release wrote neither.
    #[serde(default)]
    checksum: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    young: Option<Tensions>,
    /// The strength of the upper wall, if the scenario gives its angle and it is not that of the lower wall.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    upper_strength: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    capillarity: Option<Capillarity>,
    /// The particles that have been painted, if any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    painted: Option<f64>,
    /// The time from which on the potential of `grids_anchor` fades, if it eases an edit in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    held_since: Option<f64>,
    /// The energy budget of a viscous run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flow: Option<crate::dynamics::FlowRecord>,
    /// The strength of each solid, and its Young angle.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    solids: Vec<(f64, Option<f64>)>,
}

impl SavedState {
    /// The notes on what the solver found for `problem`, and on `density`.
    fn of(problem: &DiscreteProblem, density: &[f64]) -> Self {
        let model = &problem.model;
        let strength = |side: usize| {
            model.contact_angles()[side].map(|_| model.externals[0].walls[side].strength.value([0.0; 2], 0.0))
        };
        let matter = model.solids().into_iter().flat_map(|solids| &solids.matter);
        Self {
            grid: 0,
            wall_strength: strength(0).unwrap_or(0.0),
            step: 0.0,
            explicit: false,
            free_energy: 0.0,
            errors: None,
            checksum: Some(check::checksum(density)),
            young: None,
            upper_strength: strength(1).filter(|upper| Some(*upper) != strength(0)),
            capillarity: model.capillarity,
            painted: None,
            held_since: problem.held_since,
            flow: None,
            solids: matter.map(|matter| (matter.material.strength, matter.angle)).collect(),
        }
    }

    /// `model` with what the solver had found for it.
    fn completed(&self, mut model: Model) -> Model {
        for (side, strength) in
            [self.wall_strength, self.upper_strength.unwrap_or(self.wall_strength)].into_iter().enumerate()
        {
            if model.contact_angles()[side].is_some() {
                model.set_wall_strength(side, strength);
            }
        }
        let mut matter = model.solids().map(|solids| solids.matter.clone()).unwrap_or_default();
        for (matter, (strength, angle)) in matter.iter_mut().zip(&self.solids) {
            if matter.is_given_by_angle {
                matter.material.strength = *strength;
            } else {
                matter.angle = *angle;
            }
        }
        model.set_matter(matter);
        Model { capillarity: self.capillarity, ..model }
    }
}

#[derive(Serialize, Deserialize)]
struct SavedRun {
    /// Whether the first frame took the place of the scenario's start.
    #[serde(rename = "held")]
    given_start: bool,
    equilibrium: Option<Summary>,
    reports: Vec<FrameSummary>,
    effort: Effort,
    seconds: f64,
    thinned: Option<f64>,
    failure: Option<String>,
    warnings: Vec<String>,
}
