//! `meniscus sample`.

use super::run::{Options, print_json, table};
use super::{print, progress_bar, warn};
use crate::analysis::comparison::Experiment;
use crate::base::{Cancel, Result};

pub(super) fn run(options: &Options) -> Result<()> {
    let scenario = options.source.load()?;
    let equilibrium = crate::solve(&scenario)?;
    let mut experiment = Experiment::new(&scenario, &equilibrium.state)?;
    let bar = progress_bar("sampling");
    while !experiment.sampler.is_finished() {
        experiment.sampler.advance(&Cancel::default())?;
        let [taken, wanted] = experiment.sampler.progress();
        bar.set_position((1000 * taken / wanted) as u64);
    }
    bar.finish_and_clear();
    let mut comparison = experiment.comparison();
    comparison.warnings.extend(equilibrium.summary().warnings);
    warn(&comparison.warnings);
    if options.json {
        return print_json(&comparison);
    }
    let heading = format!(
        "{} sweeps of {} sampling, in {} chains.",
        comparison.sweeps, comparison.method, comparison.chains
    );
    print(&format!("{heading}\n\n{}", table(&comparison.lines(&scenario))))
}
