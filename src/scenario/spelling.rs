//! Scenarios as people type them: other letter case, American words, and reals where something is counted.

use toml::{Table, Value};

use super::keys::{self, Shape};
use super::row_of;
use crate::base::{Error, Result};

pub(super) const DECIMAL_COMMA: &str = "write decimals with a point, and a list in [brackets]";

/// Our spelling of a key, which may be dotted. The names of parameters are the user's own.
pub(super) fn key(typed: &str) -> String {
    let mut parts: Vec<String> = Vec::new();
    for part in typed.split('.').map(str::trim) {
        parts.push(match part.to_lowercase().replace(['-', ' '], "_").as_str() {
            _ if parts.last().is_some_and(|table| table == "parameters") => part.to_owned(),
            "center" => "centre".to_owned(),
            "color" => "colour".to_owned(),
            other => other.to_owned(),
        });
    }
    parts.join(".")
}

/// `tree`, which stands at the dotted key `place`, in our spelling.
pub(super) fn tidy(tree: Value, place: &str) -> Result<Value> {
    let below = |part: &str| keys::below(place, part);
    let is = |test: fn(&Shape) -> bool| row_of(place).is_some_and(|row| row.shape.has(test));
    Ok(match tree {
        _ if place.split('.').any(|part| part == "parameters") => tree,
        Value::Table(table) => {
            let mut tidied = Table::new();
            for (typed, value) in table {
                let (ours, field) = (key(&typed), below(&key(&typed)));
                if tidied.insert(ours, tidy(value, &field)?).is_some() {
                    let message = format!("this is given twice, once as `{typed}`; keep one");
                    return Err(Error::input(field, message));
                }
            }
            Value::Table(tidied)
        }
        Value::Array(list) => {
            let entries =
                list.into_iter().enumerate().map(|(index, value)| tidy(value, &keys::below(place, index)));
            Value::Array(entries.collect::<Result<_>>()?)
        }
        Value::String(word)
            if is(|shape| matches!(shape, Shape::Choice(_)))
                && crate::base::units::split(&word).is_none() =>
        {
            Value::String(word.trim().to_lowercase().replace(['_', ' ', '–'], "-"))
        }
        // No key takes a date, so one is read as the text that it would be saved as.
        Value::Datetime(date) => Value::String(date.to_string()),
        Value::String(dotted) if is(|shape| matches!(shape, Shape::DottedKey)) => Value::String(key(&dotted)),
        Value::Float(count)
            if count.fract() == 0.0 && count.abs() < 1e15 && is(|shape| matches!(shape, Shape::Count)) =>
        {
            Value::Integer(count as i64)
        }
        other => other,
    })
}

/// The likely cause, if a line that is not TOML came from a word processor or another locale.
pub(super) fn diagnose(line: &str) -> Option<&'static str> {
    let code = line.split('#').next().unwrap_or_default();
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    match () {
        () if code.contains(['“', '”', '„', '‘', '’']) => Some("use straight quotes, \""),
        () if code.contains(['\u{a0}', '\u{202f}']) => {
            Some("there is a non-breaking space here; type a plain one")
        }
        () if value.starts_with(['"', '\'']) => None,
        () if value.contains(['−', '–']) => {
            Some("type the minus of a number as a plain -, and put a formula in quotes")
        }
        () if has_decimal_comma(value) => Some(DECIMAL_COMMA),
        () if value.trim_start_matches('-').starts_with('.') || value.ends_with('.') => {
            Some("write a digit on both sides of the point, as in 0.5 or 2.0")
        }
        () if value.contains(['*', '/', '^', '(', '×', 'π']) => Some("put a formula in quotes"),
        () => None,
    }
}

/// Whether a `value` begins like 0,5.
pub(super) fn has_decimal_comma(value: &str) -> bool {
    value.split_once(',').is_some_and(|(whole, rest)| {
        !whole.is_empty()
            && whole.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit())
            && rest.starts_with(|c: char| c.is_ascii_digit())
    })
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::testing::preset;

    #[test]
    fn other_spellings_mean_the_same() {
        let typed = "\u{feff}Format = 1.0\r\n[Fluid]\r\nTEMPERATURE = 1\r\nHard-Core = 'White Bear'\r\n[[Species]]\r\nName = 'Ar'\r\n\
                     bulk_density = 'Vapor'\r\n[[WELL]]\r\ncenter = [0, 1]\r\n[Sampling]\r\nsweeps = 1e3\r\n[Parameters]\r\nKind = 2\r\nkind = 3\r\n";
        let clean = "[fluid]\nhard_core = 'white-bear'\n[[species]]\nname = 'Ar'\nbulk_density = 'vapour'\n[[well]]\ncentre = [0.0, 1.0]\n\
                     [sampling]\nsweeps = 1000\n[parameters]\nKind = 2.0\nkind = 3.0\n";
        assert_eq!(Scenario::from_toml(typed).unwrap(), Scenario::from_toml(clean).unwrap());
        assert_eq!(
            preset("wall-liquid", &["Wall.Contact_Angle=60", "Parameters.A=1"]),
            preset("wall-liquid", &["wall.contact_angle=60", "parameters.A=1"])
        );
    }

    #[test]
    fn assignments_are_read_as_they_were_meant() {
        let loose = [
            "species.0.bulk_density=.5",
            "title=2024",
            "parameters.strength=−1",
            "parameters.contact_angle=2",
        ];
        let typed = preset("Hard-Wall", &loose);
        let clean =
            ["species.0.bulk_density=0.5", "title='2024'", "parameters={ strength = -1, contact_angle = 2 }"];
        assert_eq!(typed, preset("hard-wall", &clean));
        assert!(
            typed.with_assignment("fluid.temperature=0,75").unwrap_err().to_string().contains("with a point")
        );
    }

    #[test]
    fn an_edit_keeps_the_spelling_of_the_file() {
        let text = "[Fluid]\nTemperature = 1 # warm\n";
        let edited = Scenario::from_toml(text).unwrap().with("fluid.temperature", 2.0).unwrap();
        assert_eq!(edited.rewrite(text), "[Fluid]\nTemperature = 2.0 # warm\n");
    }

    #[test]
    fn what_is_ambiguous_names_its_cause() {
        for (line, words) in [
            ("temperature = 0,75", "with a point"),
            ("temperature = .75", "both sides"),
            ("temperature = −1", "plain -"),
            ("temperature = 3/4", "in quotes"),
            ("hard_core = “none”", "straight quotes"),
            ("temperature\u{a0}= 1", "non-breaking"),
            ("temperature = 1\nTemperature = 2", "given twice"),
        ] {
            let message = Scenario::from_toml(&format!("[fluid]\n{line}")).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }
}
