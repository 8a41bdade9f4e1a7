//! The plots beside a run. Each of three places shows the chart that the user picks for it.

use egui::{ComboBox, RichText, Ui};
use egui_plot::{LineStyle, VLine};

use super::{curves, plot, strip};
use crate::app::session::Session;
use crate::app::theme;
use crate::scenario::colour::palette;
use crate::worker::{Film, View};

/// A quantity of the shot at some place in a film.
type Measure = fn(&Film, usize) -> Option<f64>;

enum Content {
    Disjoining,
    Section,
    /// Against time: the label of the axis, and named curves.
    Linear(&'static str, &'static [(&'static str, Measure)]),
    Logarithmic(&'static str, Measure),
}

/// In the order in which they are offered, and first shown.
const CHARTS: [(&str, Content); 9] = [
    (
        "Line position",
        Content::Linear("y₁ / σ", &[("position", |film, k| Some(film.shots[k].reading.line?.position))]),
    ),
    (
        "Apparent angle",
        Content::Linear(
            "θ / °",
            &[("angle", |film, k| Some(film.shots[k].reading.line?.apparent_angle.to_degrees()))],
        ),
    ),
    ("Disjoining pressure", Content::Disjoining),
    (
        "Mass in the window",
        Content::Linear(
            "gain",
            &[
                ("change of mass", |film, k| Some(film.balances[k].mass - film.balances[0].mass)),
                ("inflow", |film, k| Some(film.balances[k].inflow)),
            ],
        ),
    ),
    (
        "Free energy",
        Content::Linear(
            "ΔF / ε",
            &[("change", |film, k| {
                Some(film.shots[k].reading.free_energy - film.shots[0].reading.free_energy)
            })],
        ),
    ),
    ("Step size", Content::Logarithmic("Δt", |film, k| Some(film.shots[k].frame.step))),
    (
        "Mass error",
        Content::Logarithmic("relative", |film, k| Some(film.balances[k].error(&film.balances[0]))),
    ),
    (
        "Line speed",
        Content::Linear("dy₁/dt", &[("speed", |film, k| Some(film.shots[k].reading.line?.speed))]),
    ),
    ("Profile under the pointer", Content::Section),
];

#[derive(Default)]
pub(super) struct History {
    chosen: [Option<usize>; 3],
}

impl History {
    pub fn ui(&mut self, ui: &mut Ui, session: &Session, film: &Film, view: &View, section: f64) {
        let applies = |chart: &usize| match &CHARTS[*chart].1 {
            Content::Disjoining => view.disjoining.is_some(),
            Content::Section => !view.state.setting.model.domain.kind.is_planar(),
            Content::Linear(_, curves) => curves[0].1(film, 0).is_some(),
            Content::Logarithmic(..) => true,
        };
        let offered: Vec<usize> = (0..CHARTS.len()).filter(applies).collect();
        let height = 0.245 * ui.available_height();
        for (place, chosen) in self.chosen.iter_mut().enumerate() {
            let mut chart = chosen.filter(applies).unwrap_or(offered[place]);
            ui.push_id(place, |ui| {
                strip(ui, height, |ui| {
                    let list = ComboBox::from_id_salt("chart")
                        .selected_text(RichText::new(CHARTS[chart].0).strong())
                        .show_ui(ui, |ui| {
                            for other in &offered {
                                if ui.selectable_value(&mut chart, *other, CHARTS[*other].0).clicked() {
                                    *chosen = Some(chart);
                                }
                            }
                        });
                    list.response.widget_info(|| {
                        egui::WidgetInfo::labeled(egui::Role::ComboBox, true, format!("Chart {}", place + 1))
                    });
                    match (&CHARTS[chart].1, &view.disjoining) {
                        (Content::Disjoining, Some(disjoining)) => {
                            curves::disjoining(ui, session, view, "", disjoining)
                        }
                        (Content::Linear(label, curves), _) => {
                            against_time(ui, session, film, label, curves, false)
                        }
                        (Content::Logarithmic(label, measure), _) => {
                            against_time(ui, session, film, label, &[(CHARTS[chart].0, *measure)], true)
                        }
                        _ => curves::section(ui, session, view, "", section),
                    }
                });
            });
        }
    }
}

fn against_time(
    ui: &mut Ui,
    session: &Session,
    film: &Film,
    label: &str,
    curves: &[(&str, Measure)],
    logarithmic: bool,
) {
    let (colours, ink) = ([theme::accent(ui), theme::colour(palette(4))], ui.visuals().strong_text_color());
    let mut plot = plot::titled(ui, "", ["t", label], session.loads).include_x(0.0).include_x(film.end);
    if logarithmic {
        plot = plot::logarithmic(plot, label);
    } else if let Some(first) = curves[0].1(film, 0) {
        // A quantity that stands still should look it, and not fill the plot with rounding error.
        let least = 1e-3 * first.abs().max(0.1);
        plot = plot.include_y(first - least).include_y(first + least);
    }
    if curves.len() > 1 {
        plot = plot.legend(plot::legend());
    }
    plot.show(ui, |plot| {
        for (order, (name, measure)) in curves.iter().enumerate() {
            let point = |(k, shot): (usize, &std::sync::Arc<crate::worker::Shot>)| {
                let value = measure(film, k).map(|value| if logarithmic { value.log10() } else { value })?;
                value.is_finite().then_some([shot.frame.time, value])
            };
            let style = if order == 0 { LineStyle::Solid } else { LineStyle::dashed_dense() };
            plot.line(
                plot::line(name, colours[order], film.shots.iter().enumerate().filter_map(point))
                    .style(style),
            );
        }
        plot.vline(VLine::new("", session.playback.time.min(film.reached())).color(ink).allow_hover(false));
    });
}
