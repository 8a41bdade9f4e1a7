//! The user's own data, laid over a profile or a sweep.

mod unit;

use std::sync::Arc;

use serde::{Deserialize, Serialize};
pub(crate) use unit::ColumnUnit;

use crate::base::units::Dimension;
use crate::base::{Error, Result};
use crate::figure::{Column, Label};
use crate::observables::Warning;
use crate::scenario::Scenario;

/// In place of a unit: the numbers of a column are in the units of σ and ε, whatever its heading says.
pub(crate) const REDUCED: &str = "reduced";

/// Two columns of a table, as points of a curve.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DataOverlay {
    pub name: String,
    /// The columns of the table. There are at least two, of equal length.
    #[serde(with = "columns")]
    pub table: Arc<Vec<Column>>,
    /// The indices of the column of positions and of the column of values.
    pub columns: [usize; 2],
    /// Added to each position, in reduced units.
    pub offset: f64,
    /// The species that it is compared with.
    pub species: usize,
    /// For each column, its first cell that is no number. Such a column cannot be used.
    #[serde(default)]
    pub faults: Vec<Option<String>>,
    /// The factors on the positions and on the values.
    #[serde(default = "unscaled")]
    pub scales: [f64; 2],
    /// Their units. Left out, each is that of its heading, if that names one.
    #[serde(default)]
    pub units: [Option<String>; 2],
    /// Whether the values are n/n_bulk.
    #[serde(default)]
    pub is_relative: bool,
    /// Whether it lies over the curve of a sweep, and not over a profile.
    #[serde(default)]
    pub is_of_sweep: bool,
    /// The area of the adsorbent in m²/g, for amounts that are per gram of it.
    #[serde(default)]
    pub specific_area: Option<f64>,
    /// Why the user must choose the columns, until they have.
    #[serde(default)]
    pub ambiguity: Option<String>,
    #[serde(default)]
    pub origin: DataOrigin,
    /// Whether the user chose this part of the file.
    #[serde(default)]
    pub is_chosen: bool,
    /// All the tables of its file, to choose from. A saved run keeps only the one in use.
    #[serde(skip)]
    pub parts: Arc<Vec<DataOverlay>>,
}

/// Where a table stands in its file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct DataOrigin {
    pub sheet: Option<String>,
    /// Its place from 1 among the `blocks` of its sheet or its text, and what the file calls it.
    pub block: usize,
    pub blocks: usize,
    pub title: String,
}

impl std::fmt::Display for DataOrigin {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let title = if self.title.is_empty() { String::new() } else { format!(" ({})", self.title) };
        let block = (self.blocks > 1).then(|| format!("block {} of {}{title}", self.block, self.blocks));
        let sheet = self.sheet.as_ref().map(|name| format!("sheet {name}"));
        out.write_str(&sheet.into_iter().chain(block).collect::<Vec<String>>().join(", "))
    }
}

fn unscaled() -> [f64; 2] {
    [1.0; 2]
}

/// JSON has no NaN, so a gap is null.
mod columns {
    use super::{Arc, Column, Deserialize, Serialize};

    pub fn serialize<S: serde::Serializer>(table: &Arc<Vec<Column>>, out: S) -> Result<S::Ok, S::Error> {
        table.iter().map(|column| (&column.name, &column.values)).collect::<Vec<_>>().serialize(out)
    }

    pub fn deserialize<'de, D: serde::Deserializer<'de>>(from: D) -> Result<Arc<Vec<Column>>, D::Error> {
        let column = |(name, values): (String, Vec<Option<f64>>)| Column {
            name,
            values: values.into_iter().map(|value| value.unwrap_or(f64::NAN)).collect(),
        };
        Ok(Arc::new(Vec::<(String, Vec<Option<f64>>)>::deserialize(from)?.into_iter().map(column).collect()))
    }
}

/// Two overlays are equal if they share one table and read it in the same way, which spares comparing its cells.
impl PartialEq for DataOverlay {
    fn eq(&self, other: &Self) -> bool {
        let essence = |data: &Self| {
            (
                Arc::as_ptr(&data.table),
                data.columns,
                data.offset,
                data.species,
                data.scales,
                data.units.clone(),
                (data.is_relative, data.is_of_sweep, data.is_chosen),
                (data.specific_area, data.ambiguity.is_some()),
            )
        };
        essence(self) == essence(other)
    }
}

/// How far the data lie from a curve.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DataFit {
    /// In reduced units.
    pub rms: f64,
    /// It as it is shown, with any real unit.
    pub shown_rms: String,
    /// The units in which the positions and the values were read.
    pub units: [String; 2],
    pub doubts: Vec<Warning>,
    pub compared: usize,
    /// The points at which the curve has no value, as inside a wall.
    pub outside: usize,
    /// The rows that lack one of the two cells.
    pub gaps: usize,
    pub is_of_sweep: bool,
}

impl DataOverlay {
    pub fn new(name: &str, table: Vec<Column>) -> Self {
        let (offset, species, faults, units, is_relative, is_of_sweep) = Default::default();
        let (specific_area, ambiguity, origin, is_chosen, parts) = Default::default();
        Self {
            name: name.to_owned(),
            table: Arc::new(table),
            columns: [0, 1],
            offset,
            species,
            faults,
            scales: unscaled(),
            units,
            is_relative,
            is_of_sweep,
            specific_area,
            ambiguity,
            origin,
            is_chosen,
            parts,
        }
    }

    /// Whether it has the columns that it uses, as one that was read from a damaged file may not.
    pub fn is_whole(&self) -> bool {
        self.columns.iter().all(|column| *column < self.table.len())
            && self.table.iter().all(|column| column.values.len() == self.table[0].values.len())
    }

    /// Another of the file's [`Self::parts`], which is laid over the same curve in the same way.
    pub fn with_part(&self, part: &Self) -> Self {
        let Self { offset, species, is_of_sweep, specific_area, .. } = *self;
        Self {
            offset,
            species,
            is_of_sweep,
            specific_area,
            is_chosen: true,
            parts: self.parts.clone(),
            ..part.clone()
        }
    }

    /// The unit of the positions or of the values, which have this `dimension`: the user's, or else that of their heading.
    pub fn unit(&self, axis: usize, dimension: Option<Dimension>) -> ColumnUnit {
        match &self.units[axis] {
            Some(typed) => ColumnUnit::parse(typed),
            None if axis == 1 && self.is_relative => ColumnUnit::Reduced,
            None => ColumnUnit::of_heading(&self.table[self.columns[axis]].name, dimension),
        }
    }

    pub fn call_unknown_units_reduced(&mut self) {
        for axis in 0..2 {
            if matches!(self.unit(axis, None), ColumnUnit::Unknown(_)) {
                self.units[axis].get_or_insert(REDUCED.to_owned());
            }
        }
    }

    /// The factor and then the shift that take the numbers on one axis, which has this `label`, to reduced ones.
    fn reduction(
        &self,
        axis: usize,
        label: &Label,
        scenario: &Scenario,
        bulk: Option<f64>,
    ) -> Result<[f64; 2], String> {
        let other_columns = || {
            let names = self
                .table
                .iter()
                .zip(1..)
                .take(12)
                .map(|(column, number)| format!("{number} `{}`", column.name));
            format!("choose among the columns {}", names.collect::<Vec<String>>().join(", "))
        };
        if let Some(Some(fault)) = self.faults.get(self.columns[axis]) {
            return Err(format!("{fault}, or choose other columns"));
        }
        if let Some(ambiguity) = &self.ambiguity {
            return Err(format!("{ambiguity}; {}", other_columns()));
        }
        let unit = self.unit(axis, label.dimension);
        if axis == 1 && self.is_relative {
            let message = "n/n_bulk needs a profile of the density and a reservoir, and takes no unit; compare plain values";
            return Ok([bulk.filter(|bulk| *bulk > 0.0 && unit == ColumnUnit::Reduced).ok_or(message)?, 0.0]);
        }
        match (unit, label.dimension, scenario.units()) {
            (ColumnUnit::Unstated | ColumnUnit::Reduced, ..) => Ok([1.0, 0.0]),
            // A ratio such as p/p0 has no unit to mistake, unless it is counted in hundredths or in radians.
            (ColumnUnit::Unknown(text), None, _) if !["%", "rad", "radians"].contains(&text.as_str()) => {
                Ok([1.0, 0.0])
            }
            (ColumnUnit::Unknown(text), ..) if text == "mass" => Err(format!(
                "this is a mass per volume; give the units, such as Å and g/cm³, or `{REDUCED}` with the factor 1/mass"
            )),
            (ColumnUnit::Unknown(text), ..) => Err(format!(
                "`{text}` is not understood as a unit; give the units, such as nm and mol/L, or `{REDUCED}` and a factor, or say that the values are n/n_bulk"
            )),
            (ColumnUnit::Real(unit), _, None) => Err(format!(
                "the unit `{}` needs a substance; give the first species one, or call the column `{REDUCED}` and scale it",
                unit.text
            )),
            (ColumnUnit::Real(_), None, _) => Err(format!(
                "this axis, {}, takes no unit; call the column `{REDUCED}`, or {}",
                label.text,
                other_columns()
            )),
            (ColumnUnit::Real(unit), Some(dimension), Some(units)) => {
                let substance =
                    scenario.species.get(self.species).and_then(|species| species.substance.as_ref());
                unit.reduction(
                    dimension,
                    units,
                    substance.and_then(|own| Some(own.units("").ok()?.mass)),
                    self.specific_area,
                )
            }
        }
    }

    /// The rows that have both cells, in reduced units, for axes with these `labels`. `bulk` is the density that relative values are of.
    pub fn points(
        &self,
        labels: [&Label; 2],
        scenario: &Scenario,
        bulk: Option<f64>,
    ) -> Result<Vec<[f64; 2]>> {
        let reduced = |axis: usize| -> Result<Vec<f64>> {
            let column = &self.table[self.columns[axis]];
            let refuse =
                |message: String| Error::input(format!("{}, {}", self.source(), column.name), message);
            let [factor, shift] = self.reduction(axis, labels[axis], scenario, bulk).map_err(refuse)?;
            Ok(column.values.iter().map(|value| factor * (self.scales[axis] * value) + shift).collect())
        };
        let points =
            reduced(0)?.into_iter().zip(reduced(1)?).map(|(position, value)| [position + self.offset, value]);
        Ok(points.filter(|point| point.iter().all(|x| x.is_finite())).collect())
    }

    /// The name of its file, with its sheet and its block.
    pub fn source(&self) -> String {
        [self.name.clone(), self.origin.to_string()].join(", ").trim_end_matches(", ").to_owned()
    }

    /// How far its `points` lie from `ours`, which are the values of a curve at the same positions. Nothing if there is none at any.
    pub fn fit(
        &self,
        points: &[[f64; 2]],
        ours: impl IntoIterator<Item = f64>,
        labels: [&Label; 2],
        scenario: &Scenario,
    ) -> Option<DataFit> {
        let gaps: Vec<f64> = ours
            .into_iter()
            .zip(points)
            .map(|(ours, [_, theirs])| ours - theirs)
            .filter(|gap| gap.is_finite())
            .collect();
        let compared = gaps.len();
        let rms = gaps.iter().fold(0.0, |sum: f64, gap| sum.hypot(gap / (compared as f64).sqrt()));
        let shown = labels[1].shown(scenario.shown_units());
        let units = [0, 1].map(|axis| self.unit(axis, labels[axis].dimension));
        let is_doubtful = |axis: &usize| {
            units[*axis] == ColumnUnit::Unstated && labels[*axis].dimension.zip(scenario.units()).is_some()
        };
        let unitless = (0..2)
            .filter(is_doubtful)
            .map(|axis| Warning::ColumnWithoutUnit(self.table[self.columns[axis]].name.clone()));
        let unchosen =
            (self.origin.blocks > 1 && !self.is_chosen).then(|| Warning::FirstBlock(self.origin.to_string()));
        (compared > 0).then(|| DataFit {
            rms,
            shown_rms: crate::base::text::significant(shown.factor * rms, 4) + &shown.unit,
            doubts: unitless.chain(unchosen).collect(),
            units: units
                .clone()
                .map(|unit| if let ColumnUnit::Real(unit) = unit { unit.text } else { REDUCED.to_owned() }),
            compared,
            outside: points.len() - compared,
            gaps: self.table[0].values.len() - points.len(),
            is_of_sweep: self.is_of_sweep,
        })
    }
}

impl std::fmt::Display for DataFit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "rms difference {} over {} point{}",
            self.shown_rms,
            self.compared,
            if self.compared == 1 { "" } else { "s" }
        )?;
        let left_out = [
            (self.outside, if self.is_of_sweep { "lie outside the sweep" } else { "lie outside the fluid" }),
            (self.gaps, "have an empty cell"),
        ];
        left_out
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .try_for_each(|(count, why)| write!(out, "; {count} more {why}"))
    }
}
