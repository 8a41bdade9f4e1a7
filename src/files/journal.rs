//! The states of a long sweep, kept as they are solved, so that it can go on after an interruption.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::text;
use crate::base::Result;
use crate::base::platform::files::{self, refuse, save_text};

const MAX_BYTES: u64 = 1 << 30;

/// A file of the states solved so far. It has one line of JSON for the sweep, and one for each state.
pub(crate) struct Journal {
    path: PathBuf,
}

impl Journal {
    /// Opens the journal that belongs to `table`, and returns the states in it. `study` says what they are states of.
    pub fn open(table: &Path, study: &str) -> Result<(Self, Vec<Value>)> {
        let path = table.with_added_extension("journal");
        let heading = json!({ "study": study });
        let old = if files::exists(&path) { text::read(&path, MAX_BYTES)? } else { String::new() };
        // An interruption may have cut the last line short.
        let mut lines = old.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        if lines.next().is_some_and(|first| first != heading) {
            let problem =
                "this holds the states of another scenario or range; remove it, or choose another --out";
            return Err(refuse(&path, problem));
        }
        let states: Vec<Value> = lines.filter(|state| state["index"].is_u64()).collect();
        let whole: String = [&heading].into_iter().chain(&states).map(|line| format!("{line}\n")).collect();
        save_text(&path, &whole)?;
        Ok((Self { path }, states))
    }

    pub fn add(&mut self, state: &Value) -> Result<()> {
        files::append(&self.path, &format!("{state}\n")).map_err(|error| {
            let problem =
                format!("this cannot be written: {error}. Make room, and run the same command again");
            refuse(&self.path, problem)
        })
    }
}
