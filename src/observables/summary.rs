//! The numbers that describe a solution. Serialised, they are the output of `meniscus run --json`.

use serde::{Deserialize, Serialize};

use super::structure::centre_of_mass;
use super::{ContactLine, DropSummary, Warning};
use crate::discrete::State;

/// The results of a run. A quantity that does not apply is `None`, and left out of the JSON.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    pub(super) converged: bool,
    /// The largest absolute δΩ/δn.
    pub residual: f64,
    /// The iterations that the solver took.
    pub iterations: usize,
    /// The nodes in each direction that varies.
    pub points: Vec<usize>,
    pub(crate) seconds: Seconds,
    /// The reservoir, if any species has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bulk: Option<Bulk>,
    /// The results for each species, in the order of the scenario.
    pub species: Vec<SpeciesSummary>,
    /// The excess grand potential per area: per wall, or of the free interface.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surface_tension: Option<f64>,
    /// F + ∫ n V in a bounded domain, with T n (ln n − 1) as the ideal part: per area in a slit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub free_energy: Option<f64>,
    /// Whether the state is a local minimum. A saddle is a nucleus, or comes from a sweep, from `solver.keep_unstable`, or
    /// with a warning.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stable: Option<bool>,
    /// The pressure on either wall of a slit, less that of the reservoir: −2 ∂γ/∂width.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub solvation_force: Option<f64>,
    /// With `grid.tolerance`: a bound on the error of the density, relative to its peak, and on the relative errors of
    /// the tension and the adsorption.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_estimate: Option<f64>,
    /// The relative error of the contact theorem at a planar or periodic wall, or of the balance of the forces on solids.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sum_rule_error: Option<f64>,
    /// The error of interpolating the density, relative to its peak: from the last coefficients, and from a look
    /// between the nodes.
    pub truncation_error: f64,
    /// The angle, the tensions and the force balance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contact_line: Option<ContactLine>,
    /// The barrier and the size of a critical nucleus.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub nucleus: Option<super::Nucleus>,
    /// The structure factor of the reservoir, of all species together, at each of `measure.wavenumbers`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub structure_factor: Vec<f64>,
    /// The drops, bubbles and bridges of a periodic domain, the largest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub drops: Vec<DropSummary>,
    /// The results for each solid, in the order of the scenario.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub solids: Vec<super::SolidSummary>,
    /// The density at each of `measure.probes`, species by species.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub probes: Vec<Vec<f64>>,
    /// With a substance: the quantities above, under the same keys, in SI units.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) si: Option<serde_json::Value>,
    /// Reasons to doubt the numbers, each with its remedy.
    pub warnings: Vec<String>,
    /// Those warnings as data.
    #[serde(skip)]
    pub(crate) doubts: Vec<Warning>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Seconds {
    pub total: f64,
}

/// The uniform fluid of the reservoir.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bulk {
    /// The pressure, in ε/σ³, or in ε/σ² in two dimensions.
    pub pressure: f64,
    /// The density of the liquid, summed over the species, if the fluid is at coexistence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub liquid_density: Option<f64>,
    /// The density of the vapour, if the fluid is at coexistence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub vapour_density: Option<f64>,
    /// The critical temperature, if there is a single species and it condenses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_temperature: Option<f64>,
    /// The critical density, if there is a single species and it condenses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_density: Option<f64>,
}

/// The results for one species.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeciesSummary {
    /// The chemical potential in ε, with σ as the thermal wavelength. An absent species has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chemical_potential: Option<f64>,
    /// Where the species touches a planar or round hard wall.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub contact_density: Option<f64>,
    /// The excess over the bulk, per area and per wall, counted from y₂ = 0 or from the radius. Among solids it is per area of their surface.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adsorption: Option<f64>,
    /// The number of particles where it is finite: per area in a planar domain, and per length in a cylinder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub particles: Option<f64>,
    /// The centre of mass (y₁, y₂) of a finite number of particles in a 2D domain. In a periodic direction it is the
    /// phase of the longest wave, or the middle if there is no such wave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub centre: Option<[f64; 2]>,
    /// In a mixture at an interface or a contact line: the density of this species in the liquid.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub liquid_density: Option<f64>,
    /// In such a mixture: the density of this species in the vapour.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vapour_density: Option<f64>,
    /// Its highest density in that interface, over the larger of those two.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub enrichment: Option<f64>,
    /// With a reservoir that is given by its pressure: the limit at zero pressure of `particles` over that, or in an open domain of
    /// `adsorption`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub henry_coefficient: Option<f64>,
    /// With such a reservoir, in one dimension: the heat that one more adsorbed particle gives off, in ε.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub isosteric_heat: Option<f64>,
}

impl Summary {
    /// A result in SI units, by its dotted key such as `surface_tension` or `species.0.adsorption`. There is none unless the first
    /// species has a substance.
    pub fn si(&self, key: &str) -> Option<f64> {
        self.si.as_ref()?.pointer(&format!("/{}", key.replace('.', "/")))?.as_f64()
    }

    /// The error of the sum rule that applies, with its name.
    #[cfg(feature = "cli")]
    pub(crate) fn sum_rule(&self) -> Option<(&'static str, f64)> {
        let balance = self.contact_line.map(|line| ("force balance", line.force_balance_error));
        let name = if self.solids.is_empty() { "contact theorem" } else { "force balance" };
        balance.or(self.sum_rule_error.map(|error| (name, error)))
    }

    /// The points in words, such as `48 × 112`.
    #[cfg(feature = "cli")]
    pub(crate) fn grid_size(&self) -> String {
        self.points.iter().map(usize::to_string).collect::<Vec<String>>().join(" × ")
    }
}

/// Everything about a species that its density alone gives, but for the adsorption.
pub(crate) fn species_summary(state: &State, species: usize) -> SpeciesSummary {
    let model = &state.problem.model;
    let kind = model.domain.kind;
    let at_wall = kind.is_one_dimensional()
        && kind.walls() > 0
        && model.domain.gaps[0].is_none()
        && !(kind.is_test_particle() && model.fluid.interactions.pets.is_some());
    SpeciesSummary {
        chemical_potential: None,
        contact_density: at_wall.then(|| state.contact_density(species)),
        adsorption: None,
        particles: state.problem.grid(species).total(state.density_of(species)),
        liquid_density: None,
        vapour_density: None,
        enrichment: None,
        henry_coefficient: None,
        isosteric_heat: None,
        centre: if kind.is_one_dimensional() { None } else { centre_of_mass(state, species) },
    }
}
