//! `meniscus sweep` and `meniscus merge`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::{Value, json};

use super::{ProgressDisplay, ScenarioArguments, aligned, interrupt, print, print_json, tell, warn};
use crate::base::text::shortest;
use crate::base::units::Units;
use crate::base::{Cancel, Error, Result};
use crate::figure::{Figure, FigurePage};
use crate::files::export::ExportFormat;
use crate::files::journal::Journal;
use crate::files::{self, shards};
use crate::observables::Warning;
use crate::plots::overlay::{DataFit, DataOverlay};
use crate::plots::{self, Exportable};
use crate::runs::sweep::tolman::TolmanLength;
use crate::runs::sweep::{self, Sweep, quantity};
use crate::scenario::{Scenario, SweepRange, dimension_of};
use crate::solve::Workspace;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  meniscus sweep condensation --out loop.svg
  meniscus sweep interface --vary fluid.temperature=0.7:0.98:15 --json
  parallel meniscus sweep contact-angles --shard {}/4 --out part-{}.csv ::: 1 2 3 4
  meniscus merge part-*.csv --out angles.csv")]
pub(super) struct Options {
    #[command(flatten)]
    source: ScenarioArguments,
    /// The key and its range, whose ends may have units [default: the scenario's [sweep] table]
    #[arg(long, value_name = "KEY=FROM:TO:COUNT", allow_hyphen_values = true)]
    vary: Option<String>,
    /// Solve each value from a cold start, on all cores, and follow no branches
    #[arg(long)]
    independent: bool,
    /// Solve only every Nth value, from the Ith, each from a cold start. With --out, an interrupted shard goes on
    /// where it stopped
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<[usize; 2]>,
    /// Print the states and the transitions as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the table as .csv, or the curve of sweep.plot as .png or .svg
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
    #[command(flatten)]
    table: super::data::DataArguments,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meniscus merge part-*.csv --out angles.csv")]
pub(super) struct Merge {
    /// The tables of all shards
    #[arg(required = true)]
    shards: Vec<PathBuf>,
    /// The table to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

/// The first place and the stride. Shard 0 is shard N, so that job arrays may count from either.
fn shard(text: &str) -> Result<[usize; 2], String> {
    let numbers = text
        .split_once('/')
        .and_then(|(one, all)| Some([one.trim().parse::<usize>().ok()?, all.trim().parse().ok()?]));
    let valid = numbers.filter(|[one, all]| (1..=1_000_000).contains(all) && one <= all);
    valid
        .map(|[one, all]| [(one + all - 1) % all, all])
        .ok_or("write I/N with I from 1 to N, such as 2/8".to_owned())
}

pub(super) fn merge(options: &Merge) -> Result<()> {
    if ExportFormat::of(&options.out) != Ok(ExportFormat::Csv) {
        return Err(files::refuse(&options.out, "shards merge into a table; end the name in .csv"));
    }
    shards::write(&options.out, &shards::merge(&options.shards)?)
}

pub(super) fn run(options: &Options) -> Result<()> {
    // A range whose ends have units waits for the substance of the scenario.
    let (range, ends) = options.vary.as_deref().map(SweepRange::parse_with_units).transpose()?.unzip();
    let mut scenario = options
        .source
        .open_with(|scenario| {
            let plot = scenario.sweep.as_ref().and_then(|range| range.plot.clone());
            scenario.sweep = range.map(|range| SweepRange { plot, ..range }).or(scenario.sweep.take());
        })?
        .scenario;
    for (key, text) in ["sweep.from", "sweep.to"].into_iter().zip(ends.unwrap_or_default()) {
        if let Some(text) = text {
            scenario = scenario.with(key, text)?;
        }
    }
    options.table.protect_from(&options.out)?;
    let data =
        options.table.overlay(scenario.species.len())?.map(|data| DataOverlay { is_of_sweep: true, ..data });
    let mut fit = None::<DataFit>;
    super::export::check_pages(&options.out)?;
    let (tables, pictures): (Vec<PathBuf>, Vec<PathBuf>) =
        options.out.iter().cloned().partition(|path| ExportFormat::of(path) == Ok(ExportFormat::Csv));
    let scenario = Arc::new(scenario);
    let cancel = interrupt::catch();
    let (mut found, figure) = match options.shard.or(options.independent.then_some([0, 1])) {
        Some(_) if !pictures.is_empty() => {
            return Err(files::refuse(&pictures[0], "independent points make a table; use .csv"));
        }
        Some(_) if data.is_some() => {
            return Err(Error::input(
                "--data",
                "independent points have no curve to compare with; leave out --shard and --independent",
            ));
        }
        Some(share) => {
            (independently(&scenario, share, tables.first().map(PathBuf::as_path), &cancel)?, None)
        }
        None => {
            let progress = ProgressDisplay::new("sweeping");
            let mut latest: Option<Sweep> = None;
            let found = Sweep::run(&scenario, &mut Workspace::default(), &cancel, &mut |sweep| {
                latest = Some(sweep.clone());
                progress.set(sweep.share_done());
            });
            let sweep = interrupt::or_latest(found, latest)?;
            let quantity = quantity::chosen(&scenario)?;
            let mut chart = plots::sweep::chart(&sweep, quantity);
            fit = data
                .as_ref()
                .map(|data| plots::sweep::lay_over(&sweep, &mut chart, quantity, data))
                .transpose()?
                .flatten();
            let chart = Figure::Chart(chart);
            (
                sweep.to_json(),
                Some(FigurePage { warnings: sweep.warnings(), ..FigurePage::of(&scenario.title, [chart]) }),
            )
        }
    };
    let warnings = found["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str);
    warn(&warnings.map(str::to_owned).collect::<Vec<String>>());
    data.iter().zip(&fit).for_each(|(data, fit)| super::data::add_to(&mut found, data, fit));
    let list = |key: &str| found[key].as_array().map_or(&[][..], Vec::as_slice);
    let table = plots::sweep_table::of(&scenario, list("states"));
    if options.json { print_json(&found) } else { print(&text(&scenario, &table, &found)) }?;
    tables.iter().try_for_each(|path| shards::write(path, &table))?;
    figure.into_iter().try_for_each(|page| {
        super::export::write_all(&pictures, &Exportable::Sheet(page), Default::default())
    })?;
    data.iter().try_for_each(|data| {
        super::data::report(data, &super::data::required(data, fit.clone())?, options.json)
    })?;
    match list("states").iter().filter(|state| state["converged"] != true && state["exists"] != false).count()
    {
        0 => interrupt::verdict(&cancel),
        failed => Err(Error::Failed(format!("{failed} of the values gave no solution"))),
    }
}

fn independently(
    scenario: &Scenario,
    [first, stride]: [usize; 2],
    table: Option<&Path>,
    cancel: &Cancel,
) -> Result<Value> {
    let range = scenario.checked_sweep()?;
    let (mut journal, states) =
        table.map(|table| Journal::open(table, &scenario.to_toml())).transpose()?.unzip();
    let place = |state: &Value| state["index"].as_u64().map_or(usize::MAX, |place| place as usize);
    let mut states: std::collections::BTreeMap<usize, Value> =
        states.into_iter().flatten().map(|state| (place(&state), state)).collect();
    states.retain(|place, _| place % stride == first && *place < range.count);
    let missing: Vec<usize> =
        (first..range.count).step_by(stride).filter(|place| !states.contains_key(place)).collect();
    if !states.is_empty() {
        tell(&format!("{} states were already solved, and {} remain", states.len(), missing.len()));
    } else if missing.is_empty() {
        tell("this shard is empty, as there are more shards than values");
    }
    let progress = ProgressDisplay::new("solving");
    let all = states.len() + missing.len();
    let ended = sweep::independently(scenario, &missing, cancel, &mut |state| {
        journal.iter_mut().try_for_each(|journal| journal.add(&state))?;
        states.insert(place(&state), state);
        progress.set(states.len() as f64 / all as f64);
        Ok(())
    });
    interrupt::or_latest(ended, Some(()))?;
    // A state from the journal has only the sentences of its warnings.
    let doubt = states.values().find_map(|state| {
        let doubt = Box::new(Warning::Saved(state["warnings"][0].as_str()?.to_owned()));
        let at = sweep::value_of_key(&range.key, state["value"].as_f64()?);
        Some(Warning::AtValue { at, doubt }.text(scenario.units()))
    });
    Ok(sweep::with_fits(
        json!({ "key": range.key, "states": states.into_values().collect::<Vec<Value>>(), "transitions": [], "spinodals": [], "warnings": doubt.as_slice() }),
    ))
}

/// The table to seven figures, without its numbering, its warnings, its checksum and its empty columns. Then what else was `found`.
fn text(scenario: &Scenario, table: &[Vec<String>], found: &Value) -> String {
    let shown: Vec<usize> = (2..table[0].len() - 2)
        .filter(|column| table[1..].iter().any(|row| !row[*column].is_empty()))
        .collect();
    let cell = |cell: &String| cell.parse().map_or(cell.clone(), |number| shortest(number, 7));
    let rows: Vec<Vec<String>> =
        table.iter().map(|row| shown.iter().map(|column| cell(&row[*column])).collect()).collect();
    let (units, mut text) = (scenario.shown_units(), aligned(&rows));
    let list = |key: &str| found[key].as_array().map_or(&[][..], Vec::as_slice);
    let (unit, factor) = Units::suffix(units, found["key"].as_str().and_then(dimension_of));
    for (name, key) in [("Spinodal", "spinodals"), ("Transition", "transitions")] {
        for value in list(key).iter().filter_map(|mark| mark["value"].as_f64()) {
            text += &format!("\n{name} at {}{unit}", shortest(factor * value, 7));
        }
    }
    text.extend(TolmanLength::of(list("states")).map(|length| format!("\n{}", length.text(units))));
    text
}
