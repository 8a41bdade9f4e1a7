//! `meniscus run`, for a scenario with dynamics.

use serde_json::{Value, json};

use super::run::{print_json, table};
use super::{print, progress_bar, warn};
use crate::analysis::evolution::Evolution;
use crate::analysis::report;
use crate::base::{Error, Result};
use crate::scenario::Scenario;

pub(super) fn run(scenario: &Scenario, json: bool) -> Result<()> {
    let bar = progress_bar("running");
    let evolution = Evolution::run(scenario, &|share| bar.set_position((1000.0 * share) as u64));
    bar.finish_and_clear();
    let evolution = evolution?;
    warn(&evolution.warnings);
    if json { print_json(&merged(&evolution)) } else { print(&text(&evolution, scenario)) }?;
    evolution.stopped.map_or(Ok(()), |why| Err(Error::Failed(why)))
}

/// The summary of the first equilibrium, with the results of the run laid over it.
fn merged(evolution: &Evolution) -> Value {
    let mut whole = evolution
        .equilibrium
        .as_ref()
        .map_or(json!({ "converged": evolution.stopped.is_none() }), |start| json!(start));
    if let (Value::Object(whole), Value::Object(run)) = (&mut whole, json!(evolution)) {
        whole.extend(run);
    }
    whole
}

fn text(evolution: &Evolution, scenario: &Scenario) -> String {
    let (effort, seconds) = (evolution.effort, evolution.seconds.total);
    let heading = format!(
        "{}\n{} steps and {} evaluations in {seconds:.2} s.",
        scenario.title, effort.steps, effort.evaluations
    );
    let mut parts =
        vec![format!("{}\n", heading.trim_start()), table(&report::mass_error_line(evolution.mass_error))];
    parts.extend(
        evolution.frames.iter().map(|frame| {
            format!("At t = {}\n{}", frame.time, table(&report::frame_lines(frame, scenario, 7)))
        }),
    );
    parts.join("\n")
}
