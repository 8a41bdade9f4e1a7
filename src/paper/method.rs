//! Figures 1 to 5: maps, grids, intersections and the convergence of the convolutions.

use std::f64::consts::{PI, TAU};

use super::figure::{FigureContext, FigureParameter, PaperFigure, real, whole};
use super::shared::{LENGTH, LENGTH_ALONG, joined, plane, point_counts};
use crate::base::algebra::{Matrix, dot, evenly};
use crate::base::text::shortest;
use crate::base::{Cancel, Result};
use crate::convolution::{DenseConvolution, Kernel};
use crate::figure::{ACCENT, Chart, Column, Figure, GREY, Label, Series, SeriesStyle};
use crate::geometry::{Domain, DomainKind, Grid, Grids, Layout, ParticleGeometry, Resolution};
use crate::physics::hard_core::spheres::SPHERES;
use crate::physics::pair::{PAIR_KINDS, PairPotential};
use crate::plots::grid::error_map;
use crate::plots::inspector;
use crate::scenario::colour::palette;
use crate::spectral::{Axis, CoordinateMap};

const CUTOFF: FigureParameter = real("cutoff", "Cutoff", "r_c of the attraction, in σ.", 2.5, 1.2..=3.0);
const GRID_POINTS: FigureParameter =
    whole("points", "Points N", "The collocation points in each direction.", 20.0, 8.0..=40.0);
const SHORT_LENGTH: FigureParameter = FigureParameter { default: 2.0, ..LENGTH_ALONG };

pub(super) static MAP_ERROR: PaperFigure = PaperFigure {
    number: 1,
    title: "Error over L and N",
    caption: "The relative error of the integral of y² exp(−y²/2w²) over the whole line, with the algebraic map. The valley \
              is wide: the map length need only be near the width of the function.",
    #[cfg(feature = "gui")]
    preset: None,
    parameters: &[
        whole("points", "Most points", "The largest number of collocation points.", 160.0, 40.0..=400.0),
        real("length", "Longest map", "The largest map length L₁.", 20.0, 2.0..=100.0),
        real("width", "Width w", "Of the test function.", 1.0, 0.1..=5.0),
    ],
    draw: map_error,
};

pub(super) static GAUSSIANS: PaperFigure = PaperFigure {
    number: 2,
    title: "Shifted Gaussians",
    caption: "A narrow weight, centred on three nodes of the grid of the density and interpolated from that grid. Far out \
              the nodes are too sparse for it, which is why a convolution interpolates the density and not the weight.",
    #[cfg(feature = "gui")]
    preset: None,
    parameters: &[
        whole("points", "Points N", "The collocation points on the whole line.", 50.0, 10.0..=150.0),
        SHORT_LENGTH,
        whole("first", "First node", "The node of the first centre, counted from one.", 30.0, 2.0..=149.0),
        whole("second", "Second node", "The node of the second centre.", 44.0, 2.0..=149.0),
        whole("third", "Third node", "The node of the third centre.", 47.0, 2.0..=149.0),
    ],
    draw: gaussians,
};

pub(super) static GRIDS: PaperFigure = PaperFigure {
    number: 3,
    title: "The grids of the half-space",
    caption: "The density lives above y₂ = 0. The weighted densities reach down to −½ and have a kink at ½, so they get a \
              strip of their own. Half of the points in each direction lie within the dashed lines.",
    #[cfg(feature = "gui")]
    preset: Some("contact-line-paper-grid"),
    parameters: &[GRID_POINTS, SHORT_LENGTH, LENGTH],
    draw: grids,
};

pub(super) static INTERSECTIONS: PaperFigure = PaperFigure {
    number: 4,
    title: "Intersections with the half-space",
    caption: "The support of the attraction about two heights, without and with a cutoff. Each colour is a shape with a \
              quadrature of its own. The disk in the middle is always S₂.",
    #[cfg(feature = "gui")]
    preset: None,
    parameters: &[
        real("first", "First height", "y₂ of the centre on the left, in σ.", 0.5, 0.0..=4.0),
        real("second", "Second height", "y₂ of the centre on the right, in σ.", 1.1, 0.0..=4.0),
        CUTOFF,
        whole("quadrature", "Points M", "The points in each direction of a shape.", 14.0, 4.0..=40.0),
    ],
    draw: intersections,
};

pub(super) static QUADRATURE: PaperFigure = PaperFigure {
    number: 5,
    title: "Convergence in M",
    caption: "The largest change of any entry of a convolution matrix when its shapes get two more points in each direction. \
              It falls exponentially for a bounded support, and slowly without a cutoff.",
    #[cfg(feature = "gui")]
    preset: None,
    parameters: &[
        GRID_POINTS,
        whole("quadrature", "Most points M", "The largest M.", 58.0, 10.0..=100.0),
        SHORT_LENGTH,
        LENGTH,
        CUTOFF,
    ],
    draw: quadrature,
};

fn whole_line(points: usize, length: f64) -> Axis {
    Axis::new([(CoordinateMap::Line { centre: 0.0, length }, points)])
}

/// The relative error of the integral of the paper's test function, stretched to `width`.
pub(super) fn integration_error(points: usize, length: f64, width: f64) -> f64 {
    let f =
        |y: f64| if y.is_finite() { (2.0 / PI).sqrt() * y * y * (-0.5 * y * y).exp() / width } else { 0.0 };
    let axis = whole_line(points, length);
    (0.5 * dot(axis.weights(), &axis.nodes().iter().map(|y| f(y / width)).collect::<Vec<f64>>()) - 1.0).abs()
}

fn map_error(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let lengths = evenly(context.get("length") / 40.0, context.get("length"), 40);
    let counts = point_counts(4, context.count("points"), context.count("points") / 40);
    let counts: Vec<f64> = counts.into_iter().map(|count| count as f64).collect();
    let mut errors: Vec<f64> = Vec::new();
    for count in &counts {
        context.cancel.check()?;
        errors.extend(lengths.iter().map(|length| {
            integration_error(*count as usize, *length, context.get("width")).clamp(1e-15, 1.0)
        }));
    }
    let mut map =
        error_map("Relative error of the integral", [lengths.len(), counts.len()], &errors, |_| true);
    map.labels = ["map length L₁", "points N"].map(Label::pure);
    map.cells =
        Some([&lengths, &counts].map(|values| values.iter().map(|value| shortest(*value, 3)).collect()));
    map.tabulate_mesh([&lengths, &counts]);
    map.columns.push(Column::new("", "relative error", errors));
    Ok(vec![Figure::Map(map)])
}

fn gaussians(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let axis = whole_line(context.count("points"), context.get("length1"));
    let chart = |key: &str| {
        let node = context.count(key).min(axis.len() - 1);
        let centre = axis.nodes()[node - 1];
        let weight = |y: &f64| (-0.5 * (y - centre).powi(2)).exp() / TAU;
        let (values, places): (Vec<f64>, _) =
            (axis.nodes().iter().map(weight).collect(), evenly(centre - 8.0, centre + 8.0, 400));
        let nodes = axis.nodes().iter().filter(|y| (*y - centre).abs() < 8.0);
        let interpolated = places.iter().map(|y| [*y, axis.value_at(&values, *y)]);
        let chart = Chart::new(&format!("Centred on node {node}"), ["y", "χ"].map(Label::pure));
        Figure::Chart(chart.including(1, [-0.05, 0.22]).with([
            Series::new("exact", GREY, SeriesStyle::Dashed, places.iter().map(|y| [*y, weight(y)])),
            Series::new("interpolated", ACCENT, SeriesStyle::Line, interpolated),
            Series::new("nodes", palette(1), SeriesStyle::Markers(2.5), nodes.map(|y| [*y, weight(y)])),
        ]))
    };
    Ok(["first", "second", "third"].map(chart).into())
}

/// The paper's grids for spheres of unit diameter.
pub(super) fn half_space(points: usize, map_length: [f64; 2]) -> Grids {
    let resolution = Resolution {
        layout: Layout::Single,
        points: [points; 2],
        map_length,
        shear: 0.0,
        centre: 0.0,
        pin_height: None,
        resolve_above_pin: false,
    };
    let particles = ParticleGeometry { radii: vec![0.5], ..ParticleGeometry::default() };
    Grids::new(&Domain::unbounded(DomainKind::HALF_SPACE), &particles, &resolution)
}

fn grids(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let [along, across] = [context.get("length1"), context.get("length2")];
    let Grids { density, weighted, .. } = half_space(context.count("points"), [along, across]);
    let chart = |title: &str, grid: &Grid| {
        let level = |y2: f64| vec![[-60.0, y2], [60.0, y2]];
        let near = |y: &&f64| y.abs() < 60.0;
        let mut chart = plane(title, [[-5.0, 5.0], [-1.0, 7.0]]);
        for (element, colour) in grid.across.elements().iter().rev().zip([ACCENT, palette(2)]) {
            let ends = element.map.ends().map(|end| end.min(60.0));
            let upright = |y1: f64| ends.map(|y2| [y1, y2]).to_vec();
            let heights = grid.across.nodes()[element.nodes.clone()].iter().filter(near).copied().map(level);
            let lines = heights.chain(grid.along.nodes().iter().filter(near).copied().map(upright));
            let name = if ends[1] < 60.0 { "strip" } else { "half-space" };
            chart.series.push(joined(name, colour, SeriesStyle::Faint(0.9), lines));
            if let Some((from, length)) = element.map.scale() {
                let lines = [upright(-along), upright(along), level(from + length)];
                chart.series.push(joined("", palette(1), SeriesStyle::Dashed, lines));
            }
        }
        Figure::Chart(chart)
    };
    Ok(vec![chart("The density", &density[0]), chart("The weighted densities", &weighted)])
}

fn attraction(cutoff: f64) -> Box<dyn Kernel> {
    Box::new(PairPotential { kind: &PAIR_KINDS[0], values: vec![cutoff, 1.0], dimension: 3 }.profile())
}

fn intersections(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let ends = [[f64::NEG_INFINITY, f64::INFINITY], [0.0, f64::INFINITY]];
    let chart = |cutoff: f64, height: f64| {
        let reach = if cutoff.is_finite() { &format!("Cutoff {}", shortest(cutoff, 3)) } else { "No cutoff" };
        let title = format!("{reach}, at y₂ = {}", shortest(height, 3));
        let points = context.count("quadrature");
        let mut chart = inspector::chart(&title, attraction(cutoff).as_ref(), [0.0, height], ends, points);
        chart.axes[1].fixed = chart.axes[1].fixed.map(|[_, top]| [-0.3, top]);
        Figure::Chart(chart)
    };
    Ok([f64::INFINITY, context.get("cutoff")]
        .into_iter()
        .flat_map(|cutoff| ["first", "second"].map(|key| chart(cutoff, context.get(key))))
        .collect())
}

/// The four weights of a sphere, and then the attraction with and without a cutoff.
pub(super) fn kernels(cutoff: f64) -> Vec<(String, Box<dyn Kernel>)> {
    let weights = (SPHERES.weights)(0.5).into_iter().map(|weight| (weight.name.to_owned(), weight.kernel));
    weights
        .chain([
            (format!("cutoff {}", shortest(cutoff, 3)), attraction(cutoff)),
            ("no cutoff".to_owned(), attraction(f64::INFINITY)),
        ])
        .collect()
}

/// The largest change of an entry of the matrix from M = `points` to M + 2.
pub(super) fn increment(
    kernel: &dyn Kernel,
    [source, target]: [&Grid; 2],
    points: usize,
    cancel: &Cancel,
) -> Result<f64> {
    let matrix = |points: usize| -> Result<Matrix> {
        Ok(DenseConvolution::new(kernel, source, target, |_| points, cancel)?.transposed)
    };
    Ok((matrix(points)? - matrix(points + 2)?).amax().max(1e-16))
}

fn quadrature(context: &FigureContext<'_>) -> Result<Vec<Figure>> {
    let Grids { density, weighted, .. } =
        half_space(context.count("points"), [context.get("length1"), context.get("length2")]);
    let kernels = kernels(context.get("cutoff"));
    let forward = (0..6).map(|index| (index, [&density[0], if index < 4 { &weighted } else { &density[0] }]));
    let routes: Vec<(usize, [&Grid; 2])> =
        forward.chain((0..4).map(|index| (index, [&weighted, &density[0]]))).collect();
    let changes = |points: usize| {
        routes
            .iter()
            .map(|(index, grids)| increment(kernels[*index].1.as_ref(), *grids, points, context.cancel))
            .collect()
    };
    let counts = point_counts(6, context.count("quadrature"), 4);
    context.over_grids(&counts, changes, |found: &[(usize, Vec<f64>)]| {
        let curve = |route: usize| {
            let points = found.iter().map(|(points, changes)| [*points as f64, changes[route]]);
            let kernel = &kernels[routes[route].0].0;
            Series::new(kernel, palette(routes[route].0), SeriesStyle::DotsOnLine, points)
        };
        let chart = |title: &str, routes: std::ops::Range<usize>| {
            let ends = [6.0, 34.0f64].map(|m| [m, (-m).exp()]);
            let guide = Series::new("exp(−M)", GREY, SeriesStyle::Dashed, ends);
            let chart = Chart::new(title, ["points M", "largest change"].map(Label::pure))
                .logarithmic(1)
                .including(1, [1e-16, 1.0]);
            Figure::Chart(
                chart.including(0, [context.get("quadrature")]).with(routes.map(curve)).with([guide]),
            )
        };
        vec![chart("Acting on the density", 0..6), chart("Acting on the weighted densities", 6..10)]
    })
}
