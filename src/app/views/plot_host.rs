//! Puts charts on screen, remembers how they were zoomed, and keeps the list of what could be exported.

use std::collections::HashMap;

use egui::{Id, Label, Response, RichText, Ui};

use super::chart::{self, DrawnChart};
use crate::figure::{Chart, Figure, FigurePage, Zoom};
use crate::plots::{Exportable, Plot, Scene, profiles};

#[derive(Default)]
pub(in crate::app) struct PlotHost {
    /// All that was drawn in this frame, each with whether it is of the present scenario.
    pub exportables: Vec<(Exportable, bool)>,
    /// The first of the middle of the window.
    pub main: usize,
    /// The one whose export was just asked for.
    pub asked: Option<usize>,
    /// Whether what is being drawn belongs to an earlier scenario.
    pub stale: bool,
    /// The range that the user chose for an axis, by the name of the plot and the label of the axis.
    chosen: HashMap<(String, String), [f64; 2]>,
    pub epoch: u64,
}

/// All plots against the height pan and zoom together.
fn axis_key(name: &str, chart: &Chart, axis: usize) -> (String, String) {
    let label = &chart.axes[axis].label;
    (if axis == 0 && label == profiles::HEIGHT { "" } else { name }.to_owned(), label.clone())
}

impl PlotHost {
    /// Begins a frame. A new `epoch` forgets the zoom.
    pub fn begin(&mut self, epoch: u64) {
        self.exportables.clear();
        if std::mem::replace(&mut self.epoch, epoch) != epoch {
            self.chosen.clear();
        }
    }

    /// Lists a figure, and offers its export in the menu of `response`, after any `entries`.
    pub fn offer(
        &mut self,
        response: &Response,
        exportable: Option<Exportable>,
        entries: impl FnOnce(&mut Ui),
    ) {
        self.exportables.extend(exportable.map(|exportable| (exportable, !self.stale)));
        response.context_menu(|ui| {
            entries(ui);
            if ui.button("Export…").clicked() {
                self.asked = self.exportables.len().checked_sub(1);
            }
        });
    }

    /// A plot of the scene, if it has that one.
    pub fn plot(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        plot: &'static Plot,
        titled: bool,
    ) -> Option<DrawnChart> {
        // The labels are those of the last frame, as they say which ranges to sample over.
        let id = Id::unique(("plot", plot.name, ui.scope_id()));
        let keys: [(String, String); 2] = ui.data(|data| data.get_temp(id)).unwrap_or_default();
        // The small plots beside the picture do with a sample for every other point.
        let samples = (ui.available_width() as usize / if titled { 2 } else { 1 }).clamp(200, 1200);
        let zoom = Zoom { ranges: keys.each_ref().map(|key| self.chosen.get(key).copied()), samples };
        let chart = (plot.chart)(scene, &zoom)?;
        let now = [0, 1].map(|axis| axis_key(plot.name, &chart, axis));
        if now != keys {
            ui.data_mut(|data| data.insert_temp(id, now));
            ui.ctx().request_repaint();
        }
        let drawn = self.draw(ui, plot.name, chart, titled).0;
        self.offer(
            &drawn.response,
            Some(Exportable::Plot(scene.clone(), plot, Zoom { ranges: zoom.ranges, ..Zoom::default() })),
            |_| {},
        );
        Some(drawn)
    }

    /// A chart that belongs to no scene, under the heading that its export will have.
    pub fn chart(&mut self, ui: &mut Ui, heading: &str, chart: Chart) -> DrawnChart {
        let (drawn, chart) = self.draw(ui, &chart.title.clone(), chart, true);
        self.offer(
            &drawn.response,
            Some(Exportable::Sheet(FigurePage::of(heading, [Figure::Chart(chart)]))),
            |_| {},
        );
        drawn
    }

    /// Draws a chart that belongs to no scene, without its title. An export of it carries the `warnings`.
    pub fn untitled(
        &mut self,
        ui: &mut Ui,
        heading: &str,
        chart: Chart,
        warnings: Vec<String>,
    ) -> DrawnChart {
        let (drawn, chart) = self.draw(ui, &chart.title.clone(), chart, false);
        let page = FigurePage { warnings, ..FigurePage::of(heading, [Figure::Chart(chart)]) };
        self.offer(&drawn.response, Some(Exportable::Sheet(page)), |_| {});
        drawn
    }

    fn draw(&mut self, ui: &mut Ui, name: &str, chart: Chart, titled: bool) -> (DrawnChart, Chart) {
        if titled {
            ui.add(Label::new(RichText::new(&chart.title).strong()).truncate());
        }
        let keys = [0, 1].map(|axis| axis_key(name, &chart, axis));
        let chart = chart
            .zoomed(&Zoom { ranges: keys.each_ref().map(|key| self.chosen.get(key).copied()), samples: 0 });
        let drawn = chart::draw(ui, Id::unique(("chart", name, ui.scope_id())), &chart);
        drawn
            .response
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, format!("Plot of {name}")));
        for (key, moved) in keys.into_iter().zip(drawn.moved) {
            if drawn.response.double_clicked() {
                self.chosen.remove(&key);
            } else if let Some(range) = moved {
                self.chosen.insert(key, range);
            } else {
                continue;
            }
            ui.ctx().request_repaint();
        }
        (drawn, chart)
    }

    /// Holds the range of the height, or lets it follow the scene again.
    pub fn hold_heights(&mut self, range: Option<[f64; 2]>) {
        let key = (String::new(), profiles::HEIGHT.to_owned());
        match range {
            Some(range) => _ = self.chosen.insert(key, range),
            None => _ = self.chosen.remove(&key),
        }
    }
}
