//! Figures 10 to 12, 14 and 15: the two mixtures, against sampling and against finer grids.

use std::sync::Arc;
use std::time::Duration;

use super::figure::{FigureContext, FigureParameter, PaperFigure, real, whole};
use super::shared::{distance, joined, plane, point_counts, shade};
use crate::base::Result;
use crate::base::algebra::{Matrix, max_abs};
use crate::base::platform::Instant;
use crate::base::units::Dimension;
use crate::discrete::State;
use crate::figure::colour_scale::{ColourScale, sequential};
use crate::figure::contour::trace;
use crate::figure::{Chart, ColourBar, ColourMap, Column, Figure, Label, Raster, Series, SeriesStyle};
use crate::geometry::Region;
use crate::plots::maps::maps_on_paper;
use crate::plots::sampling::centres;
use crate::plots::{DisplayOptions, Scene, picture};
use crate::runs::Solution;
use crate::runs::comparison::{SamplingComparison, SamplingRun};
use crate::scenario::Scenario;
use crate::scenario::colour::palette;

pub(super) const BOX: Region = [[0.0, 10.0]; 2];
pub(super) const WELLS: Region = [[-2.0, 2.0]; 2];
const CLOUD: Region = [[4.0, 10.0], [3.5, 10.0]];

const fn points(default: f64) -> FigureParameter {
    whole(
        "points",
        "Points N",
        "The collocation points in each direction, of the finest grid.",
        default,
        20.0..=120.0,
    )
}

const fn sweeps(default: f64) -> FigureParameter {
    whole(
        "sweeps",
        "Sweeps",
        "Of the simulation. Its error falls as their square root.",
        default,
        100.0..=2e6,
    )
}

const PARTICLES: FigureParameter = whole("particles", "Soft particles", "Of each species.", 20.0, 2.0..=60.0);
const TRAP: FigureParameter =
    real("trap", "Trap", "The factor of the harmonic potential, in ε/σ².", 2.0, 0.2..=5.0);
const DISK_COUNT: FigureParameter = whole("disks", "Disks", "Of each species.", 10.0, 2.0..=25.0);
const DEPTH: FigureParameter = real("depth", "Well depth", "Of all six wells, in ε.", 3.0, 0.0..=5.0);

pub(super) static SOFT: PaperFigure = PaperFigure {
    number: 10,
    title: "Soft particles against sampling",
    caption: "Three species of Gaussian particles in a trap in a box: their densities, the size of the difference from slice \
              sampling, and the contours of both. The simulation's noise fades as it runs.",
    #[cfg(feature = "gui")]
    preset: Some("gaussian-box"),
    parameters: &[points(50.0), PARTICLES, TRAP, sweeps(20_000.0)],
    draw: soft,
};

pub(super) static DISKS: PaperFigure = PaperFigure {
    number: 11,
    title: "Hard disks against sampling",
    caption: "Two species of hard disks, each with three wells of its own. The profiles run along the row of bins nearest to \
              y₂ = 0. DFT is drawn solid, and sampling as points and dashes.",
    #[cfg(feature = "gui")]
    preset: Some("hard-disks"),
    parameters: &[points(60.0), DISK_COUNT, DEPTH, sweeps(300_000.0)],
    draw: disks,
};

pub(super) static CONVERGENCE: PaperFigure = PaperFigure {
    number: 12,
    title: "Convergence of the mixtures",
    caption: "The relative L² distance between the solutions on N × N and on (N + 2) × (N + 2) points, for the worst species. \
              A straight line on these axes is spectral convergence.",
    #[cfg(feature = "gui")]
    preset: Some("hard-disks"),
    parameters: &[points(60.0), PARTICLES, TRAP, DISK_COUNT, DEPTH],
    draw: convergence,
};

pub(super) static SOFT_GRIDS: PaperFigure = PaperFigure {
    number: 14,
    title: "Soft particles on coarser grids",
    caption: "The contours of each species as the grid is refined. From 30 points on they can hardly be told apart.",
    #[cfg(feature = "gui")]
    preset: Some("gaussian-box"),
    parameters: &[points(50.0), PARTICLES, TRAP],
    draw: |context| refinement(context, &[10, 20, 30], soft_scenario, CLOUD),
};

pub(super) static DISK_GRIDS: PaperFigure = PaperFigure {
    number: 15,
    title: "Hard disks on coarser grids",
    caption: "The contours of each species as the grid is refined. From 40 points on they can hardly be told apart.",
    #[cfg(feature = "gui")]
    preset: Some("hard-disks"),
    parameters: &[points(60.0), DISK_COUNT, DEPTH],
    draw: |context| refinement(context, &[20, 30, 40], disk_scenario, WELLS),
};

fn soft_scenario(context: &FigureContext<'_>, points: usize) -> Result<Scenario> {
    let mut scenario =
        context.scenario("gaussian-box", points)?.with("parameters.trap", context.get("trap"))?;
    for species in &mut scenario.species {
        species.particles = Some(context.get("particles"));
    }
    Ok(scenario)
}

fn disk_scenario(context: &FigureContext<'_>, points: usize) -> Result<Scenario> {
    let mut scenario = context.scenario("hard-disks", points)?;
    for species in &mut scenario.species {
        species.particles = Some(context.get("disks"));
    }
    for well in &mut scenario.wells {
        well.depth = context.get("depth");
    }
    Ok(scenario)
}

/// Solves, then samples, and draws the two as the histogram grows.
fn against_sampling(
    context: &FigureContext<'_>,
    scenario: Scenario,
    draw: impl Fn(&Scene, &SamplingComparison) -> Vec<Figure>,
) -> Result<Vec<Figure>> {
    let scenario = Arc::new(scenario.with("sampling.sweeps", context.count("sweeps"))?);
    let scene = Scene::new(Arc::new(Solution::of_equilibrium(&scenario, &context.solve(&scenario)?)));
    context.note(scene.warnings());
    let mut experiment = SamplingRun::new(&scenario, &scene.solution.state)?;
    let mut due = Instant::now();
    while !experiment.sampler.is_finished() {
        if Instant::now() >= due {
            let [taken, wanted] = experiment.sampler.progress();
            let page = context.page(draw(&scene, &experiment.comparison()));
            (context.report)(page, taken as f64 / wanted as f64);
            due = Instant::now() + Duration::from_millis(700);
        }
        experiment.sampler.advance(context.cancel)?;
    }
    let comparison = experiment.comparison();
    context.note(comparison.warnings.clone());
    Ok(draw(&scene, &comparison))
}

/// The contours of the prediction and of the histogram, both over the bins.
fn both_contours(scene: &Scene, comparison: &SamplingComparison, species: usize, region: Region) -> Figure {
    let bins = comparison.bins;
    let compared = &comparison.species[species];
    let inner =
        [0, 1].map(|d| [bins.region[d][0] + 0.5 * bins.width(d), bins.region[d][1] - 0.5 * bins.width(d)]);
    let lines = |values: &[f64]| {
        let mesh = Matrix::from_column_slice(bins.counts[0], bins.counts[1], values);
        [0.15, 0.45, 0.8]
            .into_iter()
            .flat_map(move |share| trace(&mesh, inner, share * max_abs(&compared.predicted)))
    };
    let title = format!("Contours: {}", scene.solution.scenario.species_name(species));
    Figure::Chart(plane(&title, region).with([
        joined("DFT", palette(0), SeriesStyle::Line, lines(&compared.predicted)),
        joined("sampling", palette(1), SeriesStyle::Dashed, lines(&compared.sampled)),
    ]))
}

fn soft(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    against_sampling(context, soft_scenario(context, context.count("points"))?, |scene, comparison| {
        let apart =
            Scene { choices: DisplayOptions { side_by_side: true, ..scene.choices }, ..scene.clone() };
        let difference = |species: usize| {
            let bins = comparison.bins;
            let name = scene.solution.scenario.species_name(species);
            let sizes: Vec<f64> =
                comparison.species[species].differences().iter().map(|gap| gap.abs()).collect();
            let mut map = ColourMap::of_plane(&format!("|Sampling − DFT|: {name}"), CLOUD);
            if comparison.sweeps > 0 {
                let scale = ColourScale::linear(max_abs(&sizes));
                map.raster = Some(Raster::new(bins.region, bins.counts, false, |i, j| {
                    Some(sequential(scale.place(sizes[i + bins.counts[0] * j])))
                }));
                let label = Label::new("Δn", Dimension::PerArea).shown(None);
                map.keys.push(ColourBar::of(&label, sequential, &scale));
                map.tabulate_mesh([&centres(comparison, 0), &centres(comparison, 1)]);
                map.columns.push(Column::new(&name, "|Δn| σ²", sizes));
            }
            map
        };
        let maps = maps_on_paper(&apart, CLOUD, [250, 300]).into_iter().chain((0..3).map(difference));
        maps.map(Figure::Map)
            .chain((0..3).map(|species| both_contours(scene, comparison, species, CLOUD)))
            .collect()
    })
}

fn disks(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    against_sampling(context, disk_scenario(context, context.count("points"))?, |scene, comparison| {
        let positions = centres(comparison, 0);
        let [columns, rows] = comparison.bins.counts;
        let row = |values: &[f64]| values[rows / 2 * columns..][..columns].to_vec();
        let profile = |species: usize| {
            let compared = &comparison.species[species];
            let curve = |name, colour, style, values: &[f64]| {
                Series::through(name, palette(colour), style, &positions, &row(values))
            };
            let predicted = curve("DFT", 0, SeriesStyle::Line, &compared.predicted);
            let sampled = curve("sampling", 1, SeriesStyle::Dots, &compared.sampled);
            let sampled = (comparison.sweeps > 0).then(|| Series { errors: row(&compared.error), ..sampled });
            let title = format!("Profile: {}", scene.solution.scenario.species_name(species));
            let chart = Chart::new(&title, [Label::length("y₁"), Label::new("n", Dimension::PerArea)]);
            Figure::Chart(chart.including(1, [0.0]).with([predicted]).with(sampled))
        };
        let contours = (0..2).map(|species| both_contours(scene, comparison, species, WELLS));
        (0..2).map(profile).chain(contours).collect()
    })
}

type Mixture = fn(&FigureContext<'_>, usize) -> Result<Scenario>;

fn convergence(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let mixtures: [(&str, Mixture, Region); 2] =
        [("soft particles", soft_scenario, BOX), ("hard disks", disk_scenario, WELLS)];
    let distances = |points: usize| {
        let solve = |scenario: Mixture, points: usize| Ok(context.solve(&scenario(context, points)?)?.state);
        mixtures
            .iter()
            .map(|(_, scenario, region)| {
                Ok(distance(&solve(*scenario, points)?, &solve(*scenario, points + 2)?, *region))
            })
            .collect()
    };
    let counts = point_counts(20, context.count("points"), 8);
    context.over_grids(&counts, distances, |found: &[(usize, Vec<f64>)]| {
        let curve = |k: usize| {
            let points = found.iter().map(|(points, all)| [*points as f64, all[k]]);
            Series::new(mixtures[k].0, palette(k), SeriesStyle::DotsOnLine, points)
        };
        let chart =
            Chart::new("From N to N + 2 points", ["points N", "relative L² distance"].map(Label::pure))
                .logarithmic(1);
        vec![Figure::Chart(chart.including(0, [20.0, context.get("points")]).with((0..2).map(curve)))]
    })
}

fn refinement(
    context: &FigureContext<'_>,
    coarser: &[usize],
    scenario: Mixture,
    region: Region,
) -> Result<Vec<Figure>> {
    let finest = context.count("points");
    let counts: Vec<usize> =
        coarser.iter().copied().filter(|count| *count < finest).chain([finest]).collect();
    let named = scenario(context, finest)?;
    let solve = |points| Ok(context.solve(&scenario(context, points)?)?.state);
    context.over_grids(&counts, solve, |found: &[(usize, State)]| {
        let chart = |species: usize| {
            let levels = found.last().map_or([0.0; 3], |(_, state)| picture::contour_levels(state, species));
            let curve = |(index, (points, state)): (usize, &(usize, State))| {
                let style = if *points == finest { SeriesStyle::Dashed } else { SeriesStyle::Line };
                let colour = if *points == finest { palette(1) } else { shade(index, counts.len() - 1) };
                let lines = picture::contours(state, species, &levels, region, [150; 2]);
                joined(&format!("N = {points}"), colour, style, lines)
            };
            let curves = found.iter().enumerate().map(curve);
            Figure::Chart(plane(&named.species_name(species), region).with(curves))
        };
        (0..named.species.len()).map(chart).collect()
    })
}
