//! Collects the lines of a report, each in the units that its scenario asks for.

use crate::base::text::significant;
use crate::base::units::{Dimension, Units};
use crate::geometry::DomainKind;
use crate::scenario::Scenario;

/// One result in words.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ReportLine {
    pub label: String,
    pub value: String,
    pub meaning: &'static str,
    /// The result, if it is one number.
    pub number: Option<f64>,
    /// Present if this line is itself an error of the numerics, and not a result.
    pub error: Option<f64>,
}

/// What a result is measured in. Totals are per length in each direction in which the domain is endless and uniform.
#[derive(Clone, Copy)]
pub(super) enum ResultUnit {
    /// A pure number, or one that is always given in σ and ε.
    Reduced,
    Of(Dimension),
    /// A number of particles.
    Amount,
    /// The particles in a pore, or else the adsorption, for each unit of pressure.
    AmountPerPressure,
    TotalEnergy,
    ForceOnWall,
}

pub(super) struct ReportBuilder {
    pub lines: Vec<ReportLine>,
    pub digits: usize,
    units: Option<Units>,
    kind: &'static DomainKind,
}

impl ReportBuilder {
    /// A report in reduced units.
    pub fn new(digits: usize) -> Self {
        Self { lines: Vec::new(), digits, units: None, kind: DomainKind::WALL }
    }

    pub fn of(scenario: &Scenario, digits: usize) -> Self {
        Self {
            units: scenario.shown_units(),
            kind: scenario.domain_kind().unwrap_or(DomainKind::WALL),
            ..Self::new(digits)
        }
    }

    /// What follows a result in this `unit`, and the factor that takes a reduced one there.
    pub fn suffix(&self, unit: ResultUnit) -> (String, f64) {
        let endless = self.kind.endless_directions();
        let dimension = match unit {
            ResultUnit::Reduced => None,
            ResultUnit::Of(dimension) => Some(dimension),
            ResultUnit::Amount => [None, Some(Dimension::PerLength), Some(Dimension::PerArea)][endless],
            ResultUnit::TotalEnergy => {
                Some([Dimension::Energy, Dimension::Force, Dimension::Tension][endless])
            }
            ResultUnit::ForceOnWall => {
                Some(if endless == 2 { Dimension::Pressure } else { Dimension::Tension })
            }
            ResultUnit::AmountPerPressure if self.units.is_none() => None,
            ResultUnit::AmountPerPressure => {
                let (amount, factor) = self.suffix(if self.kind.is_bounded() {
                    ResultUnit::Amount
                } else {
                    ResultUnit::Of(Dimension::PerArea)
                });
                let (pressure, size) = self.suffix(ResultUnit::Of(Dimension::Pressure));
                let amount = if amount.is_empty() { " 1" } else { &amount };
                return (format!("{amount}/{}", pressure.trim_start()), factor / size);
            }
        };
        Units::suffix(self.units, dimension)
    }

    /// A place in the plane, with this many `decimals`.
    pub fn point(&self, place: [f64; 2], decimals: usize) -> String {
        let (unit, factor) = self.suffix(ResultUnit::Of(Dimension::Length));
        format!("{:.decimals$}, {:.decimals$}{unit}", factor * place[0], factor * place[1])
    }

    pub fn text(&mut self, label: &str, value: String, meaning: &'static str) {
        self.lines.push(ReportLine { label: label.to_owned(), value, meaning, number: None, error: None });
    }

    pub fn number(&mut self, label: &str, unit: ResultUnit, value: Option<f64>, meaning: &'static str) {
        if let Some(value) = value {
            self.rounded(label, unit, value, self.digits, meaning);
        }
    }

    /// A number with its own count of `digits`.
    pub fn rounded(
        &mut self,
        label: &str,
        unit: ResultUnit,
        value: f64,
        digits: usize,
        meaning: &'static str,
    ) {
        let (suffix, factor) = self.suffix(unit);
        self.worded(label, factor * value, significant(factor * value, digits) + &suffix, meaning);
    }

    pub fn worded(&mut self, label: &str, number: f64, value: String, meaning: &'static str) {
        self.lines.push(ReportLine {
            label: label.to_owned(),
            value,
            meaning,
            number: Some(number),
            error: None,
        });
    }

    pub fn degrees(&mut self, label: &str, radians: f64, meaning: &'static str) {
        self.worded(label, radians.to_degrees(), format!("{:.1}°", radians.to_degrees()), meaning);
    }

    pub fn error(&mut self, label: &str, error: Option<f64>, meaning: &'static str) {
        if let Some(value) = error {
            self.lines.push(ReportLine {
                label: label.to_owned(),
                value: format!("{value:.1e}"),
                meaning,
                number: None,
                error,
            });
        }
    }
}
