//! Walks the table of results over their JSON, and writes a line for each one that is there.

use serde_json::Value;

use crate::base::text::{shortest, significant};
use crate::base::units::{Dimension, Units};
use crate::geometry::DomainKind;
use crate::results::{self, Row, Style, Unit};
use crate::scenario::Scenario;

/// One result in words.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ReportLine {
    /// The key of its row in the table of results.
    pub key: &'static str,
    pub label: String,
    pub value: String,
    pub meaning: &'static str,
    /// The result in the units shown, if it is one number.
    pub number: Option<f64>,
    /// Whether it vouches for the other lines, as an error of the numerics does.
    pub is_check: bool,
}

/// An entry of a list, such as a species or a drop.
#[derive(Clone)]
struct Entry {
    name: String,
    is_alone: bool,
}

struct Report<'a> {
    scenario: &'a Scenario,
    units: Option<Units>,
    kind: &'static DomainKind,
    digits: usize,
    lines: Vec<ReportLine>,
}

/// The lines for `results` of `scenario`, to `digits` figures.
pub(super) fn of(results: &Value, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let kind = scenario.domain_kind().unwrap_or(DomainKind::WALL);
    let mut report = Report { scenario, units: scenario.shown_units(), kind, digits, lines: Vec::new() };
    let rows: Vec<&Row> = results::rows().filter(|row| row.style != Style::Hidden).collect();
    report.add(&rows, 0, results, &[]);
    report.lines
}

impl Report<'_> {
    /// Adds the `rows`, whose keys lead to `node` in their first `depth` bytes, through these `entries`, the innermost first.
    /// Neighbouring rows of one list are written entry by entry.
    fn add(&mut self, rows: &[&'static Row], depth: usize, node: &Value, entries: &[Entry]) {
        let list_of = |row: &Row| row.key[depth..].split_once(".*").map(|(list, _)| list);
        for group in rows.chunk_by(|a, b| list_of(a) == list_of(b)) {
            let Some(path) = list_of(group[0]) else {
                let found =
                    |row: &&'static Row| self.line(row, results::at(node, &row.key[depth..])?, entries);
                let lines: Vec<ReportLine> = group.iter().filter_map(found).collect();
                self.lines.extend(lines);
                continue;
            };
            let Some(list) = results::at(node, path).and_then(Value::as_array) else { continue };
            let end = depth + path.len();
            for (index, inner) in list.iter().enumerate() {
                let name = self.name(&group[0].key[..end], node, list, index);
                let entries = [&[Entry { name, is_alone: list.len() == 1 }], entries].concat();
                self.add(group, end + ".*".len(), inner, &entries);
            }
        }
    }

    /// What one entry is called, of the `list` that has this `key` and belongs to `owner`.
    fn name(&self, key: &str, owner: &Value, list: &[Value], index: usize) -> String {
        let number = index + 1;
        match key {
            "species" | "sampling.species" => self.scenario.species_name(index),
            "solids" => format!("solid {number}"),
            "solids.*.force" => ["y₁", "y₂"][index].to_owned(),
            "wall_force" => ["wall", "upper wall"][index].to_owned(),
            "drops" => {
                let body = if list[index]["phase"] == "liquid" { "drop" } else { "bubble" };
                if list.len() > 1 { format!("{body} {number}") } else { body.to_owned() }
            }
            "drops.*.contact_lines" => {
                let [place, centre] = [&list[index]["position"], &owner["centre"]]
                    .map(|point| [0, 1].map(|d| point[d].as_f64()));
                let wall = if place[1] > centre[1] { "upper " } else { "" };
                format!("{wall}{}", if place[0] < centre[0] { "left" } else { "right" })
            }
            "structure_factor" if let Some(wavenumber) = self.scenario.measure.wavenumbers.get(index) => {
                let (unit, factor) = Units::suffix(self.units, Some(Dimension::PerLength));
                if unit.is_empty() {
                    wavenumber.to_string()
                } else {
                    shortest(factor * wavenumber, 6) + &unit
                }
            }
            _ => number.to_string(),
        }
    }

    fn line(&self, row: &'static Row, found: &Value, mut entries: &[Entry]) -> Option<ReportLine> {
        let (unit, factor) = match row.unit {
            Unit::Degrees => ("°".to_owned(), 1.0),
            unit => Units::suffix(self.units, unit.dimension(self.kind)),
        };
        let written = |number: &Value| Some(self.written(row.style, factor * number.as_f64()?));
        let value = match found {
            Value::String(words) => words.clone(),
            Value::Array(list) => {
                list.iter().map(written).collect::<Option<Vec<String>>>()?.join(", ") + &unit
            }
            number => written(number)? + &unit,
        };
        let mut label = row.label.to_owned();
        if let (Some((before, after)), [innermost, outer @ ..]) = (row.label.split_once("{}"), entries) {
            (label, entries) = (format!("{before}{}{after}", innermost.name), outer);
        }
        for entry in entries.iter().filter(|entry| !entry.is_alone && !row.is_shared) {
            label += &format!(", {}", entry.name);
        }
        let number = found.as_f64().map(|number| factor * number);
        let is_check = row.style == Style::Check;
        Some(ReportLine { key: row.key, label, value, meaning: row.help, number, is_check })
    }

    fn written(&self, style: Style, number: f64) -> String {
        match style {
            Style::Figures | Style::Hidden => significant(number, self.digits),
            Style::Rough => significant(number, self.digits.min(4)),
            Style::Decimals(decimals) => format!("{number:.decimals$}"),
            Style::FewerDecimals(fewer) => format!("{number:.*}", self.digits.saturating_sub(fewer).max(1)),
            Style::Percent(decimals) => format!("{:.decimals$} %", 100.0 * number),
            Style::Check => format!("{number:.1e}"),
        }
    }
}
