//! The user's own data, laid over a profile or a sweep.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::units::{Dimension, Units};
use crate::base::{Error, Result};
use crate::figure::{Column, Label, ShownLabel};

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
                data.is_relative,
                data.is_of_sweep,
            )
        };
        essence(self) == essence(other)
    }
}

/// How far the data lie from a curve.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DataFit {
    /// In the units shown.
    pub rms: f64,
    /// Their name after a space, if they are real.
    pub unit: String,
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
        }
    }

    /// Whether it has the columns that it uses, as one that was read from a damaged file may not.
    pub fn is_whole(&self) -> bool {
        self.columns.iter().all(|column| *column < self.table.len())
            && self.table.iter().all(|column| column.values.len() == self.table[0].values.len())
    }

    /// The unit of the positions or of the values, if they are not reduced. A heading may name it as in `z [nm]`, `z (nm)` or `z / nm`.
    pub fn unit(&self, axis: usize) -> Option<&str> {
        let heading = self.table[self.columns[axis]].name.trim().trim_end_matches([']', ')']);
        let named = heading
            .rmatch_indices(['[', '('])
            .chain(heading.rmatch_indices(" / "))
            .map(|(start, mark)| heading[start + mark.len()..].trim());
        let named = named
            .min_by_key(|unit| unit.len())
            .filter(|unit| Dimension::of_unit(unit).is_some() && !(axis == 1 && self.is_relative));
        self.units[axis].as_deref().or(named).filter(|unit| *unit != REDUCED)
    }

    /// The rows that have both cells, in reduced units, for axes with these `labels`. `bulk` is the density that relative values are of.
    pub fn points(
        &self,
        labels: [&Label; 2],
        units: Option<Units>,
        bulk: Option<f64>,
    ) -> Result<Vec<[f64; 2]>> {
        let reduced = |axis: usize| -> Result<Vec<f64>> {
            let column = &self.table[self.columns[axis]];
            let refuse = |message: String| Error::input(format!("{}, {}", self.name, column.name), message);
            if let Some(Some(fault)) = self.faults.get(self.columns[axis]) {
                return Err(refuse(format!("{fault}, or choose other columns")));
            }
            let scaled = column.values.iter().map(|value| self.scales[axis] * value);
            if axis == 1 && self.is_relative {
                let message = "n/n_bulk needs a profile of the density and a reservoir, and takes no unit; compare plain values";
                let bulk = bulk
                    .filter(|bulk| *bulk > 0.0 && self.unit(1).is_none())
                    .ok_or_else(|| refuse(message.to_owned()))?;
                return Ok(scaled.map(|value| bulk * value).collect());
            }
            let Some(unit) = self.unit(axis) else { return Ok(scaled.collect()) };
            let units = units.ok_or_else(|| refuse(format!("the unit `{unit}` needs a substance; give the first species one, or call the column `{REDUCED}` and scale it")))?;
            let dimension = labels[axis].dimension.ok_or_else(|| {
                refuse(format!(
                    "this axis, {}, takes no unit; call the column `{REDUCED}`",
                    labels[axis].text
                ))
            })?;
            scaled
                .map(|value| units.reduced((value, unit), dimension, self.species == 0).map_err(refuse))
                .collect()
        };
        let points =
            reduced(0)?.into_iter().zip(reduced(1)?).map(|(position, value)| [position + self.offset, value]);
        Ok(points.filter(|point| point.iter().all(|x| x.is_finite())).collect())
    }

    /// How far its `points` lie from `ours`, which are the values of a curve at the same positions. Nothing if there is none at any.
    pub fn fit(
        &self,
        points: &[[f64; 2]],
        ours: impl IntoIterator<Item = f64>,
        label: &ShownLabel,
    ) -> Option<DataFit> {
        let gaps: Vec<f64> = ours
            .into_iter()
            .zip(points)
            .map(|(ours, [_, theirs])| label.factor * (ours - theirs))
            .filter(|gap| gap.is_finite())
            .collect();
        let compared = gaps.len();
        (compared > 0).then(|| DataFit {
            rms: gaps.iter().fold(0.0, |sum: f64, gap| sum.hypot(gap / (compared as f64).sqrt())),
            unit: label.unit.clone(),
            compared,
            outside: points.len() - compared,
            gaps: self.table[0].values.len() - points.len(),
            is_of_sweep: false,
        })
    }
}

impl std::fmt::Display for DataFit {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            out,
            "rms difference {}{} over {} point{}",
            crate::base::text::significant(self.rms, 4),
            self.unit,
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
