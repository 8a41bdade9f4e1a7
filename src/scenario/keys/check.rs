//! The checks that need only the row of a key. Whether values make sense together is for `scenario/validate` to say.

use std::ops::RangeInclusive;

use toml::Value;

use super::{Key, Setting, below, number, settings};
use crate::base::units::Dimension;
use crate::base::{Error, Quantity, Result, say};
use crate::geometry::DomainKind;

/// Checks the `table` at `place` against its rows, in a domain of this `kind`.
pub(crate) fn check(place: &str, keys: &'static [Key], table: &Value, kind: &DomainKind) -> Result<()> {
    for Setting { field, key, given, table } in settings(place, keys, table) {
        let Some(value) = given else { continue };
        if !key.applies_in(kind) {
            let usual = || format!("this does not apply to the domain `{}`; remove it", kind.name);
            return Err(Error::input(field, key.refusal.map_or_else(usual, str::to_owned)));
        }
        if let Some(other) = key.replaces.iter().find(|other| table.contains_key(**other)) {
            let other = below(field.rsplit_once('.').unwrap_or_default().0, other);
            return Err(Error::input(field, say!("‹{other}› is given too; keep one of them")));
        }
        if let Some(most) = key.most_entries.filter(|most| value.as_array().map_or(0, Vec::len) > *most) {
            return Err(Error::input(field, format!("there are too many; keep to {most}")));
        }
        check_numbers(&field, key, value, kind, 1)?;
    }
    Ok(())
}

/// Checks each number in `value`. One that stands alone is for the given `direction`.
fn check_numbers(field: &str, key: &Key, value: &Value, kind: &DomainKind, direction: usize) -> Result<()> {
    let Some(number) = number(value) else {
        let mut entries = value.as_array().into_iter().flatten().enumerate();
        return entries.try_for_each(|(direction, entry)| check_numbers(field, key, entry, kind, direction));
    };
    if let Some(range) = key.range_in_domain.map(|range| range(kind, direction)).or(key.range.clone()) {
        let advised = |usual: Error| key.range_advice.map_or(usual, |advice| Error::input(field, advice));
        within(field, number, range, key.dimension).map_err(advised)?;
    }
    if key.is_whole && number.fract() != 0.0 { Err(Error::input(field, "use whole numbers")) } else { Ok(()) }
}

/// Refuses a `value` of this `dimension` that lies outside `range`.
pub(crate) fn within(
    field: &str,
    value: f64,
    range: RangeInclusive<f64>,
    dimension: Option<Dimension>,
) -> Result<f64> {
    if range.contains(&value) {
        return Ok(value);
    }
    let [value, from, to] =
        [value, *range.start(), *range.end()].map(|number| Quantity::new(number, dimension).digits(7));
    Err(Error::input(field, say!(value, " is out of range; use a value from ", from, " to ", to)))
}
