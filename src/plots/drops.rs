//! Drops on the map and against time, and the marks of a periodic or patterned domain.

use std::f64::consts::TAU;

use super::{Plot, Scene};
use crate::base::algebra::evenly;
use crate::base::units::Dimension;
use crate::figure::{
    ACCENT, Chart, Colour, ColourMap, GREY, Label, MapLines, ORANGE, Series, SeriesStyle, WHITE,
};
use crate::observables::DropSummary;
use crate::observables::drops::DropShape;
use crate::runs::trajectory::Trajectory;
use crate::scenario::colour::palette;
use crate::scenario::tables::Phase;

/// The most drops that get a curve.
const CURVES: usize = 5;
/// The colours of a patch that attracts more than its wall, and of one that attracts less.
pub(crate) const STRONGER: Colour = [0x2f, 0x9b, 0xff];
pub(crate) const WEAKER: Colour = [0xff, 0x8a, 0x3c];

pub(crate) static DROP_HISTORIES: [Plot; 5] = [
    Plot {
        name: "drop-areas",
        title: "Areas of the drops",
        chart: |scene, _| by_size(scene, Label::new("A", Dimension::Area), |drop| Some(drop.area)),
    },
    Plot { name: "drop-angles", title: "Angles of the largest drop", chart: |scene, _| angles(scene) },
    Plot { name: "laplace", title: "Laplace pressure", chart: |scene, _| pressure(scene) },
    Plot {
        name: "drop-radii",
        title: "Radii of curvature",
        chart: |scene, _| by_size(scene, Label::length("R"), |drop| drop.radius.filter(|_| drop.is_round())),
    },
    Plot {
        name: "drop-centres",
        title: "Centres of the drops",
        chart: |scene, _| by_size(scene, Label::length("y₁"), |drop| Some(drop.centre[0])),
    },
];

/// An empty chart against time, and the run, if that can hold drops.
fn against_time(scene: &Scene, label: Label) -> Option<(Chart, &Trajectory)> {
    let run = scene.trajectory.as_deref().filter(|run| run.may_have_drops())?;
    Some((super::history::time_chart(scene, run, label), run))
}

/// A quantity of the drop of this `rank` in size, unless it never has a value.
fn curve(
    run: &Trajectory,
    rank: usize,
    (name, colour, style): (&str, Colour, SeriesStyle),
    of: impl Fn(&DropSummary) -> Option<f64>,
) -> Option<Series> {
    let points = run.frames.iter().map(|recorded| {
        [recorded.time, recorded.diagnostics.drops.get(rank).and_then(&of).unwrap_or(f64::NAN)]
    });
    Some(Series::new(name, colour, style, points))
        .filter(|series| series.points.iter().any(|point| point[1].is_finite()))
}

/// The curve of the largest drop of the pinned run.
fn pinned(scene: &Scene, name: &str, of: impl Fn(&DropSummary) -> Option<f64>) -> Option<Series> {
    curve(scene.pinned_run.as_ref()?, 0, (&scene.pinned_name(name), ORANGE, SeriesStyle::Dashed), of)
}

fn by_size(scene: &Scene, label: Label, of: fn(&DropSummary) -> Option<f64>) -> Option<Chart> {
    const NAMES: [&str; CURVES] = ["largest", "2nd", "3rd", "4th", "5th"];
    let (chart, run) = against_time(scene, label)?;
    let curves =
        (0..CURVES).filter_map(|rank| curve(run, rank, (NAMES[rank], palette(rank), SeriesStyle::Line), of));
    Some(chart.including(1, [0.0, 1.0]).with(curves).with(pinned(scene, NAMES[0], of)))
}

fn angles(scene: &Scene) -> Option<Chart> {
    let (chart, run) = against_time(scene, Label::pure("θ / °"))
        .filter(|_| scene.solution.state.problem.model.has_walls_or_solids())?;
    let angle = |side: usize| {
        move |drop: &DropSummary| {
            drop.contact_lines.get(side).filter(|_| drop.is_round()).map(|line| line.angle.to_degrees())
        }
    };
    let young = |drop: &DropSummary| Some(drop.contact_lines.first()?.young_angle?.to_degrees());
    let curves = [
        curve(run, 0, ("left", ACCENT, SeriesStyle::Line), angle(0)),
        curve(run, 0, ("right", palette(2), SeriesStyle::Dashed), angle(1)),
        curve(run, 0, ("Young", GREY, SeriesStyle::Dashed), young),
        pinned(scene, "left", angle(0)),
    ];
    Some(chart.including(1, [80.0, 100.0]).with(curves.into_iter().flatten()))
}

fn pressure(scene: &Scene) -> Option<Chart> {
    let (chart, run) = against_time(scene, Label::new("Δp", Dimension::Pressure))?;
    let curves = [
        curve(run, 0, ("Δp, largest drop", ACCENT, SeriesStyle::Line), |drop| drop.laplace_pressure),
        curve(run, 0, ("γ/R", palette(2), SeriesStyle::Dashed), |drop| {
            drop.tension_over_radius.filter(|_| drop.is_round())
        }),
        pinned(scene, "Δp", |drop| drop.laplace_pressure),
    ];
    Some(chart.including(1, [0.0, 0.01]).with(curves.into_iter().flatten()))
}

/// The shifts that bring the first period into view, in one direction. There is only zero if it does not repeat.
fn shifts(scene: &Scene, map: &ColourMap, direction: usize) -> Vec<f64> {
    let Some(period) = scene.solution.state.problem.model.domain.periods()[direction] else {
        return vec![0.0];
    };
    let [first, last] = map.region[direction].map(|end| (end / period).floor() as i64);
    if last - first > 60 {
        return Vec::new();
    }
    (first - 1..=last + 1).map(|count| count as f64 * period).collect()
}

/// The edges of each period, the patches of the walls, and the fitted circles.
pub(super) fn draw_periods_and_drops(scene: &Scene, map: &mut ColourMap) {
    let model = &scene.solution.state.problem.model;
    let [across, up] = [0, 1].map(|d| {
        [map.region[d][0].max(model.surfaces()[d][0]), map.region[d][1].min(model.surfaces()[d][1])]
    });
    let mut edges: Vec<Vec<[f64; 2]>> = Vec::new();
    for direction in (0..2).filter(|d| model.domain.periods()[*d].is_some()) {
        let line =
            |y: f64| if direction == 0 { up.map(|y2| [y, y2]) } else { across.map(|y1| [y1, y]) }.to_vec();
        edges.extend(shifts(scene, map, direction).into_iter().map(line));
    }
    if !edges.is_empty() {
        map.strokes.push(MapLines { dashed: true, ..MapLines::new(edges, WHITE, 0.35) });
    }
    let shifts = shifts(scene, map, 0);
    for (wall, surface) in model.externals[0].walls.iter().zip(model.surfaces()[1]) {
        let height = surface - wall.facing * 0.006 * (across[1] - across[0]);
        for patch in &wall.patches {
            let plain =
                wall.strength.value([0.5 * (patch.range[0] + patch.range[1]), 0.0], scene.solution.time());
            let lines =
                shifts.iter().map(|shift| patch.range.map(|y1| [y1 + shift, height]).to_vec()).collect();
            let colour = if patch.strength >= plain { STRONGER } else { WEAKER };
            map.strokes.push(MapLines { width: 7.0, ..MapLines::new(lines, colour, 1.0) });
        }
    }
    for (rank, shape) in
        scene.solution.drop_shapes().iter().enumerate().filter(|(_, shape)| shape.summary.is_round())
    {
        // Among solids, the angles are drawn with those.
        draw_drop(map, shape, model.contact_heights(), rank == 0 && model.solids().is_none());
    }
}

/// The circle that was fitted to a drop that meets a wall, and its tangents there.
fn draw_drop(map: &mut ColourMap, shape: &DropShape, [floor, ceiling]: [f64; 2], is_labelled: bool) {
    let drop = &shape.summary;
    let Some((centre, radius)) =
        shape.circle.or((!drop.contact_lines.is_empty()).then_some((drop.centre, 0.0)))
    else {
        return;
    };
    let points: Vec<[f64; 2]> = evenly(0.0, TAU, 241)
        .into_iter()
        .map(|turn| [centre[0] + radius * turn.sin(), centre[1] - radius * turn.cos()])
        .collect();
    let arcs = points
        .split(|point| !(floor..=ceiling).contains(&point[1]))
        .filter(|arc| arc.len() > 1 && radius > 0.0);
    let arcs = arcs.map(<[_]>::to_vec).collect();
    map.strokes.push(MapLines { dashed: true, width: 1.3, ..MapLines::new(arcs, [255, 110, 110], 0.95) });
    let size = 0.055 * (map.region[0][1] - map.region[0][0]);
    for line in drop.contact_lines.iter().filter(|_| is_labelled) {
        let outwards = (line.position[0] - drop.centre[0]).signum();
        let to_liquid = if drop.phase == Phase::Liquid { -outwards } else { outwards };
        let facing = if line.position[1] > drop.centre[1] { -1.0 } else { 1.0 };
        let point = |angle: f64, distance: f64| {
            [
                line.position[0] + to_liquid * distance * angle.cos(),
                line.position[1] + facing * distance * angle.sin(),
            ]
        };
        let arc = evenly(0.0, line.angle, 30).into_iter().map(|angle| point(angle, size)).collect();
        let lines = vec![arc, vec![line.position, point(line.angle, 1.7 * size)]];
        map.strokes.push(MapLines { width: 3.6, ..MapLines::new(lines.clone(), [0; 3], 0.45) });
        map.strokes.push(MapLines { width: 1.7, ..MapLines::new(lines, WHITE, 1.0) });
        let place = point(0.5 * (line.angle + std::f64::consts::PI).max(5.2), 1.05 * size);
        let words = format!("{:.0}°", line.angle.to_degrees());
        map.notes.push(([place[0], line.position[1] + facing * 0.55 * size], words));
    }
}
