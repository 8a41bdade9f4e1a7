//! The pictures and plots, and their arrangement for each tab and kind of domain.

mod axes;
mod camera;
mod cells;
mod chart;
mod colours;
mod disc;
mod figure_page;
mod history;
mod inspector;
mod map;
mod phases;
mod plot_host;
pub(super) mod results;
mod room;
mod sampling;
mod studies;
mod sweep;
mod timeline;
mod toolbar;
mod tools;

pub(super) use colours::caption;
use egui::{Label, Panel, Rect, ScrollArea, Ui, UiBuilder};
pub(super) use figure_page::FigurePageView;
pub(super) use plot_host::PlotHost;
use room::strip;
use tools::handle::HandleLayer;

use super::session::{Session, Tab};
use super::{advice, theme, words};
use crate::observables::field::FieldKind;
use crate::plots::correlations::{PAIR_CORRELATION, STRUCTURE_FACTOR};
use crate::plots::flow_charts::CURRENT;
use crate::plots::profiles::{CONVERGENCE, DISJOINING, PROFILE, WEIGHTED};
use crate::plots::{DisplayOptions, Plot, Scene, grid};
use crate::worker::{JobKind, RequestRepaint};

/// A small plot is no lower than this. The readings scroll if there is no room for them.
const LEAST_HEIGHT: f32 = 135.0;

pub(super) struct Views {
    pub plot_host: PlotHost,
    pub phases: phases::PhaseDiagram,
    /// Where the main picture is.
    pub picture: Rect,
    choices: DisplayOptions,
    /// While a handle on the profile is held: the range of heights to go back to afterwards, if the view is not to follow.
    heights_after_drag: Option<Option<[f64; 2]>>,
    curve: sweep::SweepView,
    map: map::MapView,
    disc: disc::DiscView,
    sampling: sampling::SamplingView,
    history: history::HistoryCharts,
    studies: studies::StudiesView,
}

impl Views {
    pub fn new(request_repaint: RequestRepaint) -> Self {
        let (plot_host, phases, choices, curve, sampling, history) = Default::default();
        Self {
            plot_host,
            phases,
            picture: Rect::ZERO,
            choices,
            heights_after_drag: None,
            curve,
            map: map::MapView::new(request_repaint.clone()),
            disc: Default::default(),
            sampling,
            history,
            studies: studies::StudiesView::new(request_repaint),
        }
    }

    /// Begins a frame, whose views have the room `window`. A step of a lesson opens on its own field.
    pub fn begin(&mut self, session: &Session, window: Rect) {
        if self.plot_host.epoch != session.loads {
            if let Some(step) = session.step_of_lesson() {
                self.choices = DisplayOptions { field: step.field, ..DisplayOptions::default() };
                self.map.inspector = Default::default();
            }
            // On a profile, a typed potential is shown with the density that it shapes.
            let scenario = &session.scenario;
            self.choices.potential = scenario.domain_kind().is_ok_and(|kind| kind.is_one_dimensional())
                && (scenario.species.iter().any(|species| species.potential.is_some())
                    || !scenario.wells.is_empty());
        }
        // A study would take the cores from a run, a sweep or a simulation.
        if session.job_kind() != JobKind::Equilibrium {
            self.studies.cancel();
        }
        self.plot_host.begin(session.loads);
        self.plot_host.window = window;
    }

    /// Puts the tool in hand away, and tells whether there was one.
    pub fn put_tool_away(&mut self) -> bool {
        self.map.tools.put_away()
    }

    fn scene(&mut self, session: &Session) -> Option<Scene> {
        let grid_lines = self.choices.grid_lines || session.tab == Tab::Grid;
        let choices = DisplayOptions { grid_lines, ..self.choices };
        let scene = Scene { choices, cut: self.map.tools.cut, ..session.scene()? };
        self.plot_host.stale = !session.is_up_to_date();
        Some(scene)
    }

    /// Dims what follows unless it belongs to the scenario in the controls.
    fn dim_if_stale(&self, ui: &mut Ui) {
        ui.multiply_opacity(if self.plot_host.stale { theme::STALE } else { 1.0 });
    }

    /// Draws the middle of the window. While `presenting`, that is only the picture and its timeline.
    pub fn centre(&mut self, ui: &mut Ui, session: &mut Session, presenting: bool) {
        self.plot_host.main = self.plot_host.exportables.len();
        self.picture = ui.available_rect_before_wrap();
        let Some(scene) = self.scene(session) else {
            let text = if session.error().is_some() { "There is no result yet." } else { "Solving…" };
            ui.centered_and_justified(|ui| ui.weak(text));
            return;
        };
        if scene.comparison.is_some() {
            self.dim_if_stale(ui);
            return self.sampling.ui(ui, &scene, &mut self.choices, &mut self.plot_host);
        }
        if session.sweep().is_some() {
            strip(ui, 0.52 * ui.available_height(), |ui| {
                self.dim_if_stale(ui);
                self.curve.ui(ui, session, &mut self.plot_host);
            });
            ui.separator();
        }
        if !presenting {
            toolbar::ui(ui, session, &scene, &mut self.choices, &mut self.map);
        }
        if let Some(trajectory) = &scene.trajectory {
            let frame = egui::Frame::NONE.inner_margin(egui::Margin { top: 4, ..Default::default() });
            Panel::bottom("timeline").frame(frame).show_separator_line(false).show(ui, |ui| {
                timeline::ui(ui, session, trajectory);
                ui.horizontal_wrapped(|ui| {
                    timeline::speed(ui, session);
                    timeline::options(ui, &mut self.choices, &scene.solution);
                });
            });
        }
        let kind = scene.solution.state.problem.model.domain.kind;
        let below: Option<&'static Plot> = match session.tab {
            _ if !scene.solution.is_one_dimensional() || presenting || ui.available_height() < 340.0 => None,
            Tab::Grid | Tab::Sweep => None,
            _ if scene.trajectory.is_some() => Some(&CURRENT),
            _ if kind.is_test_particle() => Some(&PAIR_CORRELATION),
            _ => FieldKind::Weighted(0).applies(&scene.solution, None).then_some(&WEIGHTED),
        };
        let has_studies = session.tab == Tab::Grid && !presenting && session.lesson.is_none();
        let share = if has_studies {
            self.studies.share_above(ui.available_height())
        } else {
            below.map_or(1.0, |_| if kind.is_radial() { 0.52 } else { 0.62 })
        };
        if share > 0.0 {
            strip(ui, share * ui.available_height(), |ui| self.picture(ui, session, &scene));
        }
        strip(ui, ui.available_height(), |ui| match below {
            Some(plot) => {
                self.dim_if_stale(ui);
                self.plot_host.plot(ui, &scene, plot, true);
            }
            None if has_studies => self.studies.ui(ui, session, &scene.solution, &mut self.plot_host),
            None => {}
        });
    }

    /// The tools, and the map of a two-dimensional domain or else the profile.
    fn picture(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene) {
        let kind = scene.solution.state.problem.model.domain.kind;
        let room = ui.available_rect_before_wrap();
        let tools_width = if session.lesson.is_none() { tools::width(kind, room.height()) } else { 0.0 };
        let (strip, room) = room.split_left_right_at_x(room.left() + tools_width);
        if session.lesson.is_none() {
            self.map.tools.strip(&mut ui.new_child(UiBuilder::new().max_rect(strip).id_salt("tools")), kind);
            self.map.tools.hint(ui, room, session);
        }
        // The disc is a square beside the profile, with room for its colour bar.
        let disc_width = if kind.is_radial() { (room.height() + 70.0).min(0.56 * room.width()) } else { 0.0 };
        let (room, disc) = room.split_left_right_at_x(room.right() - disc_width);
        self.picture = room;
        let disc_ui =
            &mut ui.new_child(UiBuilder::new().max_rect(disc.with_min_x(disc.left() + 6.0)).id_salt("disc"));
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(room).id_salt("picture"));
        if !scene.solution.is_one_dimensional() {
            return self.map.ui(ui, session, scene, &mut self.plot_host);
        }
        self.profile(ui, session, scene);
        if kind.is_radial() {
            self.disc.ui(disc_ui, session, scene, &mut self.plot_host);
        }
    }

    /// The profile of a one-dimensional domain, with its handles.
    fn profile(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene) {
        let kind = scene.solution.state.problem.model.domain.kind;
        self.dim_if_stale(ui);
        let Some((drawn, exportable)) = self.plot_host.plot_without_menu(ui, scene, &PROFILE, false) else {
            return;
        };
        self.plot_host.offer(&drawn.response, Some(exportable), |ui| self.map.tools.menu(ui, session, kind));
        let mut layer =
            HandleLayer::new(&drawn.ui, &drawn.response, &drawn.transform, true, &session.scenario);
        if let Some(pointer) = drawn.response.hover_pos() {
            self.map.inspector.follow(ui, &scene.solution, [0.0, layer.place_of(pointer)[0]]);
        }
        let used = self.map.tools.handles(&mut layer, session, scene);
        if used.has_drag {
            let heights = Some(layer.visible()[0]);
            let before = self.plot_host.hold_heights(heights);
            let after = self.heights_after_drag.get_or_insert(before);
            if scene.choices.grid_lines {
                *after = heights.filter(|_| used.keeps_view);
            }
        } else if let Some(heights) = self.heights_after_drag.take() {
            self.plot_host.hold_heights(heights);
        }
    }

    /// The readings: the main results, the small plots, and the other results.
    pub fn side(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.set_min_width(ui.available_width());
        ui.add_space(4.0);
        let Some(scene) = self.scene(session) else { return };
        let painted = self.map.as_painted(&scene);
        results::headlines(ui, session, 20.0, false);
        ui.separator();
        let height = ui.available_height();
        ui.spacing_mut().scroll = egui::style::ScrollStyle::thin();
        ScrollArea::vertical().id_salt("readings").auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 6.0);
            ui.scope(|ui| {
                self.dim_if_stale(ui);
                ui.push_id("warnings", |ui| results::warnings(ui, &scene));
                if self.map.inspector.is_on() && scene.comparison.is_none() {
                    self.map.inspector.ui(ui, &scene.solution, &mut self.plot_host);
                } else if scene.trajectory.is_some() {
                    self.history.ui(ui, &painted, &mut self.plot_host, (0.285 * height).max(LEAST_HEIGHT));
                } else if session.tab == Tab::Grid {
                    self.decays(ui, session, &scene, height);
                } else {
                    self.readings(ui, &scene, &painted, session.tab, height);
                }
            });
            results::details(ui, session, &painted);
        });
    }

    fn readings(&mut self, ui: &mut Ui, scene: &Scene, painted: &Scene, tab: Tab, height: f32) {
        let has_structure = scene.solution.state.problem.model.domain.kind.is_test_particle()
            || !scene.solution.scenario.measure.wavenumbers.is_empty();
        let plots = [
            (scene.solution.disjoining.is_some(), &DISJOINING, scene),
            (!scene.solution.is_one_dimensional(), &PROFILE, painted),
            (has_structure, &STRUCTURE_FACTOR, scene),
            (tab != Tab::Sweep, &CONVERGENCE, scene),
        ];
        let plots: Vec<(bool, &Plot, &Scene)> =
            plots.into_iter().filter(|plot| plot.0 && scene.comparison.is_none()).collect();
        let height = ((0.81 / plots.len() as f32).min(0.4) * height).max(LEAST_HEIGHT);
        for (_, plot, scene) in plots {
            strip(ui, height, |ui| self.plot_host.plot(ui, scene, plot, true));
        }
    }

    /// The coefficients in each direction, and what they advise.
    fn decays(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene, height: f32) {
        let height =
            (if scene.solution.is_one_dimensional() { 0.5 } else { 0.3 } * height).max(1.2 * LEAST_HEIGHT);
        for (direction, (plot, decay)) in grid::DECAYS.iter().zip(scene.solution.decays()).enumerate() {
            let Some(decay) = decay else { continue };
            strip(ui, height, |ui| self.plot_host.plot(ui, scene, plot, true));
            let is_known = scene.solution.is_result();
            let advice =
                words::body(ui, if is_known { &decay.advice } else { "Solving…" }, ui.visuals().text_color());
            strip(ui, 52.0, |ui| ui.add(Label::new(advice).wrap()));
            strip(ui, 20.0, |ui| {
                if let Some(change) = decay.change.filter(|_| is_known && session.lesson.is_none()) {
                    let resolution = scene.solution.state.problem.resolution;
                    advice::grid_button(ui, &mut session.scenario, resolution, direction, change);
                }
            });
        }
    }
}
