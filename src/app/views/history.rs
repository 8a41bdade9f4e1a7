//! The plots beside a run. Each of three places shows the chart that the user picks for it.

use egui::{ComboBox, RichText, Ui};

use super::PlotHost;
use super::room::strip;
use crate::app::words::Explain;
use crate::plots::drops::DROP_HISTORIES;
use crate::plots::flow_charts::FLOW_CHARTS;
use crate::plots::history::HISTORIES;
use crate::plots::profiles::{DISJOINING, PROFILE};
use crate::plots::{Plot, Scene};

#[derive(Default)]
pub(super) struct HistoryCharts {
    /// The name of the chart that the user picked for each place.
    chosen: [&'static str; 3],
}

/// The charts that apply to a scene, in the order in which they are first shown.
fn offered(scene: &Scene) -> Vec<&'static Plot> {
    let run = scene.trajectory.as_deref();
    let has_line = run.is_some_and(|run| run.frames[0].diagnostics.line.is_some());
    let has_centre = run.is_some_and(|run| run.frames[0].diagnostics.centre.is_some());
    let [position, angle, mass, free_energy, step, mass_error, speed, centre] = HISTORIES.each_ref();
    let shows_window = run.is_some_and(|run| run.scenario.shows_window());
    // If the user has drawn a line or opened a table, its profile comes first.
    let wanted = scene.overlay.is_some() || matches!(scene.cut, Some(crate::plots::Cut::Line(_)));
    let flat = scene.solution.is_one_dimensional();
    let has_drops = run.is_some_and(|run| run.may_have_drops());
    let shows_drops = has_drops
        && run.is_some_and(|run| run.frames.iter().any(|recorded| !recorded.diagnostics.drops.is_empty()));
    let model = &scene.solution.state.problem.model;
    let kind = model.domain.kind;
    let [areas, drop_angles, laplace, radii, centres] = DROP_HISTORIES.each_ref();
    let mut of_drops = vec![areas, laplace, radii, centres];
    if model.has_walls_or_solids() {
        of_drops.insert(1, drop_angles);
    }
    let is_viscous = scene.solution.is_viscous_frame();
    let has_flowing_lines = is_viscous && (has_line || (shows_drops && kind.walls() > 0));
    let has_budget = is_viscous && kind.is_bounded();
    let [velocity, energy, forces, angles, capillary_number, energy_error] = FLOW_CHARTS.each_ref();
    let groups: [(bool, &[&'static Plot]); 18] = [
        (wanted && !flat, &[&PROFILE]),
        (has_flowing_lines, &[angles]),
        (is_viscous && !flat, &[velocity]),
        (has_budget, &[energy]),
        (is_viscous && kind.walls() > 0 && !kind.along.is_open(), &[forces]),
        (shows_drops, &of_drops[..2]),
        (has_line, &[position, angle]),
        (has_centre && !kind.is_periodic(), &[centre]),
        (scene.solution.disjoining.is_some(), &[&DISJOINING]),
        (shows_window, &[mass]),
        (true, &[free_energy, step, mass_error]),
        (!shows_window, &[mass]),
        (has_drops, &of_drops[if shows_drops { 2 } else { 0 }..]),
        (has_centre && kind.is_periodic(), &[centre]),
        (has_line, &[speed]),
        (has_flowing_lines, &[capillary_number]),
        (has_budget, &[energy_error]),
        (!wanted && !flat, &[&PROFILE]),
    ];
    groups.into_iter().filter(|(applies, _)| *applies).flat_map(|(_, plots)| plots.iter().copied()).collect()
}

impl HistoryCharts {
    pub fn ui(&mut self, ui: &mut Ui, scene: &Scene, plot_host: &mut PlotHost, height: f32) {
        let offered = offered(scene);
        for (place, chosen) in self.chosen.iter_mut().enumerate() {
            let shown = offered.iter().find(|plot| plot.name == *chosen).unwrap_or(&offered[place]);
            ui.push_id(place, |ui| {
                strip(ui, height, |ui| {
                    let list = ComboBox::from_id_salt("chart")
                        .selected_text(RichText::new(shown.title).strong())
                        .show_ui(ui, |ui| {
                            for plot in &offered {
                                if ui.selectable_label(plot.name == shown.name, plot.title).clicked() {
                                    *chosen = plot.name;
                                }
                            }
                        });
                    list.response.announce(egui::Role::ComboBox, &format!("Chart {}", place + 1));
                    plot_host.plot(ui, scene, shown, false);
                });
            });
        }
    }
}
