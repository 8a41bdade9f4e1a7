//! A quantity along a sweep.

use super::overlay::{DataFit, DataOverlay};
use crate::base::Result;
use crate::figure::{Chart, ChartMark, GREY, Label, Series, SeriesStyle};
use crate::runs::sweep::cox_voinov::{self, CoxVoinov};
use crate::runs::sweep::quantity::{ChartKind, Quantity};
use crate::runs::sweep::tolman::TolmanLength;
use crate::runs::sweep::{Sweep, SweepPoint};
use crate::scenario::colour::palette;
use crate::scenario::dimension_of;
use crate::solve::continuation::PointKind;

/// The usual keys, each with its name on an axis and its whole label in reduced units.
const KEYS: [[&str; 3]; 10] = [
    ["species.0.pressure", "pressure p", "pressure p σ³/ε"],
    ["species.0.relative_pressure", "p / p_sat", "p / p_sat"],
    ["domain.radius", "radius", "radius / σ"],
    ["wall.velocity", "wall velocity", "wall velocity"],
    ["fluid.temperature", "temperature T", "temperature kT / ε"],
    ["species.0.bulk_density", "bulk density n", "bulk density n σ³"],
    ["domain.width", "width", "width / σ"],
    ["wall.strength", "wall strength", "wall strength / ε"],
    ["wall.contact_angle", "contact angle", "contact angle / °"],
    ["pair.0.cutoff", "cutoff", "cutoff / σ"],
];

/// The labels of the key that was varied, and of a `quantity`.
fn labels(sweep: &Sweep, quantity: Quantity) -> [Label; 2] {
    let key = sweep.range.key.as_str();
    let [_, name, reduced] = KEYS.into_iter().find(|[known, ..]| *known == key).unwrap_or([key; 3]);
    let label = Label::new(quantity.symbol, quantity.dimension(&sweep.scenario));
    [
        Label::new(name, dimension_of(key)).written(reduced),
        quantity.written.into_iter().fold(label, Label::written),
    ]
}

/// The interactions of the particles, if this is a sweep of the temperature of a free interface.
fn interactions_along_temperature(sweep: &Sweep) -> Option<&crate::physics::Interactions> {
    let model = &sweep.sweep_points().next()?.solution.state.problem.model;
    (sweep.range.key == "fluid.temperature" && model.domain.kind == crate::geometry::DomainKind::INTERFACE)
        .then_some(&model.fluid.interactions)
}

/// The value of the key against the density of either phase.
fn phase_diagram(sweep: &Sweep, quantity: Quantity) -> Chart {
    let [key, density] = labels(sweep, quantity);
    let phase = |name: &str, colour: usize, density: fn(crate::observables::Bulk) -> Option<f64>| {
        let points = sweep
            .sweep_points()
            .filter_map(|point| Some([density(point.solution.summary.as_ref()?.bulk?)?, point.value]));
        Series::new(name, palette(colour), SeriesStyle::DotsOnLine, points)
    };
    Chart::new(&quantity.title(), [density, key])
        .with(interactions_along_temperature(sweep).and_then(super::references::binodal))
        .with([
            phase("vapour", 2, |bulk| bulk.vapour_density),
            phase("liquid", 0, |bulk| bulk.liquid_density),
        ])
}

/// Lays `data` over the `chart` of a `quantity`, and tells how far they lie from the nearest stable branch. Between its states, a
/// branch is taken to be straight.
pub(crate) fn lay_over(
    sweep: &Sweep,
    chart: &mut Chart,
    quantity: Quantity,
    data: &DataOverlay,
) -> Result<Option<DataFit>> {
    // The particles of a slit are per area of one wall, and a specific area counts both.
    let walls = if quantity.name == "absolute_adsorption" { 2.0 } else { 1.0 };
    let data = DataOverlay {
        specific_area: data.specific_area.map(|area| area / walls),
        is_of_sweep: true,
        ..data.clone()
    };
    let labels = chart.axes.each_ref().map(|axis| &axis.label);
    let points = data.points(labels, &sweep.scenario, None)?;
    let species = data.species.min(quantity.count(sweep.scenario.species.len()) - 1);
    let stable =
        sweep.curves.iter().flat_map(|curve| curve.array_windows()).filter(|ends| {
            ends.iter().all(|end| end.stable != Some(false) || end.kind == PointKind::Spinodal)
        });
    let mut segments: Vec<[[f64; 2]; 2]> = stable
        .map(|ends: &[SweepPoint; 2]| ends.each_ref().map(|end| sweep.place_of(end, quantity, species)))
        .collect();
    if quantity.chart == ChartKind::PhaseDiagram {
        segments = chart
            .series
            .iter()
            .filter(|series| series.style == SeriesStyle::DotsOnLine)
            .flat_map(|series| series.points.array_windows().copied())
            .collect();
    }
    let nearest = |[x, y]: &[f64; 2]| {
        // A point at an end of the sweep must not be lost to the rounding of its unit.
        let crossing = segments
            .iter()
            .filter(|[from, to]| (-1e-9..=1.0 + 1e-9).contains(&((x - from[0]) / (to[0] - from[0]))));
        let values =
            crossing.map(|[from, to]| from[1] + (x - from[0]) / (to[0] - from[0]) * (to[1] - from[1]));
        values.min_by(|a, b| (a - y).abs().total_cmp(&(b - y).abs())).unwrap_or(f64::NAN)
    };
    let fit = data.fit(&points, points.iter().map(nearest), labels, &sweep.scenario);
    chart.series.push(Series::new(&data.name, palette(3), SeriesStyle::Markers(2.8), points));
    Ok(fit)
}

/// The steady angles against the capillary number, with the law of Cox and Voinov.
fn dynamic_angles(sweep: &Sweep, quantity: Quantity) -> Chart {
    let states = sweep.states();
    let mut chart = Chart::new(&quantity.title(), ["capillary number Ca", quantity.symbol].map(Label::pure))
        .including(0, [-1e-3, 1e-3]);
    let [advancing, receding]: [Vec<[f64; 2]>; 2] = ["advancing", "receding"]
        .map(|line| states.iter().filter_map(|state| cox_voinov::point(state, line)).collect());
    if let Some(law) = CoxVoinov::fit(&states) {
        let reach = 1.1 * advancing.iter().chain(&receding).map(|point| point[0].abs()).fold(0.0, f64::max);
        let curve = crate::base::algebra::evenly(-reach, reach, 61)
            .into_iter()
            .map(|number| [number, law.angle(number).unwrap_or(f64::NAN)]);
        let name = format!("Cox–Voinov, fitted with ln(L/ℓ) = {:.2}", law.log_length_ratio);
        chart.series.push(Series::new(&name, GREY, SeriesStyle::Dashed, curve));
    }
    chart.with([
        Series::new("advancing", palette(0), SeriesStyle::Markers(3.5), advancing),
        Series::new("receding", palette(1), SeriesStyle::Markers(3.5), receding),
    ])
}

/// What classical nucleation theory gives for a `quantity` of the nuclei.
fn classical_curve(sweep: &Sweep, quantity: Quantity) -> Option<Series> {
    let point = |point: &SweepPoint| {
        let theory = point.nucleus()?.classical?;
        let value = match quantity.name {
            "barrier" => theory.barrier,
            "radius" | "equimolar_radius" => theory.radius,
            "tension" => theory.tension,
            _ => return None,
        };
        Some([sweep.place_of(point, quantity, 0)[0], value])
    };
    let points: Vec<[f64; 2]> = sweep.sweep_points().filter_map(point).collect();
    (!points.is_empty()).then(|| Series::new("classical theory", GREY, SeriesStyle::Dashed, points))
}

pub(crate) fn chart(sweep: &Sweep, quantity: Quantity) -> Chart {
    let chart = match quantity.chart {
        ChartKind::DynamicAngles => dynamic_angles(sweep, quantity),
        ChartKind::PhaseDiagram => phase_diagram(sweep, quantity),
        ChartKind::Linear | ChartKind::Logarithmic | ChartKind::Signed => branches(sweep, quantity),
    };
    Chart { units: sweep.scenario.shown_units(), ..chart }
}

/// Stable branches are solid and unstable ones dashed, with a dot at each value that was asked for.
fn branches(sweep: &Sweep, quantity: Quantity) -> Chart {
    let [key, label] = labels(sweep, quantity);
    let mut chart = if sweep.is_against_supersaturation() {
        Chart::new(&quantity.title(), [Label::pure("supersaturation Δμ / kT"), label])
    } else {
        Chart::new(&quantity.title(), [key, label]).including(0, [sweep.range.from, sweep.range.to])
    };
    chart.series.extend(classical_curve(sweep, quantity));
    if let Some(interactions) = interactions_along_temperature(sweep) {
        chart.series.extend(super::references::against_temperature(
            &sweep.scenario,
            interactions,
            quantity.name,
            [sweep.range.from, sweep.range.to],
        ));
    }
    let has_nuclei = sweep.sweep_points().any(|point| point.nucleus().is_some());
    if let Some(tolman) = has_nuclei.then(|| TolmanLength::of(&sweep.states())).flatten() {
        let places: Vec<f64> =
            sweep.sweep_points().map(|point| sweep.place_of(point, quantity, 0)[0]).collect();
        chart.notes.push((
            0.5 * (places[0] + places[places.len() - 1]),
            tolman.text(sweep.scenario.shown_units()).replace('-', "−"),
        ));
    }
    chart.axes[1].logarithmic = quantity.chart == ChartKind::Logarithmic;
    let count = quantity.count(sweep.scenario.species.len());
    for species in 0..count {
        let colour = sweep.scenario.species_colour(species);
        let point = |sweep_point: &SweepPoint| sweep.place_of(sweep_point, quantity, species);
        let named = |words: &str| {
            if count > 1 {
                format!("{}, {words}", sweep.scenario.species_name(species))
            } else {
                words.to_owned()
            }
        };
        for (stable, style) in [(true, SeriesStyle::Line), (false, SeriesStyle::Dashed)] {
            let belongs = |sweep_point: &SweepPoint| {
                sweep_point.kind == PointKind::Spinodal || sweep_point.stable.unwrap_or(true) == stable
            };
            let stretches = sweep
                .curves
                .iter()
                .flat_map(|curve| curve.split(|sweep_point| !belongs(sweep_point)))
                .filter(|stretch| stretch.len() > 1);
            let points: Vec<[f64; 2]> =
                stretches.flat_map(|stretch| stretch.iter().map(point).chain([[f64::NAN; 2]])).collect();
            let words = if !stable {
                "unstable (dashed)"
            } else if sweep.spinodals().count() > 0 {
                "stable or metastable"
            } else {
                "solutions"
            };
            chart
                .series
                .extend((!points.is_empty()).then(|| Series::new(&named(words), colour, style, points)));
        }
        let asked = sweep
            .curves
            .iter()
            .flatten()
            .filter(|sweep_point| matches!(sweep_point.kind, PointKind::Asked(_)));
        chart.series.push(Series::new("", colour, SeriesStyle::Dots, asked.map(point)));
        let turns: Vec<[f64; 2]> = sweep.spinodals().map(point).collect();
        chart.series.extend(
            (!turns.is_empty())
                .then(|| Series::new("spinodal", palette(4), SeriesStyle::Markers(4.0), turns)),
        );
        let jumps = sweep.transitions.iter().map(|sides| {
            Series::new("transition", palette(2), SeriesStyle::DotsOnLine, sides.iter().map(point))
        });
        chart.series.extend(jumps);
    }
    chart.marks.extend((quantity.chart == ChartKind::Signed).then_some(ChartMark::Level(0.0, GREY)));
    chart
}
