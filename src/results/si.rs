//! The results again, in SI units.

use serde_json::{Map, Value};

use crate::base::units::BOLTZMANN;
use crate::scenario::Model;

/// The size in SI of the unit of the number at `key` in the table `parent`. Nothing if it is no result with a known unit.
fn size(model: &Model, parent: &str, key: &str) -> Option<f64> {
    let (units, kind) = (model.units?, model.domain.kind);
    // Amounts are per length in each direction in which the domain is endless and uniform.
    let per = -(kind.endless_directions() as i32);
    units.product(match key {
        "critical_temperature" => return Some(units.energy / BOLTZMANN),
        _ if parent == "energy" => [per, 1, 0],
        "enrichment" | "supersaturation" | "structure_factor" | "capillary_number" => [0; 3],
        _ if key.ends_with("degrees") => [0; 3],
        "centre" | "radius" | "equimolar_radius" | "position" => [1, 0, 0],
        "area" => [2, 0, 0],
        "adsorption" => [-2, 0, 0],
        "probes" => [-3, 0, 0],
        _ if key.ends_with("density") => [-3, 0, 0],
        "particles" | "excess_particles" | "mass" | "mass_change" => [per, 0, 0],
        "chemical_potential" | "isosteric_heat" => [0, 1, 0],
        "free_energy" | "free_energy_change" | "barrier" => [per, 1, 0],
        "force" | "wall_force" => [per - 1, 1, 0],
        "surface_tension" | "tension" | "gamma_lv" | "gamma_wl" | "gamma_wv" => [-2, 1, 0],
        "pressure"
        | "solvation_force"
        | "disjoining_minimum"
        | "laplace_pressure"
        | "tension_over_radius"
        | "pressure_difference" => [-3, 1, 0],
        "henry_coefficient" => [3 + if kind.is_bounded() { per } else { -2 }, -1, 0],
        "time" => [0, 0, 1],
        "speed" | "velocity" | "velocities" | "advance" => [1, 0, -1],
        "friction" => [-3, 1, 1],
        _ => return None,
    })
}

fn converted(model: &Model, [parent, key]: [&str; 2], value: &Value) -> Option<Value> {
    match value {
        Value::Number(number) => Some((number.as_f64()? * size(model, parent, key)?).into()),
        Value::Array(list) => list
            .iter()
            .map(|entry| converted(model, [parent, key], entry))
            .collect::<Option<Vec<Value>>>()
            .filter(|list| !list.is_empty())
            .map(Value::Array),
        Value::Object(table) => {
            let entries = table
                .iter()
                .filter_map(|(name, entry)| Some((name.clone(), converted(model, [key, name], entry)?)));
            // An entry of a list keeps its place even if it is empty.
            Some(entries.collect::<Map<String, Value>>())
                .filter(|entries| !entries.is_empty() || ["species", "solids", "drops"].contains(&key))
                .map(Value::Object)
        }
        _ => None,
    }
}

/// The quantities of `results` under the same keys, and the temperature. Nothing unless `model` has a substance.
pub(crate) fn of(model: &Model, results: &impl serde::Serialize) -> Option<Value> {
    let temperature = model.fluid.temperature * model.units?.energy / BOLTZMANN;
    let mut si = converted(model, ["", ""], &serde_json::to_value(results).ok()?)?;
    si["temperature"] = temperature.into();
    Some(si)
}
