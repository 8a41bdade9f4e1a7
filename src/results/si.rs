//! The results again, in SI units.

use serde_json::{Map, Value};

use super::Unit;
use crate::base::units::BOLTZMANN;
use crate::scenario::Model;

/// The size in SI of the unit of the number at `path`, if `si` repeats that number.
fn size(model: &Model, path: &str) -> Option<f64> {
    let unit = super::find(path)?.unit;
    match unit.dimension(model.domain.kind) {
        Some(dimension) => model.units?.size(dimension),
        None => matches!(unit, Unit::Pure | Unit::Degrees | Unit::Amount).then_some(1.0),
    }
}

fn converted(model: &Model, path: &str, value: &Value) -> Option<Value> {
    match value {
        Value::Number(number) => Some((number.as_f64()? * size(model, path)?).into()),
        Value::Array(list) if !list.is_empty() => {
            // A table keeps its place in a list even if nothing in it is converted.
            let entry = |entry: &Value| {
                converted(model, path, entry).or(entry.is_object().then(|| Map::new().into()))
            };
            list.iter().map(entry).collect()
        }
        Value::Object(table) => {
            let entry = |(name, entry): (&String, &Value)| {
                let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
                Some((name.clone(), converted(model, &path, entry)?))
            };
            let entries: Map<String, Value> = table.iter().filter_map(entry).collect();
            (!entries.is_empty()).then(|| entries.into())
        }
        _ => None,
    }
}

/// The quantities of `results` under the same keys, and the temperature. Nothing unless `model` has a substance.
pub(crate) fn of(model: &Model, results: &impl serde::Serialize) -> Option<Value> {
    let temperature = model.fluid.temperature * model.units?.energy / BOLTZMANN;
    let mut si = converted(model, "", &serde_json::to_value(results).ok()?)?;
    si["temperature"] = temperature.into();
    Some(si)
}
