//! Files in and out.

use std::io::{ErrorKind, Read};
use std::path::Path;

use crate::base::text::suggest;
use crate::base::{Error, Result};
use crate::scenario::Scenario;

const MAX_SCENARIO_BYTES: u64 = 1 << 20;

/// Reads the scenario file at `source`, or else the preset of that name.
pub(crate) fn load_scenario(source: &Path) -> Result<Scenario> {
    let name = source.to_string_lossy();
    let refuse = |problem: String| Error::input(name.clone(), problem);
    if !source.is_file() && Scenario::preset_names().any(|preset| preset == name) {
        return Scenario::preset(&name);
    }
    let mut bytes: Vec<u8> = Vec::new();
    let read = std::fs::File::open(source)
        .and_then(|file| file.take(MAX_SCENARIO_BYTES + 1).read_to_end(&mut bytes));
    match read {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(refuse(format!(
            "there is no such file or preset; {}",
            suggest(&name, Scenario::preset_names())
        ))),
        Err(error) => Err(refuse(format!("this cannot be read: {error}"))),
        Ok(length) if length as u64 > MAX_SCENARIO_BYTES => {
            Err(refuse("this is too large for a scenario, at over 1 MiB".into()))
        }
        Ok(_) => {
            let text = String::from_utf8(bytes)
                .map_err(|_| refuse("this is not UTF-8 text; save it as UTF-8".into()))?;
            Scenario::from_toml(&text)
        }
    }
}
