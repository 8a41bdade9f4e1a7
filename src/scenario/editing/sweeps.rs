//! The keys that the window offers to sweep, and a first range for each.

use toml::Value;

use crate::base::units::Dimension;
use crate::scenario::keys::{self, Effect, Shape, Table, below, settings};
use crate::scenario::lookup::effect_of;
use crate::scenario::tables::Expression;
use crate::scenario::{Scenario, SweepRange, dimension_of};

/// The keys that a sweep would most likely vary, each with its present value.
pub(crate) fn numeric_keys(scenario: &Scenario) -> Vec<(String, f64)> {
    let (Ok(tree), Ok(kind)) = (Value::try_from(scenario.unedited()), scenario.domain_kind()) else {
        return Vec::new();
    };
    let mut found: Vec<(String, f64)> = Vec::new();
    for setting in settings("", Scenario::keys(), &tree) {
        let (key, effect) = (setting.key, effect_of(&setting.field));
        let has_effect = key.applies_in(kind) && key.need.is_none_or(|need| scenario.meets(need));
        if !has_effect || effect == Effect::Task || effect == Effect::Flow && !scenario.is_viscous() {
            continue;
        }
        // A key that is left out is offered if its control shows a number.
        let entries: Vec<(String, &Value)> =
            match (&key.shape, setting.given.or(key.default.as_ref().filter(|_| key.has_control))) {
                (Shape::List(_) | Shape::Table(_), _) | (_, None) => Vec::new(),
                (Shape::Named(_), Some(Value::Table(table))) => {
                    table.iter().map(|(name, value)| (below(&setting.field, name), value)).collect()
                }
                (_, Some(Value::Array(pair))) => {
                    pair.iter().enumerate().map(|(d, value)| (below(&setting.field, d), value)).collect()
                }
                (_, Some(value)) => vec![(setting.field, value)],
            };
        found.extend(entries.into_iter().filter_map(|(field, value)| {
            Some((field, keys::number(value).filter(|number| number.is_finite())?))
        }));
    }
    // These have a value even where the scenario gives none.
    let bulk = scenario.species.first().and_then(|species| species.bulk_density).and(scenario.model().ok());
    let mut implied: Vec<(String, f64)> = Vec::new();
    implied.extend(bulk.map(|model| ("species.0.bulk_density".to_owned(), model.bulk_densities()[0])));
    if kind.has_wall_potential() && scenario.wall.contact_angle.is_none() {
        implied.push(("wall.strength".to_owned(), 0.8));
    }
    for (index, species) in
        scenario.species.iter().enumerate().filter(|(_, species)| species.substance.is_none())
    {
        if scenario.fluid.hard_core != "none" {
            implied.push((format!("species.{index}.diameter"), species.diameter()));
        }
        implied.extend(scenario.is_pets().then(|| (format!("species.{index}.energy"), species.energy())));
    }
    implied.retain(|(key, _)| found.iter().all(|(other, _)| other != key));
    [found, implied].concat()
}

/// A modest range about the present `value` of a key, over which the bulk fluid exists and is stable.
pub(crate) fn range_about(scenario: &Scenario, key: &str, value: f64) -> SweepRange {
    const STEPS: usize = 12;
    let dimension = dimension_of(key);
    // Cooling may freeze a fluid, and compressing may condense it.
    let shares = match dimension {
        Some(Dimension::Temperature) => [1.0, 1.25],
        Some(Dimension::Density | Dimension::Pressure) => [0.1, 1.0],
        _ if key.ends_with(".relative_pressure") => [0.1, 1.0],
        _ => [0.6, 1.3],
    };
    let tidy = |end: f64| format!("{end:.2e}").parse().unwrap_or(end);
    let is_stable = |value: &f64| {
        let model = scenario.at(key, *value).and_then(|scenario| scenario.model());
        model.is_ok_and(|model| model.fluid.is_stable(&model.bulk_densities()))
    };
    // The furthest that one can go from the present value towards `end`.
    let reach = |end: f64| {
        let steps = (1..=STEPS).map(|step| tidy(value + (end - value) * step as f64 / STEPS as f64));
        steps.take_while(is_stable).last().unwrap_or(value)
    };
    let [from, mut to] = match dimension {
        _ if value != 0.0 => shares.map(|share| reach(share * value)),
        Some(Dimension::Velocity) => [0.0, 0.15],
        Some(Dimension::Force) => [0.0, 0.005],
        _ => [0.0, 1.0],
    };
    if (to - from).abs() < 0.15 * value.abs() {
        to = reach(1.2 * value);
    }
    SweepRange { key: key.to_owned(), from, to, count: 21, plot: None }
}

/// Sweeps the difference of the velocities of two walls from rest. They slide opposite ways, so that a bridge between them
/// stays in place, and the steps can be long.
pub(crate) fn sweep_wall_velocity(scenario: &mut Scenario) {
    for (side, formula) in ["sliding/2", "-sliding/2"].into_iter().enumerate() {
        scenario.wall.set_velocity(side, 2, Expression::Formula(formula.to_owned()));
    }
    scenario.parameters.insert("sliding".to_owned(), 0.0);
    scenario.dynamics.iter_mut().for_each(|run| run.end = run.end.max(600.0));
    scenario.sweep = Some(SweepRange::new("parameters.sliding", 0.0, 0.15, 6));
}
