//! Workbooks of Excel and of OpenDocument.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Reader};

use crate::base::Result;
use crate::base::platform::files::{self, refuse};

pub(super) fn is_one(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ["xlsx", "xlsm", "xlsb", "xls", "ods"].iter().any(|known| ending.eq_ignore_ascii_case(known))
    })
}

/// The first sheet that has a row of numbers, with a line for each row and tabs between the cells. A formula gives the value that
/// was saved with it.
pub(super) fn as_text(path: &Path, most_bytes: u64) -> Result<String> {
    let bytes = files::read(path, most_bytes + 1)
        .map_err(|error| refuse(path, format!("this cannot be read: {error}")))?;
    if bytes.len() as u64 > most_bytes {
        return Err(refuse(path, "this is too large for a table; save the two columns alone"));
    }
    let unreadable = |error: calamine::Error| {
        refuse(path, format!("this workbook cannot be read ({error}); save the sheet as CSV"))
    };
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes.as_slice())).map_err(unreadable)?;
    for name in workbook.sheet_names() {
        let sheet = workbook.worksheet_range(&name).map_err(unreadable)?;
        if sheet
            .rows()
            .any(|row| row.iter().filter(|cell| matches!(cell, Data::Float(_) | Data::Int(_))).count() > 1)
        {
            let line = |row: &[Data]| {
                row.iter()
                    .map(|cell| cell.to_string().replace(['\t', '\n', '\r'], " "))
                    .collect::<Vec<String>>()
                    .join("\t")
                    + "\n"
            };
            // The lines keep the numbers of their rows, which errors name.
            return Ok("\n".repeat(sheet.start().map_or(0, |(row, _)| row as usize))
                + &sheet.rows().map(line).collect::<String>());
        }
    }
    Err(refuse(path, "no sheet has two columns of numbers; check that its cells are not text"))
}
