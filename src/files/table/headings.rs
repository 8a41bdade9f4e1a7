//! The names of the columns, from the lines above a block of numbers.

use super::cells::{SEPARATORS, is_gap, split};
use crate::plots::overlay::ColumnUnit;

/// The name of a column that has none, before its number.
pub(super) const UNNAMED: &str = "column ";

/// The names of at least `width` columns in the last of `lines` that has so many, and the line above that as a title. Units in a
/// row of their own are put after the names.
pub(super) fn read<'a>(lines: &[&'a str], separator: char, width: usize) -> Option<(Vec<String>, &'a str)> {
    let lines: Vec<&str> = lines.iter().copied().filter(|line| line.contains(char::is_alphabetic)).collect();
    let rows: Vec<Vec<String>> =
        lines.iter().rev().map_while(|line| cells(line, separator, width)).take(4).collect();
    let units = rows.iter().rposition(|row| is_of_units(row)).filter(|place| place + 1 < rows.len());
    let place = units.map_or(0, |place| place + 1);
    let mut names = rows.get(place)?.clone();
    for (name, unit) in
        names.iter_mut().zip(units.iter().flat_map(|place| &rows[*place])).filter(|(_, unit)| !is_gap(unit))
    {
        *name = format!("{name} [{}]", unbracketed(unit).unwrap_or(unit));
    }
    Some((names, lines.iter().rev().nth(place + 1).copied().unwrap_or_default()))
}

fn unbracketed(cell: &str) -> Option<&str> {
    cell.strip_prefix(['(', '['])?.strip_suffix([')', ']'])
}

fn is_of_units(row: &[String]) -> bool {
    let is_unit = |cell: &String| !matches!(ColumnUnit::parse(cell), ColumnUnit::Unknown(_));
    // One letter, such as N or g, is as likely a name.
    let is_surely_unit = |cell: &String| unbracketed(cell).is_some() || cell.len() > 1 && is_unit(cell);
    row.iter().any(is_surely_unit) || row.iter().all(|cell| is_gap(cell) || is_unit(cell))
}

/// `line` as the names of `width` columns. A heading need not be parted as the numbers are.
fn cells(line: &str, separator: char, width: usize) -> Option<Vec<String>> {
    let mut own = whole_brackets(split(line, separator), separator);
    while own.len() > width && own.pop_if(|last| last.is_empty()).is_some() {}
    let named = own.iter().filter(|name| !name.is_empty()).count();
    if separator != ' ' && own.len() >= width && 2 * named > width.min(3) - usize::from(own[0].is_empty()) {
        return Some(own);
    }
    let parted = SEPARATORS.into_iter().map(|other| whole_brackets(split(line, other), other));
    let words = phrases(line);
    let by_gaps =
        line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(str::to_owned).collect();
    let by_units = words
        .split_inclusive(|word| word.ends_with([')', ']']) || word.contains('/'))
        .map(|name| name.join(" "))
        .collect();
    // Where the units stand apart from their names, the words alone would be counted wrongly.
    let is_whole = |cells: &Vec<String>| {
        cells.iter().all(|cell| unbracketed(cell).is_some())
            || cells.iter().all(|cell| unbracketed(cell).is_none())
    };
    [words]
        .into_iter()
        .chain(parted)
        .chain([by_gaps, by_units])
        .find(|cells| cells.len() == width && is_whole(cells))
}

/// The words of `line`, where quotes hold words together, and a unit in brackets or after a slash stays with its name.
fn phrases(line: &str) -> Vec<String> {
    let mut phrases: Vec<String> = Vec::new();
    for word in whole_brackets(line.split_whitespace().map(str::to_owned).collect(), ' ') {
        match phrases.last_mut() {
            Some(last)
                if last.ends_with('/')
                    || word.starts_with(['/', '(', '[']) && unbracketed(last).is_none() =>
            {
                *last = format!("{last} {word}");
            }
            _ => phrases.push(word.trim_matches(['"', ',', ';']).to_owned()),
        }
    }
    phrases
}

/// Joins again the `cells` that a `separator` has parted within brackets or quotes.
fn whole_brackets(cells: Vec<String>, separator: char) -> Vec<String> {
    let is_open = |text: &str| {
        text.matches(['(', '[']).count() > text.matches([')', ']']).count()
            || text.matches('"').count() % 2 == 1
    };
    let mut joined: Vec<String> = Vec::new();
    for cell in cells {
        match joined.last_mut().filter(|last| is_open(last)) {
            Some(last) => *last = format!("{last}{} {cell}", separator.to_string().trim()),
            None => joined.push(cell),
        }
    }
    joined
}
