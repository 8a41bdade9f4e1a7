//! Lines of text as cells, and cells as numbers.

/// The characters that may part cells, in the order of preference. A space stands for any run of white space.
pub(super) const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];
pub(super) const COMMENTS: [char; 4] = ['#', '%', '!', '@'];
const GAPS: [&str; 13] =
    ["", "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "undefined", "-", "--", "–", "?"];

pub(super) fn is_comment(line: &str) -> bool {
    line.trim_start_matches([' ', '"']).starts_with(COMMENTS) && !has_spreadsheet_error(line)
}

pub(super) fn split(line: &str, separator: char) -> Vec<String> {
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

pub(super) fn is_gap(cell: &str) -> bool {
    GAPS.iter().any(|gap| gap.eq_ignore_ascii_case(cell))
}

pub(super) fn looks_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['+', '-', '−', '–', '.', ',']).starts_with(|c: char| c.is_ascii_digit())
}

/// With a decimal point or comma, a typographic minus, and an exponent as C or Fortran writes it.
pub(super) fn number(cell: &str) -> Option<f64> {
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
