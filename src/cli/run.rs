//! `meniscus run`.

use super::{Source, print, warn};
use crate::analysis::report::{self, Line};
use crate::base::{Error, Result};
use crate::scenario::Scenario;

#[derive(clap::Args)]
pub(super) struct Options {
    #[command(flatten)]
    pub source: Source,
    /// Print the summary as one JSON object
    #[arg(long)]
    pub json: bool,
}

pub(super) fn run(options: &Options) -> Result<()> {
    let scenario = options.source.load()?;
    let outcome = if scenario.dynamics.is_some() {
        super::evolve::run(&scenario, options.json)
    } else {
        solve(&scenario, options.json)
    };
    if let (true, Err(error @ Error::NotConverged { residual, iterations, .. })) = (options.json, &outcome) {
        let warnings = [error.to_string()];
        print_json(
            &serde_json::json!({ "converged": false, "residual": residual, "iterations": iterations, "warnings": warnings }),
        )?;
    }
    outcome
}

fn solve(scenario: &Scenario, json: bool) -> Result<()> {
    let summary = crate::solve(scenario)?.summary();
    warn(&summary.warnings);
    if json {
        return print_json(&summary);
    }
    let heading = format!(
        "{}\nConverged to {:.0e} in {} iterations and {:.2} s, on {} points.",
        scenario.title,
        summary.residual,
        summary.iterations,
        summary.seconds.total,
        summary.grid_size(),
    );
    print(&format!("{}\n\n{}", heading.trim_start(), table(&report::lines(&summary, scenario, 8))))
}

pub(super) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&serde_json::to_string_pretty(value).map_err(|error| Error::Failed(error.to_string()))?)
}

pub(super) fn table(lines: &[Line]) -> String {
    let width = lines.iter().map(|line| line.label.chars().count()).max().unwrap_or(0);
    lines.iter().map(|line| format!("{:<width$}  {}\n", line.label, line.value)).collect()
}
