//! The rows of a table, laid beside the values that a scenario gives them.

use toml::Value;

use super::Key;

/// The dotted key of `name` in the table at `place`.
pub(crate) fn below(place: &str, name: impl std::fmt::Display) -> String {
    if place.is_empty() { name.to_string() } else { format!("{place}.{name}") }
}

/// A row, with what the table of one scenario gives for it.
pub(crate) struct Setting<'a> {
    /// The dotted key, with the numbers of entries in lists.
    pub field: String,
    pub key: &'static Key,
    pub given: Option<&'a Value>,
    /// The table that holds it.
    pub table: &'a toml::Table,
}

/// Every row of `keys` and of the tables within them, for the table or the list of tables that stands at `place`.
pub(crate) fn settings<'a>(place: &str, keys: &'static [Key], tables: &'a Value) -> Vec<Setting<'a>> {
    let mut found: Vec<Setting<'a>> = Vec::new();
    for (index, entry) in tables.as_array().into_iter().flatten().enumerate() {
        found.extend(settings(&below(place, index), keys, entry));
    }
    let Some(table) = tables.as_table() else { return found };
    let kind = table.get("kind").and_then(Value::as_str);
    for key in keys.iter().filter(|key| key.kind.is_none() || key.kind == kind) {
        let field = below(place, key.name);
        let given = table.get(key.name).filter(|value| value.as_array().is_none_or(|list| !list.is_empty()));
        let inner = given.or(key.default.as_ref()).filter(|_| !key.shape.keys().is_empty());
        let inner = inner.map(|value| settings(&field, key.shape.keys(), value));
        found.push(Setting { field, key, given, table });
        found.extend(inner.into_iter().flatten());
    }
    found
}

/// The number that `value` is, whole or real.
pub(crate) fn number(value: &Value) -> Option<f64> {
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}

/// The values in nested tables, by their dotted keys.
pub(crate) fn leaves(table: &toml::Table) -> Vec<(String, &Value)> {
    let mut found: Vec<(String, &Value)> = Vec::new();
    for (key, value) in table {
        match value.as_table() {
            Some(inner) => {
                found.extend(leaves(inner).into_iter().map(|(rest, value)| (format!("{key}.{rest}"), value)))
            }
            None => found.push((key.clone(), value)),
        }
    }
    found
}
