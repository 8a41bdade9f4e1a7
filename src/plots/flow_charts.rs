//! The charts of a flow: its flux, and in a viscous run its velocity profile, its forces, its contact lines and its energy.

use super::arrows::{self, FlowVector, STILL};
use super::history::{time_chart, time_series};
use super::profiles::{across, along_cut};
use super::{Plot, Scene};
use crate::base::algebra::max_abs;
use crate::base::units::Dimension;
use crate::figure::{Chart, Label, Series, SeriesStyle, Zoom};
use crate::observables::{EnergyBudget, FlowDiagnostics, FlowingLine};
use crate::results::Unit;
use crate::runs::trajectory::Trajectory;
use crate::scenario::colour::palette;

pub(crate) static CURRENT: Plot = Plot { name: "flux", title: "Flux", chart: current };

pub(crate) static FLOW_CHARTS: [Plot; 6] = [
    Plot { name: "velocity", title: "Velocity profile", chart: velocity_profile },
    Plot {
        name: "energy",
        title: "Energy budget",
        chart: |scene, _| {
            let of = |part: fn(&EnergyBudget) -> f64| {
                move |run: &Trajectory, k: usize| Some(part(&run.budget(k)?))
            };
            let label = scene.label_of_total("energy", Unit::TotalEnergy, "energy / ε");
            against_time(
                scene,
                label,
                &[
                    ("work", &of(|budget| budget.terms.work())),
                    ("viscosity", &of(|budget| budget.terms.viscosity)),
                    ("slip", &of(|budget| budget.terms.slip)),
                    ("friction", &of(|budget| budget.terms.friction)),
                    ("free energy", &of(|budget| budget.free)),
                    ("kinetic", &of(|budget| budget.kinetic)),
                ],
            )
        },
    },
    Plot {
        name: "wall-force",
        title: "Force on the walls",
        chart: |scene, _| {
            let of =
                |side: usize| move |run: &Trajectory, k: usize| flow(run, k)?.wall_forces.get(side).copied();
            let label = scene.label_of_total("force along y₁", Unit::TotalForce, "force along y₁");
            against_time(scene, label, &[("lower", &of(0)), ("upper", &of(1))])
        },
    },
    Plot {
        name: "dynamic-angles",
        title: "Advancing and receding",
        chart: |scene, _| of_lines(scene, Label::pure("θ / °"), |line| line.angle.to_degrees()),
    },
    Plot {
        name: "capillary-number",
        title: "Capillary number",
        chart: |scene, _| of_lines(scene, Label::pure("Ca"), |line| line.capillary_number),
    },
    Plot {
        name: "energy-error",
        title: "Energy error",
        chart: |scene, _| {
            let scale = scene.trajectory.as_ref()?.energy_scale();
            let gap = |run: &Trajectory, k: usize| Some(run.budget(k)?.gap().abs() / scale);
            Some(against_time(scene, Label::pure("relative"), &[("gap of the budget", &gap)])?.logarithmic(1))
        },
    },
];

type FrameQuantity<'a> = &'a dyn Fn(&Trajectory, usize) -> Option<f64>;

fn flow(run: &Trajectory, place: usize) -> Option<&FlowDiagnostics> {
    run.frames[place].diagnostics.flow.as_ref()
}

/// A chart against time, without the curves that are zero or missing throughout.
fn against_time(scene: &Scene, label: Label, curves: &[(&str, FrameQuantity<'_>)]) -> Option<Chart> {
    let run = scene.trajectory.as_ref().filter(|run| flow(run, 0).is_some())?;
    let mut chart = time_chart(scene, run, label);
    // The first curve is always shown, and another only if it somewhere exceeds 0.1 % of the last value of the first.
    let mut least = 1e-12;
    for (index, (name, measure)) in curves.iter().enumerate() {
        let points = time_series(run, measure);
        let mut sizes = points.iter().map(|[_, value]| value.abs()).filter(|size| size.is_finite());
        if chart.series.is_empty() {
            let Some(last) = sizes.next_back() else { continue };
            least = (1e-3 * last).max(least);
        } else if !sizes.any(|size| size > least) {
            continue;
        }
        chart.series.push(Series::new(name, palette(index), SeriesStyle::Line, points));
    }
    Some(chart)
}

/// A `quantity` of the line that advances fastest, and of the one that recedes fastest. An open contact line is the only one, and
/// has one curve whichever way it moves.
fn of_lines(scene: &Scene, label: Label, quantity: fn(&FlowingLine) -> f64) -> Option<Chart> {
    if scene.solution.state.problem.model.domain.kind.is_contact_line() {
        let own = |run: &Trajectory, k: usize| flow(run, k)?.lines.first().map(quantity);
        return against_time(scene, label, &[("contact line", &own)]);
    }
    let of = |which: usize| {
        move |run: &Trajectory, k: usize| FlowingLine::extremes(&flow(run, k)?.lines)[which].map(quantity)
    };
    against_time(scene, label, &[("advancing", &of(0)), ("receding", &of(1))])
}

/// Both components of the velocity along the cut.
fn velocity_profile(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let (field, solution) = (scene.solution.flow()?, &scene.solution);
    let mut chart = along_cut(scene, "Velocity", "Velocity", Label::new("v", Dimension::Velocity));
    let drift = [scene.velocity_of_view(), 0.0];
    for (d, name) in ["v₁", "v₂"].into_iter().enumerate() {
        let values = field.velocity[d].iter().map(|v| v - drift[d]).collect();
        let points = scene.curve(&crate::observables::field::flow_field(&solution.state, values), zoom);
        chart.series.push(Series::new(name, palette(d), SeriesStyle::Line, points));
    }
    Some(chart.including(1, [-100.0 * STILL, 100.0 * STILL]))
}

/// The flux or the velocity of a planar density.
fn current(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let solution = &scene.solution;
    let current = scene.choices.arrows.unwrap_or(FlowVector::Flux);
    if !solution.is_one_dimensional() {
        return None;
    }
    if scene.shows_streamlines() {
        return velocity_profile(scene, zoom);
    }
    let frame = solution.frame.as_ref()?;
    let curve = |species: usize| {
        let heights = zoom.abscissae(scene.home()[1], solution.state.problem.grid(species).across.ends());
        let [_, values] = arrows::components(frame, current, species, &[0.0], &heights);
        let values = if max_abs(values.as_slice()) > STILL { values } else { values * 0.0 };
        let name = solution.scenario.species_name(species);
        Series::through(&name, scene.colour(species), SeriesStyle::Line, &heights, values.as_slice())
    };
    let (name, symbol) = if current == FlowVector::Flux { ("Flux", "j₂") } else { ("Velocity", "v₂") };
    let direction =
        if solution.state.problem.model.domain.kind.is_radial() { "outwards" } else { "away from the wall" };
    let chart = across(scene, &format!("{name}, {direction}"), Label::new(symbol, current.dimension()));
    Some(chart.including(1, [0.0]).with((0..solution.species()).map(curve)))
}
