//! Users' tables of numbers, as spreadsheets and programs write them. A table is read as its author meant it, or refused.

mod aif;
mod blocks;
mod cells;
mod gromacs;
mod headings;
mod lammps;
mod workbook;

use std::path::Path;
use std::sync::Arc;

use super::{refuse, text};
use crate::base::Result;
use crate::figure::Column;
use crate::plots::overlay::{DataOrigin, DataOverlay};

const MAX_BYTES: u64 = 32 << 20;
const MAX_COLUMNS: usize = 1000;

/// One run of rows under one heading.
#[derive(Debug, Default)]
struct Block {
    /// What the file calls it, if anything.
    title: String,
    /// At least two, of equal length.
    columns: Vec<Column>,
    /// For each column, what is wrong with its first cell that is no number.
    faults: Vec<Option<String>>,
    /// The columns of the position and of the value, if the format of the file tells them.
    chosen: Option<[usize; 2]>,
    /// Why no two columns can be chosen for the user.
    ambiguity: Option<String>,
}

/// The first table in a file of text or a workbook, with its likeliest two columns chosen. It holds the other tables of the file too.
pub(crate) fn overlay(path: &Path) -> Result<DataOverlay> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let sheets = if workbook::is_one(path) {
        workbook::sheets(path)?
    } else {
        vec![(None, text::read(path, MAX_BYTES)?)]
    };
    let mut parts: Vec<DataOverlay> = Vec::new();
    for (sheet, text) in sheets {
        let blocks = if sheet.is_some() {
            lammps::read(&text).unwrap_or_else(|| blocks::parted_by(&text, '\t'))
        } else {
            blocks(&text)
        };
        let origin = DataOrigin { sheet, block: 1, blocks: blocks.len(), title: String::new() };
        for (index, block) in blocks.into_iter().enumerate() {
            let origin = DataOrigin { block: index + 1, ..origin.clone() };
            // A sheet or a block that cannot be read must not keep the user from the others.
            parts.push(part(&name, origin, block.unwrap_or_else(Block::unreadable)));
        }
    }
    let message = "there are no rows of numbers here; give at least two columns, parted by commas, semicolons, tabs or spaces";
    match &parts[..] {
        [] => Err(refuse(path, message)),
        [only] if only.table[0].values.is_empty() => {
            Err(refuse(path, only.faults[0].as_deref().unwrap_or(message)))
        }
        [first, ..] => Ok(DataOverlay { parts: Arc::new(parts.clone()), ..first.clone() }),
    }
}

fn blocks(text: &str) -> Vec<Result<Block, String>> {
    lammps::read(text)
        .or_else(|| aif::read(text))
        .or_else(|| gromacs::read(text))
        .unwrap_or_else(|| blocks::read(text))
}

fn part(name: &str, origin: DataOrigin, block: Block) -> DataOverlay {
    // Dates and times of day begin with a digit, and so their columns are counted, but they hold no number.
    let mut usable = (0..block.columns.len())
        .filter(|index| block.columns[*index].values.iter().any(|value| value.is_finite()));
    let first_two = usable.next().zip(usable.next()).map_or([0, 1], <[usize; 2]>::from);
    DataOverlay {
        origin: DataOrigin { title: block.title, ..origin },
        columns: block.chosen.unwrap_or(first_two),
        faults: block.faults,
        ambiguity: block.ambiguity,
        ..DataOverlay::new(name, block.columns)
    }
}

impl Block {
    fn unreadable(fault: String) -> Self {
        let columns =
            [1, 2].map(|number| Column { name: format!("column {number}"), values: Vec::new() }).into();
        Self { columns, faults: vec![Some(fault); 2], ..Self::default() }
    }
}

/// The columns of the first table in a text, if none has a fault.
#[cfg(test)]
pub(crate) fn parse(text: &str) -> Result<Vec<Column>, String> {
    let block = blocks(text).into_iter().next().ok_or("no rows of numbers")??;
    block.faults.into_iter().flatten().next().map_or(Ok(block.columns), Err)
}

#[cfg(test)]
mod tests;
