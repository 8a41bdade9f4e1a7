//! Quantities that are typed with their units. A scenario holds them in reduced units, and remembers how they were typed.

use toml::Value;

use super::keys::Shape;
use super::tables::SubstanceEntry;
use super::{Scenario, read_tree, row_of};
use crate::base::units::{self, Dimension, Units};
use crate::base::{Error, Result};

/// The quantities that had a unit: each with its place in the tree, its text, and its reduced value. They are how a scenario was
/// spelt and not what it says, so any two lists are equal.
#[derive(Debug, Clone, Default)]
pub(super) struct TypedQuantities(Vec<(Vec<String>, String, f64)>);

impl PartialEq for TypedQuantities {
    fn eq(&self, _: &Self) -> bool {
        true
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
        let Some((row, dimension)) = row_of(&key).and_then(|row| Some((row, row.dimension?))) else {
            continue;
        };
        // Where a formula may stand, anything but a known unit is part of one.
        if row.shape.has(|shape| matches!(shape, Shape::Formula)) && Dimension::of_unit(quantity.1).is_none()
        {
            continue;
        }
        let refuse = |message: String| Error::input(path.join("."), message);
        dimension.to_si(quantity.0, quantity.1).map_err(refuse)?;
        let substance = at(tree, &["species", "0", "substance"]).ok_or_else(|| refuse("a unit needs a substance; give the first species one, such as substance = \"argon\", or write a plain number in the units of σ and ε".to_owned()))?;
        let substance: SubstanceEntry = read_tree(substance.clone())
            .map_err(|error| Error::input("species.0.substance", error.message()))?;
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

/// Puts back into `tree` the text of each quantity that still has the value that it was typed with. Tells whether there was any.
pub(super) fn restore_quantities(scenario: &Scenario, tree: &mut Value) -> bool {
    if scenario.typed.0.is_empty() || scenario.units().is_none() {
        return false;
    }
    let mut retyped = tree.clone();
    for (path, text, value) in &scenario.typed.0 {
        if at(tree, path).and_then(Value::as_float) == Some(*value) {
            put(&mut retyped, path, Value::String(text.clone()));
        }
    }
    // The substance or the model may have been changed since, and the texts would then mean something else.
    let mut again = retyped.clone();
    let means_the_same = reduce(&mut again).is_ok() && again == *tree;
    if means_the_same {
        *tree = retyped;
    }
    means_the_same
}
