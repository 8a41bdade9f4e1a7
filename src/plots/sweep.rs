//! A quantity along a sweep.

use crate::figure::{Chart, ChartMark, GREY, Series, SeriesStyle};
use crate::runs::sweep::cox_voinov::{self, CoxVoinov};
use crate::runs::sweep::quantity::Quantity;
use crate::runs::sweep::tolman::TolmanLength;
use crate::runs::sweep::{Sweep, SweepPoint};
use crate::scenario::colour::palette;
use crate::solve::sweep::PointKind;

/// The usual keys in words.
const LABELS: [(&str, &str); 8] = [
    ("domain.radius", "radius / σ"),
    ("wall.velocity", "wall velocity"),
    ("fluid.temperature", "temperature kT / ε"),
    ("species.0.bulk_density", "bulk density n σ³"),
    ("domain.width", "width / σ"),
    ("wall.strength", "wall strength / ε"),
    ("wall.contact_angle", "contact angle / °"),
    ("pair.0.cutoff", "cutoff / σ"),
];

impl Sweep {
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
        let key = self.range.key.as_str();
        let label = LABELS.iter().find(|(known, _)| *known == key).map_or(key, |(_, label)| label);
        let mut chart = if self.is_against_supersaturation() {
            Chart::new(quantity.title, ["supersaturation Δμ / kT", quantity.symbol])
        } else {
            Chart::new(quantity.title, [label, quantity.symbol])
                .including(0, [self.range.from, self.range.to])
        };
        chart.series.extend(self.classical_curve(quantity));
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
