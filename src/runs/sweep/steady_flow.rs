//! Runs a viscous flow until it is steady, for one value of a sweep.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::base::algebra::max_abs;
use crate::base::{Cancel, Result};
use crate::discrete::SilentObserver;
use crate::observables::{FlowDiagnostics, FlowingLine, Warning};
use crate::runs::Solution;
use crate::runs::recorder::{RunRecorder, RunRequest};
use crate::runs::trajectory::RecordedFrame;
use crate::scenario::Scenario;
use crate::solve::Workspace;

/// A flow is steady once, over the last third of its time, its angles have stayed within this many degrees, and its forces and
/// its kinetic energy within this share. The fitted angle of a drop that moves over the grid wavers by less than those degrees.
const DEGREES: f64 = 1.0;
const SHARE: f64 = 5e-3;
/// Smaller changes of a force and of the kinetic energy are the noise of a fluid at rest, of which no share is steady.
const NOISE: [f64; 2] = [2e-5, 1e-6];
/// No flow counts as steady before this share of `dynamics.end`, since one that has barely begun changes little too.
const EARLIEST: f64 = 0.1;

fn flow(recorded: &RecordedFrame) -> FlowDiagnostics {
    recorded.diagnostics.flow.clone().unwrap_or_default()
}

fn is_alike(earlier: &FlowDiagnostics, now: &FlowDiagnostics) -> bool {
    let angles = |flow: &FlowDiagnostics| {
        let mut angles: Vec<f64> = flow.lines.iter().map(|line| line.angle.to_degrees()).collect();
        angles.sort_by(f64::total_cmp);
        angles
    };
    let is_within = |own: &[f64], other: &[f64], most: f64| {
        own.len() == other.len() && own.iter().zip(other).all(|(own, other)| (own - other).abs() <= most)
    };
    is_within(&angles(earlier), &angles(now), DEGREES)
        && is_within(&earlier.wall_forces, &now.wall_forces, SHARE * max_abs(&now.wall_forces) + NOISE[0])
        && (earlier.kinetic_energy - now.kinetic_energy).abs() <= 2.0 * SHARE * now.kinetic_energy + NOISE[1]
}

/// The last frame of the run of `scenario`, its results as JSON, and its warnings. Only a steady flow has numbers.
pub(super) fn run(
    scenario: &Arc<Scenario>,
    workspace: &mut Workspace,
    cancel: &Cancel,
) -> Result<(Solution, Value, Vec<Warning>)> {
    let request = RunRequest { scenario: scenario.clone(), given_start: None };
    let mut recorder = RunRecorder::start(&request, None, workspace, &mut SilentObserver(cancel.clone()))?;
    recorder.memory_cap = 0;
    let first = flow(recorder.last_frame());
    let end = scenario.plan()?.end;
    let mut history: Vec<(f64, FlowDiagnostics)> = Vec::new();
    let obstacle = loop {
        let (time, now) = (recorder.last_frame().time, flow(recorder.last_frame()));
        if now.lines.len() < first.lines.len() {
            break Some(Warning::FlowBrokeUp { time });
        }
        let recent = history.iter().rposition(|(earlier, _)| *earlier < time / 1.5);
        if time >= EARLIEST * end
            && recent.is_some_and(|first| history[first..].iter().all(|(_, earlier)| is_alike(earlier, &now)))
        {
            break None;
        } else if recorder.is_finished() {
            break Some(Warning::FlowStillChanging { time });
        }
        history.push((time, now));
        recorder.advance(workspace, cancel)?;
    };
    let (trajectory, last) = (recorder.trajectory(), recorder.last_frame());
    let doubts: Vec<Warning> = obstacle.iter().chain(&trajectory.warnings).cloned().collect();
    let mut state = json!({
        "converged": true,
        "steady": obstacle.is_none(),
        "time": last.time,
        "warnings": Warning::texts(&doubts, scenario.units()),
        "mass_error": trajectory.mass_error(),
        "energy_error": trajectory.energy_error(),
    });
    if obstacle.is_none() {
        let (flow, model) = (flow(last), &last.problem.model);
        let [advancing, receding] = FlowingLine::extremes(&flow.lines);
        state["solid_force"] = json!(last.frame().forces_on_solids().unwrap_or_default());
        state["wall_force"] = json!(flow.wall_forces);
        state["speed"] = json!(flow.speed);
        state["moving_lines"] = json!(flow.lines);
        state["advancing"] = json!(advancing.or(flow.lines.first()));
        state["receding"] = json!(receding.or(flow.lines.first()));
        let shear = model.flow.viscosity.as_ref().map(|viscosity| &viscosity.shear).zip(model.coexistence);
        state["viscosity_ratio"] =
            json!(shear.map(|(law, phases)| law.at(phases.vapour) / law.at(phases.liquid)));
    }
    if let Some(si) = crate::results::si::of(&last.problem.model, &state) {
        state["si"] = si;
    }
    Ok((Solution::of_frame(scenario, last.frame().into_owned(), None), state, doubts))
}
