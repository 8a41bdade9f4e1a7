//! Profiles, weighted densities and the disjoining pressure, interpolated afresh for each view.

use egui::{Color32, Id, Ui};
use egui_plot::{HLine, LineStyle, PlotUi, Span};

use super::plot;
use crate::analysis::Disjoining;
use crate::app::session::Session;
use crate::app::theme;
use crate::scenario::colour::palette;
use crate::solve::State;
use crate::worker::View;

const HEIGHT: &str = "y₂ / σ";

/// The density with its unit, which depends on the dimension of the fluid.
pub(super) fn density_label(state: &State) -> &'static str {
    let core = state.setting.model.fluid.interactions.hard_core;
    if core.is_some_and(|core| core.shape.dimension == 3) { "n σ³" } else { "n σ²" }
}

pub(super) fn species_colour(session: &Session, species: usize) -> Color32 {
    theme::colour(session.scenario.species_colour(species))
}

/// The density of each species on the upright line at `y1`.
pub(super) fn densities(plot: &mut PlotUi<'_>, session: &Session, view: &View, y1: f64) {
    let state = &view.state;
    let model = &state.setting.model;
    for species in 0..model.species() {
        let (grid, colour) = (state.setting.grid(species), species_colour(session, species));
        let heights = plot::abscissae(plot, state.home()[1], grid.across.ends());
        let values = grid.sample(state.of(species), &[y1], &heights);
        let points = heights.iter().zip(values.iter()).map(|(y2, n)| [*y2, n.max(0.0)]);
        plot.line(plot::line(&view.scenario.species_name(species), colour, points));
        let bulk = model.bulk_densities()[species];
        if bulk > 0.0 && grid.is_planar() {
            plot.hline(
                HLine::new("", bulk)
                    .color(colour.gamma_multiply(0.6))
                    .style(LineStyle::dashed_loose())
                    .allow_hover(false),
            );
        }
    }
}

/// Shades the solid, out to the edge of the first view.
fn walls(plot: &mut PlotUi<'_>, state: &State, fill: Color32) {
    let ([from, to], [low, high]) = (state.home()[1], state.setting.model.surfaces()[1]);
    for range in [from..=low, high..=to].into_iter().filter(|range| !range.is_empty()) {
        plot.span(Span::new("", range).fill(fill).border_width(0.0));
    }
}

/// A plot against y₂, with the walls shaded. All such plots pan and zoom together.
pub(super) fn across(
    ui: &mut Ui,
    session: &Session,
    view: &View,
    title: &str,
    label: &str,
    add: impl FnOnce(&mut PlotUi<'_>),
) {
    let ([from, to], fill) = (view.state.home()[1], ui.visuals().weak_text_color().gamma_multiply(0.35));
    let (group, roomy) = (Id::unique(("across", session.loads)), ui.available_width() > 450.0);
    let plot =
        plot::titled(ui, title, [HEIGHT, label], session.loads).include_x(from).include_x(to).include_y(0.0);
    let plot = if roomy {
        plot.legend(plot::legend()).custom_y_axes(vec![plot::axis(label, false).min_thickness(56.0)])
    } else {
        plot
    };
    plot.link_axis(group, [true, false]).link_cursor(group, [true, false]).show(ui, |plot| {
        walls(plot, &view.state, fill);
        add(plot);
    });
}

pub(super) fn profile(ui: &mut Ui, session: &Session, view: &View) {
    across(ui, session, view, "Density", density_label(&view.state), |plot| {
        densities(plot, session, view, 0.0)
    });
}

/// The profile of a 2D density on the upright line at `y1`.
pub(super) fn section(ui: &mut Ui, session: &Session, view: &View, title: &str, y1: f64) {
    let peak = view.state.density.iter().copied().fold(0.0, f64::max);
    across(ui, session, view, title, density_label(&view.state), |plot| {
        // An unseen line at the peak of the whole field holds the scale still as the pointer moves.
        plot.hline(HLine::new("", peak).color(Color32::from_black_alpha(1)).allow_hover(false));
        densities(plot, session, view, y1);
    });
}

pub(super) fn weighted(ui: &mut Ui, session: &Session, view: &View) {
    let setting = &view.state.setting;
    let axis = &setting.grids.weighted.across;
    let core = setting.model.fluid.interactions.hard_core.filter(|_| !view.weighted.is_empty());
    across(ui, session, view, "Weighted densities", "in powers of σ", |plot| {
        let heights = plot::abscissae(plot, view.state.home()[1], axis.ends());
        for (order, (index, name)) in core.iter().flat_map(|core| core.shape.plotted).enumerate() {
            let values: Vec<f64> = view.weighted.iter().map(|node| node[index]).collect();
            let points = heights.iter().map(|y2| [*y2, axis.value_at(&values, *y2)]);
            plot.line(plot::line(name, theme::colour(palette(order + 2)), points));
        }
    });
}

pub(super) fn disjoining(ui: &mut Ui, session: &Session, view: &View, title: &str, disjoining: &Disjoining) {
    let colour = theme::accent(ui);
    let label = if density_label(&view.state).ends_with('³') { "Π σ³/ε" } else { "Π σ²/ε" };
    plot::titled(ui, title, ["y₁ / σ", label], session.loads).include_y(1e-3).include_y(-1e-3).show(
        ui,
        |plot| {
            let positions = plot::abscissae(plot, view.state.home()[0], [f64::NEG_INFINITY, f64::INFINITY]);
            plot.line(plot::line("Π", colour, positions.into_iter().map(|y1| [y1, disjoining.at(y1)])));
        },
    );
}
