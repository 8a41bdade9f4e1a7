//! Tables out.

use std::io::{self, Write};

use crate::figure::Column;

/// Excel takes a table without this mark to be in the code page of the machine.
const BYTE_ORDER_MARK: &str = "\u{feff}";

fn table<W: Write>(mut out: W) -> io::Result<csv::Writer<W>> {
    out.write_all(BYTE_ORDER_MARK.as_bytes())?;
    Ok(csv::Writer::from_writer(out))
}

/// A row of names, and then the numbers in full. A gap is an empty cell.
pub(super) fn write(out: impl Write, columns: &[Column]) -> io::Result<()> {
    let mut table = table(out)?;
    table.write_record(columns.iter().map(|column| inert(&column.name)))?;
    for row in 0..columns.iter().map(|column| column.values.len()).max().unwrap_or(0) {
        let cell = |column: &Column| {
            column.values.get(row).filter(|value| value.is_finite()).map(|value| format!("{value:?}"))
        };
        table.write_record(columns.iter().map(|column| cell(column).unwrap_or_default()))?;
    }
    table.flush()
}

/// Writes rows of numbers and words.
pub(super) fn write_rows(out: impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let mut table = table(out)?;
    for row in rows {
        table.write_record(
            row.iter().map(|cell| if cell.parse::<f64>().is_ok() { cell.clone() } else { inert(cell) }),
        )?;
    }
    table.flush()
}

/// Words that a spreadsheet will not take for a formula, whether it parts cells at commas or at semicolons.
fn inert(words: &str) -> String {
    let guarded = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        if is_formula { format!("'{part}") } else { part.to_owned() }
    };
    words.replace(char::is_control, " ").split_inclusive(';').map(guarded).collect()
}
