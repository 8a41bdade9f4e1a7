//! Fonts, spacing and the few colours of our own.

use egui::{Color32, Context, FontDefinitions, FontFamily, FontId, TextStyle, Ui, vec2};

/// The opacity of anything that belongs to an earlier scenario.
pub(super) const STALE: f32 = 0.55;

pub(super) fn install(context: &Context) {
    let mut fonts = FontDefinitions::default();
    // The proportional font lacks superscripts and arrows, and Hack has them.
    fonts.families.entry(FontFamily::Proportional).or_default().insert(1, "Hack".to_owned());
    context.set_fonts(fonts);
    // A drag of a slider is no click, but must still take the keyboard from a formula.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context.all_styles_mut(|style| {
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.5));
        style.text_styles.insert(TextStyle::Heading, FontId::proportional(16.0));
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.tooltip_width = 340.0;
        style.spacing.combo_height = 600.0;
        // A list cannot open taller than this.
        style.spacing.default_area_size.y = 620.0;
        style.visuals.slider_trailing_fill = true;
        style.visuals.indent_has_left_vline = false;
        let text = if style.visuals.dark_mode { Color32::from_gray(200) } else { Color32::from_gray(45) };
        style.visuals.widgets.noninteractive.fg_stroke.color = text;
        style.visuals.widgets.inactive.fg_stroke.color = text;
        style.visuals.error_fg_color = pick(style.visuals.dark_mode, [255, 125, 115], [190, 30, 30]);
        style.visuals.warn_fg_color = pick(style.visuals.dark_mode, [245, 180, 70], [165, 95, 0]);
    });
}

fn pick(dark: bool, on_dark: [u8; 3], on_light: [u8; 3]) -> Color32 {
    colour(if dark { on_dark } else { on_light })
}

pub(super) const fn colour([red, green, blue]: [u8; 3]) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

pub(super) fn good(ui: &Ui) -> Color32 {
    pick(ui.visuals().dark_mode, [110, 205, 140], [20, 120, 60])
}

/// The colour of a curve that belongs to no species.
pub(super) fn accent(ui: &Ui) -> Color32 {
    pick(ui.visuals().dark_mode, [95, 175, 245], [20, 105, 185])
}

/// A colour of the plots, as dark as text on a light ground needs it.
pub(super) fn legible(ui: &Ui, plotted: [u8; 3]) -> Color32 {
    colour(plotted).lerp_to_gamma(Color32::BLACK, if ui.visuals().dark_mode { 0.0 } else { 0.35 })
}
