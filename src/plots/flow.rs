//! A viscous flow on the map: its streamlines, its tracers and its sliding walls.

use super::Scene;
use super::arrows::STILL;
use super::streamlines::VelocityMesh;
use crate::base::algebra::{Matrix, max_abs};
use crate::base::say;
use crate::base::units::Dimension;
use crate::figure::ticks::with_powers_of_ten;
use crate::figure::{ColourMap, MapLines};
use crate::geometry::{CellMesh, Region, region};

/// The streamlines that would fit across the longer side of a map.
const LINES: f64 = 44.0;

/// The velocity in the frame of reference, over `region`.
fn velocity_mesh(scene: &Scene, region: Region, spacing: f64) -> Option<VelocityMesh> {
    let (field, problem) = (scene.solution.flow()?, &scene.solution.state.problem);
    let size = region.map(|[from, to]| (3.0 * (to - from) / spacing) as usize + 2);
    let sample = |values: &[f64]| {
        if problem.grids.is_nested() {
            let [y1, y2] = [0, 1].map(|d| region::steps(region[d], size[d]));
            Matrix::from_vec(size[0], size[1], CellMesh::of(problem.grid(0)).interpolate(values, [&y1, &y2]))
        } else {
            region::mesh(problem.grid(0), values, region, size)
        }
    };
    let (density, least, drift) =
        (sample(&field.density), 2e-3 * max_abs(&field.density), [scene.velocity_of_view(), 0.0]);
    let components = [0, 1].map(|d| {
        sample(&field.velocity[d]).zip_map(&density, |v, n| if n > least { v - drift[d] } else { f64::NAN })
    });
    Some(VelocityMesh { region, components })
}

/// Draws the flow over the `filled` part of a map.
pub(super) fn draw_flow(scene: &Scene, map: &mut ColourMap, filled: Region) {
    if !scene.solution.is_viscous_frame() {
        return;
    }
    let spacing = map.region.iter().map(|[from, to]| to - from).fold(0.0, f64::max) / LINES;
    let ink = if scene.field().is_signed() { [40; 3] } else { [255; 3] };
    let mesh = scene.choices.streamlines.then(|| velocity_mesh(scene, filled, spacing)).flatten();
    if let Some(mesh) = mesh.filter(|mesh| mesh.fastest() > STILL) {
        let mut lines = mesh.streamlines(spacing, 0.01 * mesh.fastest());
        let heads: Vec<Vec<[f64; 2]>> =
            lines.iter().map(|line| arrowhead(line[line.len() / 2], line[line.len() / 2 + 1])).collect();
        lines.extend(heads);
        map.strokes.push(MapLines { width: 0.9, ..MapLines::new(lines, ink, 0.6) });
        let caption = say!("fastest flow ", Dimension::Velocity.of(mesh.fastest()).digits(2));
        map.caption = with_powers_of_ten(&caption.for_file(scene.units()));
    }
    let Some(run) = &scene.trajectory else { return };
    let (tracers, model) = (run.tracers_at(scene.solution.time()), &scene.solution.state.problem.model);
    if scene.choices.tracers {
        let copies = tracers.places.iter().flat_map(|place| {
            let [y1, y2] = [0, 1].map(|d| repeats(place[d], model.domain.periods()[d], filled[d]));
            y2.into_iter().flat_map(move |y2| y1.clone().into_iter().map(move |y1| [y1, y2]))
        });
        let size = 0.05 * spacing;
        let dot = |[y1, y2]: [f64; 2]| {
            [[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0], [1.0, 0.0]]
                .map(|[a, b]| [y1 + size * a, y2 + size * b])
                .to_vec()
        };
        let dots = copies.take(5000).map(dot).collect();
        map.strokes.push(MapLines { width: 2.0, ..MapLines::new(dots, [255, 120, 90], 0.95) });
    }
    // Slanted marks on each wall move with it.
    let pitch = crate::figure::ticks::round_up(1.5 * spacing);
    for side in 0..model.externals[0].walls.len() {
        let (surface, depth) = (model.surfaces()[1][side], [0.6, -0.6][side] * spacing);
        let marks = repeats(tracers.wall_travel[side], Some(pitch), map.region[0])
            .into_iter()
            .map(|y1| vec![[y1, surface], [y1 + depth, surface + depth]]);
        map.strokes.push(MapLines { width: 1.6, ..MapLines::new(marks.collect(), [235; 3], 0.8) });
    }
}

/// The copies of `place` within a range, in a direction that may have a `period`.
fn repeats(place: f64, period: Option<f64>, [from, to]: [f64; 2]) -> Vec<f64> {
    let first = period.map_or(place, |period| from + (place - from).rem_euclid(period));
    std::iter::successors(Some(first), |last| Some(last + period?))
        .take_while(|y| (from..=to).contains(y))
        .take(100)
        .collect()
}

fn arrowhead(from: [f64; 2], tip: [f64; 2]) -> Vec<[f64; 2]> {
    let [dx, dy] = [tip[0] - from[0], tip[1] - from[1]];
    let barb = |aside: f64| [tip[0] - 1.4 * dx - aside * dy, tip[1] - 1.4 * dy + aside * dx];
    vec![barb(0.7), tip, barb(-0.7)]
}
