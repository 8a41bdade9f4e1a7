//! Keeps the manual's tables of keys the same as the rows.

use std::path::Path;

use super::{Key, Shape, Table, below, number};
use crate::Scenario;
use crate::base::text::shortest;

fn literal(value: &toml::Value) -> String {
    match value {
        toml::Value::Array(list) if list.is_empty() => String::new(),
        toml::Value::Table(_) => String::new(),
        toml::Value::String(text) if text.is_empty() => String::new(),
        toml::Value::Array(list) => format!("[{}]", list.iter().map(literal).collect::<Vec<_>>().join(", ")),
        _ => number(value).map_or(format!("`{value}`"), |number| shortest(number, 7)),
    }
}

fn line(key: &Key) -> String {
    let name = key.kind.map_or(format!("`{}`", key.name), |kind| format!("`{}` of `{kind}`", key.name));
    let default = match (key.is_required, key.automatic) {
        (true, _) => "required".to_owned(),
        (_, Some(words)) => words.to_owned(),
        _ => key.default.as_ref().map(literal).unwrap_or_default(),
    };
    let range = key
        .range
        .as_ref()
        .map(|range| format!("{} to {}", shortest(*range.start(), 7), shortest(*range.end(), 7)));
    let values = match &key.shape {
        Shape::Choice(choices) => choices.iter().map(|[word, ..]| format!("`{word}`")).collect(),
        _ => Vec::from_iter(
            key.most_entries.map(|most| format!("up to {most} entries")).into_iter().chain(range),
        ),
    };
    let meaning = format!("{} {}", key.help, key.note).trim().replace('|', "\\|");
    format!("| {name} | {default} | {} | {meaning} |\n", values.join(", "))
}

/// The tables of the manual for `keys` and the tables within them. Each is known by its first cell.
fn tables(place: &str, name: &str, keys: &[Key]) -> Vec<(String, String)> {
    let cell = format!("| Key of {name} |");
    let lines: String = keys.iter().map(line).collect();
    let mut found = vec![(
        cell.clone(),
        format!("{cell} Default | Values | Meaning |\n| --- | --- | --- | --- |\n{lines}"),
    )];
    for key in keys.iter().filter(|key| !key.shape.keys().is_empty() && !std::ptr::eq(key.shape.keys(), keys))
    {
        let place = below(place, key.name);
        match key.shape {
            Shape::Table(keys) => found.extend(tables(&place, &format!("`[{place}]`"), keys())),
            Shape::List(_) => found.extend(tables(&place, &format!("`[[{place}]]`"), key.shape.keys())),
            _ => {}
        }
    }
    found
}

#[test]
fn the_manual_lists_each_key_once_as_its_row_says() {
    let mut missing = tables("", "the file", Scenario::keys());
    for page in Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").read_dir().unwrap() {
        let page = page.unwrap().path();
        let Ok(text) = std::fs::read_to_string(&page) else { continue };
        let mut wanted = text.clone();
        for (cell, table) in missing.extract_if(.., |(cell, _)| text.contains(cell.as_str())) {
            let start = wanted.find(&cell).unwrap();
            let end = wanted[start..].find("\n\n").map_or(wanted.len(), |length| start + length + 1);
            wanted.replace_range(start..end, &table);
        }
        keep_current(&page, &text, &wanted);
    }
    let cells: Vec<String> = missing.into_iter().map(|(cell, _)| cell).collect();
    assert!(cells.is_empty(), "no page has a table that begins with {cells:?}");
}

#[test]
fn the_schema_beside_the_manual_is_that_of_the_rows() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenario.schema.json");
    let wanted = crate::Scenario::schema() + "\n";
    keep_current(&path, &std::fs::read_to_string(&path).unwrap(), &wanted);
}

fn keep_current(path: &Path, text: &str, wanted: &str) {
    if wanted != text {
        let may_write = std::env::var_os("MENISCUS_WRITE_DOCS").is_some();
        assert!(may_write, "{} is out of date; run this test with MENISCUS_WRITE_DOCS=1", path.display());
        std::fs::write(path, wanted).unwrap();
    }
}
