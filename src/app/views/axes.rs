//! The axes of plots and maps.

use egui_plot::{AxisHints, GridInput, GridMark};

use crate::figure::ticks;

/// An axis that labels every mark.
pub(super) fn axis<'a>(label: &str, horizontal: bool, logarithmic: bool) -> AxisHints<'a> {
    let hints = if horizontal { AxisHints::new_x() } else { AxisHints::new_y().min_thickness(38.0) };
    hints
        .label(label)
        .formatter(move |mark, _| ticks::label(mark.value, mark.step_size, logarithmic))
        .label_spacing(1.0..=2.0)
        .tick_label_font(egui::FontId::proportional(11.5))
}

/// Round marks at least `gap` points apart. The plot's least grid spacing must be one point.
pub(super) fn marks(gap: f64, logarithmic: bool) -> impl Fn(GridInput) -> Vec<GridMark> {
    move |GridInput { bounds, base_step_size }| {
        let step_size = ticks::step(gap * base_step_size, logarithmic);
        ticks::multiples(bounds.into(), step_size)
            .into_iter()
            .map(|value| GridMark { value, step_size })
            .collect()
    }
}
