//! The title, and the row that says what the picture shows.

use egui::{ComboBox, Label, RichText, Ui};

use super::map::MapView;
use crate::app::session::{Session, Tab};
use crate::app::theme;
use crate::observables::field::{FIELDS, FieldKind};
use crate::plots::{DisplayOptions, Scene};
use crate::worker::Status;

const AT_REST: &str =
    "The fluid is in equilibrium. Change the wall or a potential, now or while it runs, and press Run.";

/// The title, and a word on what the picture is if it is not the answer.
pub(super) fn heading(ui: &mut Ui, session: &Session) {
    let scenario = &session.scenario;
    ui.horizontal(|ui| {
        let visuals = ui.visuals();
        let remark = session.solution().and_then(|solution| match session.status() {
            Status::Failed(_) if !session.is_current(&solution) => {
                Some(("not solved: this is the last good result", visuals.error_fg_color))
            }
            _ if !session.is_current(&solution) => Some(("updating…", visuals.warn_fg_color)),
            Status::Failed(_) if solution.frame.is_some() => Some(("stopped early", visuals.error_fg_color)),
            _ => (!solution.is_result()).then_some(("not yet converged", visuals.warn_fg_color)),
        });
        ui.scope(|ui| {
            ui.set_max_width(
                ui.available_width() - remark.map_or(0.0, |(words, _)| 6.2 * words.len() as f32),
            );
            let title = if scenario.title.is_empty() { "Untitled" } else { &scenario.title };
            ui.add(Label::new(RichText::new(title).heading().strong()).truncate());
        });
        remark.map(|(words, colour)| ui.colored_label(colour, words));
    });
    let words = if session.is_at_rest() { AT_REST } else { &scenario.description };
    if !words.is_empty() && session.tab != Tab::Grid {
        ui.add(
            Label::new(RichText::new(words.chars().take(400).collect::<String>().replace('\n', " ")).weak())
                .wrap(),
        );
    }
}

pub(super) fn ui(
    ui: &mut Ui,
    session: &mut Session,
    scene: &Scene,
    choices: &mut DisplayOptions,
    map: &mut MapView,
) {
    let solution = &scene.solution;
    let shown = scene.field().description();
    ui.horizontal_wrapped(|ui| {
        let list = ComboBox::from_id_salt("field").selected_text(shown.title).show_ui(ui, |ui| {
            for offered in
                FIELDS.iter().filter(|offered| offered.field.applies(solution, scene.pinned.as_deref()))
            {
                ui.selectable_value(&mut choices.field, offered.field, offered.title)
                    .on_hover_text(offered.meaning);
            }
        });
        list.response
            .on_hover_text(shown.meaning)
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::ComboBox, true, "Field"));
        if session.tab != Tab::Grid {
            ui.checkbox(&mut choices.grid_lines, "Grid")
                .on_hover_text("Show the collocation points, with handles for the map lengths.");
        }
        if !solution.is_one_dimensional() {
            map.cut_tool.button(ui);
        }
        if session.lesson.is_none() {
            map.inspector.button(ui, solution);
        }
        let pin = egui::Button::new(if session.pinned.is_some() { "Pin again" } else { "Pin" });
        let pin = ui.add_enabled(solution.is_result() && session.is_up_to_date(), pin);
        if pin.on_hover_text("Keep this result, dashed, to compare later ones with.").clicked() {
            session.pinned = Some(solution.clone());
        }
        if session.pinned.is_some() && ui.button("Unpin").clicked() {
            session.pinned = None;
        }
    });
    if solution.species() > 1 && !solution.is_one_dimensional() && shown.field == FieldKind::Density {
        ui.horizontal_wrapped(|ui| {
            ui.selectable_value(&mut choices.side_by_side, false, "Overlaid");
            ui.selectable_value(&mut choices.side_by_side, true, "Side by side");
            if !choices.side_by_side {
                for species in 0..solution.species() {
                    let colour = theme::colour(solution.scenario.species_colour(species));
                    ui.colored_label(colour, format!("  ● {}", solution.scenario.species_name(species)));
                }
            }
        });
    }
}
