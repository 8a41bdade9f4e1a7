//! Quantities that are typed with their units. A scenario holds them in reduced units, and remembers how they were typed.

use toml::Value;

use super::tables::{DynamicsModel, ShownUnits, SubstanceEntry};
use super::{Scenario, read_tree};
use crate::base::text::suggest;
use crate::base::units::{self, Dimension, Units};
use crate::base::{Error, Result};
use crate::physics::substance::{SUBSTANCES, Substance};

/// The quantities that had a unit: each with its place in the tree, its text, and its reduced value. They are how a scenario was
/// spelt and not what it says, so any two lists are equal.
#[derive(Debug, Clone, Default)]
pub(super) struct TypedQuantities(Vec<(Vec<String>, String, f64)>);

impl PartialEq for TypedQuantities {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// The dimension of the number at a dotted `key`, if it may have a unit.
pub(crate) fn dimension_of(key: &str) -> Option<Dimension> {
    let parts: Vec<&str> =
        key.split('.').filter(|part| part.parse::<usize>().is_err() && *part != "upper").collect();
    Some(match parts[..] {
        ["fluid", "temperature"] => Dimension::Temperature,
        ["species", "energy"] | ["well", "depth"] | ["pair", "strength"] => Dimension::Energy,
        ["species", "bulk_density" | "initial_density"] => Dimension::Density,
        ["species", "pressure"] => Dimension::Pressure,
        ["species", "diameter"]
        | ["domain", "width" | "size" | "period" | "pin_height" | "radius"]
        | ["solid", "points" | "width" | "centre" | "radius" | "from" | "to"]
        | ["well", "centre" | "width"]
        | ["drop", "centre" | "radius" | "path"]
        | ["wall", "patch", "from" | "to"]
        | ["wall", "slip_length"]
        | ["pair", "cutoff" | "range"]
        | ["grid", "map_length"]
        | ["measure", "probes" | "window"] => Dimension::Length,
        ["measure", "wavenumbers"] => Dimension::PerLength,
        ["dynamics", "end" | "max_step"] | ["dynamics", "edit", "time"] | ["measure", "times"] => {
            Dimension::Time
        }
        ["dynamics", "friction"] => Dimension::Rate,
        ["dynamics", "force"] => Dimension::Force,
        ["dynamics", "viscosity" | "bulk_viscosity", ..] => Dimension::Viscosity,
        ["wall", "velocity"] => Dimension::Velocity,
        _ => return None,
    })
}

impl SubstanceEntry {
    pub fn named(&self) -> Option<&'static Substance> {
        let Self::Named(name) = self else { return None };
        SUBSTANCES.iter().find(|known| {
            [known.name, known.symbol].iter().any(|word| word.eq_ignore_ascii_case(name.trim()))
        })
    }

    /// Its σ, ε and mass, where it stands at the key `field`.
    pub fn units(&self, field: &str) -> Result<Units> {
        let (sigma, epsilon, mass) = match self {
            Self::Own { sigma, epsilon, mass } => (sigma, epsilon, mass),
            Self::Named(name) => {
                let unknown = || {
                    Error::input(
                        field,
                        format!(
                            "unknown substance `{name}`; {}",
                            suggest(name, SUBSTANCES.iter().map(|known| known.name))
                        ),
                    )
                };
                return self.named().map(Substance::units).ok_or_else(unknown);
            }
        };
        let read = |key: &str, text: &str, dimension: Dimension, [least, most]: [f64; 2]| {
            let refuse = |message: String| Error::input(format!("{field}.{key}"), message);
            let example = dimension.units().next().unwrap_or_default();
            let (value, unit) = units::split(text)
                .ok_or_else(|| refuse(format!("give a number and its unit, such as {example}")))?;
            let si = dimension.to_si(value, unit).map_err(refuse)?;
            if (least..=most).contains(&si) {
                Ok(si)
            } else {
                Err(refuse(format!("{text} is out of range; check its sign and its unit")))
            }
        };
        Ok(Units {
            length: read("sigma", sigma, Dimension::Length, [1e-11, 1e-3])?,
            energy: read("epsilon", epsilon, Dimension::Energy, [1e-25, 1e-17])?,
            mass: read("mass", mass, Dimension::Mass, [1e-28, 1e-6])?,
            has_time: true,
        })
    }
}

fn child<'a>(node: &'a Value, part: &str) -> Option<&'a Value> {
    node.get(part).or_else(|| node.get(part.parse::<usize>().ok()?))
}

fn at<'a>(tree: &'a Value, path: &[impl AsRef<str>]) -> Option<&'a Value> {
    path.iter().try_fold(tree, |node, part| child(node, part.as_ref()))
}

fn put(tree: &mut Value, path: &[String], value: Value) {
    let place = path.iter().try_fold(tree, |node, part| {
        if node.is_array() { node.get_mut(part.parse::<usize>().ok()?) } else { node.get_mut(part) }
    });
    if let Some(place) = place {
        *place = value;
    }
}

/// Adds each string below `node`, with its path, to `found`.
fn strings<'a>(node: &'a Value, path: &[String], found: &mut Vec<(Vec<String>, &'a str)>) {
    let below = |part: String| [path, &[part]].concat();
    match node {
        Value::String(text) => found.push((path.to_vec(), text)),
        Value::Table(table) => {
            table.iter().for_each(|(key, value)| strings(value, &below(key.clone()), found))
        }
        Value::Array(list) => {
            for (index, value) in list.iter().enumerate().filter(|(_, value)| !value.is_float()) {
                strings(value, &below(index.to_string()), found);
            }
        }
        _ => {}
    }
}

/// The key that the value at `path` is for. That of a sweep, a quench or an edit is for another key.
fn meant_key(tree: &Value, path: &[String]) -> Option<String> {
    let parts: Vec<&str> = path.iter().map(String::as_str).collect();
    let named = |table: &[&str]| at(tree, table)?.get("key")?.as_str();
    Some(match parts[..] {
        ["sweep", "from" | "to"] => named(&["sweep"])?.to_owned(),
        ["dynamics", "before", ref key @ ..] => key.join("."),
        ["dynamics", "edit", _, "value", ref inner @ ..] => {
            [&[named(&parts[..3])?], inner].concat().join(".")
        }
        _ => parts.join("."),
    })
}

/// Turns the quantities in `tree` into reduced numbers.
pub(super) fn reduce(tree: &mut Value) -> Result<TypedQuantities> {
    let mut texts: Vec<(Vec<String>, &str)> = Vec::new();
    strings(tree, &[], &mut texts);
    let mut typed = TypedQuantities::default();
    for (path, text) in texts {
        let Some((key, quantity)) = meant_key(tree, &path).zip(units::split(text)) else { continue };
        let Some(dimension) = dimension_of(&key) else { continue };
        // Where a formula may stand, anything but a known unit is part of one.
        if ["initial_density", "viscosity", "velocity"].iter().any(|word| key.ends_with(word))
            && Dimension::of_unit(quantity.1).is_none()
        {
            continue;
        }
        let refuse = |message: String| Error::input(path.join("."), message);
        dimension.to_si(quantity.0, quantity.1).map_err(refuse)?;
        let substance = at(tree, &["species", "0", "substance"]).ok_or_else(|| refuse("a unit needs a substance; give the first species one, such as substance = \"argon\", or write a plain number in the units of σ and ε".to_owned()))?;
        let substance: SubstanceEntry = read_tree(substance.clone())
            .map_err(|error| Error::input("species.0.substance", error.to_string()))?;
        let has_time = at(tree, &["dynamics", "model"]).and_then(Value::as_str) == Some("inertial");
        let units = Units { has_time, ..substance.units("species.0.substance")? };
        let value = units.reduced(quantity, dimension, key.starts_with("species.0.")).map_err(refuse)?;
        typed.0.push((path, text.to_owned(), value));
    }
    for (path, _, value) in &typed.0 {
        put(tree, path, Value::Float(*value));
    }
    Ok(typed)
}

impl Scenario {
    /// The substance of the first species as the units of all, if it has one.
    pub(crate) fn units(&self) -> Option<Units> {
        let has_time = self.dynamics.as_ref().is_some_and(|run| run.model == DynamicsModel::Inertial);
        Some(Units { has_time, ..self.species.first()?.substance.as_ref()?.units("").ok()? })
    }

    /// The same, unless results are to be shown in reduced units.
    pub(crate) fn shown_units(&self) -> Option<Units> {
        self.units().filter(|_| self.measure.units != Some(ShownUnits::Reduced))
    }

    /// Puts back into `tree` the text of each quantity that still has the value that it was typed with. Tells whether there was any.
    pub(super) fn restore_quantities(&self, tree: &mut Value) -> bool {
        if self.typed.0.is_empty() || self.units().is_none() {
            return false;
        }
        let mut retyped = tree.clone();
        for (path, text, value) in &self.typed.0 {
            if at(tree, path).and_then(Value::as_float) == Some(*value) {
                put(&mut retyped, path, Value::String(text.clone()));
            }
        }
        // The substance or the model may have been changed since, and the texts would then mean something else.
        let mut again = retyped.clone();
        let is_sound = reduce(&mut again).is_ok() && again == *tree;
        if is_sound {
            *tree = retyped;
        }
        is_sound
    }
}
