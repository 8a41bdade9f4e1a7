//! The options for a table of data, which several commands share.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::print;
use crate::base::{Error, Result};
use crate::files::table;
use crate::observables::Warning;
use crate::plots::overlay::{DataFit, DataOverlay, REDUCED};

#[derive(clap::Args)]
pub(super) struct DataArguments {
    /// A table to compare with: text, a workbook, or a file of LAMMPS, GROMACS or AIF. Its rms difference is printed
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The sheet of a workbook, by its name or its number [default: the first visible one with a table]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The block of a file or a sheet that has several, by its number or its title, such as desorption [default: 1]
    #[arg(long, value_name = "N")]
    block: Option<String>,
    /// The area of the adsorbent, for amounts per gram
    #[arg(long, value_name = "M²/G", value_parser = positive)]
    specific_area: Option<f64>,
    /// Its columns of position and value, counted from 1 among those that hold numbers [default: 1,2, or for LAMMPS the coordinate and the density]
    #[arg(long, value_name = "N,N", value_parser = numbers::<2>)]
    columns: Option<[f64; 2]>,
    /// The factors on its positions and its values
    #[arg(long, value_name = "X,Y", value_parser = factors, default_value = "1,1", allow_hyphen_values = true)]
    scale: [f64; 2],
    /// The units of both, such as nm,mol/L, or `reduced` [default: those that their headings name]
    #[arg(long, value_name = "UNIT,UNIT", value_delimiter = ',')]
    units: Vec<String>,
    /// Its values are n/n_bulk
    #[arg(long)]
    relative: bool,
    /// Added to its positions, in reduced units
    #[arg(long, value_parser = numbers::<1>, default_value = "0", allow_hyphen_values = true)]
    offset: [f64; 1],
    /// The species that the table or the sampling maps are about, counted from 1
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    species: u8,
}

fn factors(text: &str) -> Result<[f64; 2], String> {
    let values: Option<Vec<f64>> = text
        .split(',')
        .map(|word| word.trim().parse().ok().filter(|value: &f64| value.is_normal()))
        .collect();
    values
        .and_then(|values| values.try_into().ok())
        .ok_or("give two numbers that are not zero, parted by a comma".to_owned())
}

fn positive(text: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_normal() && *value > 0.0)
        .ok_or("give a number above zero".to_owned())
}

impl DataArguments {
    /// The sheet and the block that were asked for, in the file whose first table is `first`.
    fn part(&self, first: DataOverlay) -> Result<DataOverlay> {
        let listed = |flag: &str, names: Vec<String>| {
            Error::input(flag, format!("there is no such table in this file, which has {}", names.join("; ")))
        };
        let mut parts: Vec<&DataOverlay> = first.parts.iter().collect();
        let mut sheets: Vec<&String> = parts.iter().filter_map(|part| part.origin.sheet.as_ref()).collect();
        sheets.dedup();
        let sheet = self.sheet.as_ref().map(|wanted| {
            let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
            let names = || {
                if sheets.is_empty() {
                    vec!["no sheets".to_owned()]
                } else {
                    sheets.iter().map(|name| format!("the sheet `{name}`")).collect()
                }
            };
            sheets
                .iter()
                .find(|name| name.eq_ignore_ascii_case(wanted))
                .or_else(numbered)
                .copied()
                .ok_or_else(|| listed("--sheet", names()))
        });
        let sheet = sheet.transpose()?.or(sheets.first().copied());
        parts.retain(|part| part.origin.sheet.as_ref() == sheet);
        let Some(wanted) = &self.block else {
            return Ok(DataOverlay { is_chosen: false, ..first.with_part(parts[0]) });
        };
        let found = parts.iter().find(|part| {
            wanted.parse() == Ok(part.origin.block) || part.origin.title.eq_ignore_ascii_case(wanted)
        });
        let names = || {
            if parts.len() == 1 {
                vec!["one block".to_owned()]
            } else {
                parts.iter().map(|part| part.origin.to_string()).collect()
            }
        };
        found.map(|part| first.with_part(part)).ok_or_else(|| listed("--block", names()))
    }

    /// The place of the species, among this many.
    pub fn species(&self, count: usize) -> Result<usize> {
        require(usize::from(self.species) <= count, "--species", "the scenario has fewer species")
            .map(|()| usize::from(self.species) - 1)
    }

    /// Refuses `outputs` if one of them would replace the table.
    pub fn protect_from<'a>(&self, outputs: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
        let data = self.data.as_ref().and_then(|path| path.canonicalize().ok());
        let is_spared = data.is_none() || outputs.into_iter().all(|path| path.canonicalize().ok() != data);
        require(is_spared, "--out", "this would replace the table of --data; choose another name")
    }

    /// The table, for a scenario with this many `species`.
    pub fn overlay(&self, species: usize) -> Result<Option<DataOverlay>> {
        let Some(path) = &self.data else { return Ok(None) };
        let mut overlay = self.part(table::overlay(path)?)?;
        let count = overlay.table.len();
        if let Some(columns) = self.columns {
            let known =
                columns.iter().all(|column| column.fract() == 0.0 && (1.0..=count as f64).contains(column));
            require(
                known,
                "--columns",
                &format!("the table has {count} columns of numbers; count them from 1"),
            )?;
            (overlay.columns, overlay.ambiguity) = (columns.map(|column| column as usize - 1), None);
        }
        require(
            [0, 2].contains(&self.units.len()),
            "--units",
            "give one for the positions and one for the values, such as nm,reduced",
        )?;
        let units = [0, 1].map(|axis| {
            self.units.get(axis).map(|unit| unit.trim().to_owned()).filter(|unit| !unit.is_empty())
        });
        Ok(Some(DataOverlay {
            scales: self.scale,
            units,
            is_relative: self.relative,
            offset: self.offset[0],
            specific_area: self.specific_area,
            species: self.species(species)?,
            ..overlay
        }))
    }
}

/// The `fit` of an `overlay`, or why it has none.
pub(super) fn required(overlay: &DataOverlay, fit: Option<DataFit>) -> Result<DataFit> {
    let place = if overlay.is_of_sweep {
        "in the range of the sweep; check --columns and --units"
    } else {
        "in the fluid; check --columns and --offset"
    };
    fit.ok_or_else(|| Error::input("--data", format!("no point lies {place}")))
}

/// Adds to a `summary` how far `overlay` lies from the result, how it was read, and any doubts about that.
pub(super) fn add_to(summary: &mut Value, overlay: &DataOverlay, fit: &DataFit) {
    let columns = overlay.columns.map(|column| &overlay.table[column].name);
    summary["data"] = json!({ "rms": fit.rms, "points": fit.compared, "source": overlay.source(), "columns": columns, "units": fit.units });
    if let Some(warnings) = summary["warnings"].as_array_mut() {
        warnings.extend(Warning::texts(&fit.doubts, None).into_iter().map(Value::from));
    }
}

/// Prints how far `overlay` lies from the result: to standard error if standard output holds JSON.
pub(super) fn report(overlay: &DataOverlay, fit: &DataFit, beside_json: bool) -> Result<()> {
    super::warn(&Warning::texts(&fit.doubts, None));
    let [position, value] = [0, 1].map(|axis| {
        let unit = if fit.units[axis] == REDUCED { "reduced units" } else { &fit.units[axis] };
        format!("`{}` in {unit}", overlay.table[overlay.columns[axis]].name)
    });
    let sentence = format!("{}: {value} against {position}: {fit}", overlay.source());
    if beside_json {
        super::tell(&sentence);
        Ok(())
    } else {
        print(&sentence)
    }
}

pub(super) fn numbers<const COUNT: usize>(text: &str) -> Result<[f64; COUNT], String> {
    let number = |word: &str| word.trim().parse().ok().filter(|value: &f64| value.abs() < 1e6);
    let values: Option<Vec<f64>> = text.split([',', 'x']).map(number).collect();
    let wanted =
        if COUNT == 1 { "a number".to_owned() } else { format!("{COUNT} numbers, parted by commas") };
    values.and_then(|values| values.try_into().ok()).ok_or(format!("give {wanted}"))
}

pub(super) fn require(holds: bool, flag: &str, message: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::input(flag, message)) }
}
