//! The states of a sweep as a table.

use serde_json::Value;

use crate::base::text::shortest;
use crate::base::units::{Dimension, Units};
use crate::figure::ascii;
use crate::runs::sweep::quantity;
use crate::scenario::{Scenario, dimension_of};

/// A heading, which names its unit if that is a real one, and a cell for each of the `numbers`.
fn column<'a>(
    name: &str,
    (units, dimension): (Option<Units>, Option<Dimension>),
    numbers: impl Iterator<Item = Option<&'a Value>>,
    in_full: fn(&Value) -> Option<String>,
) -> Vec<String> {
    let real = units.zip(dimension).and_then(|(units, dimension)| units.shown(dimension));
    let cell = |number: &Value| match real {
        // The last digits are those of the conversion, and would spoil a round value.
        Some((_, factor)) => Some(shortest(factor * number.as_f64()?, 14)),
        None => in_full(number),
    };
    let heading = real.map_or(name.to_owned(), |(unit, _)| format!("{name} [{}]", ascii(unit)));
    [heading].into_iter().chain(numbers.map(|number| number.and_then(cell).unwrap_or_default())).collect()
}

/// A row of headings, and one for each of the `states`. The columns follow from the scenario alone, so the tables of shards fit
/// together.
pub(crate) fn of(scenario: &Scenario, states: &[Value]) -> Vec<Vec<String>> {
    let (key, count) = scenario.sweep.as_ref().map_or(("value", 0), |range| (&range.key, range.count));
    let units = scenario.shown_units();
    let words = |name: &str, cell: &dyn Fn(&Value) -> Option<String>| -> Vec<String> {
        let cells = states.iter().map(|state| cell(state).unwrap_or_default());
        [name.to_owned()].into_iter().chain(cells).collect()
    };
    let values = states.iter().map(|state| state.get("value"));
    let mut columns = vec![
        words("index", &|state| Some(state["index"].to_string())),
        words("count", &|_| Some(count.to_string())),
        column(key, (units, dimension_of(key)), values, |value| Some(value.to_string())),
    ];
    for quantity in quantity::offered(scenario) {
        let count = quantity.count(scenario.species.len());
        for species in 0..count {
            let owner =
                if count > 1 { format!(" of {}", scenario.species_name(species)) } else { String::new() };
            columns.push(column(
                &format!("{}{owner}", quantity.name),
                (units, quantity.dimension(scenario)),
                states.iter().map(|state| quantity.of(state, species)),
                |number| Some(format!("{:?}", number.as_f64()?)),
            ));
        }
    }
    // The checksum tells the shards of one sweep from those of another. Its letter keeps spreadsheets from reading a number.
    let mut checksum = flate2::Crc::new();
    checksum.update(scenario.to_toml().as_bytes());
    columns.extend([
        words("stable", &|state| Some(u8::from(state["stable"].as_bool()?).to_string())),
        words("warning", &|state| Some(state["warnings"][0].as_str()?.to_owned())),
        words("scenario", &|_| Some(format!("s{:08x}", checksum.sum()))),
    ]);
    (0..=states.len())
        .map(|row| columns.iter_mut().map(|cells| std::mem::take(&mut cells[row])).collect())
        .collect()
}
