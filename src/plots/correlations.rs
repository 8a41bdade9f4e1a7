//! The structure of the bulk fluid: g(r) from a test particle, and S(k) from the functional.

use super::profiles::across;
use super::{Plot, Scene};
use crate::base::units::Dimension;
use crate::figure::{ACCENT, Chart, ChartMark, GREY, Label, Series, SeriesStyle, Zoom};
use crate::observables::field::FieldKind;
use crate::scenario::colour::palette;

pub(crate) static PAIR_CORRELATION: Plot =
    Plot { name: "pair-correlation", title: "Pair correlation g(r)", chart: pair_correlation };
pub(crate) static STRUCTURE_FACTOR: Plot =
    Plot { name: "structure-factor", title: "Structure factor S(k)", chart: structure_factor };

/// The density around a test particle, over that of the bulk.
fn pair_correlation(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let (model, scenario) = (&scene.solution.state.problem.model, &scene.solution.scenario);
    let fixed = scenario.test_species().ok().filter(|_| model.domain.kind.is_test_particle())?;
    let mut chart = across(scene, PAIR_CORRELATION.title, Label::pure("g")).including(1, [0.0]);
    chart.marks.push(ChartMark::Level(1.0, GREY));
    for (species, bulk) in model.bulk_densities().into_iter().enumerate().filter(|(_, bulk)| *bulk > 0.0) {
        let densities = scene.curve(&scene.surface(FieldKind::Density, species)?, zoom);
        let points = densities.into_iter().map(|[r, n]| [r, n.max(0.0) / bulk]);
        let name = format!("{}–{}", scenario.species_name(fixed), scenario.species_name(species));
        chart.series.push(Series::new(&name, scene.colour(species), SeriesStyle::Line, points));
    }
    Some(chart).filter(|chart| !chart.series.is_empty())
}

/// The partial structure factors of the reservoir.
fn structure_factor(scene: &Scene, zoom: &Zoom) -> Option<Chart> {
    let (model, scenario) = (&scene.solution.state.problem.model, &scene.solution.scenario);
    let densities = model.bulk_densities();
    let present: Vec<usize> = (0..densities.len()).filter(|species| densities[*species] > 0.0).collect();
    let smallest =
        present.iter().map(|species| model.fluid.interactions.diameters[*species]).reduce(f64::min)?;
    let wavenumbers = Zoom { samples: zoom.samples.min(240), ..*zoom }
        .abscissae([0.0, 20.0 / smallest], [0.0, 50.0 / smallest]);
    let factors = model.fluid.structure_factors(&densities, &wavenumbers);
    let mut chart =
        Chart::new(STRUCTURE_FACTOR.title, [Label::new("k", Dimension::PerLength), Label::pure("S")])
            .including(1, [0.0]);
    chart.marks.push(ChartMark::Level(1.0, GREY));
    let pairs = present.iter().flat_map(|i| present.iter().filter(move |j| *j >= i).map(move |j| (*i, *j)));
    for (index, (i, j)) in pairs.enumerate() {
        let values: Vec<f64> =
            factors.iter().map(|factor| factor.as_ref().map_or(f64::NAN, |factor| factor[(i, j)])).collect();
        let name = format!("{}–{}", scenario.species_name(i), scenario.species_name(j));
        let (colour, style) = match i == j {
            true if densities.len() == 1 => (ACCENT, SeriesStyle::Line),
            true => (scene.colour(i), SeriesStyle::Line),
            false => (palette((index + 2) % 7), SeriesStyle::Dashed),
        };
        chart.series.push(Series::through(&name, colour, style, &wavenumbers, &values));
    }
    Some(chart)
}
