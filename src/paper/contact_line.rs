//! Figures 9 and 13: the contact line at rest and under a pulse.

use std::sync::Arc;

use super::{Bench, ELEMENTS, Knob, LENGTH, LENGTH_ALONG, Plate, TEMPERATURE, joined, plane, rungs, shade};
use crate::base::Result;
use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::figure::{ACCENT, Chart, Figure, Series, Style};
use crate::geometry::Region;
use crate::runs::View;
use crate::runs::recorder::{Brief, Run};
use crate::runs::trajectory::Film;
use crate::scenario::colour::palette;
use crate::solve::{Quiet, State, Workspace};

const STRENGTH: Knob = Knob::real(
    "strength",
    "Wall strength",
    "In ε. At the paper's temperature, 0.8558 gives 90°.",
    0.8558,
    0.45..=1.15,
);
const FOOT: Region = [[-6.0, 6.0], [0.0, 8.0]];

pub(super) static FORCE_BALANCE: Plate = Plate {
    title: "Disjoining pressure and force balance",
    caption: "The interface pulls the wall up with γ_lv sin θ, and the integral of Π must balance that. ΔΠ is what is left of \
              Π at infinity, where it should vanish. The paper's times are for dense operators and Picard's iteration.",
    preset: Some("contact-line-paper-grid"),
    knobs: &[
        Knob::count("points", "Most points", "The finest grid, in each direction.", 80.0, 20.0..=160.0),
        LENGTH_ALONG,
        LENGTH,
        TEMPERATURE,
        STRENGTH,
        ELEMENTS,
        Knob::count("dense", "Dense operators", "Build the paper's matrices.", 0.0, 0.0..=1.0),
        Knob::count(
            "picard",
            "Picard's iteration",
            "Iterate on the paper's schedule, which takes minutes.",
            0.0,
            0.0..=1.0,
        ),
    ],
    draw: force_balance,
};

pub(super) static MASS: Plate = Plate {
    title: "Mass conservation in a pulse",
    caption: "The wall attracts more for a while. What the window [−2, 2] × [0, 2] gains must have come in through its edge, \
              and the error is the fastest that the two ever part, relative to its mass.",
    preset: Some("pulse"),
    knobs: &[
        Knob::count("points", "Most points", "The finest grid, in each direction.", 50.0, 20.0..=100.0),
        LENGTH_ALONG,
        LENGTH,
        Knob::real(
            "pulse",
            "Pulse Δε_w",
            "The most by which the wall's strength rises, in ε.",
            1.0,
            -0.5..=1.5,
        ),
        Knob::real("duration", "Duration τ", "Of the pulse.", 5.0, 1.0..=15.0),
        Knob::real("friction", "Friction", "γ, of the inertial model.", 2.0, 1.0..=20.0),
        Knob::real("end", "End", "The time at which the runs stop.", 20.0, 0.5..=50.0),
        ELEMENTS,
    ],
    draw: mass,
};

/// At 5, 50 and 95 % between vapour and liquid.
fn contours(title: &str, state: &State) -> Figure {
    let levels = state.contour_levels(0).into_iter().zip([("5 %", 0), ("50 %", 2), ("95 %", 1)]);
    let curves = levels.map(|(level, (name, colour))| {
        joined(
            name,
            palette(colour),
            Style::Line,
            state.contours(0, &[level], [[-16.0, 16.0], [0.0, 14.0]], [320, 200]),
        )
    });
    Figure::Chart(plane(title, FOOT).with(curves))
}

fn force_balance(bench: &Bench<'_>) -> Result<Vec<Figure>> {
    let solve = |points: usize| {
        let scenario =
            bench.scenario("contact-line", points)?.with("fluid.temperature", bench.get("temperature"))?;
        let scenario = scenario
            .with("wall.strength", bench.get("strength"))?
            .with("solver.method", ["auto", "picard"][bench.count("picard")])?;
        let scenario =
            Arc::new(scenario.with("solver.operators", ["factored", "dense"][bench.count("dense")])?);
        Ok(View::of_equilibrium(&scenario, &bench.solve(&scenario)?))
    };
    let (counts, positions) =
        (rungs(20, bench.count("points"), 10 * bench.count("points").div_ceil(90)), evenly(-10.0, 10.0, 400));
    bench.ladder(&counts, solve, |found: &[(usize, View)]| {
        let pressure = |(index, (points, view)): (usize, &(usize, View))| {
            let curve = view
                .disjoining
                .iter()
                .flat_map(|disjoining| positions.iter().map(|y1| [*y1, disjoining.at(*y1)]));
            Series::new(&format!("N = {points}"), shade(index, counts.len()), Style::Line, curve)
        };
        let against_points = |name: &str, colour: [u8; 3], value: fn(&View) -> Option<f64>| {
            Series::new(
                name,
                colour,
                Style::DotsOnLine,
                found.iter().map(|(points, view)| [*points as f64, value(view).unwrap_or(f64::NAN)]),
            )
        };
        let chart = |title: &str, label: &str| {
            Chart::new(title, ["points N", label]).logarithmic(1).including(0, [20.0, bench.get("points")])
        };
        let charts = [
            Chart::new("Disjoining pressure", ["y₁ / σ", "Π σ³/ε"])
                .with(found.iter().enumerate().map(pressure)),
            chart("Errors", "error").with([
                against_points("force balance", ACCENT, |view| {
                    Some(view.summary.as_ref()?.contact_line?.force_balance_error)
                }),
                against_points("ΔΠ σ³/ε", palette(1), |view| {
                    Some(view.disjoining.as_ref()?.far_error())
                }),
            ]),
            chart("Time", "seconds")
                .with([against_points("time", ACCENT, |view| Some(view.summary.as_ref()?.seconds.total))]),
        ];
        charts
            .into_iter()
            .map(Figure::Chart)
            .chain(
                found.last().map(|(points, view)| contours(&format!("Contours, N = {points}"), &view.state)),
            )
            .collect()
    })
}

/// The largest rate at which the change of mass and the inflow part, relative to the mass.
pub(super) fn error_rate(film: &Film) -> f64 {
    let gap = |k: usize| {
        (film.balances[k].mass - film.balances[0].mass - film.balances[k].inflow) / film.balances[k].mass
    };
    let rate =
        |k: usize| (gap(k) - gap(k - 1)).abs() / (film.shots[k].frame.time - film.shots[k - 1].frame.time);
    // The very short steps at the start would measure only rounding error.
    (1..film.shots.len())
        .filter(|k| film.shots[*k].frame.step > 1e-3)
        .map(rate)
        .filter(|rate| rate.is_finite())
        .fold(0.0, f64::max)
}

fn pulse(bench: &Bench<'_>, preset: &str, points: usize) -> Result<Film> {
    let (height, duration) = (bench.get("pulse"), bench.get("duration"));
    let scenario = bench
        .scenario(preset, points)?
        .with("wall.strength", format!("0.8558 + ({height})*sin(pi*min(t, {duration})/{duration})"))?;
    let mut scenario = scenario.with("dynamics.end", bench.get("end"))?;
    scenario
        .dynamics
        .iter_mut()
        .for_each(|dynamics| dynamics.friction = dynamics.friction.map(|_| bench.get("friction")));
    let (mut workspace, brief) =
        (Workspace::default(), Brief { scenario: Arc::new(scenario), ..Brief::default() });
    let mut run = Run::start(&brief, None, &mut workspace, &mut Quiet(bench.cancel.clone()))?;
    while !run.is_finished() {
        run.advance(&mut workspace, bench.cancel)?;
    }
    Ok(run.film())
}

fn mass(bench: &Bench<'_>) -> Result<Vec<Figure>> {
    const MODELS: [(&str, Style); 2] = [("overdamped", Style::Line), ("inertial", Style::Dashed)];
    let runs = |points: usize| Ok([pulse(bench, "pulse", points)?, pulse(bench, "pulse-inertial", points)?]);
    bench.ladder(&rungs(20, bench.count("points"), 10), runs, |found: &[(usize, [Film; 2])]| {
        let Some((_, films)) = found.last() else { return Vec::new() };
        let error = |model: usize| {
            let points = found.iter().map(|(points, films)| [*points as f64, error_rate(&films[model])]);
            Series::new(MODELS[model].0, palette(model), Style::DotsOnLine, points)
        };
        let mass = |model: usize| {
            let points = films[model]
                .shots
                .iter()
                .zip(&films[model].balances)
                .map(|(shot, balance)| [shot.frame.time, balance.mass]);
            Series::new(MODELS[model].0, palette(model), MODELS[model].1, points)
        };
        let errors = Chart::new("Mass error per unit time", ["points N", "relative error"])
            .logarithmic(1)
            .including(0, [20.0, bench.get("points")]);
        let charts = [
            errors.with((0..2).map(error)),
            Chart::new("Mass in the window", ["t", "particles per σ"]).with((0..2).map(mass)),
        ];
        let times = [0.0, 0.5, 1.0, 2.0].map(|share| (share * bench.get("duration")).min(bench.get("end")));
        let snapshots = times.map(|time| {
            contours(&format!("Overdamped, t = {}", shortest(time, 3)), &films[0].frame_at(time).state)
        });
        charts.into_iter().map(Figure::Chart).chain(snapshots).collect()
    })
}
