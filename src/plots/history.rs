//! The charts of a run against time.

use super::{Plot, Scene};
use crate::base::units::Dimension;
use crate::figure::{ACCENT, Chart, ChartMark, GREY, Label, ORANGE, Series, SeriesStyle};
use crate::results::Unit;
use crate::runs::trajectory::Trajectory;
use crate::scenario::colour::palette;

/// A quantity of the frame at some place in a trajectory.
type FrameQuantity = fn(&Trajectory, usize) -> Option<f64>;

pub(crate) static HISTORIES: [Plot; 8] = [
    Plot {
        name: "position",
        title: "Line position",
        chart: |scene, _| {
            let position: FrameQuantity = |run, k| Some(run.frames[k].diagnostics.line?.position);
            linear(scene, Label::length("y₁"), &[("position", position)])
        },
    },
    Plot {
        name: "angle",
        title: "Apparent angle",
        chart: |scene, _| {
            let angle: FrameQuantity =
                |run, k| Some(run.frames[k].diagnostics.line?.apparent_angle.to_degrees());
            linear(scene, Label::pure("θ / °"), &[("angle", angle)])
        },
    },
    Plot {
        name: "mass",
        title: "Mass in the window",
        chart: |scene, _| {
            let change: FrameQuantity = |run, k| Some(run.mass_counts[k].mass - run.mass_counts[0].mass);
            let inflow: FrameQuantity = |run, k| Some(run.mass_counts[k].inflow);
            let label = scene.label_of_total("gain", Unit::Amount, "gain");
            linear(scene, label, &[("change of mass", change), ("inflow", inflow)])
        },
    },
    Plot {
        name: "free-energy",
        title: "Free energy",
        chart: |scene, _| {
            let change: FrameQuantity =
                |run, k| Some(run.frames[k].diagnostics.free_energy - run.frames[0].diagnostics.free_energy);
            linear(scene, scene.label_of_total("ΔF", Unit::TotalEnergy, "ΔF / ε"), &[("change", change)])
        },
    },
    Plot {
        name: "step",
        title: "Step size",
        chart: |scene, _| {
            let step: FrameQuantity = |run, k| Some(run.frames[k].step);
            Some(against_time(scene, Label::new("Δt", Dimension::Time), &[("step", step)])?.logarithmic(1))
        },
    },
    Plot {
        name: "mass-error",
        title: "Mass error",
        chart: |scene, _| {
            let error: FrameQuantity = |run, k| Some(run.mass_counts[k].error(&run.mass_counts[0]));
            Some(against_time(scene, Label::pure("relative"), &[("mass error", error)])?.logarithmic(1))
        },
    },
    Plot {
        name: "speed",
        title: "Line speed",
        chart: |scene, _| {
            let speed: FrameQuantity = |run, k| Some(run.frames[k].diagnostics.line?.speed);
            linear(scene, Label::new("dy₁/dt", Dimension::Velocity), &[("speed", speed)])
        },
    },
    Plot {
        name: "centre",
        title: "Centre of mass",
        chart: |scene, _| {
            let along: FrameQuantity = |run, k| Some(run.frames[k].diagnostics.centre?[0]);
            let across: FrameQuantity = |run, k| Some(run.frames[k].diagnostics.centre?[1]);
            let curves = [("y₂", across), ("y₁", along)];
            let count = if scene.solution.is_one_dimensional() { 1 } else { 2 };
            linear(scene, Label::length("y"), &curves[..count])
        },
    },
];

/// A chart of one or two `curves`, and of the first of them in the pinned run.
fn against_time(scene: &Scene, label: Label, curves: &[(&str, FrameQuantity)]) -> Option<Chart> {
    let trajectory = scene.trajectory.as_ref().filter(|trajectory| curves[0].1(trajectory, 0).is_some())?;
    let mut chart = time_chart(scene, trajectory, label);
    let styles = [(ACCENT, SeriesStyle::Line), (palette(4), SeriesStyle::Dashed)];
    for ((name, measure), (colour, style)) in curves.iter().zip(styles) {
        chart.series.push(Series::new(name, colour, style, time_series(trajectory, measure)));
    }
    let (name, measure) = curves[0];
    if let Some(pinned) = scene.pinned_run.as_ref().filter(|pinned| measure(pinned, 0).is_some()) {
        let points = time_series(pinned, measure);
        chart.series.push(Series::new(&scene.pinned_name(name), ORANGE, SeriesStyle::Dashed, points));
    }
    Some(chart)
}

/// A chart on a linear axis that spans at least 0.1 % of its first value, so that a constant is not drawn as rounding error.
fn linear(scene: &Scene, label: Label, curves: &[(&str, FrameQuantity)]) -> Option<Chart> {
    let chart = against_time(scene, label, curves)?;
    let first = chart.series[0].points[0][1];
    let least = 1e-3 * first.abs().max(0.1);
    Some(chart.including(1, [first - least, first + least]))
}

/// An empty chart against the time of `run`, with the playhead. So that a young run fills it, the axis grows to the
/// end of the run in steps of a factor of four.
pub(super) fn time_chart(scene: &Scene, run: &Trajectory, label: Label) -> Chart {
    let shares = [1.0 / 64.0, 1.0 / 16.0, 0.25];
    let share = shares.into_iter().find(|share| share * run.end > run.reached()).unwrap_or(1.0);
    let mut chart =
        Chart::new("", [Label::new("t", Dimension::Time), label]).including(0, [0.0, share * run.end]);
    chart.marks.push(ChartMark::Upright(scene.solution.time(), GREY));
    chart
}

/// The time and a `measure` of each frame, with a gap where there is none.
pub(super) fn time_series(
    run: &Trajectory,
    measure: impl Fn(&Trajectory, usize) -> Option<f64>,
) -> Vec<[f64; 2]> {
    (0..run.frames.len()).map(|k| [run.frames[k].time, measure(run, k).unwrap_or(f64::NAN)]).collect()
}
