//! Workbooks of Excel and of OpenDocument.

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, DataRef, Reader, SheetVisible, Sheets};

use super::MAX_BYTES;
use crate::base::Result;
use crate::base::platform::files::{self, refuse};

/// The most cells in the rectangle that holds all the values of a sheet. Each takes memory, however empty it is.
const MAX_CELLS: u64 = 4_000_000;

const FAR_CELL: &str =
    "a sheet is too large, or has a cell far from the table; delete that, or save the table alone as CSV";

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub(super) fn is_one(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ["xlsx", "xlsm", "xlsb", "xls", "ods"].iter().any(|known| ending.eq_ignore_ascii_case(known))
    })
}

/// The name and the text of each visible sheet, with a line for each row and tabs between the cells. A formula gives the value that
/// was saved with it.
pub(super) fn sheets(path: &Path) -> Result<Vec<(Option<String>, String)>> {
    let bytes = files::read(path, MAX_BYTES + 1)
        .map_err(|error| refuse(path, format!("this cannot be read: {error}")))?;
    // An OpenDocument file is laid out in memory as it is opened, so it is measured before.
    if bytes.len() as u64 > MAX_BYTES || cells_of_open_document(&bytes).is_some_and(|cells| cells > MAX_CELLS)
    {
        return Err(refuse(path, FAR_CELL));
    }
    let unreadable = |error: calamine::Error| {
        refuse(path, format!("this workbook cannot be read ({error}); save the sheet as CSV"))
    };
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes.as_slice())).map_err(unreadable)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| {
        sheet.visible == SheetVisible::Visible && sheet.typ == calamine::SheetType::WorkSheet
    });
    let text = |sheet: calamine::Sheet| {
        if cells_of_sheet(&mut workbook, &sheet.name) > MAX_CELLS {
            return Err(refuse(path, FAR_CELL));
        }
        let range = workbook.worksheet_range(&sheet.name).map_err(unreadable)?;
        let line = |row: &[Data]| row.iter().map(cell).collect::<Vec<String>>().join("\t") + "\n";
        // The lines keep the numbers of their rows, which errors name.
        let above = "\n".repeat(range.start().map_or(0, |(row, _)| row as usize));
        Ok((Some(sheet.name), above + &range.rows().map(line).collect::<String>()))
    };
    sheets.into_iter().map(text).collect()
}

fn cell(cell: &Data) -> String {
    match cell {
        // A workbook holds a date as a number of days.
        Data::DateTime(days) => format!("{} (a date)", days.as_f64()),
        _ => cell.to_string().replace(['\t', '\n', '\r'], " "),
    }
}

/// The cells in the rectangle from the corner of a sheet to the last row and the last column of these `places`.
fn cells_up_to(places: impl Iterator<Item = (u32, u32)>) -> u64 {
    let (rows, columns) =
        places.fold((0, 0), |(rows, columns), (row, column)| (row.max(rows), column.max(columns)));
    (u64::from(rows) + 1) * (u64::from(columns) + 1)
}

/// The size of a sheet, found without laying it out where its format allows.
fn cells_of_sheet(workbook: &mut Workbook<'_>, name: &str) -> u64 {
    let place = |cell: calamine::Cell<DataRef<'_>>| {
        (*cell.get_value() != DataRef::Empty).then(|| cell.get_position())
    };
    match workbook {
        Sheets::Xlsx(book) => book.worksheet_cells_reader(name).map_or(0, |mut cells| {
            cells_up_to(std::iter::from_fn(|| cells.next_cell().ok()?).filter_map(place))
        }),
        Sheets::Xlsb(book) => book.worksheet_cells_reader(name).map_or(0, |mut cells| {
            cells_up_to(std::iter::from_fn(|| cells.next_cell().ok()?).filter_map(place))
        }),
        _ => workbook.worksheet_range(name).map_or(0, |range| cells_up_to(range.end().into_iter())),
    }
}

/// The cells of the largest sheet, if `bytes` are an OpenDocument file. Its rows and cells say how often they repeat.
fn cells_of_open_document(bytes: &[u8]) -> Option<u64> {
    let mut content = String::new();
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    archive.by_name("content.xml").ok()?.take(8 * MAX_BYTES).read_to_string(&mut content).ok()?;
    let repeats = |tag: &str| {
        tag.split_once("-repeated=")
            .and_then(|(_, rest)| rest.get(1..)?.split(['"', '\'']).next()?.parse().ok())
            .unwrap_or(1_u32)
    };
    let of_sheet = |sheet: &str| {
        let (mut row, mut column) = (0_u32, 0_u32);
        let tags = sheet.split('<').map(|tag| tag.split('>').next().unwrap_or_default());
        cells_up_to(tags.filter_map(|tag| {
            match tag.split([' ', '/', '\n']).next()? {
                "table:table-row" => (row, column) = (row.saturating_add(repeats(tag)), 0),
                "table:table-cell" | "table:covered-table-cell" => {
                    column = column.saturating_add(repeats(tag))
                }
                _ => return None,
            }
            tag.contains("office:value-type").then_some((row, column))
        }))
    };
    content.split("</table:table>").map(of_sheet).max()
}
