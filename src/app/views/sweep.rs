//! The curve of a sweep, on which a click shows that state.

use egui::{ComboBox, Label, RichText, Stroke, Ui};

use super::{Easel, camera};
use crate::app::session::Session;
use crate::base::text::shortest;
use crate::runs::sweep::{Station, Sweep, quantity};
use crate::solve::sweep::Kind;

/// A click further than this from any state, in points, chooses none.
const REACH: f32 = 40.0;

#[derive(Default)]
pub(super) struct Curve {
    /// The name of the quantity that was picked, and the load that it was picked for.
    picked: (&'static str, u64),
}

fn describe(sweep: &Sweep, station: &Station) -> String {
    let at_transition =
        sweep.transitions.iter().flatten().any(|side| std::sync::Arc::ptr_eq(&side.view, &station.view));
    let nature = match (station.kind, station.stable) {
        _ if at_transition => ", at a transition",
        (Kind::Spinodal, _) => ", a spinodal",
        (_, Some(false)) => ", unstable",
        _ => "",
    };
    format!("Showing {}{nature}", shortest(station.value, 6))
}

impl Curve {
    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, easel: &mut Easel) {
        let Some(sweep) = session.sweep().cloned() else { return };
        let picked =
            quantity::offered(&sweep.scenario).find(|quantity| self.picked == (quantity.name, session.loads));
        let Some(shown) = picked.or(quantity::chosen(&sweep.scenario).ok()) else { return };
        ui.horizontal(|ui| {
            let list = ComboBox::from_id_salt("quantity").selected_text(RichText::new(shown.title).strong()).show_ui(ui, |ui| {
                for quantity in quantity::offered(&sweep.scenario) {
                    if ui.selectable_label(quantity.name == shown.name, quantity.title).clicked() {
                        self.picked = (quantity.name, session.loads);
                    }
                }
            });
            list.response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Quantity"));
            let words = session.station().map(|station| describe(&sweep, station));
            let take = ui.add_enabled(words.is_some() && !easel.stale, egui::Button::new("Take this state"));
            if take.on_hover_text("Go to the Equilibrium tab with the state that is ringed. Click on the curve to choose one.").clicked() {
                session.take_station();
            }
            ui.add(Label::new(words.unwrap_or_default()).truncate());
        });
        let chart = sweep.chart(shown);
        let axes = crate::figure::Chart { series: Vec::new(), ..chart.clone() };
        let drawn = easel.untitled(ui, &sweep.scenario.title, chart, sweep.warnings());
        let places = |station: &Station| {
            let each = (0..shown.count(sweep.scenario.species.len()))
                .map(|species| axes.place(station.point(shown, species)));
            each.filter(|place| place[1].is_finite())
                .map(|place| camera::on_screen(&drawn.transform, place))
                .collect::<Vec<egui::Pos2>>()
        };
        if let Some(pointer) = drawn.response.interact_pointer_pos().filter(|_| drawn.response.clicked()) {
            // A marked state wins over its plain neighbours.
            let marked =
                sweep.transitions.iter().flatten().chain(sweep.spinodals()).map(|station| (station, 5.0));
            let gaps = marked.chain(sweep.stations().map(|station| (station, 0.0)));
            let gaps = gaps.flat_map(|(station, favour)| {
                places(station).into_iter().map(move |place| (station, place.distance(pointer) - favour))
            });
            let nearest = gaps.filter(|(_, gap)| *gap < REACH).min_by(|a, b| a.1.total_cmp(&b.1));
            session.chosen =
                nearest.map(|(station, _)| (sweep.job, station.clone())).or(session.chosen.take());
            ui.ctx().request_repaint();
        }
        for place in session.station().into_iter().flat_map(places) {
            ui.painter_at(drawn.transform.frame().expand(8.0)).circle_stroke(
                place,
                6.5,
                Stroke::new(1.6, ui.visuals().strong_text_color()),
            );
        }
    }
}
