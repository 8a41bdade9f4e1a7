//! The row that says what the picture shows.

use egui::{ComboBox, Ui};

use super::map::MapView;
use crate::app::session::{Session, Tab};
use crate::app::theme;
use crate::app::words::Explain;
use crate::observables::field::{FIELDS, FieldKind};
use crate::plots::{DisplayOptions, Scene};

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
                    .explain(offered.meaning);
            }
        });
        list.response.explain(shown.meaning).announce(egui::Role::ComboBox, "Field");
        ui.checkbox(&mut choices.potential, "Potential")
            .explain("Draw the external potential with the density.");
        if session.tab != Tab::Grid {
            ui.checkbox(&mut choices.grid_lines, "Grid")
                .explain("Show the collocation points, with handles for the map lengths.");
        }
        // The inspector shows the quadratures of spheres and disks at flat walls.
        let model = &solution.state.problem.model;
        if session.lesson.is_none() && !model.domain.kind.is_radial() && model.dimension() > 1 {
            map.inspector.button(ui, solution);
        }
        let pin = egui::Button::new(if session.pinned.is_some() { "Pin again" } else { "Pin" });
        let meaning = "Keep this result and the curves of its run, dashed, to compare later ones with.";
        if ui.add_enabled(solution.is_result() && session.is_up_to_date(), pin).explain(meaning).clicked() {
            session.pinned = Some((solution.clone(), scene.trajectory.clone()));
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
