//! Adsorption information files. Each `loop_` lists the tags of its columns and then its rows, and `_units_` tags give the units.

use super::{Block, blocks};
use crate::figure::Column;

/// The adsorption and the desorption. Nothing unless `text` has either.
pub(super) fn read(text: &str) -> Option<Vec<Result<Block, String>>> {
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let unit = |tag: &str| {
        lines
            .iter()
            .find_map(|line| line.strip_prefix(tag)?.strip_prefix([' ', '\t']))
            .map(|unit| unit.trim().trim_matches(['\'', '"']))
    };
    let mut branches: Vec<Result<Block, String>> = Vec::new();
    for start in (0..lines.len()).filter(|place| lines[*place] == "loop_") {
        let tags: Vec<&str> = lines[start + 1..].iter().map_while(|line| line.strip_prefix('_')).collect();
        let title = match tags.first().and_then(|tag| tag.split_once('_')) {
            Some(("adsorp", _)) => "adsorption",
            Some(("desorp", _)) => "desorption",
            _ => continue,
        };
        let names = tags.iter().map(|tag| tag.split_once('_').map_or(*tag, |(_, name)| name)).map(|name| {
            let is_pressure = name.starts_with("pressure") || ["p0", "fugacity"].contains(&name);
            let tag = if is_pressure {
                "_units_pressure"
            } else if name.starts_with("amount") {
                "_units_loading"
            } else {
                return name.to_owned();
            };
            unit(tag).map_or(name.to_owned(), |unit| format!("{name} [{unit}]"))
        });
        let first = start + 1 + tags.len();
        let rows = lines[first..]
            .iter()
            .take_while(|line| !line.starts_with('_') && **line != "loop_" && !line.starts_with("data_"));
        let rows = rows.map(|row| row.split_whitespace().collect::<Vec<&str>>().join("\t"));
        // The tags become a heading on the last of their lines, so that the rows keep their numbers.
        let table = "\n".repeat(first - 1)
            + &[names.collect::<Vec<String>>().join("\t")]
                .into_iter()
                .chain(rows)
                .collect::<Vec<String>>()
                .join("\n");
        branches.extend(
            blocks::parted_by(&table, '\t')
                .into_iter()
                .map(|block| block.map(|block| isotherm(block, title))),
        );
    }
    (!branches.is_empty()).then_some(branches)
}

/// Chooses the amount against the pressure, and adds the relative pressure if the block has that of saturation.
fn isotherm(mut block: Block, title: &str) -> Block {
    let place = |start: &str| block.columns.iter().position(|column| column.name.starts_with(start));
    let (pressure, saturation) = (place("pressure"), place("p0"));
    block.chosen = pressure.zip(place("amount")).map(<[usize; 2]>::from);
    if let Some((pressure, saturation)) = pressure.zip(saturation) {
        let values = block.columns[pressure]
            .values
            .iter()
            .zip(&block.columns[saturation].values)
            .map(|(own, most)| own / most);
        block.columns.push(Column { name: "relative pressure".to_owned(), values: values.collect() });
        block.faults.push(block.faults[pressure].clone().or(block.faults[saturation].clone()));
    }
    Block { title: title.to_owned(), ..block }
}
