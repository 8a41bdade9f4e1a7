//! `meniscus study`.

use std::path::PathBuf;
use std::sync::Mutex;

use super::{ProgressDisplay, ScenarioArguments, aligned, interrupt, print, print_json};
use crate::base::text::shortest;
use crate::base::units::{Dimension, Units};
use crate::base::{Error, Result};
use crate::figure::FigurePage;
use crate::plots::{Exportable, grid};
use crate::runs::study::{GridStudy, StudyKind, Trial, TrialOutcome};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Direction {
    Y1,
    Y2,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  meniscus study hard-wall
  meniscus study hard-wall-paper-grid --map y2 --points 20,40,80 --lengths 1,2,4 --out map.png")]
pub(super) struct Options {
    #[command(flatten)]
    source: ScenarioArguments,
    /// Vary the map length of this direction too, for a map of the error
    #[arg(long, value_name = "DIRECTION", ignore_case = true)]
    map: Option<Direction>,
    /// The numbers of points to try: in the direction of the map, or else in y2 with y1 in proportion
    #[arg(long, value_delimiter = ',', value_name = "N,N,…")]
    points: Vec<usize>,
    /// The map lengths to try
    #[arg(long, value_delimiter = ',', value_name = "L,L,…", requires = "map")]
    lengths: Vec<f64>,
    /// Print the trials as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the figure as .png or .svg, or its data as .csv
    #[arg(long, value_name = "FILE")]
    out: Vec<PathBuf>,
}

pub(super) fn run(options: &Options) -> Result<()> {
    let scenario = options.source.open()?.scenario;
    super::export::check_pages(&options.out)?;
    let kind = options.map.map_or(StudyKind::Convergence, |direction| StudyKind::Map(direction as usize));
    let state = crate::solve::Workspace::default().cold_state(&scenario)?;
    let study = GridStudy::new(kind, &scenario, &state, &options.points, &options.lengths)?;
    let progress = ProgressDisplay::new("solving");
    let cancel = interrupt::catch();
    let latest = Mutex::<Option<GridStudy>>::default();
    let found = study.run(&cancel, &|study| {
        progress.set(study.finished() as f64 / study.trials.len() as f64);
        if let Ok(mut latest) = latest.lock() {
            *latest = Some(study.clone());
        }
    });
    let study = interrupt::or_latest(found, latest.into_inner().ok().flatten())?;
    drop(progress);
    if options.json {
        print_json(&serde_json::json!({ "trials": study.trials }))?;
    } else {
        let (unit, factor) = Units::suffix(scenario.shown_units(), Some(Dimension::Length));
        let length = match unit.trim_start() {
            "" => "map length".to_owned(),
            unit => format!("map length [{unit}]"),
        };
        let heading = ["points", &length, "sum rule", "change", "interpolation", "iterations", "seconds"];
        let rows = std::iter::once(heading.map(str::to_owned).to_vec())
            .chain(study.trials.iter().map(|trial| row(trial, factor)));
        print(&aligned(&rows.collect::<Vec<Vec<String>>>()))?;
    }
    let sheet = Exportable::Sheet(FigurePage::of(&scenario.title, grid::figures(&study)));
    super::export::write_all(&options.out, &sheet, Default::default())?;
    match study.trials.iter().find_map(Trial::errors) {
        Some(_) => interrupt::verdict(&cancel),
        None => Err(Error::Failed("none of these grids gave a solution; try more --points".into())),
    }
}

/// `factor` takes a reduced length to the unit that is shown.
fn row(trial: &Trial, factor: f64) -> Vec<String> {
    let points: Vec<String> = trial.points.iter().map(usize::to_string).collect();
    let lengths: Vec<String> = trial.map_length.iter().map(|length| shortest(factor * length, 4)).collect();
    let mut cells = vec![points.join(" × "), lengths.join(", ")];
    match &trial.outcome {
        Some(TrialOutcome::Solved(errors)) => {
            let measures = [errors.sum_rule_error, errors.change, Some(errors.truncation_error)];
            cells.extend(measures.map(|error| error.map_or("–".to_owned(), |error| format!("{error:.1e}"))));
            cells.extend([errors.iterations.to_string(), format!("{:.3}", errors.seconds)]);
        }
        Some(TrialOutcome::Failed { failure }) => cells.push(failure.clone()),
        None => {}
    }
    cells
}
