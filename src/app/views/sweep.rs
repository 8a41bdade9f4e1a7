//! The curve of a sweep, on which a click shows that state.

use egui::{ComboBox, Label, RichText, Stroke, Ui};

use super::{PlotHost, camera};
use crate::app::session::Session;
use crate::app::words::{self, Explain};
use crate::base::text::shortest;
use crate::plots;
use crate::runs::sweep::{Sweep, SweepPoint, quantity};
use crate::solve::continuation::PointKind;

/// A click further than this from any state, in points, chooses none.
const REACH: f32 = 40.0;

#[derive(Default)]
pub(super) struct SweepView {
    /// The name of the quantity that was picked, and the load that it was picked for.
    picked: (&'static str, u64),
}

fn describe(sweep: &Sweep, sweep_point: &SweepPoint) -> String {
    let at_transition = sweep
        .transitions
        .iter()
        .flatten()
        .any(|side| std::sync::Arc::ptr_eq(&side.solution, &sweep_point.solution));
    let nature = match (sweep_point.kind, sweep_point.stable) {
        _ if at_transition => ", at a transition",
        _ if sweep_point.is_unsteady() => ", not steady",
        (PointKind::Spinodal, _) => ", a spinodal",
        (_, Some(false)) => ", unstable",
        _ => "",
    };
    let dimension = crate::scenario::dimension_of(&sweep.range.key);
    let (unit, factor) = crate::base::units::Units::suffix(sweep.scenario.shown_units(), dimension);
    format!("Showing {}{unit}{nature}", shortest(factor * sweep_point.value, 6))
}

impl SweepView {
    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, plot_host: &mut PlotHost) {
        let Some(sweep) = session.sweep().cloned() else { return };
        let picked = quantity::offered(&sweep.scenario)
            .into_iter()
            .find(|quantity| self.picked == (quantity.name, session.loads));
        let Some(shown) = picked.or(quantity::chosen(&sweep.scenario).ok()) else { return };
        ui.horizontal_wrapped(|ui| {
            let list = ComboBox::from_id_salt("quantity").selected_text(RichText::new(shown.title()).strong());
            let list = list.show_ui(ui, |ui| {
                for quantity in quantity::offered(&sweep.scenario) {
                    if ui.selectable_label(quantity.name == shown.name, quantity.title()).clicked() {
                        self.picked = (quantity.name, session.loads);
                    }
                }
            });
            list.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Quantity"));
            let words = session.sweep_point().map(|sweep_point| describe(&sweep, sweep_point));
            let take =
                ui.add_enabled(words.is_some() && !plot_host.stale, egui::Button::new("Take this state"));
            let meaning =
                "Go on with the state that is ringed, in the Equilibrium tab, or in Dynamics if it flows. Click on the curve to choose one.";
            if take.explain(meaning).clicked() {
                session.take_sweep_point();
            }
            ui.add(Label::new(words.unwrap_or_default()).truncate());
        });
        let mut chart = plots::sweep::chart(&sweep, shown);
        if let Some(data) = session.overlay.as_ref().filter(|data| data.is_of_sweep) {
            match plots::sweep::lay_over(&sweep, &mut chart, shown, data) {
                Ok(Some(fit)) => {
                    for doubt in &fit.doubts {
                        ui.colored_label(ui.visuals().warn_fg_color, doubt.text(None));
                    }
                    ui.label(format!("{}: {fit}", data.source()))
                }
                Ok(None) => ui.colored_label(
                    ui.visuals().warn_fg_color,
                    format!(
                        "No point of {} lies in the range of the sweep. Check its columns and units.",
                        data.name
                    ),
                ),
                Err(error) => ui.colored_label(
                    ui.visuals().warn_fg_color,
                    words::for_window(&error.message(), &sweep.scenario),
                ),
            };
        }
        let axes = crate::figure::Chart { series: Vec::new(), ..chart.clone() };
        let drawn = plot_host.untitled(ui, &sweep.scenario.title, chart, sweep.warnings());
        let places = |sweep_point: &SweepPoint| {
            let each = (0..shown.count(sweep.scenario.species.len()))
                .map(|species| axes.place(sweep.place_of(sweep_point, shown, species)));
            each.filter(|place| place[1].is_finite())
                .map(|place| camera::on_screen(&drawn.transform, place))
                .collect::<Vec<egui::Pos2>>()
        };
        if drawn.response.clicked()
            && let Some(pointer) = drawn.response.interact_pointer_pos()
        {
            // A marked state wins over its plain neighbours.
            let marked = sweep
                .transitions
                .iter()
                .flatten()
                .chain(sweep.spinodals())
                .map(|sweep_point| (sweep_point, 5.0));
            let gaps = marked.chain(sweep.sweep_points().map(|sweep_point| (sweep_point, 0.0)));
            let gaps = gaps.flat_map(|(sweep_point, favour)| {
                places(sweep_point)
                    .into_iter()
                    .map(move |place| (sweep_point, place.distance(pointer) - favour))
            });
            let nearest = gaps.filter(|(_, gap)| *gap < REACH).min_by(|a, b| a.1.total_cmp(&b.1));
            session.chosen =
                nearest.map(|(sweep_point, _)| (sweep.job, sweep_point.clone())).or(session.chosen.take());
            ui.ctx().request_repaint();
        }
        for place in session.sweep_point().into_iter().flat_map(places) {
            drawn.ui.painter_at(drawn.transform.frame().expand(8.0)).circle_stroke(
                place,
                6.5,
                Stroke::new(1.6, ui.visuals().strong_text_color()),
            );
        }
    }
}
