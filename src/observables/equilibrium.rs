//! The results that an equilibrium offers to a program.

use super::drops::drop_summaries;
use super::solids::solid_summaries;
use super::structure::peak_in_interface;
use super::summary::{Seconds, species_summary};
use super::{Bulk, ContactLine, Nucleus, SpeciesSummary, Summary, Warning, checks};
use crate::base::algebra::max_abs;
use crate::base::platform::Instant;
use crate::base::{Error, Result};
use crate::equilibrium::{Cache, Equilibrium};
use crate::scenario::Amount;

impl Equilibrium {
    /// The density of each species at (y₁, y₂), by spectral interpolation. It is zero inside a wall, and a
    /// planar domain ignores `y1`.
    pub fn density_at(&self, y1: f64, y2: f64) -> Vec<f64> {
        self.state.densities_at([y1, y2])
    }

    /// The angle, the tensions and the force balance.
    ///
    /// # Errors
    /// If the domain is not `contact-line`.
    pub fn contact_line(&self) -> Result<ContactLine> {
        ContactLine::of(self)
            .ok_or_else(|| Error::input("domain.kind", "there is no contact line here; use \"contact-line\""))
    }

    /// Every result, with its sum rules and warnings.
    pub fn summary(&self) -> Summary {
        self.summary_with(&mut Cache::default())
    }

    /// The same. The operators of the neighbouring temperatures, which a heat needs, are kept in `cache` for the next state.
    pub(crate) fn summary_with(&self, cache: &mut Cache) -> Summary {
        let started = Instant::now();
        let (state, problem) = (&self.state, &self.state.problem);
        let model = &problem.model;
        let kind = problem.model.domain.kind;
        let has_reservoir = model.amounts.iter().any(|amount| matches!(amount, Amount::Bulk(_)));
        let densities = model.bulk_densities();
        let saturated =
            model.phases().filter(|phases| phases.liquid == densities || phases.vapour == densities);
        let (mixture, heats) = (model.bubble_point.as_ref(), super::isotherm::isosteric_heats(self, cache));
        let critical = model.fluid.critical_point();
        let adsorptions = self.adsorptions();
        let species = |(index, potential): (usize, &f64)| SpeciesSummary {
            chemical_potential: Some(*potential).filter(|potential| potential.is_finite()),
            adsorption: adsorptions[index].filter(|_| !kind.is_radial() || kind.has_radius()),
            liquid_density: mixture.map(|phases| phases.liquid[index]),
            vapour_density: mixture.map(|phases| phases.vapour[index]),
            enrichment: mixture
                .map(|phases| {
                    peak_in_interface(state, index) / phases.liquid[index].max(phases.vapour[index])
                })
                .filter(|ratio| ratio.is_finite()),
            henry_coefficient: model
                .is_given_by_pressure
                .then(|| super::isotherm::henry_coefficient(self, index))
                .flatten(),
            isosteric_heat: heats.as_ref().map(|heats| heats.of_species[index]),
            ..species_summary(state, index)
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
            solvation_force: (model.has_tension() && kind.walls() == 2)
                .then(|| crate::observables::sum_rules::solvation_force(state)),
            error_estimate: self.error_estimate,
            sum_rule_error: (kind.walls() == 1 && !kind.along.is_open() && !kind.is_radial())
                .then(|| crate::observables::sum_rules::contact_theorem_error(state))
                .flatten()
                .or(forces.map(|forces| forces.imbalance)),
            truncation_error: max_abs(&self.grid_errors()),
            contact_line: ContactLine::of(self),
            nucleus: Nucleus::of(self, &adsorptions),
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
            drops: drop_summaries(state, 0.0),
            solids: solid_summaries(state, forces.map(|forces| &forces.on_each[..])),
            probes: model.probes.iter().map(|point| state.densities_at(*point)).collect(),
            si: None,
            warnings: Vec::new(),
            doubts: Vec::new(),
        };
        summary.si = crate::results::si::of(model, &summary);
        summary.doubts = checks::equilibrium::judge(self, &summary);
        summary.doubts.extend(heats.filter(|heats| heats.is_near_pole).map(|_| Warning::HeatNearPole));
        summary.warnings = Warning::texts(&summary.doubts, model.units);
        summary.seconds.total = (self.elapsed + started.elapsed()).as_secs_f64();
        summary
    }
}
