//! The numbers that describe a solution. Serialised, they are the output of `meniscus run --json`.

use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use super::{ContactLine, DropSummary, Warning, warnings};
use crate::base::algebra::{dot, max_abs};
use crate::base::platform::Instant;
use crate::discrete::State;
use crate::equilibrium::Equilibrium;
use crate::scenario::Amount;

/// The results of a run. A quantity that does not apply is `None`, and left out of the JSON.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Summary {
    converged: bool,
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
    pub(crate) fn sum_rule(&self) -> Option<(&'static str, f64)> {
        let balance = self.contact_line.map(|line| ("force balance", line.force_balance_error));
        let name = if self.solids.is_empty() { "contact theorem" } else { "force balance" };
        balance.or(self.sum_rule_error.map(|error| (name, error)))
    }

    /// The points in words, such as `48 × 112`.
    pub(crate) fn grid_size(&self) -> String {
        self.points.iter().map(usize::to_string).collect::<Vec<String>>().join(" × ")
    }
}

impl State {
    /// The centre of mass of a species that has a finite number of particles.
    pub(crate) fn centre_of_mass(&self, species: usize) -> Option<[f64; 2]> {
        let (grid, density) = (self.problem.grid(species), self.density_of(species));
        let total = grid.total(density).filter(|total| *total > 0.0)?;
        let moment = |direction: usize| {
            let weighted = grid
                .points()
                .zip(density)
                .map(|(point, n)| if point[direction].is_finite() { n * point[direction] } else { 0.0 });
            dot(&grid.weights_without_noise(density), &weighted.collect::<Vec<f64>>())
        };
        let phase = |direction: usize, period: f64| {
            let lines = grid.axes()[direction].nodes().iter().map(|y| (TAU * y / period).sin_cos());
            let waves: Vec<(f64, f64)> = lines.collect();
            let (mut sin, mut cos) = (0.0, 0.0);
            for (node, (n, weight)) in density.iter().zip(grid.weights()).enumerate() {
                let wave =
                    waves[if direction == 0 { node % grid.along.len() } else { node / grid.along.len() }];
                sin += n * weight * wave.0;
                cos += n * weight * wave.1;
            }
            period
                * if f64::hypot(sin, cos) > 1e-7 * total { 0.5 + f64::atan2(-sin, -cos) / TAU } else { 0.5 }
        };
        let domain = &self.problem.model.domain;
        Some(domain.wrapped(
            [0, 1].map(|d| domain.periods()[d].map_or_else(|| moment(d) / total, |period| phase(d, period))),
        ))
    }

    /// The highest density of a species in the free interface, or in that of a contact line far from the wall.
    fn peak_in_interface(&self, species: usize) -> f64 {
        let (grid, density) = (self.problem.grid(species), self.density_of(species));
        let axis = if grid.is_one_dimensional() { &grid.across } else { &grid.along };
        let line = &density[density.len() - axis.len()..];
        let highest = (2..line.len() - 2).max_by(|a, b| line[*a].total_cmp(&line[*b])).unwrap_or(2);
        let place = crate::base::search::minimise(
            |y| -axis.value_at(line, y),
            axis.nodes()[highest - 1],
            axis.nodes()[highest + 1],
        );
        axis.value_at(line, place).max(max_abs(line))
    }

    /// Everything about a species that its density alone gives, but for the adsorption.
    pub(crate) fn species_summary(&self, species: usize) -> SpeciesSummary {
        let model = &self.problem.model;
        let grid = self.problem.grid(species);
        let density = self.density_of(species);
        let kind = model.domain.kind;
        let at_wall = kind.is_one_dimensional()
            && kind.walls() > 0
            && model.domain.gaps[0].is_none()
            && !(kind.is_test_particle() && model.fluid.interactions.pets.is_some());
        let particles = grid.total(density);
        SpeciesSummary {
            chemical_potential: None,
            contact_density: at_wall.then(|| self.contact_density(species)),
            adsorption: None,
            particles,
            liquid_density: None,
            vapour_density: None,
            enrichment: None,
            henry_coefficient: None,
            isosteric_heat: None,
            centre: if kind.is_one_dimensional() { None } else { self.centre_of_mass(species) },
        }
    }
}

impl Equilibrium {
    /// The density of each species at (y₁, y₂), by spectral interpolation. It is zero inside a wall, and a
    /// planar domain ignores `y1`.
    pub fn density_at(&self, y1: f64, y2: f64) -> Vec<f64> {
        self.state.densities_at([y1, y2])
    }

    /// Every result, with its sum rules and warnings.
    pub fn summary(&self) -> Summary {
        let started = Instant::now();
        let (state, problem) = (&self.state, &self.state.problem);
        let model = &problem.model;
        let kind = problem.model.domain.kind;
        let has_reservoir = model.amounts.iter().any(|amount| matches!(amount, Amount::Bulk(_)));
        let densities = model.bulk_densities();
        let saturated =
            model.phases().filter(|phases| phases.liquid == densities || phases.vapour == densities);
        let (mixture, heats) = (model.bubble_point.as_ref(), self.isosteric_heats());
        let critical = model.fluid.critical_point();
        let adsorptions = self.adsorptions();
        let species = |(index, potential): (usize, &f64)| SpeciesSummary {
            chemical_potential: Some(*potential).filter(|potential| potential.is_finite()),
            adsorption: adsorptions[index].filter(|_| !kind.is_radial() || kind.has_radius()),
            liquid_density: mixture.map(|phases| phases.liquid[index]),
            vapour_density: mixture.map(|phases| phases.vapour[index]),
            enrichment: mixture
                .map(|phases| state.peak_in_interface(index) / phases.liquid[index].max(phases.vapour[index]))
                .filter(|ratio| ratio.is_finite()),
            henry_coefficient: model.is_given_by_pressure.then(|| self.henry_coefficient(index)).flatten(),
            isosteric_heat: heats.as_ref().map(|heats| heats[index]),
            ..state.species_summary(index)
        };
        let forces = self.solid_forces();
        let mut summary = Summary {
            converged: true,
            residual: self.residual,
            iterations: self.iterations,
            points: problem.points(),
            seconds: Seconds { total: 0.0 },
            bulk: has_reservoir.then(|| Bulk {
                pressure: model.fluid.pressure(&densities),
                liquid_density: saturated.as_ref().map(|phases| phases.liquid.iter().sum()),
                vapour_density: saturated.as_ref().map(|phases| phases.vapour.iter().sum()),
                critical_temperature: critical.map(|point| point.temperature),
                critical_density: critical.map(|point| point.density),
            }),
            species: self.chemical_potentials.iter().enumerate().map(species).collect(),
            surface_tension: self.surface_tension(),
            free_energy: self.free_energy(),
            stable: self.stable,
            solvation_force: (model.has_tension() && kind.walls() == 2).then(|| state.solvation_force()),
            error_estimate: self.error_estimate,
            sum_rule_error: (kind.walls() == 1 && !kind.along.is_open() && !kind.is_radial())
                .then(|| state.contact_theorem_error())
                .flatten()
                .or(forces.map(|forces| forces.imbalance)),
            truncation_error: max_abs(&self.grid_errors()),
            contact_line: self.contact_line().ok(),
            nucleus: self.nucleus(&adsorptions),
            structure_factor: if model.wavenumbers.is_empty() {
                Vec::new()
            } else {
                model
                    .fluid
                    .total_structure_factors(&densities, &model.wavenumbers)
                    .into_iter()
                    .collect::<Option<_>>()
                    .unwrap_or_default()
            },
            drops: state.drops(0.0),
            solids: state.solid_summaries(forces.map(|forces| &forces.on_each[..])),
            probes: model.probes.iter().map(|point| state.densities_at(*point)).collect(),
            si: None,
            warnings: Vec::new(),
            doubts: Vec::new(),
        };
        summary.si = crate::results::si::of(model, &summary);
        summary.doubts = warnings::equilibrium::judge(self, &summary);
        summary.warnings = Warning::texts(&summary.doubts, model.units);
        summary.seconds.total = (self.elapsed + started.elapsed()).as_secs_f64();
        summary
    }
}
