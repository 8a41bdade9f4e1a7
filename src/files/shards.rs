//! The table of a sweep, and the merging of its shards.

use std::path::{Path, PathBuf};

use super::{csv_out, refuse, text};
use crate::base::platform::files;
use crate::base::{Error, Result};

const MAX_BYTES: u64 = 256 << 20;

/// Rows of cells, of which the first is the heading.
type TextTable = Vec<Vec<String>>;

pub(crate) fn write(path: &Path, table: &TextTable) -> Result<()> {
    files::write(path, |file| csv_out::write_rows(file, table))
}

fn read(path: &Path) -> Result<TextTable> {
    let text = text::read(path, MAX_BYTES)?;
    let rows = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).into_deserialize();
    let is_ours = |table: &TextTable| {
        table.first().is_some_and(|heading| heading.len() > 2 && heading[..2] == ["index", "count"])
    };
    rows.collect::<Result<TextTable, _>>().ok().filter(is_ours).ok_or_else(|| {
        refuse(path, "this is no table of `meniscus sweep`; name the files that its --out wrote")
    })
}

/// The rows of all `shards` in the order of the range, if they hold each of its values once.
pub(crate) fn merge(shards: &[PathBuf]) -> Result<TextTable> {
    let (mut heading, mut rows): (Option<Vec<String>>, TextTable) = Default::default();
    for path in shards {
        let mut table = read(path)?;
        let own = table.remove(0);
        rows.append(&mut table);
        if *heading.get_or_insert(own.clone()) != own
            || rows.iter().any(|row| row[1] != rows[0][1] || row.last() != rows[0].last())
        {
            let problem = "this is a shard of another sweep than the first; merge only the files of one";
            return Err(refuse(path, problem));
        }
    }
    let number = |cell: &String| cell.parse::<usize>().unwrap_or(usize::MAX);
    rows.sort_by_key(|row| number(&row[0]));
    let count = rows.first().map_or(1, |row| number(&row[1]));
    let is_amiss = |place: &usize| rows.get(*place).is_none_or(|row| number(&row[0]) != *place);
    let problem = match (0..count.max(rows.len())).find(is_amiss) {
        None => return Ok(heading.into_iter().chain(rows).collect()),
        Some(place) if rows.get(place).is_some_and(|row| number(&row[0]) < place) => {
            format!("index {} comes twice; name each shard once", rows[place][0])
        }
        Some(place) => format!("index {place} of {count} is missing; run and name every shard"),
    };
    Err(Error::input("shards", problem))
}
