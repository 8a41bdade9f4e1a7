//! A 2D field as colours, with its contours and whatever moves.

use super::arrows::{self, STILL};
use super::{Scene, annotations, colouring, disc, flow, picture, solids};
use crate::base::algebra::Matrix;
use crate::base::say;
use crate::figure::ticks::with_powers_of_ten;
use crate::figure::{Colour, ColourMap, Column, MapLines, ORANGE, WHITE};
use crate::geometry::{Grid, Region, region};
use crate::observables::field::{ContinuousField, FieldKind};

/// The longer side of the mesh that a table holds.
const TABULATED: f64 = 240.0;

/// The maps of `region`, at the resolution of `pixels`.
pub(crate) fn maps(scene: &Scene, region: Region, pixels: [usize; 2]) -> Vec<ColourMap> {
    let draw = if scene.solution.state.problem.model.domain.kind.is_radial() { disc::section } else { plane };
    scene
        .panels()
        .iter()
        .map(|species| ColourMap { units: scene.units(), ..draw(scene, species, region, pixels) })
        .collect()
}

/// The maps with their values for a table, and with the lines that the window draws as handles.
pub(crate) fn maps_on_paper(scene: &Scene, region: Region, pixels: [usize; 2]) -> Vec<ColourMap> {
    let mut maps = maps(scene, region, pixels);
    for (map, species) in maps.iter_mut().zip(scene.panels()) {
        tabulate(scene, map, &species);
        let window = scene
            .trajectory
            .iter()
            .filter(|trajectory| trajectory.scenario.shows_window() && !scene.solution.is_one_dimensional())
            .map(|trajectory| MapLines { dashed: true, ..MapLines::outline(trajectory.window, ORANGE) });
        map.strokes.extend(window);
        if let Some(super::Cut::Line(ends)) = scene.cut {
            map.strokes.push(MapLines { width: 1.6, ..MapLines::new(vec![ends.to_vec()], WHITE, 1.0) });
        }
    }
    maps
}

fn plane(scene: &Scene, species: &[usize], region: Region, pixels: [usize; 2]) -> ColourMap {
    let (solution, field) = (&scene.solution, scene.field());
    let title = match species {
        [one] if scene.shown_species().len() > 1 => {
            format!("{} of {}", field.description().title, solution.scenario.species_name(*one))
        }
        _ => field.description().title.to_owned(),
    };
    let open = Some(solution.state.problem.model.surfaces());
    let mut map = ColourMap { open, ..ColourMap::of_plane(&title, region) };
    let surfaces: Vec<ContinuousField<'_>> =
        species.iter().filter_map(|species| scene.surface(field, *species)).collect();
    let reaches = surfaces.iter().filter_map(|surface| region::clip(region, surface.ends()));
    let Some(filled) = reaches.reduce(region::union) else {
        return map;
    };
    let share = |d: usize| (filled[d][1] - filled[d][0]) / (region[d][1] - region[d][0]);
    let pixels = [0, 1].map(|d| ((pixels[d] as f64 * share(d)) as usize).max(2));
    let meshes: Vec<Matrix> = surfaces.iter().map(|surface| surface.mesh(filled, pixels)).collect();
    colouring::colour_in(scene, &mut map, species, &meshes, filled);
    if scene.choices.grid_lines {
        map.strokes.push(grid_lines(solution.state.problem.field_grid(species[0]), filled));
    }
    for one in species {
        let ink = if species.len() > 1 { scene.colour(*one).map(|part| 128 + part / 2) } else { WHITE };
        draw_lines(scene, &mut map, *one, ink, filled, pixels);
    }
    solids::draw_solids(scene, &mut map);
    flow::draw_flow(scene, &mut map, filled);
    if !scene.shows_streamlines() {
        draw_arrows(scene, &mut map, species);
    }
    annotations::annotate_map(scene, &mut map, species[0]);
    map
}

/// The contours of the density, whatever the colours show, and the middle one of its past and of the pinned result.
fn draw_lines(
    scene: &Scene,
    map: &mut ColourMap,
    species: usize,
    ink: Colour,
    filled: Region,
    pixels: [usize; 2],
) {
    let levels = picture::contour_levels(&scene.reference(), species);
    // White would vanish in the middle of a diverging scale.
    let ink = if scene.field().is_signed() { [60; 3] } else { ink };
    let [fine, coarse] = [3, 5].map(|step| pixels.map(|count| count / step));
    let opacity = if scene.field() == FieldKind::Density { 0.85 } else { 0.4 };
    let lines = picture::contours(&scene.solution.state, species, &levels, filled, fine);
    map.strokes.push(MapLines::new(lines, ink, opacity));
    for (recorded, opacity) in scene.trails() {
        let lines = picture::contours(&recorded.state(), species, &levels[1..2], filled, coarse);
        map.strokes.push(MapLines::new(lines, ink, opacity));
    }
    if let Some(pinned) = scene.pinned.as_ref().filter(|pinned| species < pinned.species()) {
        let levels = picture::contour_levels(&pinned.state, species);
        let lines = picture::contours(&pinned.state, species, &levels[1..2], filled, fine);
        map.strokes.push(MapLines { width: 1.6, dashed: true, ..MapLines::new(lines, ORANGE, 1.0) });
    }
}

fn draw_arrows(scene: &Scene, map: &mut ColourMap, species: &[usize]) {
    let Some((current, frame)) = scene.choices.arrows.zip(scene.solution.frame.as_ref()) else { return };
    let mut found = arrows::sample(frame, current, species, map.region);
    let drift = scene.velocity_of_view();
    for arrow in found.iter_mut().filter(|arrow| drift != 0.0 && arrow.vector != [0.0; 2]) {
        let is_flux = current == arrows::FlowVector::Flux;
        let weight = if is_flux { frame.state.densities_at(arrow.place)[arrow.species] } else { 1.0 };
        arrow.vector[0] -= drift * weight;
    }
    let spacing = arrows::spacing(map.region);
    let longest = found.iter().map(|arrow| arrow.vector[0].hypot(arrow.vector[1])).fold(0.0, f64::max);
    if longest < STILL {
        return;
    }
    let lines = |arrow: &arrows::Arrow| {
        let [dx, dy] = arrow.vector.map(|part| 1.1 * spacing * part / longest);
        let at = |along: f64, aside: f64| {
            [arrow.place[0] + along * dx - aside * dy, arrow.place[1] + along * dy + aside * dx]
        };
        let lines = [vec![at(-0.5, 0.0), at(0.5, 0.0)], vec![at(0.28, 0.13), at(0.5, 0.0), at(0.28, -0.13)]];
        lines.into_iter().filter(move |_| dx.hypot(dy) > 0.07 * spacing)
    };
    for one in species {
        let ink = if species.len() > 1 { scene.colour(*one).map(|part| 150 + part / 3) } else { WHITE };
        let own = found.iter().filter(|arrow| arrow.species == *one);
        map.strokes.push(MapLines::new(own.flat_map(lines).collect(), ink, 0.85));
    }
    let caption = say!("longest arrow ", current.dimension().of(longest).digits(2));
    map.caption = with_powers_of_ten(&caption.for_file(scene.units()));
}

fn tabulate(scene: &Scene, map: &mut ColourMap, species: &[usize]) {
    let Some(region) = map.raster.as_ref().map(|raster| raster.region) else { return };
    let (field, label) = (scene.field(), scene.field_label());
    let sides = region.map(|[from, to]| to - from);
    let counts = sides.map(|side| ((TABULATED * side / sides[0].max(sides[1])) as usize).max(2));
    let [y1, y2] = [0, 1].map(|d| region::steps(region[d], counts[d]));
    let is_radial = scene.solution.state.problem.model.domain.kind.is_radial();
    let point = |y1: f64, y2: f64| if is_radial { [0.0, y1.hypot(y2)] } else { [y1, y2] };
    let points: Vec<[f64; 2]> = y2.iter().flat_map(|y2| y1.iter().map(|y1| point(*y1, *y2))).collect();
    map.tabulate_mesh([&y1, &y2]);
    for one in species {
        let name =
            if field.is_per_species() { scene.solution.scenario.species_name(*one) } else { String::new() };
        let Some(surface) = scene.surface(field, *one) else { continue };
        let values = surface.at(&points).into_iter().map(|value| label.factor * value);
        map.columns.push(Column::new(&name, &label.text, values));
    }
    map.columns.extend(solids::solid_column(scene, [&y1, &y2]));
}

/// The collocation lines that cross `region`.
fn grid_lines(grid: &Grid, [[left, right], [bottom, top]]: Region) -> MapLines {
    let heights = grid.across.nodes().iter().filter(|y2| (bottom..=top).contains(*y2));
    let level = heights.map(|y2| vec![[left, *y2], [right, *y2]]);
    let rising = grid.along.nodes().iter().map(|along| [bottom, top].map(|y2| [along + grid.shear * y2, y2]));
    let rising = rising.filter(|[a, b]| a[0].max(b[0]) >= left && a[0].min(b[0]) <= right).map(Vec::from);
    MapLines { width: 0.7, ..MapLines::new(level.chain(rising).collect(), WHITE, 0.33) }
}
