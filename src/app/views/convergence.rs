//! The residual against the iteration.

use egui::Ui;
use egui_plot::{HLine, LineStyle, Points};

use super::plot;
use crate::app::session::Session;
use crate::app::theme;

const RESIDUAL: &str = "max |δΩ/δn| / ε";

pub(super) fn ui(ui: &mut Ui, session: &Session) {
    let (colour, faint) = (theme::accent(ui), ui.visuals().weak_text_color());
    let residuals = &session.snapshot().residuals.points;
    let points: Vec<[f64; 2]> =
        residuals.iter().map(|(step, residual)| [*step as f64, residual.max(1e-16).log10()]).collect();
    let tolerance = session.scenario.solver.tolerance.clamp(1e-16, 1.0).log10();
    let plot = plot::titled(ui, "Convergence", ["iteration", RESIDUAL], session.loads)
        .set_margin_fraction([0.02, 0.08].into());
    plot::logarithmic(plot, RESIDUAL).include_x(0.0).include_x(10.0).include_y(0.0).show(ui, |plot| {
        plot.hline(HLine::new("tolerance", tolerance).color(faint).style(LineStyle::dashed_loose()));
        if points.len() < 30 {
            plot.points(Points::new("residual", points.clone()).color(colour).radius(2.5));
        }
        plot.line(plot::line("residual", colour, points));
    });
}
