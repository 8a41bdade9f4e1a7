//! A figure of the paper, with its parameters.

use egui::{CentralPanel, Label, Panel, ProgressBar, RichText, ScrollArea, Ui};

use super::form::{Field, Form, Scale};
use super::views::{Easel, SheetView};
use super::{controls, theme};
use crate::base::Error;
use crate::figure::Sheet;
use crate::paper::Plate;
use crate::plots::overlay::Overlay;
use crate::worker::{Errand, Wake};

/// It reports the figures so far, and the share that is done.
type Work = Errand<(Sheet, f64)>;

pub(super) struct Page {
    pub plate: &'static Plate,
    values: Vec<f64>,
    /// The work in hand, and the values and the table that it is for.
    errand: Option<(Work, Vec<f64>, Option<Overlay>)>,
    /// The newest figures, which may be those of earlier values.
    sheet: Option<Sheet>,
    /// The share that is done, once the work in hand has shown anything.
    progress: Option<f64>,
    view: SheetView,
}

impl Page {
    pub fn new(plate: &'static Plate) -> Self {
        Self {
            plate,
            values: plate.defaults(),
            errand: None,
            sheet: None,
            progress: None,
            view: SheetView::default(),
        }
    }

    /// Fills the window under the menus. Returns the preset that was asked for, if one was.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        wake: &Wake,
        overlay: Option<&Overlay>,
        easel: &mut Easel,
    ) -> Option<&'static str> {
        let outcome = self.work(wake, overlay);
        let error = outcome.clone().and_then(Result::err);
        Panel::bottom("status bar").show(ui, |ui| {
            ui.add_space(2.0);
            ui.horizontal(|ui| match &outcome {
                None => ui.add(
                    ProgressBar::new(self.progress.unwrap_or(0.0) as f32)
                        .desired_width(300.0)
                        .text("Computing…"),
                ),
                Some(Ok(())) => ui.colored_label(theme::good(ui), "Computed"),
                Some(Err(error)) => ui.add(
                    Label::new(RichText::new(error.to_string()).color(ui.visuals().error_fg_color))
                        .truncate(),
                ),
            });
        });
        let left = Panel::left("controls").resizable(false).exact_size(controls::WIDTH);
        let wanted = left.show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.knobs(ui, error.as_ref())).inner
        });
        CentralPanel::default().show(ui, |ui| {
            let Some(sheet) = &self.sheet else {
                ui.centered_and_justified(|ui| {
                    ui.weak(error.map_or("Computing…".to_owned(), |error| error.to_string()))
                });
                return;
            };
            easel.stale = outcome != Some(Ok(()));
            ui.multiply_opacity(if self.progress.is_none() { theme::STALE } else { 1.0 });
            self.view.ui(ui, sheet, easel);
        });
        if self.errand.as_ref().is_some_and(|(_, values, _)| *values != self.values) {
            ui.ctx().request_repaint();
        }
        wanted.inner
    }

    /// Starts again if anything has changed, and takes what has arrived. Returns the outcome once there is one.
    fn work(&mut self, wake: &Wake, overlay: Option<&Overlay>) -> Option<Result<(), Error>> {
        self.errand.take_if(|(_, values, table)| {
            *values != self.values || table.as_ref().map(Overlay::points) != overlay.map(Overlay::points)
        });
        let (errand, ..) = self.errand.get_or_insert_with(|| {
            let (plate, values, table) = (self.plate, self.values.clone(), overlay.cloned());
            let errand = Errand::start(wake, move |cancel, report| {
                plate
                    .compute(&values, table.as_ref(), cancel, &|sheet, share| report((sheet, share)))
                    .map(|sheet| report((sheet, 1.0)))
            });
            self.progress = None;
            (errand, self.values.clone(), overlay.cloned())
        });
        errand.poll();
        if let Some((sheet, share)) = errand.latest.take() {
            (self.sheet, self.progress) = (Some(sheet), Some(share));
        }
        errand.outcome.clone()
    }

    fn knobs(&mut self, ui: &mut Ui, error: Option<&Error>) -> Option<&'static str> {
        ui.set_max_width(controls::WIDTH - 24.0);
        ui.add_space(6.0);
        ui.weak(format!("Figure {} of Nold et al.", self.plate.number()));
        ui.add(Label::new(RichText::new(self.plate.title).heading().strong()).wrap());
        ui.add(Label::new(self.plate.caption).wrap());
        ui.separator();
        let mut form = Form { ui, error };
        for (knob, value) in self.plate.knobs.iter().zip(&mut self.values) {
            if knob.is_switch() {
                let mut on = *value == 1.0;
                form.ui.checkbox(&mut on, knob.label).on_hover_text(knob.meaning);
                *value = f64::from(on);
            } else {
                let scale = if knob.whole {
                    Scale::Whole(knob.range.clone())
                } else {
                    Scale::Linear(knob.range.clone())
                };
                form.edit(Field { key: knob.key, label: knob.label, meaning: knob.meaning }, value, scale);
            }
        }
        form.ui.add_space(4.0);
        if self.values != self.plate.defaults()
            && form.button("Back to the paper's values", "Undo all changes to this figure.")
        {
            self.values = self.plate.defaults();
        }
        let wanted = self.plate.preset.filter(|_| {
            form.button("Open its scenario", "Load the problem of this figure, with all its controls.")
        });
        for warning in self.sheet.iter().flat_map(|sheet| &sheet.warnings) {
            ui.add(Label::new(RichText::new(warning).color(ui.visuals().warn_fg_color)).wrap());
        }
        wanted
    }
}
