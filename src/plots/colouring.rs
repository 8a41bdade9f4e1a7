//! The colours of a field on a map, and their bars.

use super::{Scene, picture};
use crate::base::algebra::{Matrix, evenly};
use crate::figure::colour_scale::{ColourScale, diverging, overlay, sequential};
use crate::figure::{Colour, ColourBar, ColourMap, Raster};
use crate::geometry::Region;
use crate::observables::field::FieldKind;

/// A potential that rises further than this, in units of k_BT, keeps everything out.
const BARRIER: f64 = 25.0;

/// Fills the `filled` part of a map from the `meshes` of these `species`.
pub(super) fn colour_in(
    scene: &Scene,
    map: &mut ColourMap,
    species: &[usize],
    meshes: &[Matrix],
    filled: Region,
) {
    let (field, label) = (scene.field(), scene.field_label());
    let pixels = [meshes[0].nrows(), meshes[0].ncols()];
    let scale = |(species, mesh): (&usize, &Matrix)| match field {
        FieldKind::Density => picture::colour_scale(&scene.reference(), *species),
        _ if field.is_signed() => ColourScale::signed(mesh.as_slice(), 1e-6),
        FieldKind::Flow(_) => ColourScale::linear(mesh.iter().copied().fold(1e-9, f64::max)),
        _ => {
            let scale = ColourScale::spanning(mesh.as_slice(), 0.01);
            let peak =
                scale.peak.min(scale.floor.max(0.0) + BARRIER * scene.solution.state.problem.temperature());
            ColourScale { knee: peak, peak, ..scale }
        }
    };
    let scales: Vec<ColourScale> = species.iter().zip(meshes).map(scale).collect();
    let palette = if field.is_signed() { diverging } else { sequential };
    let table: Vec<Colour> = evenly(0.0, 1.0, 512).into_iter().map(palette).collect();
    let colours: Vec<Colour> = species.iter().map(|species| scene.colour(*species)).collect();
    let colour = |i: usize, j: usize| match meshes {
        [mesh] => (!mesh[(i, j)].is_nan()).then(|| table[(511.0 * scales[0].place(mesh[(i, j)])) as usize]),
        _ => {
            Some(overlay(&colours, meshes.iter().zip(&scales).map(|(mesh, scale)| scale.place(mesh[(i, j)]))))
        }
    };
    map.raster = Some(Raster::new(filled, pixels, true, colour));
    for (slot, (one, scale)) in species.iter().zip(&scales).enumerate().take(4) {
        let colour = |place: f64| match species {
            [_] => palette(place),
            _ => overlay(&colours[slot..], std::iter::once(place)),
        };
        let levels = picture::contour_levels(&scene.reference(), *one)
            .into_iter()
            .filter(|_| field == FieldKind::Density);
        let contours = levels.map(|level| scale.place(level)).collect();
        let subject =
            if species.len() > 1 { scene.solution.scenario.species_name(*one) } else { String::new() };
        map.keys.push(ColourBar { contours, subject, ..ColourBar::of(&label, colour, scale) });
    }
}
