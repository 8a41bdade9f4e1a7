//! `meniscus sample`.

use super::{ProgressDisplay, ScenarioArguments, interrupt, print, print_json, table, warn};
use crate::base::{Cancel, Error, Result};
use crate::plots::report;
use crate::runs::Solution;
use crate::runs::comparison::{SamplingComparison, SamplingRun};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  meniscus sample gaussian-box --set sampling.seed=7")]
pub(super) struct Options {
    #[command(flatten)]
    source: ScenarioArguments,
    /// Print the histogram and the prediction as one JSON object
    #[arg(long)]
    json: bool,
}

/// Simulates the particles of an equilibrium, to the end or until it is called off.
pub(super) fn simulate(solution: &Solution, cancel: &Cancel) -> Result<SamplingComparison> {
    let mut experiment = SamplingRun::new(&solution.scenario, &solution.state)?;
    let progress = ProgressDisplay::new("sampling");
    while !experiment.sampler.is_finished() && cancel.check().is_ok() {
        experiment.sampler.advance(&Cancel::default())?;
        let [taken, wanted] = experiment.sampler.progress();
        progress.set(taken as f64 / wanted as f64);
    }
    Some(experiment.comparison()).filter(|comparison| comparison.sweeps > 0).ok_or(Error::Cancelled)
}

pub(super) fn run(options: &Options) -> Result<()> {
    let solution = super::equilibrium(&options.source.open()?)?;
    let cancel = interrupt::catch();
    let mut comparison = simulate(&solution, &cancel)?;
    comparison.warnings.extend(solution.summary.iter().flat_map(|summary| summary.warnings.clone()));
    warn(&comparison.warnings);
    if options.json {
        return print_json(&comparison).and(interrupt::verdict(&cancel));
    }
    let SamplingComparison { sweeps, method, chains, .. } = &comparison;
    let heading = format!("{sweeps} sweeps of {method} sampling, in {chains} chains.");
    print(&format!("{heading}\n\n{}", table(&report::sampling_lines(&comparison, &solution.scenario))))?;
    interrupt::verdict(&cancel)
}
