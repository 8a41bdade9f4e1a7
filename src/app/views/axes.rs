//! The axes of plots and maps.

use egui_plot::{AxisHints, GridInput, GridMark};

use crate::base::text::significant;
use crate::base::units::Units;
use crate::figure::{Label, ShownLabel, ticks};

/// How the places on an axis are labelled.
#[derive(Clone)]
pub(super) struct Scale {
    label: ShownLabel,
    logarithmic: bool,
}

impl Scale {
    /// An axis with this `label`, shown in `units` if there are any.
    pub fn new(label: &Label, logarithmic: bool, units: Option<Units>) -> Self {
        Self { label: label.shown(units), logarithmic }
    }

    /// A reduced `value` in the units shown, to this many `digits`.
    pub fn text(&self, value: f64, digits: usize) -> String {
        significant(self.label.factor * value, digits) + &self.label.unit
    }

    /// The factor and the shift that take a place on the axis to the units shown.
    fn line(&self) -> [f64; 2] {
        if self.logarithmic { [1.0, self.label.factor.log10()] } else { [self.label.factor, 0.0] }
    }

    /// An axis that labels every mark.
    pub fn axis<'a>(&self, horizontal: bool) -> AxisHints<'a> {
        let hints = if horizontal { AxisHints::new_x() } else { AxisHints::new_y().min_thickness(38.0) };
        let ([factor, shift], logarithmic) = (self.line(), self.logarithmic);
        let label = move |value: f64, step: f64| {
            // Rounding must not put a mark beside its round number.
            let step: f64 = format!("{:.9e}", factor * step).parse().unwrap_or(step);
            ticks::label(((factor * value + shift) / step).round() * step, step, logarithmic)
        };
        hints
            .label(self.label.text.as_str())
            .formatter(move |mark, _| label(mark.value, mark.step_size))
            .label_spacing(1.0..=2.0)
            .tick_label_font(egui::FontId::proportional(11.5))
    }

    /// Round marks at least `gap` points apart. The plot's least grid spacing must be one point.
    pub fn marks(&self, gap: f64) -> impl Fn(GridInput) -> Vec<GridMark> + use<> {
        let ([factor, shift], logarithmic) = (self.line(), self.logarithmic);
        move |GridInput { bounds, base_step_size }| {
            let step = ticks::step(gap * factor * base_step_size, logarithmic);
            let shown = ticks::multiples([bounds.0, bounds.1].map(|end| factor * end + shift), step);
            let mark = |value: f64| GridMark { value: (value - shift) / factor, step_size: step / factor };
            shown.into_iter().map(mark).collect()
        }
    }
}
