//! `meniscus run`.

use std::path::PathBuf;

use super::{ScenarioArguments, data, print, print_json, table, warn};
use crate::base::platform;
use crate::base::{Error, Result};
use crate::files::{self, saved_run};
use crate::observables::Summary;
use crate::plots::{Scene, report};
use crate::runs::evolution::Evolution;
use crate::scenario::Scenario;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  meniscus run contact-line --set wall.strength=1.071 --json
  meniscus run pulse --out pulse.npz
  meniscus run pulse.npz --set dynamics.end=40 --out longer.npz")]
pub(super) struct Options {
    #[command(flatten)]
    source: ScenarioArguments,
    /// Print the summary as one JSON object
    #[arg(long)]
    json: bool,
    /// Save the run, as an .npz archive that NumPy opens
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    table: data::DataArguments,
}

pub(super) fn run(options: &Options) -> Result<()> {
    let opened = options.source.open()?;
    options.table.protect_from(&options.out)?;
    let data = options.table.overlay(opened.scenario.species.len())?;
    if let Some(path) = &options.out {
        let is_text = path.extension().is_some_and(|ending| {
            ["json", "toml", "txt"].iter().any(|text| ending.eq_ignore_ascii_case(text))
        });
        if !files::is_run(path)
            && (path.is_file() || is_text || files::export::ExportFormat::of(path).is_ok())
            && saved_run::read(path).is_err()
        {
            return Err(files::refuse(
                path,
                "--out saves a run; end the name in .npz, or use --json for the summary and `meniscus export` for pictures and tables",
            ));
        }
        platform::files::check(path)?;
    }
    let record = super::compute(&opened, options.out.is_some(), &super::interrupt::catch());
    if let (true, Err(error @ Error::NotConverged { residual, iterations, .. })) = (options.json, &record) {
        let warnings = [error.message().for_file(opened.scenario.units())];
        print_json(
            &serde_json::json!({ "converged": false, "residual": residual, "iterations": iterations, "warnings": warnings }),
        )?;
    }
    let record = record?;
    // If the file cannot be written, the numbers are still printed.
    let saved = options.out.as_ref().map_or(Ok(()), |path| {
        saved_run::write_with_data(path, &record, &opened.text, data.as_ref().or(opened.overlay.as_ref()))
    });
    let solution = record.solution();
    let evolution = record.trajectory().map(|trajectory| Evolution::of(trajectory));
    let text = match (&evolution, &solution.summary) {
        (Some(evolution), _) => of_evolution(evolution, &opened.scenario),
        (None, summary) => {
            summary.as_ref().map(|summary| of_equilibrium(summary, &opened.scenario)).unwrap_or_default()
        }
    };
    let compared = data.as_ref().map(|data| {
        let scene = Scene { overlay: Some(data.clone()), ..Scene::of(&record) };
        Ok((data, data::required(data, scene.fit()?)?))
    });
    let mut summary = record.summary();
    compared.iter().flatten().for_each(|(data, fit)| data::add_to(&mut summary, data, fit));
    if options.json { print_json(&summary) } else { print(text.trim_start()) }?;
    saved?;
    if let Some((data, fit)) = Option::<Result<_>>::transpose(compared)? {
        data::report(data, &fit, options.json)?;
    }
    evolution.and_then(|evolution| evolution.stopped).map_or(Ok(()), |why| Err(Error::Failed(why)))
}

fn of_equilibrium(summary: &Summary, scenario: &Scenario) -> String {
    warn(&summary.warnings);
    format!(
        "{}\nConverged to {:.0e} in {} iterations and {:.2} s, on {} points.\n\n{}",
        scenario.title,
        summary.residual,
        summary.iterations,
        summary.seconds.total,
        summary.grid_size(),
        table(&report::lines(summary, scenario, 8)),
    )
}

fn of_evolution(evolution: &Evolution, scenario: &Scenario) -> String {
    warn(&evolution.warnings);
    let title = &scenario.title;
    let effort = evolution.effort;
    let seconds = evolution.seconds.total;
    let heading = format!(
        "{title}\n{} steps and {} evaluations in {seconds:.2} s.\n",
        effort.steps, effort.evaluations
    );
    let frames = evolution.frames.iter().map(|frame| {
        format!(
            "At t = {}\n{}",
            if scenario.shown_units().is_some() {
                report::time(frame.time, scenario)
            } else {
                frame.time.to_string()
            },
            table(&report::frame_lines(frame, scenario, 7))
        )
    });
    [heading, table(&report::balance_lines(evolution.mass_error, evolution.energy_error, scenario))]
        .into_iter()
        .chain(frames)
        .collect::<Vec<String>>()
        .join("\n")
}
