//! Solids on the map and along a profile: their colours, their outlines, and the angles at which interfaces meet them.

use super::Scene;
use super::drops::{STRONGER, WEAKER};
use crate::base::algebra::evenly;
use crate::base::text::shortest;
use crate::figure::{Chart, ChartMark, Colour, ColourMap, Column, GREY, MapLines, WHITE};
use crate::geometry::polygon::{Point, Side};
use crate::geometry::{region, shifts_into};
use crate::observables::drops::SolidContact;
use crate::physics::SolidMatter;

/// The colour of a solid that the liquid meets at 90°.
const NEUTRAL: Colour = [0xb4; 3];
/// The strength that gives that angle with the liquid of the presets.
const NEUTRAL_STRENGTH: f64 = 0.665;

/// The most images of the cell that get outlines, the most materials that get a label, and the most angles that are drawn.
const MOST_IMAGES: usize = 100;
const MOST_LABELS: usize = 4;
const MOST_ANGLES: usize = 6;

/// Blue if the liquid wets the solid, and orange if it does not. Without a liquid the strength decides.
pub(crate) fn wetting_colour(matter: &SolidMatter) -> Colour {
    let wetting =
        matter.angle.map_or((matter.material.strength / NEUTRAL_STRENGTH - 1.0).clamp(-1.0, 1.0), f64::cos);
    let (end, share) = (if wetting > 0.0 { STRONGER } else { WEAKER }, wetting.abs().powf(0.7));
    [0, 1, 2].map(|k| (f64::from(NEUTRAL[k]) + share * (f64::from(end[k]) - f64::from(NEUTRAL[k]))) as u8)
}

/// The point of a mesh that lies deepest among those that are `inside`.
fn deepest([columns, rows]: [usize; 2], inside: impl Fn(usize) -> bool) -> Option<[usize; 2]> {
    let is_inside = |i: usize, j: usize| i < columns && j < rows && inside(i + columns * j);
    let depth = |[i, j]: [usize; 2]| {
        // A label is wider than it is high.
        let fits = |k: &usize| {
            [i + 2 * k, i.wrapping_sub(2 * k)].iter().all(|i| is_inside(*i, j))
                && [j + k, j.wrapping_sub(*k)].iter().all(|j| is_inside(i, *j))
        };
        (0..4).take_while(fits).count()
    };
    let places = (0..columns * rows).rev().map(|node| [node % columns, node / columns]);
    places.max_by_key(|place| depth(*place)).filter(|place| depth(*place) > 0)
}

/// Paints the solids into the raster of `map`, and draws their surface.
pub(super) fn draw_solids(scene: &Scene, map: &mut ColourMap) {
    let Some((solids, raster)) = scene.solution.state.problem.model.solids().zip(map.raster.as_mut()) else {
        return;
    };
    let regions = solids.regions();
    let [y1, y2] = [0, 1].map(|d| region::steps(raster.region[d], raster.pixels[d]));
    let colours: Vec<Colour> = solids.matter.iter().map(wetting_colour).collect();
    let stripe = (y1.len().max(y2.len()) / 70).max(4);
    for (node, solid) in regions.solids_at([&y1, &y2]).into_iter().enumerate() {
        let Some(solid) = solid else { continue };
        let (i, j) = (node % y1.len(), node / y1.len());
        let shade = if (i + y2.len() - j) % stripe < 1 + stripe / 8 { 0.72 } else { 1.0 };
        let [red, green, blue] = colours[solid].map(|part| (shade * f64::from(part)) as u8);
        raster.rgba[4 * (i + y1.len() * (y2.len() - 1 - j))..][..4].copy_from_slice(&[red, green, blue, 255]);
    }
    let shifts: Vec<Point> = shifts_into(regions.size.map(|side| [0.0, side]), map.region, regions.size)
        .take(MOST_IMAGES)
        .collect();
    let sides = shifts.iter().flat_map(|by| regions.surface.iter().map(|side| side.shifted(*by)));
    let mut lines: Vec<Vec<Point>> = Vec::new();
    let in_view = |side: &Side, d: usize| {
        side.from[d].max(side.to[d]) >= map.region[d][0] && side.from[d].min(side.to[d]) <= map.region[d][1]
    };
    for side in sides.filter(|side| in_view(side, 0) && in_view(side, 1)) {
        match lines.last_mut().filter(|line| line.last() == Some(&side.from)) {
            Some(line) => line.push(side.to),
            None => lines.push(vec![side.from, side.to]),
        }
    }
    map.strokes.push(MapLines { width: 1.8, ..MapLines::new(lines, [0x20; 3], 1.0) });
}

/// Names each material on its solid, and draws the angles of the interfaces.
pub(super) fn annotate_solids(scene: &Scene, map: &mut ColourMap) {
    let Some(solids) = scene.solution.state.problem.model.solids() else { return };
    let Some(view) = region::clip(map.region, solids.regions().size.map(|side| [0.0, side])) else {
        return;
    };
    let step = (map.region[0][1] - map.region[0][0]).max(map.region[1][1] - map.region[1][0]) / 70.0;
    let counts = view.map(|[from, to]| 2 + ((to - from) / step) as usize);
    let [y1, y2] = [0, 1].map(|d| region::steps(view[d], counts[d]));
    let found = solids.regions().solids_at([&y1, &y2]);
    let distinct =
        solids.matter.iter().enumerate().filter(|(index, matter)| !solids.matter[..*index].contains(matter));
    for (_, matter) in distinct.take(MOST_LABELS) {
        let words =
            matter.angle.map_or(format!("ε_w = {}", shortest(matter.material.strength, 3)), |angle| {
                format!("Young {:.0}°", angle.to_degrees())
            });
        let place = deepest(counts, |node| found[node].is_some_and(|solid| solids.matter[solid] == *matter));
        map.notes.extend(place.map(|[i, j]| ([y1[i], y2[j]], words)));
    }
    let contacts = scene.solution.solid_contacts();
    for contact in contacts.iter().filter(|_| contacts.len() <= MOST_ANGLES) {
        draw_contact(map, contact, 3.0 * step);
    }
}

/// Whether `point` lies in a solid, or among the first layers at one.
pub(super) fn is_at_solid(scene: &Scene, point: Point) -> bool {
    let problem = &scene.solution.state.problem;
    problem.model.solids().is_some()
        && problem.solid_distances()[crate::geometry::CellMesh::of(problem.field_grid(0)).nearest_node(point)]
            < 2.0
}

/// For each point of a mesh, the number of the solid that fills it, from 1, or else 0.
pub(crate) fn solid_numbers(scene: &Scene, mesh: [&[f64]; 2]) -> Option<Vec<f64>> {
    let found = scene.solution.state.problem.model.solids()?.regions().solids_at(mesh);
    Some(found.into_iter().map(|solid| solid.map_or(0.0, |index| index as f64 + 1.0)).collect())
}

pub(super) fn solid_column(scene: &Scene, mesh: [&[f64]; 2]) -> Option<Column> {
    solid_numbers(scene, mesh).map(|numbers| Column::new("", "solid", numbers))
}

/// Shades the stretches of the profile, between these `positions`, that lie in a solid.
pub(super) fn shade_solids(scene: &Scene, chart: &mut Chart, [from, to]: [f64; 2]) {
    let Some(solids) = scene.solution.state.problem.model.solids() else { return };
    let positions = evenly(from, to, 300);
    let inside = scene.cut().points(&positions).into_iter().map(|point| solids.regions().solid_at(point));
    let found: Vec<(f64, Option<usize>)> = positions.iter().copied().zip(inside).collect();
    for stretch in found.chunk_by(|a, b| a.1 == b.1).filter(|stretch| stretch[0].1.is_some()) {
        chart.marks.push(ChartMark::Shade([stretch[0].0, stretch[stretch.len() - 1].0], GREY, 0.3));
    }
}

/// The arc from the wetted surface to the interface, the tangent of that, and the value of the angle.
fn draw_contact(map: &mut ColourMap, contact: &SolidContact, size: f64) {
    let SolidContact { line, axes: [inwards, upwards], .. } = contact;
    let point = |angle: f64, distance: f64| {
        [0, 1].map(|d| line.position[d] + distance * (angle.cos() * inwards[d] + angle.sin() * upwards[d]))
    };
    let arc = evenly(0.0, line.angle, 30).into_iter().map(|angle| point(angle, 0.6 * size)).collect();
    let lines = vec![arc, vec![point(0.0, 0.6 * size), line.position, point(line.angle, size)]];
    map.strokes.push(MapLines { width: 3.6, ..MapLines::new(lines.clone(), [0; 3], 0.45) });
    map.strokes.push(MapLines { width: 1.7, ..MapLines::new(lines, WHITE, 1.0) });
    let place = point(0.5 * (line.angle + std::f64::consts::PI).max(5.2), 1.1 * size);
    if place.iter().zip(map.region).all(|(y, [from, to])| (from..to).contains(y)) {
        map.notes.push((place, format!("{:.0}°", line.angle.to_degrees())));
    }
}
