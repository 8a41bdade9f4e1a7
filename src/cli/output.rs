//! What the commands print.

use std::io::Write;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::base::{Error, Result};
use crate::plots::report::ReportLine;

/// Prints a result. A reader that has stopped listening, such as `head`, is no error.
pub(super) fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("the output could not be written: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&serde_json::to_string_pretty(value).map_err(|error| Error::Failed(error.to_string()))?)
}

/// Writes to standard error, which may be closed.
pub(super) fn tell(text: &str) {
    _ = writeln!(std::io::stderr(), "{text}");
}

pub(super) fn warn(warnings: &[String]) {
    for warning in warnings.iter() {
        tell(&format!("warning: {warning}"));
    }
}

/// Lays rows of cells out in aligned columns.
pub(super) fn aligned(rows: &[Vec<String>]) -> String {
    let width = |column: usize| {
        // The last cell of a row may run on under the columns that the row lacks.
        let cells = rows.iter().filter(|row| column + 1 < row.len()).map(|row| row[column].chars().count());
        cells.max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, width)| format!("{cell:<width$}  ")).collect();
        format!("{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}

pub(super) fn table(lines: &[ReportLine]) -> String {
    let rows: Vec<_> = lines.iter().map(|line| vec![line.label.clone(), line.value.clone()]).collect();
    aligned(&rows)
}

/// A bar on standard error, hidden unless that is a terminal, and gone when it is dropped.
pub(super) struct ProgressDisplay(ProgressBar);

impl ProgressDisplay {
    pub fn new(activity: &'static str) -> Self {
        let style = ProgressStyle::with_template("{msg} {bar:40} {percent} %")
            .unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::new(1000).with_style(style);
        Self(bar.with_message(activity).with_finish(ProgressFinish::AndClear))
    }

    pub fn set(&self, share: f64) {
        self.0.set_position((1000.0 * share) as u64);
    }
}
