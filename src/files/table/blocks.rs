//! Finds the blocks of numbers in a text of no particular format.
//!
//! Titles, comments, blank rows and columns of words are passed over. Anything that might have been meant as a number and is not
//! one spoils its column.

use super::cells::{COMMENTS, SEPARATORS, is_comment, is_gap, looks_numeric, number, split};
use super::{Block, MAX_COLUMNS, headings};
use crate::figure::Column;

/// A line that is neither blank nor a comment.
struct Row<'a> {
    line: usize,
    text: &'a str,
    cells: Vec<String>,
    /// The comments since the row before.
    comments: Vec<&'a str>,
    /// Whether blank lines set it off from the row before, as gnuplot's two do, or one with a comment.
    is_set_off: bool,
}

pub(super) fn read(text: &str) -> Vec<Result<Block, String>> {
    parted_by(text, separator(text))
}

pub(super) fn parted_by(text: &str, separator: char) -> Vec<Result<Block, String>> {
    let rows = rows(text.lines(), separator);
    let is_like =
        |row: &Row<'_>, other: Option<&Row<'_>>| other.is_some_and(|other| other.numeric().eq(row.numeric()));
    // A title may hold two numbers too, but it has words, and no neighbour has numbers in the same places.
    let is_seed = |place: &usize| {
        let row = &rows[*place];
        let has_words = row.cells.iter().any(|cell| !looks_numeric(cell) && !is_gap(cell));
        row.has_two_numbers() && (!has_words || is_like(row, rows.get(place + 1)))
    };
    let mut seed = (0..rows.len()).find(is_seed).or_else(|| rows.iter().rposition(Row::has_two_numbers));
    let (mut blocks, mut taken) = (Vec::<Result<Block, String>>::new(), 0);
    while let Some(start) = seed {
        let model = &rows[start];
        // A row with one good cell and one mistyped one must not pass for a heading.
        let is_spoilt = |place: &usize| {
            !rows[place + 1].is_set_off && rows[*place].is_in_table_of(model, |cell| number(cell).is_some())
        };
        let first = (taken..start).rev().take_while(is_spoilt).last().unwrap_or(start);
        let heading = &rows[taken..first];
        let is_repeat = |row: &Row<'_>| heading.iter().any(|other| other.cells == row.cells);
        let goes_on = |row: &&Row<'_>| {
            !row.is_set_off
                && (row.is_in_table_of(model, looks_numeric)
                    || is_repeat(row)
                    || row.cells.iter().all(|cell| is_gap(cell)))
        };
        taken = start + 1 + rows[start + 1..].iter().take_while(goes_on).count();
        let body: Vec<&Row<'_>> = rows[first..taken].iter().filter(|row| !is_repeat(row)).collect();
        blocks.push(block(heading, &body, model.filled(), separator));
        seed = (taken..rows.len()).find(is_seed);
    }
    // Blocks that follow without a heading of their own lie under the first.
    let names: Vec<String> = blocks
        .iter()
        .flatten()
        .take(1)
        .flat_map(|first| first.columns.iter().map(|own| own.name.clone()))
        .collect();
    for block in blocks.iter_mut().flatten().filter(|block| block.columns.len() == names.len()) {
        if block.columns.iter().all(|column| column.name.starts_with(headings::UNNAMED)) {
            block.columns.iter_mut().zip(&names).for_each(|(column, name)| column.name.clone_from(name));
        }
    }
    blocks
}

fn separator(text: &str) -> char {
    let merit = |separator: &char| {
        let mut rows = rows(text.lines().filter(|line| !is_comment(line)).take(300), *separator);
        rows.retain(Row::has_two_numbers);
        let faults = rows
            .iter()
            .flat_map(|row| &row.cells)
            .filter(|cell| looks_numeric(cell) && number(cell).is_none());
        // The wrong separator leaves a fault in every row, and the right one may lose a row to a title.
        2 * rows.len() as i64 - faults.count() as i64
    };
    SEPARATORS.into_iter().rev().max_by_key(merit).unwrap_or(',')
}

fn rows<'a>(lines: impl Iterator<Item = &'a str>, separator: char) -> Vec<Row<'a>> {
    let (mut rows, mut comments, mut blanks) = (Vec::<Row<'a>>::new(), Vec::<&str>::new(), 0);
    for (text, line) in lines.zip(1..) {
        if is_comment(text) {
            comments.push(text.trim_start_matches([' ', '"']).trim_start_matches(COMMENTS).trim());
        } else if text.chars().all(|letter| letter.is_whitespace() || letter == separator || letter == '"') {
            blanks += 1;
        } else {
            let has_words = comments.iter().any(|comment| comment.starts_with(char::is_alphabetic));
            let is_set_off = std::mem::take(&mut blanks) + usize::from(has_words) > 1;
            rows.push(Row {
                line,
                text,
                cells: split(text, separator),
                comments: std::mem::take(&mut comments),
                is_set_off,
            });
        }
    }
    // Some programs double the ends of all lines.
    if rows.iter().skip(1).all(|row| row.is_set_off) {
        rows.iter_mut().for_each(|row| row.is_set_off = false);
    }
    rows
}

impl Row<'_> {
    /// The number of cells up to the last that is not empty.
    fn filled(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// The places of the cells that begin as numbers do.
    fn numeric(&self) -> impl Iterator<Item = usize> {
        (0..self.cells.len()).filter(|place| looks_numeric(&self.cells[*place]))
    }

    fn has_two_numbers(&self) -> bool {
        self.numeric().count() >= 2 && self.cells.iter().any(|cell| number(cell).is_some())
    }

    /// Whether a cell passes a `test` where the row `model` has a number, and this is no note that happens to hold one there.
    fn is_in_table_of(&self, model: &Self, test: impl Fn(&str) -> bool) -> bool {
        let words = self.cells.iter().flat_map(|cell| cell.split_whitespace());
        let is_prose = words.map(|word| if looks_numeric(word) { -1 } else { 1 }).sum::<i32>() > 0;
        let passes = |place: usize| self.cells.get(place).is_some_and(|cell| test(cell));
        let is_marked_gap =
            |place: usize| self.cells.get(place).is_some_and(|cell| !cell.is_empty() && is_gap(cell));
        model.numeric().any(passes)
            && (!is_prose
                || self.filled() == model.filled()
                || model.numeric().all(|place| passes(place) || is_marked_gap(place)))
    }
}

/// The block of the rows of `body`, most of which have `usual` cells, with the rows that stand `above` it.
fn block(above: &[Row<'_>], body: &[&Row<'_>], usual: usize, separator: char) -> Result<Block, String> {
    let last_number = |row: &&Row<'_>| row.numeric().last().map_or(0, |place| place + 1);
    let (texts, comments): (Vec<&str>, _) = (above.iter().map(|row| row.text).collect(), &body[0].comments);
    let heading =
        headings::read(&texts, separator, usual).or_else(|| headings::read(comments, separator, usual));
    let (names, title) = heading
        .unwrap_or_else(|| (Vec::new(), texts.last().or(comments.last()).copied().unwrap_or_default()));
    let widest = body.iter().map(last_number).max().unwrap_or(0);
    // Other separators keep each cell in its column however ragged the rows are. A comma may be a decimal mark, and a space
    // leaves no trace of an empty cell.
    let width = if [',', ' '].contains(&separator) {
        usual.max(names.len())
    } else {
        usual.max(names.len()).max(widest)
    };
    if width > MAX_COLUMNS {
        return Err(format!("there are {width} columns; keep to {MAX_COLUMNS}, with a row for each point"));
    }
    let needed = if separator == ' ' { widest.min(width) } else { 0 };
    if let Some(row) = body.iter().find(|row| last_number(row) > width || row.cells.len() < needed) {
        let (line, found) = (row.line, row.filled());
        return Err(format!(
            "line {line} has {found} cells, where the table has {width}; mend it, or begin it with #"
        ));
    }
    check_decimal_marks(body, separator)?;
    let (columns, faults): (Vec<Column>, _) =
        (0..width).filter_map(|index| column(body, index, names.get(index))).unzip();
    if columns.len() < 2 {
        return Err(format!("from line {} on there is only one column of numbers; give two", body[0].line));
    }
    let title =
        title.trim_matches(|letter: char| letter.is_whitespace() || letter == separator || letter == '"');
    Ok(Block { title: title.chars().take(60).collect(), columns, faults, ..Block::default() })
}

/// A comma is a decimal mark only if it cannot be parting thousands.
fn check_decimal_marks(body: &[&Row<'_>], separator: char) -> Result<(), String> {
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

/// One column of numbers, and what is wrong with its first cell that is none. A column of words or of gaps gives nothing.
fn column(body: &[&Row<'_>], index: usize, name: Option<&String>) -> Option<(Column, Option<String>)> {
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
    let name = name
        .filter(|name| !name.is_empty())
        .cloned()
        .unwrap_or_else(|| format!("{}{}", headings::UNNAMED, index + 1));
    Some((
        Column { name, values: cells().map(|cell| value(cell).unwrap_or(f64::NAN)).collect() },
        cells().find_map(|cell| value(cell).err()),
    ))
}
