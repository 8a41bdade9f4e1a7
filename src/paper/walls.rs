//! Figures 6 to 8: planar walls and the contact theorem.

use std::sync::Arc;

use super::figure::{FigureContext, FigureParameter, PaperFigure, real, whole};
use super::shared::{ELEMENTS, LENGTH, TEMPERATURE, point_counts, shade};
use crate::base::Result;
use crate::base::algebra::{evenly, max_abs};
use crate::base::units::Dimension;
use crate::discrete::State;
use crate::figure::{Chart, ChartMark, Figure, GREY, Label, Series, SeriesStyle, Zoom};
use crate::observables::sum_rules::contact_theorem_error;
use crate::plots::Scene;
use crate::plots::profiles::{PROFILE, WEIGHTED};
use crate::runs::Solution;
use crate::scenario::Scenario;
use crate::scenario::colour::palette;

const STRENGTH: FigureParameter =
    real("strength", "Wall strength", "Of the attractive wall, in ε.", 0.865, 0.3..=1.2);
const MOST_POINTS: FigureParameter = whole("points", "Most points", "The finest grid.", 150.0, 60.0..=400.0);
const PARAMETERS: &[FigureParameter] = &[MOST_POINTS, LENGTH, TEMPERATURE, STRENGTH, ELEMENTS];

pub(super) static HARD_WALL: PaperFigure = PaperFigure {
    number: 6,
    title: "Hard spheres at a hard wall",
    caption: "The density, between its contact value p/k_BT and the bulk, and the weighted densities, which reach down to \
              y₂ = −½. The paper adds the simulation data of Groot et al.; lay any such table over it with File → Overlay data.",
    #[cfg(feature = "gui")]
    preset: Some("hard-wall-paper-grid"),
    parameters: &[
        real("density", "Bulk density", "In 1/σ³.", 0.7151, 0.05..=0.95),
        whole("points", "Points N₂", "The collocation points.", 60.0, 20.0..=300.0),
        LENGTH,
        ELEMENTS,
    ],
    draw: hard_wall,
};

pub(super) static PROFILES: PaperFigure = PaperFigure {
    number: 7,
    title: "Wall profiles as the grid is refined",
    caption: "Hard spheres at a hard wall, and the saturated liquid of the same density at an attractive one. The lower row \
              enlarges the tails. The liquid's layers die away more slowly, and so need more points.",
    #[cfg(feature = "gui")]
    preset: Some("wall-liquid"),
    parameters: PARAMETERS,
    draw: profiles,
};

pub(super) static SUM_RULE: PaperFigure = PaperFigure {
    number: 8,
    title: "Convergence of the contact theorem",
    caption: "The error of the sum rule, and the largest change of the profile from one grid to the next. Layering sets the \
              error, so the vapours do far better than the liquids. Elements turn the slow fall into a spectral one.",
    #[cfg(feature = "gui")]
    preset: Some("wall-liquid"),
    parameters: PARAMETERS,
    draw: sum_rule,
};

fn hard_wall(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let scenario = context.scenario("hard-wall", context.count("points"))?;
    let scenario = Arc::new(scenario.with("species.0.bulk_density", context.get("density"))?);
    let solution = Solution::of_equilibrium(&scenario, &context.solve(&scenario)?);
    let contact = solution.state.far_pressure() / solution.state.problem.temperature();
    let scene = Scene { overlay: context.overlay.cloned(), ..Scene::new(Arc::new(solution)) };
    context.note(scene.warnings());
    let zoom = Zoom { ranges: [Some([-0.6, 4.0]), None], ..Zoom::default() };
    let mut charts: Vec<Chart> =
        [&PROFILE, &WEIGHTED].iter().filter_map(|plot| (plot.chart)(&scene, &zoom)).collect();
    charts[0].marks.push(ChartMark::Level(contact, GREY));
    Ok(charts.into_iter().map(|chart| Figure::Chart(chart.zoomed(&zoom))).collect())
}

/// Either phase at the attractive wall, and hard spheres of its density at a hard one.
fn pair_of_walls(context: &FigureContext<'_>, phase: &str, points: usize) -> Result<[Scenario; 2]> {
    let attractive = context.scenario("wall-liquid", points)?.with("species.0.bulk_density", phase)?;
    let attractive = attractive
        .with("fluid.temperature", context.get("temperature"))?
        .with("wall.strength", context.get("strength"))?;
    let hard = context
        .scenario("hard-wall", points)?
        .with("species.0.bulk_density", attractive.model()?.bulk_densities()[0])?;
    Ok([hard, attractive])
}

fn sampled(state: &State, heights: &[f64]) -> Vec<f64> {
    state.problem.grid(0).at_heights(state.density_of(0), heights).data.into()
}

fn profiles(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let counts = point_counts(50, context.count("points"), 25 * context.count("points").div_ceil(175));
    let solve = |points: usize| {
        pair_of_walls(context, "liquid", points)?
            .iter()
            .map(|scenario| Ok(context.solve(scenario)?.state))
            .collect()
    };
    context.over_grids(&counts, solve, |found: &[(usize, Vec<State>)]| {
        let chart = |title: &str, wall: usize, tail: bool| {
            let heights = if tail { evenly(4.0, 14.0, 500) } else { evenly(0.0, 6.0, 600) };
            let curve = |(index, (points, states)): (usize, &(usize, Vec<State>))| {
                let bulk = f64::from(tail) * states[wall].problem.model.bulk_densities()[0];
                let values: Vec<f64> = sampled(&states[wall], &heights).iter().map(|n| n - bulk).collect();
                let colour = shade(index, counts.len());
                Series::through(&format!("N = {points}"), colour, SeriesStyle::Line, &heights, &values)
            };
            let label = Label::new(if tail { "(n − bulk)" } else { "n" }, Dimension::Density);
            Figure::Chart(Chart::against_height(title, "y₂", label).with(found.iter().enumerate().map(curve)))
        };
        vec![
            chart("Hard spheres at a hard wall", 0, false),
            chart("The liquid at an attractive wall", 1, false),
            chart("The tail of the hard spheres", 0, true),
            chart("The tail of the liquid", 1, true),
        ]
    })
}

/// The error of the contact theorem, and the sampled profile.
type Measured = (f64, Vec<f64>);

fn sum_rule(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    const NAMES: [&str; 4] = ["dense hard spheres", "liquid", "thin hard spheres", "vapour"];
    let heights = evenly(0.0, 15.0, 1500);
    let solve = |points: usize| {
        let walls = [pair_of_walls(context, "liquid", points)?, pair_of_walls(context, "vapour", points)?];
        let measure =
            |state: State| (contact_theorem_error(&state).unwrap_or(f64::NAN), sampled(&state, &heights));
        walls.iter().flatten().map(|scenario| Ok(measure(context.solve(scenario)?.state))).collect()
    };
    let counts = point_counts(20, context.count("points"), 10 * context.count("points").div_ceil(200));
    context.over_grids(&counts, solve, |found: &[(usize, Vec<Measured>)]| {
        let error =
            |wall: usize| found.iter().map(|(points, walls)| [*points as f64, walls[wall].0]).collect();
        let change = |wall: usize| {
            let gap =
                |a: &[f64], b: &[f64]| max_abs(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<f64>>());
            found
                .array_windows()
                .map(|[(_, coarse), (points, fine)]| [*points as f64, gap(&coarse[wall].1, &fine[wall].1)])
                .collect()
        };
        let chart = |title: &str, label: Label, points: &dyn Fn(usize) -> Vec<[f64; 2]>| {
            let curves = (0..4)
                .map(|wall| Series::new(NAMES[wall], palette(wall), SeriesStyle::DotsOnLine, points(wall)));
            let chart = Chart::new(title, [Label::pure("points N₂"), label]).logarithmic(1);
            Figure::Chart(chart.including(0, [20.0, context.get("points")]).with(curves))
        };
        vec![
            chart("The contact theorem", Label::pure("relative error"), &error),
            chart("Change of the profile", Label::new("max |Δn|", Dimension::Density), &change),
        ]
    })
}
