//! The numbers that describe a run at one time.

use serde::{Deserialize, Serialize};

use crate::observables::{DropSummary, EnergyBudget, FlowingLine, MovingLine, SolidSummary, SpeciesSummary};

/// The results at one time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameSummary {
    /// The time, in the unit of the model.
    pub time: f64,
    /// The results for each species, in the order of the scenario.
    pub species: Vec<SpeciesSummary>,
    /// The density at each of `measure.probes`, species by species.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub probes: Vec<Vec<f64>>,
    /// The velocity [v₁, v₂] of the centre of mass at each of `measure.probes`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub velocities: Vec<[f64; 2]>,
    /// In a viscous flow in a cell, an estimate of the relative error of its speeds and forces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flow_error: Option<f64>,
    /// The force along y₁ of a viscous fluid on the lower and on the upper wall: per area if planar, else per length along y₃.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub wall_force: Vec<f64>,
    /// The contact lines of a viscous fluid on flat walls.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub moving_lines: Vec<FlowingLine>,
    /// The energy budget of a viscous run in a closed domain.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub energy: Option<EnergyBudget>,
    /// The mass in `measure.window`.
    pub window: WindowMass,
    /// The change of the free energy since t = 0.
    pub free_energy_change: f64,
    /// Where the contact line is, and how it moves.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contact_line: Option<MovingLine>,
    /// The drops, bubbles and bridges of a periodic domain, the largest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drops: Vec<DropSummary>,
    /// The results for each solid, in the order of the scenario.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solids: Vec<SolidSummary>,
}

/// The particles of all species in a window.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowMass {
    /// The number of particles in the window.
    pub mass: f64,
    /// The change of that number since t = 0.
    pub mass_change: f64,
}
