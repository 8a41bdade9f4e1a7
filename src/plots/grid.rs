//! The plots that a grid is tuned by: the decay of the coefficients, and the studies.

use super::{Plot, Scene};
use crate::base::text::shortest;
use crate::base::units::{Dimension, Units};
use crate::figure::colour_scale::sequential;
use crate::figure::{
    ACCENT, Chart, ColourBar, ColourMap, Column, Figure, GREY, Label, Raster, Series, SeriesStyle, ticks,
};
use crate::observables::decay::CoefficientDecay;
use crate::runs::study::{ErrorMeasure, GridStudy, StudyKind, TrialErrors};
use crate::scenario::colour::palette;

pub(crate) static DECAYS: [Plot; 2] = [
    Plot { name: "decay-y1", title: "Coefficients in y₁", chart: |scene, _| decay(scene, 0) },
    Plot { name: "decay-y2", title: "Coefficients in y₂", chart: |scene, _| decay(scene, 1) },
];

/// Smaller errors than this are rounding, and would only stretch the scale.
const FLOOR: f64 = 1e-16;

fn decay(scene: &Scene, direction: usize) -> Option<Chart> {
    let CoefficientDecay { elements, wavenumber_step, .. } = scene.solution.decays()[direction].as_ref()?;
    let (unit, factor) = Units::suffix(scene.units(), Some(Dimension::Length));
    let curve = |(index, (ends, spectrum)): (usize, &([f64; 2], Vec<f64>))| {
        let [from, to] = ends.map(|end| shortest(factor * end, 3).replace("inf", "∞").replace('-', "−"));
        // The larger of two neighbours, since a symmetric field lacks every other coefficient.
        let envelope = |degree: usize| spectrum[degree..].iter().take(2).fold(FLOOR, |a, b| b.max(a));
        let points = (0..spectrum.len() - 1)
            .map(|degree| [degree as f64 * wavenumber_step.unwrap_or(1.0), envelope(degree)]);
        Series::new(&format!("{from} to {to}{unit}"), palette(index), SeriesStyle::Line, points)
    };
    let (basis, abscissa) = if wavenumber_step.is_some() {
        ("Fourier modes", Label::new("wavenumber k", Dimension::PerLength))
    } else {
        ("Chebyshev coefficients", Label::pure("degree"))
    };
    let chart =
        Chart::new(&format!("{basis} in y{}", ["₁", "₂"][direction]), [abscissa, Label::pure("size / peak")])
            .logarithmic(1);
    Some(chart.including(1, [1.0]).with(elements.iter().enumerate().map(curve)))
}

pub(crate) fn name_of(study: &GridStudy, measure: ErrorMeasure) -> &'static str {
    match measure {
        ErrorMeasure::Largest => "largest of all measures",
        ErrorMeasure::SumRule => leading_name(study),
        ErrorMeasure::Interpolation => "interpolation",
        ErrorMeasure::Change => "change of the profile",
    }
}

/// The name of the sum rule, or of what stands in for it.
fn leading_name(study: &GridStudy) -> &'static str {
    sum_rule(study).unwrap_or("interpolation")
}

/// The name of the sum rule, if the domain has one.
pub(crate) fn sum_rule(study: &GridStudy) -> Option<&'static str> {
    study.trials.iter().find_map(|trial| trial.errors()?.sum_rule)
}

pub(crate) fn figures(study: &GridStudy) -> Vec<Figure> {
    match study.kind {
        StudyKind::Convergence => charts(study).map(Figure::Chart).into(),
        StudyKind::Map(direction) => vec![Figure::Map(study_map(study, direction, ErrorMeasure::default()))],
    }
}

/// The errors and the time against the points.
pub(crate) fn charts(study: &GridStudy) -> [Chart; 2] {
    let curve = |name: &str, colour: [u8; 3], measure: fn(&TrialErrors) -> Option<f64>| {
        let values = study
            .trials
            .iter()
            .map(|trial| trial.errors().and_then(measure).map_or(f64::NAN, |x| x.max(FLOOR)));
        let points = study.points.iter().zip(values).map(|(count, value)| [*count as f64, value]);
        Some(Series::new(name, colour, SeriesStyle::DotsOnLine, points))
            .filter(|curve| curve.points.iter().any(|p| !p[1].is_nan()))
    };
    let errors = [
        curve(leading_name(study), ACCENT, |errors| errors.sum_rule_error),
        curve("change of the profile", palette(1), |errors| errors.change),
        curve("interpolation", palette(2), |errors| Some(errors.truncation_error)),
    ];
    let chart = |title: &str, label: &str| {
        Chart::new(title, ["points N₂", label].map(Label::pure))
            .including(0, study.points.iter().map(|count| *count as f64))
    };
    [
        chart("Errors against points", "relative error").logarithmic(1).with(errors.into_iter().flatten()),
        chart("Time on one thread", "seconds")
            .including(1, [0.0])
            .with(curve("time", ACCENT, |errors| Some(errors.seconds))),
    ]
}

/// The error over the map length and the points. A grid that failed is grey.
pub(crate) fn study_map(study: &GridStudy, direction: usize, measure: ErrorMeasure) -> ColourMap {
    let of_each = |error: &dyn Fn(&TrialErrors) -> Option<f64>| -> Vec<f64> {
        let each = study.trials.iter().map(|trial| trial.errors().and_then(error));
        each.map(|error| error.map_or(f64::NAN, |error| error.max(FLOOR))).collect()
    };
    let mut errors = of_each(&|errors| errors.measured(measure));
    if measure == ErrorMeasure::Largest {
        // The finest grids have none finer to be compared with, and would win by that alone.
        let changes = of_each(&|errors| errors.change);
        let row = study.lengths.len();
        for (error, change) in errors.iter_mut().rev().zip(changes.iter().rev().skip(row)).take(row) {
            if *change > *error {
                *error = *change;
            }
        }
    }
    let counts = [study.lengths.len(), study.points.len()];
    let index = ["₁", "₂"][direction];
    let mut map = error_map(&format!("Error: {}", name_of(study, measure)), counts, &errors, |cell| {
        study.trials[cell].outcome.is_some()
    });
    map.labels = [Label::length(&format!("map length L{index}")), Label::pure(&format!("points N{index}"))];
    map.units = study.scenario.shown_units();
    let points: Vec<f64> = study.points.iter().map(|count| *count as f64).collect();
    map.cells = Some([0, 1].map(|d| {
        let factor = map.labels[d].shown(map.units).factor;
        [&study.lengths, &points][d].iter().map(|value| shortest(factor * value, 4)).collect()
    }));
    map.tabulate_mesh([&study.lengths, &points]);
    let leading = of_each(&|errors| Some(errors.leading()));
    map.columns.push(Column::new(leading_name(study), "relative error", leading));
    let is_leading = match measure {
        ErrorMeasure::SumRule => true,
        ErrorMeasure::Interpolation => sum_rule(study).is_none(),
        ErrorMeasure::Largest | ErrorMeasure::Change => false,
    };
    if !is_leading {
        map.columns.push(Column::new(name_of(study, measure), "relative error", errors));
    }
    map
}

/// Cells coloured by the logarithm of an error, the smallest brightest. A cell without one is grey if it `is_done`.
pub(crate) fn error_map(
    title: &str,
    counts: [usize; 2],
    errors: &[f64],
    is_done: impl Fn(usize) -> bool,
) -> ColourMap {
    let decades = errors.iter().filter(|error| error.is_finite()).map(|error| error.log10());
    let [low, high] =
        decades.map(|x| [x, x]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or([-6.0, 0.0]);
    let (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
    let (place, palette) =
        (|decade: f64| (decade - low) / (high - low), |place: f64| sequential(1.0 - place));
    let colour = |i: usize, j: usize| match errors[i + counts[0] * j] {
        error if error.is_finite() => Some(palette(place(error.log10()))),
        _ => is_done(i + counts[0] * j).then_some(GREY),
    };
    let marks = ticks::multiples([low, high], ticks::step((high - low) / 6.0, true));
    let marks = marks.into_iter().map(|decade| (place(decade), ticks::label(decade, 1.0, true))).collect();
    let region = counts.map(|count| [0.0, count as f64]);
    ColourMap {
        title: title.to_owned(),
        region,
        raster: Some(Raster::new(region, counts, false, colour)),
        keys: vec![ColourBar::new("error", palette, marks)],
        ..ColourMap::default()
    }
}
