//! Reads TOML into our types, with errors that name the line or the key.

use serde_path_to_error::Segment;
use toml::Value;

use super::spelling;
use crate::base::text::suggest;
use crate::base::{Error, Result};

/// Text as TOML. An error names its line.
pub(crate) fn read_table(text: &str) -> Result<toml::Table> {
    text.parse().map_err(|error: toml::de::Error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        let line = before.matches('\n').count();
        let shown: String = text.lines().nth(line).unwrap_or_default().trim().chars().take(80).collect();
        let message = spelling::diagnose(&shown).unwrap_or(error.message().trim());
        Error::input(format!("line {}", line + 1), format!("{message}, in `{shown}`"))
    })
}

/// TOML as one of our types. An error names its key.
pub(crate) fn read_tree<T: serde::de::DeserializeOwned>(tree: Value) -> Result<T> {
    serde_path_to_error::deserialize(tree).map_err(|error| {
        let part = |segment: &Segment| match segment {
            Segment::Seq { index } => index.to_string(),
            other => other.to_string(),
        };
        let field: Vec<String> = error.path().iter().map(part).collect();
        Error::input(field.join("."), reword(error.inner().message(), &field))
    })
}

/// Turns serde's complaint into advice.
pub(super) fn reword(message: &str, field: &[String]) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match (message.split(' ').take(2).collect::<Vec<&str>>().as_slice(), quoted.next()) {
        (["unknown", "field"], Some(key)) => format!("unknown key; {}", suggest(key, quoted)),
        (["unknown", "variant"], Some(word)) => format!("unknown value `{word}`; {}", suggest(word, quoted)),
        _ if message.ends_with("map, expected a sequence") => {
            format!(
                "this is a list of tables; write [[{0}]], with double brackets, or {0}.0.KEY on the command line",
                field.join(".")
            )
        }
        _ => message
            .replace("f64", "a number")
            .replace("usize", "a whole number from 0 up")
            .replace("u32", "a whole number from 0 up")
            .replace("a sequence", "a list in [brackets]"),
    }
}
