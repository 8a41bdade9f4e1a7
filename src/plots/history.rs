//! The charts of a run against time.

use super::{Plot, Scene};
use crate::figure::{ACCENT, Chart, GREY, Mark, Series, Style};
use crate::runs::trajectory::Film;
use crate::scenario::colour::palette;

/// A quantity of the shot at some place in a film.
type Measure = fn(&Film, usize) -> Option<f64>;

pub(crate) static HISTORIES: [Plot; 7] = [
    Plot {
        name: "position",
        title: "Line position",
        chart: |scene, _| {
            linear(scene, 0, "y₁ / σ", &[("position", |film, k| Some(film.shots[k].reading.line?.position))])
        },
    },
    Plot {
        name: "angle",
        title: "Apparent angle",
        chart: |scene, _| {
            let angle: Measure = |film, k| Some(film.shots[k].reading.line?.apparent_angle.to_degrees());
            linear(scene, 1, "θ / °", &[("angle", angle)])
        },
    },
    Plot {
        name: "mass",
        title: "Mass in the window",
        chart: |scene, _| {
            let change: Measure = |film, k| Some(film.balances[k].mass - film.balances[0].mass);
            linear(
                scene,
                2,
                "gain",
                &[("change of mass", change), ("inflow", |film, k| Some(film.balances[k].inflow))],
            )
        },
    },
    Plot {
        name: "free-energy",
        title: "Free energy",
        chart: |scene, _| {
            let change: Measure =
                |film, k| Some(film.shots[k].reading.free_energy - film.shots[0].reading.free_energy);
            linear(scene, 3, "ΔF / ε", &[("change", change)])
        },
    },
    Plot {
        name: "step",
        title: "Step size",
        chart: |scene, _| {
            Some(
                against_time(scene, 4, "Δt", &[("step", |film, k| Some(film.shots[k].frame.step))])?
                    .logarithmic(1),
            )
        },
    },
    Plot {
        name: "mass-error",
        title: "Mass error",
        chart: |scene, _| {
            let error: Measure = |film, k| Some(film.balances[k].error(&film.balances[0]));
            Some(against_time(scene, 5, "relative", &[("mass error", error)])?.logarithmic(1))
        },
    },
    Plot {
        name: "speed",
        title: "Line speed",
        chart: |scene, _| {
            linear(scene, 6, "dy₁/dt", &[("speed", |film, k| Some(film.shots[k].reading.line?.speed))])
        },
    },
];

/// The chart at `place` among [`HISTORIES`].
fn against_time(scene: &Scene, place: usize, label: &str, curves: &[(&str, Measure)]) -> Option<Chart> {
    let film = scene.film.as_ref().filter(|film| curves[0].1(film, 0).is_some())?;
    let mut chart = Chart::new(HISTORIES[place].title, ["t", label]).including(0, [0.0, film.end]);
    chart.marks.push(Mark::Upright(scene.view.time(), GREY));
    let curve = |((name, measure), (colour, style)): (&(&str, Measure), ([u8; 3], Style))| {
        let point = |k: usize| [film.shots[k].frame.time, measure(film, k).unwrap_or(f64::NAN)];
        Series::new(name, colour, style, (0..film.shots.len()).map(point))
    };
    Some(chart.with(curves.iter().zip([(ACCENT, Style::Line), (palette(4), Style::Dashed)]).map(curve)))
}

/// A quantity that stands still should look it, and not fill the plot with rounding error.
fn linear(scene: &Scene, place: usize, label: &str, curves: &[(&str, Measure)]) -> Option<Chart> {
    let chart = against_time(scene, place, label, curves)?;
    let first = chart.series[0].points[0][1];
    let least = 1e-3 * first.abs().max(0.1);
    Some(chart.including(1, [first - least, first + least]))
}
