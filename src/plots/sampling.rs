//! The histogram beside the functional's prediction, with their difference and the statistical error.

use super::profiles::{across, profile};
use super::{DisplayOptions, Plot, Scene};
use crate::base::algebra::max_abs;
use crate::figure::colour_scale::{ColourScale, diverging, sequential};
use crate::figure::{Chart, ColourBar, ColourMap, Column, Raster, Series, SeriesStyle, Zoom};
use crate::geometry::Region;
use crate::observables::field::FieldKind;
use crate::runs::comparison::{SamplingComparison, SpeciesComparison};

pub(crate) static PROFILES: [Plot; 2] = [
    Plot {
        name: "sampling",
        title: "Density: DFT as lines, sampling as points with error bars",
        chart: densities,
    },
    Plot {
        name: "sampling-difference",
        title: "Sampling − DFT, with a band of two standard errors",
        chart: differences,
    },
];

/// The middles of the bins in one direction.
pub(crate) fn centres(comparison: &SamplingComparison, direction: usize) -> Vec<f64> {
    let bins = &comparison.bins;
    (0..bins.counts[direction])
        .map(|cell| bins.ends(direction, cell)[0] + 0.5 * bins.width(direction))
        .collect()
}

/// Each species that has been sampled, if the domain is planar, and the heights of the bins.
fn sampled(scene: &Scene) -> Option<(impl Iterator<Item = (usize, &SpeciesComparison)>, Vec<f64>)> {
    if !scene.solution.is_one_dimensional() {
        return None;
    }
    let comparison = scene.comparison.as_ref()?;
    Some((comparison.species.iter().enumerate().filter(|_| comparison.sweeps > 0), centres(comparison, 1)))
}

fn densities(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let (species, heights) = sampled(scene)?;
    let points = |(index, compared): (usize, &SpeciesComparison)| {
        let name = format!("{}, sampled", scene.solution.scenario.species_name(index));
        let colour = scene.colour(index).map(|part| part / 2 + 70);
        let dots = Series::through(&name, colour, SeriesStyle::Dots, &heights, &compared.sampled);
        Series { errors: compared.error.clone(), ..dots }
    };
    let chart = profile(&Scene { choices: DisplayOptions::default(), ..scene.clone() }, zoom)?;
    Some(Chart { title: PROFILES[0].title.to_owned(), ..chart }.with(species.map(points)))
}

fn differences(scene: &Scene, _: &Zoom) -> Option<Chart> {
    let (species, heights) = sampled(scene)?;
    let curves = |(index, compared): (usize, &SpeciesComparison)| {
        let name = scene.solution.scenario.species_name(index);
        let colour = scene.colour(index);
        let band = Series::new("", colour, SeriesStyle::Band, heights.iter().map(|y2| [*y2, 0.0]));
        let errors = compared.error.iter().map(|error| 2.0 * error).collect();
        let curve = Series::through(&name, colour, SeriesStyle::Line, &heights, &compared.differences());
        [Series { errors, ..band }, curve]
    };
    let chart = across(scene, PROFILES[1].title, scene.label_of(FieldKind::Density));
    Some(chart.including(1, [0.0]).with(species.flat_map(curves)))
}

/// The four maps of a 2D simulation, over `region` or else over its bins.
pub(crate) fn sampling_maps(scene: &Scene, region: Option<Region>) -> Vec<ColourMap> {
    let Some(comparison) = &scene.comparison else { return Vec::new() };
    let bins = comparison.bins;
    let label = scene.label_of(FieldKind::Density).shown(scene.units());
    let compared = &comparison.species[scene.choices.species.min(comparison.species.len() - 1)];
    let differences = compared.differences();
    let density = ColourScale::linear(max_abs(&compared.predicted));
    let panels: [(&str, &[f64], ColourScale); 4] = [
        ("DFT, averaged over the bins", &compared.predicted, density),
        ("Sampling", &compared.sampled, density),
        ("Sampling − DFT", &differences, ColourScale::signed(&differences, 1e-12)),
        ("Statistical error", &compared.error, ColourScale::linear(max_abs(&compared.error))),
    ];
    let map = |(index, (title, values, scale)): (usize, (&str, &[f64], ColourScale))| {
        let mut map = ColourMap::of_plane(title, region.unwrap_or(bins.region));
        map.open = Some(scene.solution.state.problem.model.surfaces());
        map.units = scene.units();
        if index > 0 && comparison.sweeps == 0 {
            return ColourMap { caption: "burning in…".to_owned(), ..map };
        }
        let palette = if scale.floor < 0.0 { diverging } else { sequential };
        let colour = |i: usize, j: usize| Some(palette(scale.place(values[i + bins.counts[0] * j])));
        map.raster = Some(Raster::new(bins.region, bins.counts, false, colour));
        map.keys.push(ColourBar::of(&label, palette, &scale));
        map.tabulate_mesh([&centres(comparison, 0), &centres(comparison, 1)]);
        map.columns.push(Column::new(title, &label.text, values.iter().map(|value| label.factor * value)));
        map
    };
    panels.into_iter().enumerate().map(map).collect()
}
