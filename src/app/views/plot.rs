//! What all line plots share.

use egui::{Color32, RichText, Ui};
use egui_plot::{GridInput, GridMark, HoverPosition, Legend, Line, Plot, PlotUi};

use crate::base::algebra::evenly;
use crate::base::text::significant;

/// A plot under its title, filling the room that is left. A new `epoch` forgets the user's zoom.
pub(super) fn titled<'a>(ui: &mut Ui, title: &str, [x, y]: [&str; 2], epoch: u64) -> Plot<'a> {
    if !title.is_empty() {
        ui.label(RichText::new(title).strong());
    }
    let readout = |hover: &HoverPosition<'_>| {
        let HoverPosition::NearDataPoint { plot_name, position, .. } = hover else { return None };
        Some(format!("{plot_name}\n{}, {}", significant(position.x, 4), significant(position.y, 5)))
    };
    Plot::new((title.split(' ').next(), x, y, epoch))
        .min_size([40.0, 30.0].into())
        .set_margin_fraction([0.0, 0.08].into())
        .allow_scroll(false)
        .label_formatter(readout)
        .grid_color(ui.visuals().weak_text_color().gamma_multiply(0.35))
        // A number at the very end would be cut off by the edge of the window.
        .x_grid_spacer(|input| {
            let bounds = (input.bounds.0, input.bounds.1 - 14.0 * input.base_step_size);
            round_marks(60.0)(GridInput { bounds, ..input })
        })
        .y_grid_spacer(round_marks(26.0))
        .grid_spacing(1.0..=30.0)
        .custom_x_axes(vec![axis(x, true)])
        .custom_y_axes(vec![axis(y, false)])
}

/// An axis that labels every mark.
pub(super) fn axis<'a>(label: &str, horizontal: bool) -> egui_plot::AxisHints<'a> {
    let hints = if horizontal {
        egui_plot::AxisHints::new_x()
    } else {
        egui_plot::AxisHints::new_y().min_thickness(38.0)
    };
    let number = |mark: GridMark, _: &_| {
        let decimals = (-mark.step_size.log10() - 1e-9).ceil().max(0.0) as usize;
        let text = if decimals > 5 || mark.value.abs() >= 1e6 {
            significant(mark.value, 3)
        } else {
            format!("{:.decimals$}", mark.value + 0.0)
        };
        text.replace('-', "−")
    };
    hints
        .label(label)
        .formatter(number)
        .label_spacing(1.0..=2.0)
        .tick_label_font(egui::FontId::proportional(11.5))
}

/// Marks at 1, 2 or 5 times a power of ten, at least `gap` points apart. The plot's least grid spacing
/// must be one point.
pub(super) fn round_marks(gap: f64) -> impl Fn(GridInput) -> Vec<GridMark> {
    move |input| marks(input.bounds, crate::analysis::colour_scale::round_up(gap * input.base_step_size))
}

fn marks((from, to): (f64, f64), step_size: f64) -> Vec<GridMark> {
    let counts = ((from / step_size).ceil() as i64..=(to / step_size).floor() as i64).take(200);
    counts.map(|count| GridMark { value: count as f64 * step_size, step_size }).collect()
}

/// Makes the vertical axis of a plot of logarithms show powers of ten.
pub(super) fn logarithmic<'a>(plot: Plot<'a>, label: &str) -> Plot<'a> {
    let power = |mark: GridMark, _: &_| {
        let raise = |digit: char| {
            digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
        };
        format!("10{}", (mark.value.round() as i64).to_string().chars().map(raise).collect::<String>())
    };
    let readout = |hover: &HoverPosition<'_>| {
        let HoverPosition::NearDataPoint { plot_name, position, .. } = hover else { return None };
        Some(format!("{plot_name}\n{}, {:.1e}", significant(position.x, 3), 10f64.powf(position.y)))
    };
    plot.y_grid_spacer(|input| marks(input.bounds, (22.0 * input.base_step_size).ceil().max(1.0)))
        .custom_y_axes(vec![axis(label, false).formatter(power)])
        .label_formatter(readout)
}

pub(super) fn legend() -> Legend {
    Legend::default().follow_insertion_order(true).text_style(egui::TextStyle::Small).background_alpha(0.7)
}

/// Abscissae at screen resolution within `ends`: over `home` at first, and over what is in view after a zoom.
pub(super) fn abscissae(plot: &PlotUi<'_>, home: [f64; 2], ends: [f64; 2]) -> Vec<f64> {
    let bounds = plot.plot_bounds();
    let [from, to] = if plot.auto_bounds().x { home } else { [bounds.min()[0], bounds.max()[0]] };
    let (from, to) = (from.max(ends[0]), to.min(ends[1]));
    let count = if to > from { (plot.response().rect.width() as usize).clamp(2, 1200) } else { 0 };
    evenly(from, to, count).into_iter().map(|x| x.min(to)).collect()
}

pub(super) fn line<'a>(name: &str, colour: Color32, points: impl IntoIterator<Item = [f64; 2]>) -> Line<'a> {
    Line::new(name, points.into_iter().collect::<Vec<[f64; 2]>>()).color(colour).width(1.8)
}
