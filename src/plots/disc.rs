//! The section through the centre of a radial domain, as a map.

use super::{Scene, colouring, picture};
use crate::base::algebra::{Matrix, evenly};
use crate::figure::{ColourMap, GREY, Label, MapLines, WHITE};
use crate::geometry::Region;

/// The radii at which a field is evaluated, for each pixel across the map.
const RADII_PER_PIXEL: usize = 3;

/// The colour of the matter behind a round wall.
const MATTER: [u8; 3] = [0x5c, 0x60, 0x68];

pub(super) fn section(scene: &Scene, species: &[usize], region: Region, pixels: [usize; 2]) -> ColourMap {
    let model = &scene.solution.state.problem.model;
    let mut map = ColourMap {
        labels: ["x", "y"].map(Label::length),
        ..ColourMap::of_plane(scene.field().description().title, region)
    };
    let [x, y] = [0, 1].map(|d| evenly(region[d][0], region[d][1], pixels[d].max(2)));
    let radii = Matrix::from_fn(x.len(), y.len(), |i, j| (x[i] * x[i] + y[j] * y[j]).sqrt());
    let (nearest, count) = (radii.min(), RADII_PER_PIXEL * (x.len() + y.len()));
    let step = (radii.max() - nearest) / (count - 1) as f64;
    let points: Vec<[f64; 2]> = (0..count).map(|k| [0.0, nearest + step * k as f64]).collect();
    let profiles = species
        .iter()
        .filter_map(|species| scene.surface(scene.field(), *species))
        .map(|surface| surface.at(&points));
    let meshes: Vec<Matrix> = profiles
        .map(|profile| radii.map(|r| profile[(((r - nearest) / step).round() as usize).min(count - 1)]))
        .collect();
    if meshes.is_empty() {
        return map;
    }
    colouring::colour_in(scene, &mut map, species, &meshes, region);
    map.keys.iter_mut().for_each(|key| key.contours.clear());
    let [from, to] = model.surfaces()[1];
    if let Some(raster) = &mut map.raster {
        let rows = radii.as_slice().chunks(x.len()).rev().flatten();
        for (pixel, _) in raster.rgba.chunks_mut(4).zip(rows).filter(|(_, r)| !(from..=to).contains(*r)) {
            pixel.copy_from_slice(&[MATTER[0], MATTER[1], MATTER[2], 255]);
        }
    }
    let circle = |radius: f64| vec![picture::circle([0.0; 2], radius, 181)];
    for surface in [from, to].into_iter().filter(|radius| radius.is_normal()) {
        map.strokes.push(MapLines { width: 1.6, ..MapLines::new(circle(surface), GREY, 1.0) });
    }
    if let Some(radius) = scene.disc_radius().filter(|_| model.domain.kind.is_nucleus()) {
        map.strokes.push(MapLines { dashed: true, ..MapLines::new(circle(radius), WHITE, 0.9) });
    }
    map
}
