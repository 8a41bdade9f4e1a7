//! Published simulations and measurements, to hold PeTS against.

use crate::base::algebra::evenly;
use crate::base::units::{BOLTZMANN, Dimension};
use crate::figure::{Series, SeriesStyle};
use crate::physics::Interactions;
use crate::physics::substance::SimulatedPhases;
use crate::scenario::Scenario;
use crate::scenario::colour::palette;

const SIMULATION: &str = "simulation (Vrabec et al.)";

/// σ and ε, if the fluid is a single species of PeTS.
fn pure(interactions: &Interactions) -> Option<[f64; 2]> {
    let pets = interactions.pets.as_ref().filter(|pets| pets.sigmas.len() == 1)?;
    Some([pets.sigmas[0], pets.energies[0]])
}

/// The simulated binodal, as temperature against density.
pub(super) fn binodal(interactions: &Interactions) -> Option<Series> {
    let ([sigma, energy], [coldest, critical]) = (pure(interactions)?, SimulatedPhases::TEMPERATURES);
    let temperatures = evenly(-1.0, 1.0, 81)
        .into_iter()
        .map(|root| (root, (critical - (critical - coldest) * root.abs().powi(3)).max(coldest)));
    let points = temperatures.filter_map(|(side, temperature)| {
        let phases = SimulatedPhases::at(temperature)?;
        Some([if side < 0.0 { phases.vapour } else { phases.liquid } / sigma.powi(3), energy * temperature])
    });
    Some(Series::new(SIMULATION, palette(1), SeriesStyle::Dashed, points))
}

/// What is known of the `quantity` of a free interface over a `range` of temperatures.
pub(super) fn against_temperature(
    scenario: &Scenario,
    interactions: &Interactions,
    quantity: &str,
    range: [f64; 2],
) -> Vec<Series> {
    let Some([sigma, energy]) = pure(interactions) else { return Vec::new() };
    let simulated = |temperature: f64| {
        let phases = SimulatedPhases::at(temperature / energy)?;
        match quantity {
            "surface_tension" => Some(phases.tension * energy / (sigma * sigma)),
            "liquid_density" => Some(phases.liquid / sigma.powi(3)),
            "vapour_density" => Some(phases.vapour / sigma.powi(3)),
            _ => None,
        }
    };
    let measured = |temperature: f64| {
        let substance =
            scenario.species[0].substance.as_ref()?.named().filter(|_| quantity == "surface_tension")?;
        let units = substance.units();
        let tension = substance.measured_tension(temperature * units.energy / BOLTZMANN)?;
        Some(tension / units.size(Dimension::Tension)?)
    };
    let curve = |name: &str, colour: usize, value: &dyn Fn(f64) -> Option<f64>| {
        let points = evenly(range[0], range[1], 60)
            .into_iter()
            .filter_map(|temperature| Some([temperature, value(temperature)?]));
        Series::new(name, palette(colour), SeriesStyle::Dashed, points)
    };
    [curve(SIMULATION, 1, &simulated), curve("measured (Mulero et al.)", 2, &measured)]
        .into_iter()
        .filter(|series| !series.points.is_empty())
        .collect()
}
