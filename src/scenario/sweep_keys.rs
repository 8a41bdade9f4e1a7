//! The keys that the window offers to sweep, their names, and a first range for each.

use toml::Value;

use super::{Scenario, SweepRange};
use crate::physics::pair::PAIR_KINDS;

impl Scenario {
    /// The keys that a sweep would most likely vary, each with its present value.
    pub(crate) fn numeric_keys(&self) -> Vec<(String, f64)> {
        let mut found: Vec<(String, f64)> = Vec::new();
        let mut pending: Vec<(String, Value)> =
            Value::try_from(self).into_iter().map(|tree| (String::new(), tree)).collect();
        while let Some((key, value)) = pending.pop() {
            let child = |name: &dyn std::fmt::Display| {
                if key.is_empty() { name.to_string() } else { format!("{key}.{name}") }
            };
            match value {
                _ if ["sweep", "dynamics", "measure", "sampling", "format"].contains(&key.as_str())
                    || key.ends_with(".path")
                    || (key.starts_with("solid") && key.ends_with(".points")) => {}
                Value::Table(table) => {
                    pending.extend(table.into_iter().rev().map(|(name, value)| (child(&name), value)))
                }
                Value::Array(list) => pending
                    .extend(list.into_iter().enumerate().rev().map(|(index, value)| (child(&index), value))),
                Value::Float(number) if number.is_finite() => found.push((key, number)),
                Value::Integer(number) => found.push((key, number as f64)),
                _ => {}
            }
        }
        // These have a value even where the scenario gives none.
        let bulk = self.species.first().and_then(|species| species.bulk_density).and(self.model().ok());
        let wall = self.domain_kind().is_ok_and(|kind| kind.has_wall_potential());
        let implied = [
            ("species.0.bulk_density", bulk.map(|model| model.bulk_densities()[0])),
            ("wall.strength", (wall && self.wall.contact_angle.is_none()).then_some(0.8)),
        ];
        let mut implied: Vec<(String, f64)> =
            implied.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
        if self.fluid.hard_core != "none" {
            let free = (0..self.species.len()).filter(|index| self.species[*index].substance.is_none());
            let keys: &[&str] = if self.is_pets() { &["diameter", "energy"] } else { &["diameter"] };
            implied.extend(
                free.flat_map(|index| keys.iter().map(move |key| (format!("species.{index}.{key}"), 1.0))),
            );
        }
        if let Some(run) = self.dynamics.as_ref().filter(|run| run.is_viscous()) {
            implied.extend(
                run.force
                    .into_iter()
                    .flatten()
                    .enumerate()
                    .map(|(d, force)| (format!("dynamics.force.{d}"), force)),
            );
        }
        implied.extend((0..self.solids.len()).map(|index| (format!("solid.{index}.scale"), 1.0)));
        for (index, pair) in self.pairs.iter().enumerate() {
            let parameters =
                PAIR_KINDS.iter().filter(|kind| kind.name == pair.kind).flat_map(|kind| kind.parameters);
            let finite = parameters.filter(|parameter| pair.number(parameter.key).is_none());
            implied.extend(
                finite.map(|parameter| (format!("pair.{index}.{}", parameter.key), parameter.default)),
            );
        }
        for (key, value) in implied {
            if found.iter().all(|(other, _)| *other != key) {
                found.push((key, value));
            }
        }
        found
    }

    /// A dotted key in words, such as "Diameter of argon".
    pub(crate) fn name_of_key(&self, key: &str) -> String {
        let words = |name: &str| {
            let mut letters = name.chars().map(|letter| if letter == '_' { ' ' } else { letter });
            letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect::<String>()
        };
        let number = |index: &str| index.parse::<usize>().unwrap_or(0);
        let axis = |index: &str| if index == "0" { "y₁" } else { "y₂" };
        match key.split('.').collect::<Vec<&str>>()[..] {
            ["species", index, name] if self.species.len() > number(index).max(1) => {
                format!("{} of {}", words(name), self.species_name(number(index)))
            }
            ["pair", index, name] => {
                match self.pairs.get(number(index)).and_then(|pair| pair.species.as_ref()) {
                    Some([one, other]) => format!("Pair {name}, {one}–{other}"),
                    None => format!("Pair {name}"),
                }
            }
            ["well", index, "centre", direction] => {
                format!("Centre of well {} in {}", number(index) + 1, axis(direction))
            }
            ["well", index, name] => format!("{} of well {}", words(name), number(index) + 1),
            ["solid"] => "Solids".to_owned(),
            ["solid", index] => format!("Solid {}", number(index) + 1),
            ["solid", index, name] => format!("{} of solid {}", words(name), number(index) + 1),
            ["solid", index, name @ ("centre" | "from" | "to"), direction] => {
                let place = match name {
                    "from" => "First corner",
                    "to" => "Second corner",
                    _ => "Centre",
                };
                format!("{place} of solid {} in {}", number(index) + 1, axis(direction))
            }
            ["drop"] | ["drop", _] => "Drops".to_owned(),
            ["drop", index, "centre", direction] => {
                format!("Centre of drop {} in {}", number(index) + 1, axis(direction))
            }
            ["drop", index, name] => format!("{} of drop {}", words(name), number(index) + 1),
            ["wall", "upper", name] => format!("{} of the upper wall", words(name)),
            ["wall", ref upper @ .., "patch", index, name] => format!(
                "{} of {}patch {}",
                words(name),
                if upper.is_empty() { "" } else { "upper " },
                number(index) + 1
            ),
            ["parameters", name] => format!("Parameter {name}"),
            ["wall", "strength"] => "Wall strength".to_owned(),
            ["wall", "velocity"] => "Wall velocity".to_owned(),
            ["grid" | "solver", "tolerance"] => words(&key.replace('.', " ")),
            [_, name, direction @ ("0" | "1")] => format!("{} in {}", words(name), axis(direction)),
            [.., name] => words(name),
            [] => String::new(),
        }
    }

    /// A modest range about the present `value` of a key, over which the bulk fluid exists and is stable.
    pub(crate) fn range_about(&self, key: &str, value: f64) -> SweepRange {
        const STEPS: usize = 12;
        let shares = match key {
            "fluid.temperature" => [1.0, 1.25],
            _ if key.ends_with("bulk_density") || key.ends_with("pressure") => [0.1, 1.0],
            _ => [0.6, 1.3],
        };
        let tidy = |end: f64| format!("{end:.2e}").parse().unwrap_or(end);
        let is_sound = |value: &f64| {
            let model = self.at(key, *value).and_then(|scenario| scenario.model());
            model.is_ok_and(|model| model.fluid.is_stable(&model.bulk_densities()))
        };
        // The furthest that one can go from the present value towards `end`.
        let reach = |end: f64| {
            let steps = (1..=STEPS).map(|step| tidy(value + (end - value) * step as f64 / STEPS as f64));
            steps.take_while(is_sound).last().unwrap_or(value)
        };
        let [from, mut to] = if value == 0.0 {
            [
                0.0,
                if key.ends_with("velocity") {
                    0.15
                } else if key.starts_with("dynamics.force") {
                    0.005
                } else {
                    1.0
                },
            ]
        } else {
            shares.map(|share| reach(share * value))
        };
        if (to - from).abs() < 0.15 * value.abs() {
            to = reach(1.2 * value);
        }
        SweepRange { key: key.to_owned(), from, to, count: 21, plot: None }
    }
}
