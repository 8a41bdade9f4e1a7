//! Numbers that the scenario holds in reduced units, and that the window shows and reads in real ones.

use std::ops::RangeInclusive;

use egui::{DragValue, Slider};

use crate::base::text::shortest;
use crate::base::units::{self, Dimension, Units};

/// The unit in which one kind of quantity is shown.
#[derive(Clone)]
pub(super) struct ShownUnit {
    real: Option<(Units, Dimension)>,
    /// What follows a number, with its space. It is empty in reduced units.
    pub suffix: String,
    /// The number of these in the reduced unit.
    pub factor: f64,
}

impl ShownUnit {
    pub fn new(units: Option<Units>, dimension: Option<Dimension>) -> Self {
        let (suffix, factor) = Units::suffix(units, dimension);
        Self { real: units.zip(dimension), suffix, factor }
    }

    pub fn length(units: Option<Units>) -> Self {
        Self::new(units, Some(Dimension::Length))
    }

    /// A reduced `value` in this unit.
    pub fn text(&self, value: f64, digits: usize) -> String {
        shortest(self.factor * value, digits) + &self.suffix
    }

    /// Reads a number in this unit, or one that is typed with any unit of its kind. See [`Units::reduced`] for `is_own`.
    pub fn parser(&self, is_own: bool) -> impl Fn(&str) -> Option<f64> + use<> {
        let (real, factor) = (self.real, self.factor);
        move |text| {
            let with_unit = |(units, dimension): (Units, Dimension)| {
                units.reduced(units::split(text)?, dimension, is_own).ok()
            };
            text.trim().replace('−', "-").parse().ok().or_else(|| Some(factor * with_unit(real?)?))
        }
    }

    /// A box for a reduced `value`, which a drag changes by the reduced `speed` for each point.
    pub fn number_box<'a>(&self, value: &'a mut f64, speed: f64) -> DragValue<'a> {
        let number = DragValue::from_get_set(self.scaled(value)).speed(speed * self.factor);
        number.suffix(self.suffix.clone()).custom_parser(self.parser(false)).update_while_editing(false)
    }

    /// A slider for a reduced `value` in a reduced `range`.
    pub fn slider<'a>(&self, value: &'a mut f64, range: RangeInclusive<f64>) -> Slider<'a> {
        let range = self.factor * range.start()..=self.factor * range.end();
        Slider::from_get_set(range, self.scaled(value))
            .suffix(self.suffix.clone())
            .custom_parser(self.parser(false))
    }

    fn scaled<'a>(&self, value: &'a mut f64) -> impl FnMut(Option<f64>) -> f64 + use<'a> {
        let factor = self.factor;
        move |typed| {
            // A widget may hand back the number that it was given, and rounding must not make an edit of that.
            *value = typed.filter(|typed| *typed != factor * *value).map_or(*value, |typed| typed / factor);
            factor * *value
        }
    }
}

/// The reduced unit of a `dimension`, after a space. That of time depends on the model.
pub(super) fn reduced(dimension: Option<Dimension>) -> &'static str {
    match dimension {
        Some(Dimension::Length) => " σ",
        Some(Dimension::Temperature | Dimension::Energy) => " ε",
        Some(Dimension::Density) => " σ⁻³",
        Some(Dimension::Pressure) => " ε/σ³",
        Some(Dimension::Force) => " ε/σ",
        Some(Dimension::Velocity) => " √(ε/m)",
        Some(Dimension::Rate) => " √(ε/m)/σ",
        Some(Dimension::Viscosity) => " √(mε)/σ²",
        _ => "",
    }
}
