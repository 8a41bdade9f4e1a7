//! Reading, writing and changing a scenario as TOML.

use serde::Serialize;

use toml::Value;

use super::keys::{Key, Shape, Table};
use super::reading::{read_table, read_tree, reword};
#[cfg(any(test, feature = "cli"))]
use super::row_of;
use super::{FORMAT, Scenario, lookup, quantities, spelling};
use crate::base::{Error, Result};

/// The longest dotted key, which bounds the recursion over its parts.
const MAX_KEY: usize = 200;

impl Scenario {
    /// Reads the text of a scenario file.
    ///
    /// # Errors
    /// If the text is not TOML, or has a key that is unknown or of the wrong type.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::from_tree(Value::Table(read_table(text)?))
    }

    /// The text of a file that holds this scenario.
    pub fn to_toml(&self) -> String {
        let mut tree = Some(self).filter(|_| self.units().is_some()).and_then(|_| Value::try_from(self).ok());
        tree.take_if(|tree| !quantities::restore_quantities(self, tree));
        tree.map_or_else(|| toml::to_string(self), |tree| toml::to_string(&tree))
            .expect("every part of a scenario has a TOML form")
    }

    /// Changes one value, named by a dotted key such as `wall.strength` or `species.0.bulk_density`.
    ///
    /// Setting one of two alternatives, such as `wall.strength` and `wall.contact_angle`, removes the
    /// other. The index just past the end of a list adds an entry. If there is a substance, a quantity may be a text with its unit,
    /// such as `"90 K"`.
    ///
    /// # Errors
    /// If the key is unknown or the value has the wrong type.
    pub fn with(self, key: &str, value: impl Serialize) -> Result<Self> {
        let refuse = |error: toml::ser::Error| Error::input(key, error.to_string());
        let mut tree = Value::try_from(&self).map_err(refuse)?;
        quantities::restore_quantities(&self, &mut tree);
        if key.len() > MAX_KEY {
            return Err(Error::input("key", format!("this is too long; keep to {MAX_KEY} characters")));
        }
        let ours = spelling::key(key);
        let parts: Vec<&str> = ours.split('.').collect();
        *entry(&mut tree, Self::keys(), &parts).map_err(|message| Error::input(key, message))? =
            Value::try_from(value).map_err(refuse)?;
        Self::from_tree(tree)
    }

    /// Reads the value at a dotted key, such as `fluid.temperature` or `species.0.bulk_density`.
    ///
    /// An optional key that the scenario leaves out gives `None`, whatever its default is.
    ///
    /// ```
    /// let scenario = meniscus::Scenario::preset("contact-line")?;
    /// assert_eq!(scenario.get("fluid.temperature")?, Some(0.75));
    /// assert_eq!(scenario.get::<f64>("domain.width")?, None);
    /// # Ok::<(), meniscus::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the key is unknown, or its value is not a `T`.
    pub fn get<T: serde::de::DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        let Some(value) = self.value(&spelling::key(key)) else {
            // The reader words the refusal of an unknown key, with the nearest known one.
            let refusal = (!lookup::is_known(&spelling::key(key))).then(|| self.clone().with(key, 0).err());
            return refusal.flatten().map_or(Ok(None), Err);
        };
        let refuse = |error: toml::de::Error| Error::input(key, reword(error.message(), &[key.to_owned()]));
        value.try_into().map(Some).map_err(refuse)
    }

    /// The value at a dotted key, unless it is left out.
    pub(crate) fn value(&self, key: &str) -> Option<Value> {
        let tree = Value::try_from(self).ok()?;
        key.split('.')
            .try_fold(&tree, |node, part| {
                part.parse::<usize>().map_or(node.get(part), |index| node.get(index))
            })
            .cloned()
    }

    /// Changes each dotted key of `changes`. A table there takes the place of a whole table.
    pub(crate) fn with_all(self, changes: &toml::Table) -> Result<Self> {
        changes.iter().try_fold(self, |scenario, (key, value)| scenario.with(key, value))
    }

    /// Applies each `KEY=VALUE` in turn.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn with_assignments(self, assignments: &[impl AsRef<str>]) -> Result<Self> {
        assignments
            .iter()
            .try_fold(self, |scenario, assignment| scenario.with_assignment(assignment.as_ref()))
    }

    /// Applies `KEY=VALUE`, where the value is TOML and a bare word is a string.
    #[cfg(any(test, feature = "cli"))]
    pub(crate) fn with_assignment(self, assignment: &str) -> Result<Self> {
        let (key, text) = assignment
            .split_once('=')
            .ok_or_else(|| Error::input(assignment, "write KEY=VALUE, such as wall.strength=1.1"))?;
        let (key, text) = (key.trim(), text.trim());
        let as_typed = || self.clone().with(key, text);
        let outcome = match (text.parse::<Value>(), text.replace('−', "-").parse::<f64>()) {
            (Ok(value), _) => self.clone().with(key, value),
            (_, Ok(number)) => self.clone().with(key, number),
            _ => as_typed(),
        };
        outcome.or_else(|error| match () {
            () if spelling::has_decimal_comma(text) => Err(Error::input(key, spelling::DECIMAL_COMMA)),
            // A title may look like a number.
            () if row_of(&spelling::key(key)).is_some_and(|row| matches!(row.shape, Shape::Text)) => {
                as_typed().map_err(|_| error)
            }
            () => Err(error),
        })
    }

    pub(crate) fn from_tree(tree: Value) -> Result<Self> {
        let mut tree = spelling::tidy(tree, "")?;
        // A newer format may have keys that we do not know, so look at its number first.
        if let Some(format) =
            tree.get("format").and_then(Value::as_integer).filter(|f| *f != i64::from(FORMAT))
        {
            let remedy = if format > 1 { "update Meniscus to open it" } else { "write `format = 1`" };
            let message = format!("this program reads format {FORMAT}, not {format}; {remedy}");
            return Err(Error::input("format", message));
        }
        let fluid = tree.get_mut("fluid").and_then(Value::as_table_mut);
        if let Some(fluid) = fluid.filter(|fluid| fluid.contains_key("functional")) {
            fluid.entry("hard_core").or_insert("".into());
        }
        let typed = quantities::reduce(&mut tree)?;
        Ok(Self { typed, ..read_tree(tree)? })
    }
}

/// The value at the end of `parts`, made along with its parents where they are missing. `rows` are those of `node`.
fn entry<'a>(node: &'a mut Value, rows: &[Key], parts: &[&str]) -> Result<&'a mut Value, String> {
    let Some((&part, rest)) = parts.split_first() else { return Ok(node) };
    let fresh = || match rest.first().map(|next| next.parse::<usize>()) {
        Some(Ok(_)) => Value::Array(Vec::new()),
        _ => Value::Table(toml::Table::new()),
    };
    let row = rows.iter().find(|row| row.name == part);
    let inner = if node.is_array() { rows } else { row.map_or(&[][..], |row| row.shape.keys()) };
    let child = match node {
        Value::Table(table) => {
            if let Some(row) = row.filter(|_| !table.contains_key(part)) {
                rows.iter()
                    .filter(|other| row.excludes(other))
                    .for_each(|other| _ = table.remove(other.name));
            }
            // One half of a pair that was left out leaves the other at its default.
            let pair =
                row.filter(|row| matches!(row.shape, Shape::Pair(_))).and_then(|row| row.default.clone());
            table.entry(part).or_insert_with(|| pair.unwrap_or_else(fresh))
        }
        Value::Array(list) => {
            let index = part.parse::<usize>().ok().filter(|index| *index <= list.len()).ok_or_else(|| {
                let count = list.len();
                format!("this is a list of {count}; put the number of an entry, from 0, before the key")
            })?;
            if index == list.len() {
                list.push(fresh());
            }
            &mut list[index]
        }
        _ => return Err(format!("there is a single value here, with no `{part}` inside it")),
    };
    entry(child, inner, rest)
}
