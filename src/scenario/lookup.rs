//! From a dotted key to its row, and to its name in words.

use super::Scenario;
use super::keys::{Effect, Key, RunEdit, Shape, Table};
#[cfg(feature = "gui")]
use crate::base::text::{capitalised, uncapitalised};
use crate::base::units::Dimension;

/// The rows along a dotted `key`, from the outermost table inwards. A part that has no row ends them with `None`.
/// The numbers of entries in lists may be left out.
fn rows_along(key: &str) -> impl Iterator<Item = Option<&'static Key>> {
    let names = key.split('.').filter(|part| part.parse::<usize>().is_err());
    names.scan(Scenario::keys(), |keys, name| {
        let row = keys.iter().find(|row| row.name == name);
        *keys = row.map_or(&[], |row| row.shape.keys());
        Some(row)
    })
}

pub(crate) fn row_of(key: &str) -> Option<&'static Key> {
    rows_along(key).last().flatten()
}

/// The dimension of the number at a dotted `key`, if it may have a unit.
pub(crate) fn dimension_of(key: &str) -> Option<Dimension> {
    row_of(key)?.dimension
}

/// Whether a file may have this key. Under `[parameters]` and `[dynamics.before]` any name will do.
pub(super) fn is_known(key: &str) -> bool {
    let is_free = |row: &Key| row.shape.has(|shape| matches!(shape, Shape::Named(_) | Shape::Any));
    row_of(key).is_some() || rows_along(key).flatten().last().is_some_and(is_free)
}

pub(super) fn effect_of(key: &str) -> Effect {
    rows_along(key).filter_map(|row| row?.effect).last().unwrap_or(Effect::Equilibrium)
}

/// What a run must build anew when `key` is edited, if it may be.
pub(super) fn run_edit_of(key: &str) -> Option<RunEdit> {
    rows_along(key).find_map(|row| row?.run_edit)
}

/// The label of a key, with the direction that it is for and the entry that it belongs to.
#[cfg(feature = "gui")]
pub(super) fn name_of_key(scenario: &Scenario, key: &str) -> String {
    let parts: Vec<&str> = key.split('.').collect();
    let index = |part: &str| part.parse::<usize>().ok();
    let last = parts.iter().rposition(|part| index(part).is_none()).unwrap_or(0);
    let (owner, name, after) = (&parts[..last], parts[last], parts.get(last + 1).copied().and_then(index));
    let row = row_of(key);
    let label = row.map_or_else(|| capitalised(&name.replace('_', " ")), |row| row.label.to_owned());
    let direction = match (row.map(|row| &row.shape), after) {
        (Some(Shape::List(entry)), Some(place)) if !entry.keys().is_empty() => {
            return format!("{} {}", capitalised(name), place + 1);
        }
        (Some(Shape::Pair(_) | Shape::Either(_)), Some(0)) => " in y₁",
        (Some(Shape::Pair(_) | Shape::Either(_)), Some(1)) => " in y₂",
        _ => "",
    };
    match (owner, owner.last().copied().and_then(index)) {
        (["dynamics", "edit", ..], _) => "A recorded edit".to_owned(),
        (["parameters"], _) => format!("Parameter {name}"),
        (["species", _], Some(place)) if scenario.species.len() > place.max(1) => {
            format!("{label} of {}", scenario.species_name(place))
        }
        (["species", _], _) => label,
        (["pair", _], Some(place)) => {
            match scenario.pairs.get(place).and_then(|pair| pair.species.as_ref()) {
                Some([one, other]) => format!("Pair {name}, {one}–{other}"),
                None => format!("Pair {name}"),
            }
        }
        ([.., "upper", list, _], Some(place)) => format!("{label} of upper {list} {}{direction}", place + 1),
        ([.., list, _], Some(place)) => format!("{label} of {list} {}{direction}", place + 1),
        ([.., "upper"], _) => format!("Upper {}", uncapitalised(&label)),
        _ => format!("{label}{direction}"),
    }
}
