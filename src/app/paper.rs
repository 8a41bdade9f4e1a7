//! A figure of the paper, with its parameters.

use egui::{CentralPanel, Label, Panel, ProgressBar, RichText, ScrollArea, Ui};

use super::form::{ControlLabel, Form, SliderRange};
use super::views::{FigurePageView, PlotHost};
use super::{controls, theme, words};
use crate::base::Error;
use crate::figure::FigurePage;
use crate::paper::{FigureParameter, PaperFigure};
use crate::plots::overlay::DataOverlay;
use crate::worker::{BackgroundTask, RequestRepaint};

/// The work on a figure. It reports the panels so far, and the share that is done.
type FigureTask = BackgroundTask<(FigurePage, f64)>;

pub(super) struct PaperFigureView {
    pub paper_figure: &'static PaperFigure,
    values: Vec<f64>,
    /// The values after each whole gesture, and the place of the present ones among them.
    history: (Vec<Vec<f64>>, usize),
    /// The work in hand, and the values and the table that it is for.
    task: Option<(FigureTask, Vec<f64>, Option<DataOverlay>)>,
    /// The newest figures, which may be those of earlier values.
    page: Option<FigurePage>,
    /// The share that is done, once the work in hand has shown anything.
    progress: Option<f64>,
    view: FigurePageView,
}

impl PaperFigureView {
    pub fn new(paper_figure: &'static PaperFigure) -> Self {
        Self {
            paper_figure,
            values: paper_figure.defaults(),
            history: (vec![paper_figure.defaults()], 0),
            task: None,
            page: None,
            progress: None,
            view: FigurePageView::default(),
        }
    }

    /// The values that lie `steps` away in the history of this figure.
    fn remembered(&self, steps: isize) -> Option<(usize, &Vec<f64>)> {
        let place = self.history.1.checked_add_signed(steps)?;
        Some((place, self.history.0.get(place)?))
    }

    pub fn can_go(&self, steps: isize) -> bool {
        self.remembered(steps).is_some()
    }

    /// Undoes with −1, and redoes with 1.
    pub fn go(&mut self, steps: isize) {
        if let Some((place, values)) = self.remembered(steps) {
            (self.history.1, self.values) = (place, values.clone());
        }
    }

    /// Fills the window under the menus. Returns the preset that was asked for, if one was.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        request_repaint: &RequestRepaint,
        overlay: Option<&DataOverlay>,
        plot_host: &mut PlotHost,
    ) -> Option<&'static str> {
        let outcome = self.work(request_repaint, overlay);
        let error = outcome.clone().and_then(Result::err);
        Panel::bottom("status bar").show(ui, |ui| {
            ui.add_space(2.0);
            let bar = ProgressBar::new(self.progress.unwrap_or(0.0) as f32).desired_width(300.0);
            let red = ui.visuals().error_fg_color;
            ui.horizontal(|ui| match &outcome {
                None => ui.add(bar.text("Computing…")),
                Some(Ok(())) => ui.colored_label(theme::good(ui), "Computed"),
                Some(Err(error)) => {
                    ui.add(Label::new(RichText::new(error.to_string()).color(red)).truncate())
                }
            });
        });
        let left = Panel::left("parameters").resizable(false).exact_size(controls::WIDTH);
        let wanted = left.show(ui, |ui| {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.parameters(ui, error.as_ref())).inner
        });
        CentralPanel::default().show(ui, |ui| {
            let Some(page) = &self.page else {
                ui.centered_and_justified(|ui| {
                    ui.weak(error.map_or("Computing…".to_owned(), |error| error.to_string()))
                });
                return;
            };
            plot_host.window = ui.max_rect().expand(8.0);
            plot_host.stale = outcome != Some(Ok(()));
            ui.multiply_opacity(if self.progress.is_none() { theme::STALE } else { 1.0 });
            self.view.ui(ui, page, plot_host);
        });
        let (history, place) = &mut self.history;
        if history[*place] != self.values && !ui.input(|input| input.pointer.any_down()) {
            *place += 1;
            history.splice(*place.., [self.values.clone()]);
        }
        if self.task.as_ref().is_some_and(|(_, values, _)| *values != self.values) {
            ui.ctx().request_repaint();
        }
        wanted.inner
    }

    /// Starts again if anything has changed, and takes what has arrived. Returns the outcome once there is one.
    fn work(
        &mut self,
        request_repaint: &RequestRepaint,
        overlay: Option<&DataOverlay>,
    ) -> Option<Result<(), Error>> {
        self.task.take_if(|(_, values, table)| *values != self.values || table.as_ref() != overlay);
        let (task, ..) = self.task.get_or_insert_with(|| {
            let paper_figure = self.paper_figure;
            let values = self.values.clone();
            let table = overlay.cloned();
            let task = BackgroundTask::start(request_repaint, move |cancel, report| {
                paper_figure
                    .compute(&values, table.as_ref(), cancel, &|page, share| report((page, share)))
                    .map(|page| report((page, 1.0)))
            });
            self.progress = None;
            (task, self.values.clone(), overlay.cloned())
        });
        task.poll();
        if let Some((page, share)) = task.latest.take() {
            self.page = Some(page);
            self.progress = Some(share);
        }
        task.outcome.clone()
    }

    fn parameters(&mut self, ui: &mut Ui, error: Option<&Error>) -> Option<&'static str> {
        ui.set_max_width(controls::WIDTH - 24.0);
        ui.add_space(6.0);
        ui.weak(format!("Figure {} of Nold et al.", self.paper_figure.number));
        ui.add(Label::new(RichText::new(self.paper_figure.title).heading().strong()).wrap());
        ui.add(Label::new(words::body(ui, self.paper_figure.caption, ui.visuals().text_color())).wrap());
        ui.separator();
        let mut form = Form::new(ui, error);
        for (parameter, value) in self.paper_figure.parameters.iter().zip(&mut self.values) {
            if parameter.is_switch() {
                let mut on = *value == 1.0;
                form.checkbox(&mut on, parameter.label, parameter.meaning);
                *value = f64::from(on);
            } else {
                let FigureParameter { key, label, meaning, .. } = *parameter;
                let scale = if parameter.whole { SliderRange::Whole } else { SliderRange::Linear };
                form.edit(ControlLabel { key, label, meaning }, value, scale(parameter.range.clone()));
            }
        }
        form.ui.add_space(4.0);
        if self.values != self.paper_figure.defaults()
            && form.button("Back to the paper's values", "Undo all changes to this figure.")
        {
            self.values = self.paper_figure.defaults();
        }
        let is_wanted =
            form.button("Open its scenario", "Load the problem of this figure, with all its controls.");
        for warning in self.page.iter().flat_map(|page| &page.warnings) {
            ui.add(Label::new(words::body(ui, warning, ui.visuals().warn_fg_color)).wrap());
        }
        self.paper_figure.preset.filter(|_| is_wanted)
    }
}
