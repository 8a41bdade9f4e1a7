//! The usual ways of refusing a key.

use super::{keys, row_of};
use crate::base::text::suggest;
use crate::base::{Error, Message, Result};

pub(super) fn require(holds: bool, field: &str, message: impl Into<Message>) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(field, message)) }
}

/// Refuses a `value` that was computed for `field`, such as that of a formula, outside the range in the row of that key.
pub(super) fn in_range(field: &str, value: f64) -> Result<f64> {
    match row_of(field).and_then(|row| Some((row.range.clone()?, row.dimension))) {
        Some((range, dimension)) => keys::within(field, value, range, dimension),
        None => Ok(value),
    }
}

pub(super) fn unknown<'a>(field: &str, name: &str, known: impl IntoIterator<Item = &'a str>) -> Error {
    let message =
        if name.is_empty() { "this is missing".to_owned() } else { format!("unknown value `{name}`") };
    Error::input(field, format!("{message}; {}", suggest(name, known)))
}

/// Blames `field` for an error in the scenario that it leads to.
pub(super) fn blame(field: &str) -> impl Fn(Error) -> Error {
    move |error| Error::input(field, error.message())
}
