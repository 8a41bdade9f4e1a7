//! Results as labelled lines, for the terminal and the window alike.
//!
//! The table of results says how each is written. Here the JSON gains the derived results, and loses those that would mislead.

mod lines;

pub(crate) use lines::ReportLine;
use serde_json::{Value, json};

use crate::base::text::significant;
use crate::base::units::{Dimension, Units};
use crate::observables::{DropSummary, FlowingLine, Summary};
use crate::runs::comparison::SamplingComparison;
use crate::runs::frame_summary::FrameSummary;
use crate::scenario::Scenario;

/// The most drops that are listed, and the most solids and angles at each. More would bury the other results.
const LISTED_DROPS: usize = 6;
const LISTED_SOLIDS: usize = 12;

/// The lines for an equilibrium, with results to `digits` figures.
pub(crate) fn lines(summary: &Summary, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let mut results = json!(summary);
    if let Some(nucleus) = summary.nucleus {
        let temperature = scenario.fluid.temperature;
        results["nucleus"]["barrier_over_kt"] = json!(nucleus.barrier / temperature);
        results["nucleus"]["classical"]["barrier_over_kt"] =
            json!(nucleus.classical.map(|theory| theory.barrier / temperature));
    } else if summary.stable == Some(false) {
        results["stability"] = json!("unstable");
    }
    if !summary.solids.is_empty() {
        results["solid_balance_error"] = results["sum_rule_error"].take();
    }
    tidy_lists(&mut results, &summary.drops, scenario);
    lines::of(&results, scenario, digits)
}

/// The lines for one time of a run.
pub(crate) fn frame_lines(frame: &FrameSummary, scenario: &Scenario, digits: usize) -> Vec<ReportLine> {
    let mut results = json!(frame);
    let [advancing, receding] = FlowingLine::extremes(&frame.moving_lines);
    results["advancing"] = json!(advancing);
    results["receding"] = json!(receding);
    results["moving_lines"] = json!(advancing.or(receding).as_slice());
    if let Some(budget) = frame.energy {
        results["energy"]["work"] = json!(budget.terms.work());
        results["energy"]["slip_and_friction"] = json!(budget.terms.slip + budget.terms.friction);
    }
    if !scenario.shows_window() {
        results["window"].take();
    }
    tidy_lists(&mut results, &frame.drops, scenario);
    lines::of(&results, scenario, digits)
}

/// The lines for the mass error of a run, and for the error of its energy budget if it keeps one.
pub(crate) fn balance_lines(
    mass_error: f64,
    energy_error: Option<f64>,
    scenario: &Scenario,
) -> Vec<ReportLine> {
    lines::of(&json!({ "mass_error": mass_error, "energy_error": energy_error }), scenario, 2)
}

pub(crate) fn sampling_lines(comparison: &SamplingComparison, scenario: &Scenario) -> Vec<ReportLine> {
    lines::of(&json!({ "sampling": (comparison.sweeps > 0).then_some(comparison) }), scenario, 3)
}

/// The first `most` entries of a list, which loses the others.
fn first(list: &mut Value, most: usize) -> &mut [Value] {
    let Value::Array(list) = list else { return &mut [] };
    list.truncate(most);
    list
}

/// Prepares the drops, the solids and the species of `results`.
fn tidy_lists(results: &mut Value, drops: &[DropSummary], scenario: &Scenario) {
    let has_solids = results["solids"].is_array();
    results["drop_count"] = json!((drops.len() > 1).then_some(drops.len()));
    for (index, (shown, drop)) in first(&mut results["drops"], LISTED_DROPS).iter_mut().zip(drops).enumerate()
    {
        if !drop.is_round() {
            shown["radius"].take();
            shown["tension_over_radius"].take();
        }
        // Among solids, the angles are listed with those.
        if !drop.is_round() || has_solids {
            shown["contact_lines"].take();
        } else if index == 0 {
            shown["young_angle_degrees"] = shown["contact_lines"][0]["young_angle_degrees"].clone();
        }
    }
    for solid in first(&mut results["solids"], LISTED_SOLIDS) {
        first(&mut solid["contact_lines"], LISTED_SOLIDS);
    }
    let is_planar = scenario.domain_kind().is_ok_and(|kind| kind.is_planar());
    for species in first(&mut results["species"], usize::MAX) {
        if is_planar && species["adsorption"].is_number() {
            species["absolute_adsorption"] = species["particles"].take();
        }
    }
}

/// A time of a run of `scenario`, with its unit if that is a real one.
pub(crate) fn time(time: f64, scenario: &Scenario) -> String {
    let (unit, factor) = Units::suffix(scenario.shown_units(), Some(Dimension::Time));
    significant(factor * time, 4) + &unit
}
