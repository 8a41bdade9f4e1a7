//! The convolution inspector: how the paper would integrate one weight about the pointer.

use egui::{ComboBox, Label, RichText, Slider, Stroke, Ui};
use egui_plot::PlotTransform;

use super::room::strip;
use super::{PlotHost, camera};
use crate::app::theme;
use crate::app::words::Explain;
use crate::figure::{Chart, SeriesStyle};
use crate::plots::inspector;
use crate::runs::Solution;

const MEANING: &str = "Show how a convolution is integrated about the pointer: the support of its weight, cut by the \
                       wall, and the quadrature points of each of the paper's shapes.";

pub(super) struct WeightInspector {
    /// The place of the weight among the fluid's.
    chosen: Option<usize>,
    centre: [f64; 2],
    points: usize,
}

impl Default for WeightInspector {
    fn default() -> Self {
        Self { chosen: None, centre: [0.0, 0.3], points: 12 }
    }
}

impl WeightInspector {
    pub fn button(&mut self, ui: &mut Ui, solution: &Solution) {
        let kernels = solution.state.problem.model.fluid.interactions.kernels();
        self.chosen = self.chosen.filter(|chosen| *chosen < kernels.len());
        if kernels.is_empty() {
            return;
        }
        let shown = self.chosen.map_or("Inspect a weight", |chosen| &kernels[chosen].0);
        let list = ComboBox::from_id_salt("weight").selected_text(shown).show_ui(ui, |ui| {
            ui.selectable_value(&mut self.chosen, None, "None");
            for (index, (name, _)) in kernels.iter().enumerate() {
                ui.selectable_value(&mut self.chosen, Some(index), name);
            }
        });
        list.response.explain(MEANING).announce(egui::Role::ComboBox, "Inspect a weight");
    }

    pub fn is_on(&self) -> bool {
        self.chosen.is_some()
    }

    fn chart(&self, solution: &Solution) -> Option<Chart> {
        let problem = &solution.state.problem;
        let (name, kernel) = problem.model.fluid.interactions.kernels().into_iter().nth(self.chosen?)?;
        let (title, ends) = (format!("Quadrature of {name}"), problem.grid(0).ends());
        let chart = inspector::chart(&title, kernel.as_ref(), self.centre, ends, self.points);
        Some(Chart { units: solution.scenario.shown_units(), ..chart })
    }

    /// Moves the weight to `point`, or as near as the surface of the wall lets it.
    pub fn follow(&mut self, ui: &Ui, solution: &Solution, point: [f64; 2]) {
        let open = solution.state.problem.model.surfaces();
        let centre = [0, 1].map(|d| point[d].clamp(open[d][0], open[d][1]));
        if self.is_on() && std::mem::replace(&mut self.centre, centre) != centre {
            ui.ctx().request_repaint();
        }
    }

    /// The support and the points, on the map.
    pub fn paint(&self, ui: &Ui, transform: &PlotTransform, solution: &Solution) {
        let painter = ui.painter_at(*transform.frame());
        for series in self.chart(solution).into_iter().flat_map(|chart| chart.series) {
            let points = series.points.iter().map(|point| camera::on_screen(transform, *point));
            let pale = theme::colour(series.colour.map(|part| 100 + part / 5 * 3));
            match series.style {
                SeriesStyle::Markers(_) => {
                    points.for_each(|point| _ = painter.circle_filled(point, 1.3, pale))
                }
                SeriesStyle::Faint(_) => {
                    _ = painter.line(points.collect(), Stroke::new(1.0, egui::Color32::WHITE))
                }
                _ => {}
            }
        }
    }

    /// Draws the support and its points enlarged, at the side of the window.
    pub fn ui(&mut self, ui: &mut Ui, solution: &Solution, plot_host: &mut PlotHost) {
        let Some(chart) = self.chart(solution) else { return };
        let names: Vec<&str> = chart.named().iter().map(|series| series.name.as_str()).collect();
        let words = if names.is_empty() {
            "The support lies wholly in the wall.".to_owned()
        } else {
            format!("Shapes: {}", names.join(", "))
        };
        strip(ui, ui.available_width().min(420.0) + 30.0, |ui| {
            plot_host.chart(ui, &solution.scenario.title, chart)
        });
        ui.add(Label::new(RichText::new(words).weak()).truncate());
        ui.add(Slider::new(&mut self.points, 4..=40).text("Points M"))
            .explain("The points in each direction of a shape.");
    }
}
