//! Tables of numbers, as spreadsheets and programs write them.
//!
//! Titles, comments, blank rows and columns of words are passed over. Anything that might have been meant as a
//! number and is not one spoils its column.

use std::path::Path;

use super::{refuse, text};
use crate::base::Result;
use crate::figure::Column;
use crate::plots::overlay::DataOverlay;

const MAX_BYTES: u64 = 32 << 20;
const MAX_COLUMNS: usize = 1000;
/// The characters that may part cells, in the order of preference. A space stands for any run of white space.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];
const COMMENTS: [char; 4] = ['#', '%', '!', '@'];
const GAPS: [&str; 8] = ["", "nan", "na", "n/a", "#n/a", "null", "-", "–"];

/// The cells of a line, and its number.
struct Row {
    line: usize,
    cells: Vec<String>,
}

/// A column, and what is wrong with its first cell that is no number.
type CheckedColumn = (Column, Option<String>);

/// The table in a file of text, a profile of LAMMPS or a spreadsheet, with its likeliest two columns chosen.
pub(crate) fn overlay(path: &Path) -> Result<DataOverlay> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let text = if super::spreadsheet::is_one(path) {
        super::spreadsheet::as_text(path, MAX_BYTES)?
    } else {
        text::read(path, MAX_BYTES)?
    };
    if let Some(chunks) = super::lammps::parse(&text) {
        let (table, columns) = chunks.map_err(|message| refuse(path, message))?;
        return Ok(DataOverlay { columns, ..DataOverlay::new(&name, table) });
    }
    let (table, faults) =
        checked_columns(&text).map_err(|message| refuse(path, message))?.into_iter().unzip();
    Ok(DataOverlay { faults, ..DataOverlay::new(&name, table) })
}

/// The columns of a text, if none has a fault.
#[cfg(test)]
pub(crate) fn parse(text: &str) -> Result<Vec<Column>, String> {
    checked_columns(text)?.into_iter().map(|(column, fault)| fault.map_or(Ok(column), Err)).collect()
}

/// The columns of numbers in a text: at least two, of equal length.
fn checked_columns(text: &str) -> Result<Vec<CheckedColumn>, String> {
    let is_comment = |line: &str| {
        line.trim_start_matches([' ', '"']).starts_with(COMMENTS) && !has_spreadsheet_error(line)
    };
    let lines = || text.lines().zip(1..).filter(|(line, _)| !is_comment(line));
    let merit = |separator: &char| {
        let rows: Vec<Vec<String>> = lines()
            .take(300)
            .map(|(line, _)| split(line, *separator))
            .filter(|cells| is_data(cells))
            .collect();
        let faults = rows.iter().flatten().filter(|cell| !is_gap(cell) && number(cell).is_none()).count();
        // The wrong separator leaves a fault in every row, and the right one may lose a row to a title.
        2 * rows.len() as i64 - faults as i64
    };
    let separator = SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(',');
    let rows = lines().map(|(text, line)| Row { line, cells: split(text, separator) });
    let rows: Vec<Row> = rows.filter(|row| row.filled() > 0).collect();

    let nothing = || {
        "there are no rows of numbers here; give at least two columns, parted by commas, semicolons, tabs or spaces".to_owned()
    };
    let first = rows.iter().position(|row| is_data(&row.cells)).ok_or_else(nothing)?;
    let last = rows
        .iter()
        .rposition(|row| row.cells.iter().any(|cell| looks_numeric(cell)) && !is_prose(row))
        .unwrap_or(first);
    // A row with one good cell and one mistyped one must not pass for a heading.
    let is_spoilt = |row: &Row| {
        row.filled() == rows[first].filled()
            && row.cells.iter().any(|cell| number(cell).is_some())
            && row.cells.iter().all(|cell| {
                is_gap(cell)
                    || cell.contains(char::is_numeric)
                    || cell.starts_with(['#', '∞'])
                    || cell.parse::<f64>().is_ok()
            })
    };
    let first = rows[..first].iter().rposition(|row| !is_spoilt(row)).map_or(0, |heading| heading + 1);
    let width = rows[first].filled();
    let commented = text.lines().take(rows[first].line - 1).filter(|line| is_comment(line)).last();
    let commented = commented.map(|line| split(line.trim_start().trim_start_matches(COMMENTS), separator));
    let headings = rows[..first]
        .iter()
        .rev()
        .take_while(|row| row.filled() >= width && (separator != ' ' || row.filled() == width));
    let names = headings
        .last()
        .map(|row| row.cells.clone())
        .or(commented.filter(|cells| cells.len() == width))
        .unwrap_or_default();

    let body: Vec<&Row> = rows[first..=last.max(first)].iter().filter(|row| row.cells != names).collect();
    let width = width.max(names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
    if width > MAX_COLUMNS {
        return Err(format!("there are {width} columns; keep to {MAX_COLUMNS}, with a row for each point"));
    }
    if let Some(row) = body.iter().find(|row| row.filled() > width || row.cells.len() < rows[first].filled())
    {
        let (line, found) = (row.line, row.filled());
        return Err(format!(
            "line {line} has {found} cells, where the table has {width}; mend it, or begin it with #"
        ));
    }
    check_decimal_marks(&body, separator)?;
    let columns: Vec<CheckedColumn> =
        (0..width).filter_map(|index| column(&body, index, names.get(index))).collect();
    if columns.len() < 2 { Err(nothing()) } else { Ok(columns) }
}

impl Row {
    /// The number of cells up to the last that is not empty.
    fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }
}

fn split(line: &str, separator: char) -> Vec<String> {
    let line = line
        .split_once(" #")
        .filter(|_| !line.contains('"') && !has_spreadsheet_error(line))
        .map_or(line, |(cells, _)| cells);
    if separator == ' ' {
        return line.split_whitespace().map(|cell| cell.trim_matches('"').to_owned()).collect();
    }
    // A no-break space is white space to `trim`.
    let tidy = |cell: &str| cell.trim().trim_matches('"').trim().to_owned();
    if !line.contains('"') {
        return line.split(separator).map(tidy).collect();
    }
    let mut reader = csv::ReaderBuilder::new();
    let mut reader = reader
        .delimiter(separator as u8)
        .has_headers(false)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    reader.records().flatten().next().map_or(Vec::new(), |record| record.iter().map(tidy).collect())
}

/// Whether a line holds the error value of a spreadsheet, which begins with # but is no comment.
fn has_spreadsheet_error(line: &str) -> bool {
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"].iter().any(|error| line.contains(error))
}

fn is_gap(cell: &str) -> bool {
    GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

fn looks_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '–', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

fn is_data(cells: &[String]) -> bool {
    let numeric = cells.iter().filter(|cell| looks_numeric(cell)).count();
    numeric >= 2
        && 2 * numeric >= cells.iter().filter(|cell| !is_gap(cell)).count()
        && cells.iter().any(|cell| number(cell).is_some())
}

/// A note under the table: more words than numbers.
fn is_prose(row: &Row) -> bool {
    let words = row.cells.iter().flat_map(|cell| cell.split_whitespace());
    words.map(|word| if looks_numeric(word) { -1 } else { 1 }).sum::<i32>() > 0 && !is_data(&row.cells)
}

/// With a decimal point or comma, a typographic minus, and an exponent as C or Fortran writes it.
fn number(cell: &str) -> Option<f64> {
    let mut plain = cell.replace(['−', '–'], "-").replace(',', ".").replace(['d', 'D', 'q', 'Q'], "e");
    // Fortran drops the letter before an exponent of three digits.
    if let Some(sign) = plain.rfind(['+', '-']).filter(|sign| *sign > 1 && plain.len() == sign + 4)
        && plain.contains('.')
        && !plain.contains(['e', 'E'])
    {
        plain.insert(sign, 'e');
    }
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// A comma is a decimal mark only if it cannot be parting thousands.
fn check_decimal_marks(body: &[&Row], separator: char) -> Result<(), String> {
    let numbers = |mark: char| {
        let cells = body.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell)));
        cells.filter(move |(_, cell)| cell.contains(mark) && number(cell).is_some())
    };
    let Some((line, cell)) = numbers(',').next() else { return Ok(()) };
    if let Some((other, pointed)) = numbers('.').next() {
        return Err(format!(
            "line {line} has a comma in `{cell}`, and line {other} a point in `{pointed}`; use one decimal mark, and none between thousands"
        ));
    }
    let may_be_thousands = |(_, cell): (usize, &String)| {
        let (whole, rest) = cell.trim_start_matches(['+', '-', '−']).split_once(',').unwrap_or_default();
        rest.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    };
    if separator != ';' && numbers(',').all(may_be_thousands) {
        return Err(format!(
            "line {line}: the comma in `{cell}` could mark decimals or thousands; write a decimal point, and nothing between thousands"
        ));
    }
    Ok(())
}

/// One column of numbers. A column of words or of gaps gives none.
fn column(body: &[&Row], index: usize, name: Option<&String>) -> Option<CheckedColumn> {
    let cells = || body.iter().map(|row| (row.line, row.cells.get(index).map_or("", String::as_str)));
    if 2 * cells().filter(|(_, cell)| looks_numeric(cell)).count()
        < cells().filter(|(_, cell)| !is_gap(cell)).count().max(1)
    {
        return None;
    }
    let value = |(line, cell): (usize, &str)| {
        let shown: String = cell.chars().take(40).collect();
        let message = || {
            format!(
                "line {line}, column {}: `{shown}` is not a number; mend it, or begin the line with #",
                index + 1
            )
        };
        if is_gap(cell) { Ok(f64::NAN) } else { number(cell).ok_or_else(message) }
    };
    let name =
        name.filter(|name| !name.is_empty()).cloned().unwrap_or_else(|| format!("column {}", index + 1));
    Some((
        Column { name, values: cells().map(|cell| value(cell).unwrap_or(f64::NAN)).collect() },
        cells().find_map(|cell| value(cell).err()),
    ))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn values(text: &str) -> Vec<Vec<f64>> {
        parse(text)
            .unwrap_or_else(|error| panic!("{text}: {error}"))
            .into_iter()
            .map(|column| column.values)
            .collect()
    }

    #[test]
    fn tables_as_people_save_them_give_the_same_numbers() {
        for text in [
            "y,n\n0.025,3.5\n1.5,-2e-3\n",
            "# A comment, with a comma\n\n0.025\t3.5\n\n1.5\t-0.002",
            "Run 3 of the hard wall\ny n\n  0.025   3.5 # first\n  1.5  -2.0D-03\n",
            "Title;;\n;;\ny;n;\n0,025;3,5;\n;;\n1,5;−0,002;\nSource: our notebook of 1999;;\n",
            "\"y\",\"n\"\n\"0,025\",\"3,5\"\n\"1,5\",\"-0,002\"\n",
            "0,025 3,5\n1,5 -0,002\n",
            "sep=,\nname, y, n\nfirst, .025, +3.5\nsecond, 1.5, -0.2-002\n",
            "y,n\n0.025,3.5\ny,n\n1.5,-0.002\n",
        ] {
            assert_eq!(values(text), [[0.025, 1.5], [3.5, -0.002]], "{text}");
        }
    }

    #[test]
    fn names_come_from_a_heading_or_the_last_comment() {
        for text in ["Title\ny,n\nσ,1/σ³\n1,2\n3,4", "# notes on this\n# y n\n1 2\n3 4"] {
            assert_eq!(
                parse(text).unwrap().iter().map(|column| &column.name).collect::<Vec<_>>(),
                ["y", "n"]
            );
        }
        assert!(values("a,b,c\n1,2,\n3,NA,5")[1][1].is_nan());
    }

    #[test]
    fn a_doubtful_cell_is_reported_with_its_line() {
        for (text, words) in [
            ("y,n\n0.1,0.5\n0.2,.0.459\n0.3,0.4", "line 3, column 2: `.0.459`"),
            ("y,n\n0.1,.0.459\n0.2,0.5\n0.3,0.4", "line 2, column 2"),
            ("O.1,0.4\n0.2,0.5\n0.3,0.4", "line 1, column 1"),
            ("0.1,0.4\n0.2,0.5\n0.3,O.4", "line 3, column 2"),
            ("y,n\n#DIV/0!,0.4\n0.2,0.5\n0.3,0.4", "line 2, column 1"),
            ("y,n\ninf,0.4\n0.2,0.5\n0.3,0.4", "line 2, column 1"),
            ("0.1,0.4\n0.2,0,5\n0.3,0.4", "line 2 has 3 cells"),
            ("0.1 0.4\n0.2\n0.3 0.4", "line 2 has 1 cells"),
            ("1\t1,234\n2\t2,500", "decimals or thousands"),
            ("0.5;1,234\n1.5;2", "one decimal mark"),
            ("just words\n1\n2", "no rows of numbers"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.contains(words), "{text}: {error}");
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn any_text_gives_even_columns_or_a_message(text in "[0-9.,;\t \n\n\"#eD−a-]{0,60}") {
            if let Ok(columns) = parse(&text) {
                prop_assert!(columns.len() >= 2 && columns.iter().all(|c| c.values.len() == columns[0].values.len()));
            }
        }
    }
}
