//! What each result is called, and its dimension. The report, `si`, sweeps, lessons and the manual all read [`table`].

pub(crate) mod si;
pub(crate) mod table;

mod row;

pub(crate) use row::{Row, Style, Unit};
#[cfg(feature = "cli")]
use serde_json::Value;

pub(crate) fn rows() -> impl Iterator<Item = &'static Row> {
    table::SECTIONS.iter().flat_map(|section| section.rows)
}

/// The row of the number at a dotted `path` of the JSON, such as `species.0.adsorption` or `frames.2.probes.0.1`.
pub(crate) fn find(path: &str) -> Option<&'static Row> {
    fn names(path: &str) -> impl Iterator<Item = &str> {
        path.split('.').filter(|part| *part != "*" && part.parse::<usize>().is_err())
    }
    let mut wanted: Vec<&str> = names(path).skip_while(|name| *name == "frames").collect();
    let row =
        |wanted: &[&str]| rows().find(|row| !row.is_derived && names(row.key).eq(wanted.iter().copied()));
    row(&wanted).or_else(|| {
        // A steady flow repeats two of its moving lines under these names.
        *wanted.first_mut().filter(|name| ["advancing", "receding"].contains(name))? = "moving_lines";
        row(&wanted)
    })
}

/// What `results` hold at a dotted `path`.
#[cfg(feature = "cli")]
pub(crate) fn at<'a>(results: &'a Value, path: &str) -> Option<&'a Value> {
    let mut parts = path.split('.').filter(|part| !part.is_empty());
    parts.try_fold(results, |node, part| node.get(part).or_else(|| node.get(part.parse::<usize>().ok()?)))
}

#[cfg(feature = "cli")]
#[cfg(test)]
mod tests;
