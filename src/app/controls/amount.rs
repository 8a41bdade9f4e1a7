//! How much there is of a species.

use super::SectionContext;
use crate::app::form::{Choice, ControlLabel, Form, SliderRange};
use crate::app::key_controls::labelled;
use crate::scenario::tables::{BulkDensity, Phase, SpeciesTable};
use crate::scenario::{Model, Scenario};

#[derive(Clone, Copy, PartialEq)]
enum AmountInput {
    Density,
    Pressure,
    RelativePressure,
    Saturated(Phase),
    Particles,
    /// The number of particles is that of the drops or the typed density.
    OfStart,
}

type Entry = Choice<'static, AmountInput>;

const DENSITY: Entry =
    (AmountInput::Density, "Bulk density", "In equilibrium with a reservoir of a given density.");
const PARTICLES: Entry =
    (AmountInput::Particles, "Fixed number", "A given number of particles, held by walls or a potential.");
const PRESSURE: Entry =
    (AmountInput::Pressure, "Pressure", "In equilibrium with a reservoir of a given partial pressure.");
const OF_START: Entry = (
    AmountInput::OfStart,
    "As in the start",
    "The number of particles in the drops, or in the typed density.",
);
const OF_CONDENSING: [Entry; 3] = [
    (
        AmountInput::RelativePressure,
        "Relative pressure",
        "A vapour at a given share of the pressure of saturation.",
    ),
    (AmountInput::Saturated(Phase::Liquid), "Saturated liquid", "The liquid at coexistence."),
    (AmountInput::Saturated(Phase::Vapour), "Saturated vapour", "The vapour at coexistence."),
];

pub(super) fn ui(
    form: &mut Form<'_>,
    species: &mut SpeciesTable,
    index: usize,
    [condenses, has_start]: [bool; 2],
    context: &SectionContext<'_>,
) {
    let given = match (species.bulk_density, species.particles) {
        _ if species.pressure.is_some() => AmountInput::Pressure,
        _ if species.relative_pressure.is_some() => AmountInput::RelativePressure,
        (Some(BulkDensity::Saturated(phase)), _) => AmountInput::Saturated(phase),
        (None, Some(_)) => AmountInput::Particles,
        (None, None) if has_start => AmountInput::OfStart,
        _ => AmountInput::Density,
    };
    let mut choices = vec![DENSITY, PARTICLES, PRESSURE];
    choices.extend(has_start.then_some(OF_START));
    if condenses || matches!(given, AmountInput::Saturated(_) | AmountInput::RelativePressure) {
        choices.extend(OF_CONDENSING);
    }
    let key = |name: &str| format!("species.{index}.{name}");
    let field =
        ControlLabel { key: &key("amount"), label: "Amount", meaning: "What sets the chemical potential." };
    if let Some(chosen) = form.choice(field, &given, &choices) {
        // Start from the amount on screen, where there is one.
        let state = context.solution.map(|solution| &solution.state);
        let state = state.filter(|state| index < state.problem.model.species());
        let density =
            state.map(|state| state.problem.model.bulk_densities()[index]).filter(|density| *density > 0.0);
        let number = state.and_then(|state| crate::observables::species_summary(state, index).particles);
        species.clear_amount();
        species.pressure = (chosen == AmountInput::Pressure).then(|| partial_pressure(context, index));
        species.relative_pressure = (chosen == AmountInput::RelativePressure)
            .then_some(if context.kind.is_nucleus() { 1.3 } else { 0.5 });
        (species.bulk_density, species.particles) = match chosen {
            AmountInput::Density => (Some(BulkDensity::Value(density.unwrap_or(0.1))), None),
            AmountInput::Saturated(phase) => (Some(BulkDensity::Saturated(phase)), None),
            AmountInput::Particles => (None, Some(number.unwrap_or(10.0))),
            AmountInput::OfStart | AmountInput::Pressure | AmountInput::RelativePressure => (None, None),
        };
    }
    match (species.bulk_density, species.particles) {
        _ if let Some(pressure) = species.pressure => {
            form.optional(&key("pressure"), &mut species.pressure, pressure)
        }
        _ if let Some(share) = species.relative_pressure => form.optional(
            labelled(&key("relative_pressure"), "p / p_sat"),
            &mut species.relative_pressure,
            share,
        ),
        (Some(BulkDensity::Saturated(_)), _) => {}
        (None, None) if has_start => {}
        (None, Some(number)) => {
            let most = match context.model().map(|model| model.domain) {
                Some(domain) if domain.kind.is_round_pore() => domain.pore_volume().max(2.0).ceil(),
                Some(domain) if domain.kind.holds_drops() => 0.7 * domain.size[0] * domain.size[1],
                _ if context.kind.is_radial() => 100.0,
                _ if context.kind.is_one_dimensional() => 6.0,
                _ => 50.0,
            };
            species.particles = form
                .number((&key("particles")).into(), number, SliderRange::Linear(0.0..=most))
                .or(Some(number));
        }
        (density, _) => {
            let value = if let Some(BulkDensity::Value(value)) = density { value } else { 0.0 };
            let densest = 0.9 / species.diameter().max(0.1).powi(3);
            let range = context.model().and_then(metastable_range).unwrap_or(0.0..=densest);
            if let Some(value) = form.number((&key("bulk_density")).into(), value, SliderRange::Linear(range))
            {
                species.bulk_density = Some(BulkDensity::Value(value));
            }
        }
    }
}

/// The densities about that of `model` which have a nucleus, clear of either end.
fn metastable_range(model: &Model) -> Option<std::ops::RangeInclusive<f64>> {
    let phases = model.coexistence.filter(|_| model.domain.kind.is_nucleus())?;
    let [thin, dense] = model.fluid.spinodal()?;
    let [from, to] = if model.bulk_densities()[0] < phases.critical.density {
        [phases.vapour, thin]
    } else {
        [dense, phases.liquid]
    };
    Some(from + 0.02 * (to - from)..=to - 0.02 * (to - from))
}

/// The partial pressure of a species in the reservoir on screen, to four digits.
fn partial_pressure(context: &SectionContext<'_>, index: usize) -> f64 {
    let pressure = context.model().and_then(|model| {
        let densities = model.bulk_densities();
        Some(model.fluid.pressure(&densities) * densities.get(index)? / densities.iter().sum::<f64>())
    });
    pressure
        .filter(|pressure| *pressure > 0.0)
        .and_then(|pressure| format!("{pressure:.3e}").parse().ok())
        .unwrap_or(0.01)
}

/// Gives every species its amount `by_pressure`, or none, since a reservoir cannot be given partly in that way.
pub(super) fn give_all_alike(scenario: &mut Scenario, by_pressure: bool, context: &SectionContext<'_>) {
    let densities = context.model().map(Model::bulk_densities).unwrap_or_default();
    let species = scenario.species.iter_mut().enumerate();
    for (index, species) in species.filter(|(_, species)| species.is_given_by_pressure() != by_pressure) {
        species.clear_amount();
        species.pressure = by_pressure.then(|| partial_pressure(context, index));
        species.bulk_density =
            (!by_pressure).then(|| BulkDensity::Value(densities.get(index).copied().unwrap_or(0.02)));
    }
}

/// The mole fraction in the liquid. One species makes up the rest.
pub(super) fn fraction(form: &mut Form<'_>, scenario: &mut Scenario, index: usize) {
    let rest = scenario.species.iter().position(|species| species.fraction.is_none()).unwrap_or(0);
    if index == rest {
        form.ui.weak("It makes up the rest of the liquid.");
        return;
    }
    if let Some(fraction) =
        form.slider(&format!("species.{index}.fraction"), scenario.species[index].fraction.unwrap_or(0.0))
    {
        (scenario.species[index].fraction, scenario.species[rest].fraction) = (Some(fraction), None);
    }
}
