//! Figures 9 and 13: the contact line at rest and under a pulse.

use std::sync::Arc;

use super::figure::{FigureContext, FigureParameter, PaperFigure, real, switch, whole};
use super::shared::{ELEMENTS, LENGTH, LENGTH_ALONG, TEMPERATURE, joined, plane, point_counts, shade};
use crate::base::Result;
use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::base::units::Dimension;
use crate::discrete::{SilentObserver, State};
use crate::figure::{ACCENT, Chart, Figure, Label, Series, SeriesStyle};
use crate::geometry::Region;
use crate::plots::picture;
use crate::runs::Solution;
use crate::runs::recorder::{RunRecorder, RunRequest};
use crate::runs::trajectory::Trajectory;
use crate::scenario::colour::palette;
use crate::solve::Workspace;

const STRENGTH: FigureParameter = real(
    "strength",
    "Wall strength",
    "In ε. At the paper's temperature, 0.8558 gives 90°.",
    0.8558,
    0.45..=1.15,
);
const FOOT: Region = [[-6.0, 6.0], [0.0, 8.0]];

pub(super) static FORCE_BALANCE: PaperFigure = PaperFigure {
    number: 9,
    title: "Disjoining pressure and force balance",
    caption: "The interface pulls the wall up with γ_lv sin θ, and the integral of Π must balance that. ΔΠ is what is left of \
              Π at infinity, where it should vanish. The paper's times are for dense operators and Picard's iteration.",
    #[cfg(feature = "gui")]
    preset: Some("contact-line-paper-grid"),
    parameters: &[
        whole("points", "Most points", "The finest grid, in each direction.", 80.0, 20.0..=160.0),
        LENGTH_ALONG,
        LENGTH,
        TEMPERATURE,
        STRENGTH,
        ELEMENTS,
        switch("dense", "Dense operators", "Build the paper's matrices."),
        switch("picard", "Picard's iteration", "Iterate on the paper's schedule, which takes minutes."),
    ],
    draw: force_balance,
};

pub(super) static MASS: PaperFigure = PaperFigure {
    number: 13,
    title: "Mass conservation in a pulse",
    caption: "The wall attracts more for a while. What the window [−2, 2] × [0, 2] gains must have come in through its edge, \
              and the error is the fastest that the two ever part, relative to its mass.",
    #[cfg(feature = "gui")]
    preset: Some("pulse"),
    parameters: &[
        whole("points", "Most points", "The finest grid, in each direction.", 50.0, 20.0..=100.0),
        LENGTH_ALONG,
        LENGTH,
        real("pulse", "Pulse Δε_w", "The most by which the wall's strength rises, in ε.", 1.0, -0.5..=1.5),
        real("duration", "Duration τ", "Of the pulse.", 5.0, 1.0..=15.0),
        real("friction", "Friction", "γ, of the inertial model.", 2.0, 1.0..=20.0),
        real("end", "End", "The time at which the runs stop.", 20.0, 0.5..=50.0),
        ELEMENTS,
    ],
    draw: mass,
};

/// A figure of the contours at 5, 50 and 95 % between vapour and liquid.
fn contours(title: &str, state: &State) -> Figure {
    let levels = picture::contour_levels(state, 0).into_iter().zip([("5 %", 0), ("50 %", 2), ("95 %", 1)]);
    let curves = levels.map(|(level, (name, colour))| {
        let lines = picture::contours(state, 0, &[level], [[-16.0, 16.0], [0.0, 14.0]], [320, 200]);
        joined(name, palette(colour), SeriesStyle::Line, lines)
    });
    Figure::Chart(plane(title, FOOT).with(curves))
}

fn force_balance(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let solve = |points: usize| {
        let scenario = context
            .scenario("contact-line", points)?
            .with("fluid.temperature", context.get("temperature"))?;
        let scenario = scenario
            .with("wall.strength", context.get("strength"))?
            .with("solver.method", ["auto", "picard"][context.count("picard")])?;
        let scenario =
            Arc::new(scenario.with("solver.operators", ["factored", "dense"][context.count("dense")])?);
        Ok(Solution::of_equilibrium(&scenario, &context.solve(&scenario)?))
    };
    let counts = point_counts(20, context.count("points"), 10 * context.count("points").div_ceil(90));
    let positions = evenly(-10.0, 10.0, 400);
    context.over_grids(&counts, solve, |found: &[(usize, Solution)]| {
        let pressure = |(index, (points, solution)): (usize, &(usize, Solution))| {
            let curve = solution
                .disjoining
                .iter()
                .flat_map(|disjoining| positions.iter().map(|y1| [*y1, disjoining.at(*y1)]));
            Series::new(&format!("N = {points}"), shade(index, counts.len()), SeriesStyle::Line, curve)
        };
        let against_points = |name: &str, colour: [u8; 3], value: fn(&Solution) -> Option<f64>| {
            let points =
                found.iter().map(|(points, solution)| [*points as f64, value(solution).unwrap_or(f64::NAN)]);
            Series::new(name, colour, SeriesStyle::DotsOnLine, points)
        };
        let chart = |title: &str, label: &str| {
            Chart::new(title, ["points N", label].map(Label::pure))
                .logarithmic(1)
                .including(0, [20.0, context.get("points")])
        };
        let charts = [
            Chart::new("Disjoining pressure", [Label::length("y₁"), Label::new("Π", Dimension::Pressure)])
                .with(found.iter().enumerate().map(pressure)),
            chart("Errors", "error").with([
                against_points("force balance", ACCENT, |solution| {
                    Some(solution.summary.as_ref()?.contact_line?.force_balance_error)
                }),
                against_points("ΔΠ σ³/ε", palette(1), |solution| {
                    Some(solution.disjoining.as_ref()?.far_error())
                }),
            ]),
            chart("Time", "seconds").with([against_points("time", ACCENT, |solution| {
                Some(solution.summary.as_ref()?.seconds.total)
            })]),
        ];
        let finest = found
            .last()
            .map(|(points, solution)| contours(&format!("Contours, N = {points}"), &solution.state));
        charts.into_iter().map(Figure::Chart).chain(finest).collect()
    })
}

/// The largest rate at which the change of mass and the inflow part, relative to the mass.
pub(super) fn error_rate(trajectory: &Trajectory) -> f64 {
    let counts = &trajectory.mass_counts;
    let gap = |k: usize| (counts[k].mass - counts[0].mass - counts[k].inflow) / counts[k].mass;
    let rate =
        |k: usize| (gap(k) - gap(k - 1)).abs() / (trajectory.frames[k].time - trajectory.frames[k - 1].time);
    // The very short steps at the start would measure only rounding error.
    (1..trajectory.frames.len())
        .filter(|k| trajectory.frames[*k].step > 1e-3)
        .map(rate)
        .filter(|rate| rate.is_finite())
        .fold(0.0, f64::max)
}

fn pulse(context: &FigureContext<'_>, preset: &str, points: usize) -> Result<Trajectory> {
    let height = context.get("pulse");
    let duration = context.get("duration");
    let scenario = context
        .scenario(preset, points)?
        .with("wall.strength", format!("0.8558 + ({height})*sin(pi*min(t, {duration})/{duration})"))?;
    let mut scenario = scenario.with("dynamics.end", context.get("end"))?;
    if let Some(dynamics) = &mut scenario.dynamics {
        dynamics.friction = dynamics.friction.map(|_| context.get("friction"));
    }
    let mut workspace = Workspace::default();
    let request = RunRequest { scenario: Arc::new(scenario), ..RunRequest::default() };
    let mut run =
        RunRecorder::start(&request, None, &mut workspace, &mut SilentObserver(context.cancel.clone()))?;
    while !run.is_finished() {
        run.advance(&mut workspace, context.cancel)?;
    }
    Ok(run.trajectory())
}

fn mass(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    const MODELS: [(&str, SeriesStyle); 2] =
        [("overdamped", SeriesStyle::Line), ("inertial", SeriesStyle::Dashed)];
    let runs =
        |points: usize| Ok([pulse(context, "pulse", points)?, pulse(context, "pulse-inertial", points)?]);
    let counts = point_counts(20, context.count("points"), 10);
    context.over_grids(&counts, runs, |found: &[(usize, [Trajectory; 2])]| {
        let Some((_, films)) = found.last() else { return Vec::new() };
        let error = |model: usize| {
            let points = found.iter().map(|(points, films)| [*points as f64, error_rate(&films[model])]);
            Series::new(MODELS[model].0, palette(model), SeriesStyle::DotsOnLine, points)
        };
        let mass = |model: usize| {
            let balances = films[model].frames.iter().zip(&films[model].mass_counts);
            let points = balances.map(|(recorded, balance)| [recorded.time, balance.mass]);
            Series::new(MODELS[model].0, palette(model), MODELS[model].1, points)
        };
        let errors = Chart::new("Mass error per unit time", ["points N", "relative error"].map(Label::pure))
            .logarithmic(1)
            .including(0, [20.0, context.get("points")]);
        let amount = Label::new("particles", Dimension::PerLength).written("particles per σ");
        let charts = [
            errors.with((0..2).map(error)),
            Chart::new("Mass in the window", [Label::new("t", Dimension::Time), amount])
                .with((0..2).map(mass)),
        ];
        let times =
            [0.0, 0.5, 1.0, 2.0].map(|share| (share * context.get("duration")).min(context.get("end")));
        let snapshots = times.map(|time| {
            contours(&format!("Overdamped, t = {}", shortest(time, 3)), &films[0].frame_at(time).state)
        });
        charts.into_iter().map(Figure::Chart).chain(snapshots).collect()
    })
}
