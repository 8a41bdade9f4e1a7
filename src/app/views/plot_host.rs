//! Puts charts on screen, remembers how they were zoomed, and keeps the list of what could be exported.

use std::collections::HashMap;

use egui::{Align, Area, Button, Id, Label, Layout, Rect, Response, RichText, Sense, Ui, UiBuilder, vec2};

use super::chart::{self, DrawnChart};
use crate::app::words::Explain;
use crate::figure::{Chart, Figure, FigurePage, Zoom};
use crate::plots::{Exportable, Plot, Scene};

pub(in crate::app) struct PlotHost {
    /// The plot that fills the window, whether it has been drawn in this frame, and the room that it fills.
    pub enlarged: Option<(Id, bool)>,
    pub window: Rect,
    /// The vertical range of each chart in the last frame.
    last_ranges: HashMap<Id, [f64; 2]>,
    /// All that was drawn in this frame, each with whether it is of the present scenario.
    pub exportables: Vec<(Exportable, bool)>,
    /// The place among those of the first figure in the middle of the window.
    pub main: usize,
    /// The one whose export was just asked for.
    pub asked: Option<usize>,
    /// Whether what is being drawn belongs to an earlier scenario.
    pub stale: bool,
    /// The range that the user chose for an axis, by the name of the plot and the label of the axis.
    chosen: HashMap<(String, String), [f64; 2]>,
    pub epoch: u64,
}

/// The key under which the range of an axis is kept. All axes of the height share the empty one, and so pan and zoom together.
fn axis_key(name: &str, chart: &Chart, axis: usize) -> (String, String) {
    let axis = &chart.axes[axis];
    if axis.is_height { Default::default() } else { (name.to_owned(), axis.label.text.clone()) }
}

impl Default for PlotHost {
    fn default() -> Self {
        let (enlarged, last_ranges, exportables, main, asked, stale, chosen, epoch) = Default::default();
        Self { enlarged, window: Rect::ZERO, last_ranges, exportables, main, asked, stale, chosen, epoch }
    }
}

impl PlotHost {
    /// Begins a frame. A new `epoch` forgets the zoom.
    pub fn begin(&mut self, epoch: u64) {
        self.exportables.clear();
        self.enlarged = self.enlarged.filter(|(_, was_drawn)| *was_drawn).map(|(id, _)| (id, false));
        if std::mem::replace(&mut self.epoch, epoch) != epoch {
            self.chosen.clear();
        }
    }

    /// The room for a plot: what is left of `ui`, or the whole window if the plot has been enlarged.
    pub fn room(&mut self, ui: &mut Ui, name: &str) -> Ui {
        let id = Id::unique(("room", name, ui.scope_id()));
        // A row above that was too long must not push the plot out of sight.
        let own = ui.available_rect_before_wrap();
        let own = own.with_max_x(own.right().min(ui.clip_rect().right()));
        ui.advance_cursor_after_rect(own);
        let builder = UiBuilder::new().scope_id(id).layout(Layout::top_down(Align::Min));
        let Some((_, was_drawn)) = self.enlarged.as_mut().filter(|(enlarged, _)| *enlarged == id) else {
            return ui.new_child(builder.max_rect(own));
        };
        *was_drawn = true;
        let area =
            Area::new(Id::unique("enlarged plot")).fixed_pos(self.window.min).constrain(false).fade_in(false);
        let ground = area.show(ui.ctx(), |ui| {
            let (rect, _) = ui.allocate_exact_size(self.window.size(), Sense::hover());
            ui.painter().rect_filled(rect, 0.0, ui.visuals().panel_fill);
        });
        let mut room =
            ui.new_child(builder.layer_id(ground.response.layer_id).max_rect(self.window.shrink(10.0)));
        room.set_clip_rect(self.window);
        room
    }

    /// The button in the corner of a plot's `frame` that lets its `room` fill the window, and go back.
    pub fn enlarge_button(&mut self, room: &mut Ui, frame: Rect, name: &str) {
        let id = room.scope_id();
        let is_enlarged = self.enlarged.is_some_and(|(enlarged, _)| enlarged == id);
        let label = format!("{} {name}", if is_enlarged { "Shrink" } else { "Enlarge" });
        let rect = Rect::from_min_size(frame.right_top() + vec2(-22.0, 3.0), vec2(19.0, 18.0));
        let button = room.place(rect, Button::new(if is_enlarged { "🗙" } else { "⛶" }).small());
        button.announce(egui::Role::Button, &label);
        if button.explain(if is_enlarged { "Go back (Esc)." } else { "Let this fill the window." }).clicked()
        {
            self.enlarged = (!is_enlarged).then_some((id, true));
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
        let (drawn, exportable) = self.plot_without_menu(ui, scene, plot, titled)?;
        self.offer(&drawn.response, Some(exportable), |_| {});
        Some(drawn)
    }

    /// Draws a plot of the scene, and leaves its menu to the caller.
    pub fn plot_without_menu(
        &mut self,
        ui: &mut Ui,
        scene: &Scene,
        plot: &'static Plot,
        titled: bool,
    ) -> Option<(DrawnChart, Exportable)> {
        // The ranges to sample over are needed before the chart exists, so its keys are those of the last frame.
        let id = Id::unique(("plot", plot.name, ui.scope_id()));
        let keys: Option<[(String, String); 2]> = ui.data(|data| data.get_temp(id));
        // The small plots beside the picture do with a sample for every other point.
        let width = if self.enlarged.is_some() { self.window.width() } else { ui.available_width() };
        let samples = (width as usize / if titled { 2 } else { 1 }).clamp(200, 1200);
        let zoom =
            Zoom { ranges: [0, 1].map(|axis| self.chosen.get(&keys.as_ref()?[axis]).copied()), samples };
        let chart = plot.of(scene, &zoom)?;
        let now = [0, 1].map(|axis| axis_key(plot.name, &chart, axis));
        if keys.as_ref() != Some(&now) {
            ui.data_mut(|data| data.insert_temp(id, now));
            ui.ctx().request_repaint();
        }
        let drawn = self.draw(ui, plot.name, chart, titled).0;
        Some((drawn, Exportable::Plot(scene.clone(), plot, Zoom { ranges: zoom.ranges, ..Zoom::default() })))
    }

    /// A chart that belongs to no scene, under the heading that its export will have.
    pub fn chart(&mut self, ui: &mut Ui, heading: &str, chart: Chart) -> DrawnChart {
        let (drawn, chart) = self.draw(ui, &chart.title.clone(), chart, true);
        let sheet = Exportable::Sheet(FigurePage::of(heading, [Figure::Chart(chart)]));
        self.offer(&drawn.response, Some(sheet), |_| {});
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
        let id = Id::unique(("chart", name, ui.scope_id()));
        let mut room = self.room(ui, name);
        let is_enlarged = self.enlarged.is_some_and(|(enlarged, _)| enlarged == room.scope_id());
        let corner = room.max_rect();
        if titled || is_enlarged {
            room.add(Label::new(RichText::new(&chart.title).strong()).truncate());
        }
        let keys = [0, 1].map(|axis| axis_key(name, &chart, axis));
        let chart = chart
            .zoomed(&Zoom { ranges: keys.each_ref().map(|key| self.chosen.get(key).copied()), samples: 0 });
        // Under a drag the scale may grow to keep the curves in view, but it never shrinks.
        let mut steady = chart.clone();
        let mut range = chart.range(1);
        let is_dragging =
            ui.input(|input| input.pointer.is_decidedly_dragging()) && chart.axes[1].fixed.is_none();
        if let Some([low, high]) = self.last_ranges.get(&id).filter(|_| is_dragging) {
            range = [range[0].min(*low), range[1].max(*high)];
            steady.axes[1].fixed = Some(range.map(|place| chart.axes[1].value(place)));
        }
        self.last_ranges.insert(id, range);
        let mut drawn = chart::draw(room, id, &steady, (titled || is_enlarged) && chart.notes.is_empty());
        let frame =
            if titled || is_enlarged { corner.translate(vec2(3.0, -4.0)) } else { *drawn.transform.frame() };
        self.enlarge_button(&mut drawn.ui, frame, name);
        drawn.response.announce(egui::Role::Image, &format!("Plot of {name}"));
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

    /// Holds the range of the height, or lets it follow the scene again. Returns what it was held at before.
    pub fn hold_heights(&mut self, range: Option<[f64; 2]>) -> Option<[f64; 2]> {
        let key = Default::default();
        match range {
            Some(range) => self.chosen.insert(key, range),
            None => self.chosen.remove(&key),
        }
    }
}
