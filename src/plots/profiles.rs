//! Fields along a line, the disjoining pressure and the residual.

use super::{Cut, Plot, Scene, annotations};
use crate::base::algebra::max_abs;
use crate::base::units::{Dimension, Units};
use crate::figure::{ACCENT, Chart, ChartMark, GREY, Label, ORANGE, Series, SeriesStyle, Zoom};
use crate::observables::field::{FieldKind, density_field};
use crate::runs::Solution;
use crate::scenario::colour::palette;

const ENDLESS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

pub(crate) static PROFILE: Plot = Plot { name: "profile", title: "Profile", chart: profile };
pub(crate) static WEIGHTED: Plot = Plot { name: "weighted", title: "Weighted densities", chart: weighted };
pub(crate) static DISJOINING: Plot =
    Plot { name: "disjoining", title: "Disjoining pressure", chart: disjoining };
pub(crate) static CONVERGENCE: Plot = Plot { name: "convergence", title: "Convergence", chart: convergence };

/// An empty chart against y₂, with the solid shaded out to the edge of the first view.
pub(crate) fn across(scene: &Scene, title: &str, label: Label) -> Chart {
    let [from, to] = scene.home()[1];
    let [low, high] = scene.solution.state.problem.model.surfaces()[1];
    let is_radial = scene.solution.state.problem.model.domain.kind.is_radial();
    let mut chart = Chart::against_height(title, if is_radial { "r" } else { "y₂" }, label);
    chart.axes[0].fixed = Some([from, to]);
    let solid = [[from, low], [high, to]].into_iter().filter(|[from, to]| to > from);
    chart.marks.extend(solid.map(|range| ChartMark::Shade(range, GREY, 0.3)));
    chart
}

/// An empty chart along the cut. It has `title` in one dimension, and else says where the `subject` is taken.
pub(super) fn along_cut(scene: &Scene, title: &str, subject: &str, label: Label) -> Chart {
    match scene.cut() {
        _ if scene.solution.is_one_dimensional() => across(scene, title, label),
        Cut::Upright(y1) => {
            let (unit, factor) = Units::suffix(scene.units(), Some(Dimension::Length));
            across(scene, &format!("{subject} at y₁ = {:.2}{unit}", factor * y1).replace('-', "−"), label)
        }
        line => Chart::new(&format!("{subject} along the line"), [Label::length("distance"), label])
            .including(0, [0.0, line.length()]),
    }
}

/// The faint and dashed curves that stand behind that of a species: its past, its bulk and the pinned result.
fn add_background_curves(scene: &Scene, chart: &mut Chart, species: usize, name: &str, zoom: &Zoom) {
    let problem = &scene.solution.state.problem;
    let colour = scene.colour(species);
    let field = scene.field();
    if field == FieldKind::Density && scene.solution.is_one_dimensional() {
        for (recorded, opacity) in scene.trails() {
            let state = recorded.state();
            let past = density_field(&state, species);
            chart.series.push(Series::new("", colour, SeriesStyle::Faint(opacity), scene.curve(&past, zoom)));
        }
        let bulk = problem.model.bulk_densities()[species];
        chart.marks.extend((bulk > 0.0).then_some(ChartMark::Level(bulk, colour)));
    }
    let pinned =
        scene.pinned.as_ref().filter(|pinned| field.applies(pinned, None) && species < pinned.species());
    if let Some(surface) = pinned.and_then(|pinned| pinned.surface(field, species, None)) {
        let colour = if scene.solution.species() > 1 { colour } else { ORANGE };
        let own =
            pinned.filter(|_| field.is_per_species()).map(|pinned| pinned.scenario.species_name(species));
        let pinned_name = own.unwrap_or(name.to_owned());
        let points = scene.curve(&surface, zoom);
        chart.series.push(Series::new(&scene.pinned_name(&pinned_name), colour, SeriesStyle::Dashed, points));
    }
}

pub(super) fn profile(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let (solution, field) = (&scene.solution, scene.field());
    let title = field.description().title;
    let mut chart = along_cut(scene, title, "Profile", scene.label_of(field));
    if field == FieldKind::Density {
        // The peak of the whole field and run holds the scale still as the pointer or the playhead moves.
        let frames = scene.trajectory.iter().flat_map(|trajectory| &trajectory.frames);
        let peaks = frames.flat_map(|recorded| &recorded.diagnostics.peaks).map(|peaks| peaks.highest);
        chart = chart.including(1, [0.0, peaks.fold(max_abs(&solution.state.density), f64::max)]);
    }
    if solution.is_one_dimensional()
        && let Some(trajectory) = scene.trajectory.as_ref()
    {
        chart.marks.push(ChartMark::Shade(trajectory.window[1], ORANGE, 0.09));
    }
    for species in scene.shown_species() {
        let Some(surface) = scene.surface(field, species) else { continue };
        let name =
            if field.is_per_species() { solution.scenario.species_name(species) } else { title.to_owned() };
        let mut points = scene.curve(&surface, zoom);
        match field {
            // Interpolation can dip below zero where the density all but vanishes.
            FieldKind::Density => points.iter_mut().filter(|[_, n]| *n < 0.0).for_each(|[_, n]| *n = 0.0),
            // The axis has a least span, or a flat field would be drawn as its rounding error.
            FieldKind::ChemicalPotential => {
                let first = points.iter().map(|[_, mu]| *mu).find(|mu| mu.is_finite());
                chart = chart.including(1, first.into_iter().flat_map(|mu| [mu - 0.005, mu + 0.005]));
            }
            _ => {}
        }
        add_background_curves(scene, &mut chart, species, &name, zoom);
        chart.series.push(Series::new(&name, scene.colour(species), SeriesStyle::Line, points));
        if scene.choices.grid_lines && solution.is_one_dimensional() {
            let [from, to] = zoom.ranges[0].unwrap_or(scene.home()[1]);
            let nodes = solution.state.problem.grid(species).across.nodes();
            let nodes: Vec<f64> = nodes.iter().copied().filter(|y2| (from..=to).contains(y2)).collect();
            let values = surface.at(&scene.cut().points(&nodes));
            let colour = if solution.species() > 1 { scene.colour(species) } else { palette(4) };
            let name = format!("{name}, nodes");
            chart.series.push(Series::through(&name, colour, SeriesStyle::Markers(2.4), &nodes, &values));
        }
    }
    let data = scene.overlay.iter().filter_map(|data| {
        Some(Series::new(&data.name, palette(3), SeriesStyle::Markers(2.8), scene.overlay_points(data).ok()?))
    });
    let mut chart = chart.with(data);
    annotations::annotate_profile(scene, &mut chart, zoom);
    Some(chart)
}

fn weighted(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    Some(&scene.solution)
        .filter(|solution| solution.is_one_dimensional() && FieldKind::Weighted(0).applies(solution, None))?;
    // The curves differ in their dimensions, so each is converted by itself and the axis is not.
    let curve = |(which, name): (usize, &str)| {
        let field = Some(FieldKind::Weighted(which)).filter(|field| field.applies(&scene.solution, None))?;
        let factor = scene.label_of(field).shown(scene.units()).factor;
        let points = scene.curve(&scene.surface(field, 0)?, zoom).into_iter().map(|[y2, n]| [y2, factor * n]);
        Some(Series::new(name, palette(which + 2), SeriesStyle::Line, points))
    };
    let curves = ["n₃", "n₂", "vector n₂"].into_iter().enumerate().filter_map(curve);
    let label = Label::new("n₃, and n₂", Dimension::PerLength).written("in powers of σ").shown(scene.units());
    Some(across(scene, WEIGHTED.title, Label::pure(&label.text)).including(1, [0.0]).with(curves))
}

fn disjoining(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let positions = zoom.abscissae(scene.home()[0], ENDLESS);
    let curve = |solution: &Solution, name: &str, colour, style: SeriesStyle| {
        let disjoining = solution.disjoining.as_ref()?;
        Some(Series::new(name, colour, style, positions.iter().map(|y1| [*y1, disjoining.at(*y1)])))
    };
    let own = curve(&scene.solution, "Π", ACCENT, SeriesStyle::Line)?;
    let pinned = scene
        .pinned
        .as_ref()
        .and_then(|pinned| curve(pinned, &scene.pinned_name("Π"), ORANGE, SeriesStyle::Dashed));
    let label = Label::new("Π", scene.in_this_fluid(Dimension::Pressure));
    let chart = Chart::new(DISJOINING.title, [Label::length("y₁"), label]);
    Some(chart.including(1, [-1e-3, 1e-3]).with(pinned).with([own]))
}

fn convergence(scene: &Scene, _: &Zoom) -> Option<Chart> {
    if scene.trajectory.is_some() {
        return None;
    }
    let residuals = &scene.residuals.points;
    let points = residuals.iter().map(|(step, residual)| [*step as f64, residual.max(1e-16)]);
    let style = if residuals.len() < 30 { SeriesStyle::DotsOnLine } else { SeriesStyle::Line };
    let labels = [Label::pure("iteration"), Label::pure("max |δΩ/δn| / ε")];
    let mut chart = Chart::new(CONVERGENCE.title, labels).logarithmic(1);
    chart.marks.push(ChartMark::Level(scene.solution.scenario.solver.tolerance, GREY));
    let curve = Series::new("residual", ACCENT, style, points);
    Some(chart.including(0, [0.0, 10.0]).including(1, [1.0]).with([curve]))
}
