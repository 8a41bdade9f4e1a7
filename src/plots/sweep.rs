//! A quantity along a sweep.

use super::overlay::{DataFit, DataOverlay};
use crate::base::Result;
use crate::base::units::Dimension;
use crate::figure::{Chart, ChartMark, GREY, Series, SeriesStyle};
use crate::figure::{ShownUnit, quantity_of};
use crate::runs::sweep::cox_voinov::{self, CoxVoinov};
use crate::runs::sweep::quantity::Quantity;
use crate::runs::sweep::tolman::TolmanLength;
use crate::runs::sweep::{Sweep, SweepPoint};
use crate::scenario::colour::palette;
use crate::scenario::{Scenario, dimension_of};
use crate::solve::continuation::PointKind;

/// The usual keys in words.
const LABELS: [(&str, &str); 10] = [
    ("species.0.pressure", "pressure p σ³/ε"),
    ("species.0.relative_pressure", "p / p_sat"),
    ("domain.radius", "radius / σ"),
    ("wall.velocity", "wall velocity"),
    ("fluid.temperature", "temperature kT / ε"),
    ("species.0.bulk_density", "bulk density n σ³"),
    ("domain.width", "width / σ"),
    ("wall.strength", "wall strength / ε"),
    ("wall.contact_angle", "contact angle / °"),
    ("pair.0.cutoff", "cutoff / σ"),
];

/// The label of an axis along which `key` varies, in reduced units.
fn label_of_key(key: &str, scenario: &Scenario) -> String {
    let ending = match dimension_of(key).filter(|_| scenario.shown_units().is_some()) {
        Some(Dimension::Length) => " / σ",
        Some(Dimension::Density) => " σ³",
        Some(Dimension::Pressure) => " σ³/ε",
        _ => "",
    };
    LABELS
        .iter()
        .find(|(known, _)| *known == key)
        .map_or(format!("{key}{ending}"), |(_, label)| (*label).to_owned())
}

/// The `table` of a sweep of `scenario` in the units that it asks for. The heading of a column that was converted names its unit.
pub(crate) fn table_in_shown_units(scenario: &Scenario, mut table: Vec<Vec<String>>) -> Vec<Vec<String>> {
    let Some(units) = scenario.shown_units() else { return table };
    for column in 0..table[0].len() {
        let name = table[0][column].split(" of ").next().unwrap_or_default();
        let of_quantity = || {
            quantity_of(
                crate::runs::sweep::quantity::offered(scenario)
                    .find(|quantity| quantity.name == name)?
                    .symbol,
            )
        };
        let Some((unit, factor)) = dimension_of(name)
            .or_else(|| Some(of_quantity()?.1))
            .and_then(|dimension| units.shown(dimension))
        else {
            continue;
        };
        table[0][column] += &format!(" [{}]", crate::figure::ascii(unit));
        for cell in table[1..].iter_mut().map(|row| &mut row[column]) {
            *cell = cell
                .parse::<f64>()
                .map_or(String::new(), |number| crate::base::text::shortest(factor * number, 14));
        }
    }
    table
}

impl Sweep {
    /// The forces, if this is a sweep of the temperature of a free interface.
    fn interactions_along_temperature(&self) -> Option<&crate::physics::Interactions> {
        let model = &self.sweep_points().next()?.solution.state.problem.model;
        (self.range.key == "fluid.temperature" && model.domain.kind == crate::geometry::DomainKind::INTERFACE)
            .then_some(&model.fluid.interactions)
    }

    /// The value of the key against the density of either phase.
    fn phase_diagram(&self, quantity: &Quantity, label: &str) -> Chart {
        let phase = |name: &str, colour: usize, density: fn(crate::observables::Bulk) -> Option<f64>| {
            let points = self
                .sweep_points()
                .filter_map(|point| Some([density(point.solution.summary.as_ref()?.bulk?)?, point.value]));
            Series::new(name, palette(colour), SeriesStyle::DotsOnLine, points)
        };
        Chart { units: self.scenario.shown_units(), ..Chart::new(quantity.title, [quantity.symbol, label]) }
            .with(self.interactions_along_temperature().and_then(super::references::binodal))
            .with([
                phase("vapour", 2, |bulk| bulk.vapour_density),
                phase("liquid", 0, |bulk| bulk.liquid_density),
            ])
    }

    /// Lays `data` over the `chart` of a `quantity`, and tells how far they lie from the nearest stable branch. Between its states, a
    /// branch is taken to be straight.
    pub fn lay_over(
        &self,
        chart: &mut Chart,
        quantity: &Quantity,
        data: &DataOverlay,
    ) -> Result<Option<DataFit>> {
        let points =
            data.points(chart.axes.each_ref().map(|axis| axis.label.as_str()), self.scenario.units(), None)?;
        let species = data.species.min(quantity.count(self.scenario.species.len()) - 1);
        let stable = self.curves.iter().flat_map(|curve| curve.array_windows()).filter(|ends| {
            ends.iter().all(|end| end.stable != Some(false) || end.kind == PointKind::Spinodal)
        });
        let mut segments: Vec<[[f64; 2]; 2]> = stable
            .map(|ends: &[SweepPoint; 2]| ends.each_ref().map(|end| self.place_of(end, quantity, species)))
            .collect();
        if quantity.name == crate::runs::sweep::quantity::PHASE_DIAGRAM {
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
        let fit =
            data.fit(&points, points.iter().map(nearest), &ShownUnit::of(&chart.axes[1].label, chart.units));
        chart.series.push(Series::new(&data.name, palette(3), SeriesStyle::Markers(2.8), points));
        Ok(fit.map(|fit| DataFit { is_of_sweep: true, ..fit }))
    }

    /// The steady angles against the capillary number, with the law of Cox and Voinov.
    fn dynamic_angles(&self, quantity: &Quantity) -> Chart {
        let states = self.states();
        let mut chart =
            Chart::new(quantity.title, ["capillary number Ca", quantity.symbol]).including(0, [-1e-3, 1e-3]);
        let [advancing, receding]: [Vec<[f64; 2]>; 2] = ["advancing", "receding"]
            .map(|line| states.iter().filter_map(|state| cox_voinov::point(state, line)).collect());
        if let Some(law) = CoxVoinov::fit(&states) {
            let reach =
                1.1 * advancing.iter().chain(&receding).map(|point| point[0].abs()).fold(0.0, f64::max);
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
    fn classical_curve(&self, quantity: &Quantity) -> Option<Series> {
        let point = |point: &SweepPoint| {
            let theory = point.nucleus()?.classical?;
            let value = match quantity.name {
                "barrier" => theory.barrier,
                "radius" | "equimolar_radius" => theory.radius,
                "tension" => theory.tension,
                _ => return None,
            };
            Some([self.place_of(point, quantity, 0)[0], value])
        };
        let points: Vec<[f64; 2]> = self.sweep_points().filter_map(point).collect();
        (!points.is_empty()).then(|| Series::new("classical theory", GREY, SeriesStyle::Dashed, points))
    }

    /// Stable branches are solid and unstable ones dashed, with a dot at each value that was asked for.
    pub fn chart(&self, quantity: &Quantity) -> Chart {
        if quantity.name == crate::runs::sweep::quantity::DYNAMIC_ANGLE {
            return self.dynamic_angles(quantity);
        }
        let label = &label_of_key(&self.range.key, &self.scenario);
        if quantity.name == crate::runs::sweep::quantity::PHASE_DIAGRAM {
            return self.phase_diagram(quantity, label);
        }
        let mut chart = if self.is_against_supersaturation() {
            Chart::new(quantity.title, ["supersaturation Δμ / kT", quantity.symbol])
        } else {
            Chart::new(quantity.title, [label, quantity.symbol])
                .including(0, [self.range.from, self.range.to])
        };
        chart.units = self.scenario.shown_units();
        chart.series.extend(self.classical_curve(quantity));
        if let Some(interactions) = self.interactions_along_temperature() {
            chart.series.extend(super::references::against_temperature(
                &self.scenario,
                interactions,
                quantity.name,
                [self.range.from, self.range.to],
            ));
        }
        let has_nuclei = self.sweep_points().any(|point| point.nucleus().is_some());
        if let Some(tolman) = has_nuclei.then(|| TolmanLength::of(&self.states())).flatten() {
            let places: Vec<f64> =
                self.sweep_points().map(|point| self.place_of(point, quantity, 0)[0]).collect();
            chart
                .notes
                .push((0.5 * (places[0] + places[places.len() - 1]), tolman.to_string().replace('-', "−")));
        }
        chart.axes[1].logarithmic = quantity.name.ends_with("error") || quantity.name.ends_with("barrier");
        let count = quantity.count(self.scenario.species.len());
        for species in 0..count {
            let colour = self.scenario.species_colour(species);
            let point = |sweep_point: &SweepPoint| self.place_of(sweep_point, quantity, species);
            let named = |words: &str| {
                if count > 1 {
                    format!("{}, {words}", self.scenario.species_name(species))
                } else {
                    words.to_owned()
                }
            };
            for (stable, style) in [(true, SeriesStyle::Line), (false, SeriesStyle::Dashed)] {
                let belongs = |sweep_point: &SweepPoint| {
                    sweep_point.kind == PointKind::Spinodal || sweep_point.stable.unwrap_or(true) == stable
                };
                let stretches = self
                    .curves
                    .iter()
                    .flat_map(|curve| curve.split(|sweep_point| !belongs(sweep_point)))
                    .filter(|stretch| stretch.len() > 1);
                let points: Vec<[f64; 2]> =
                    stretches.flat_map(|stretch| stretch.iter().map(point).chain([[f64::NAN; 2]])).collect();
                let words = if !stable {
                    "unstable (dashed)"
                } else if self.spinodals().count() > 0 {
                    "stable or metastable"
                } else {
                    "solutions"
                };
                chart
                    .series
                    .extend((!points.is_empty()).then(|| Series::new(&named(words), colour, style, points)));
            }
            let asked = self
                .curves
                .iter()
                .flatten()
                .filter(|sweep_point| matches!(sweep_point.kind, PointKind::Asked(_)));
            chart.series.push(Series::new("", colour, SeriesStyle::Dots, asked.map(point)));
            let turns: Vec<[f64; 2]> = self.spinodals().map(point).collect();
            chart.series.extend(
                (!turns.is_empty())
                    .then(|| Series::new("spinodal", palette(4), SeriesStyle::Markers(4.0), turns)),
            );
            let jumps = self.transitions.iter().map(|sides| {
                Series::new("transition", palette(2), SeriesStyle::DotsOnLine, sides.iter().map(point))
            });
            chart.series.extend(jumps);
        }
        chart.marks.extend((quantity.name == "solvation_force").then_some(ChartMark::Level(0.0, GREY)));
        chart
    }
}
