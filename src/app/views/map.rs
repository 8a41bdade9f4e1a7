//! The maps of a 2D problem, and all that can be done on them.

use egui::{Align2, TextureHandle, Ui, UiBuilder};
use egui_plot::{PlotResponse, PlotTransform};

use super::camera::{self, Camera};
use super::inspector::WeightInspector;
use super::room::tiles;
use super::tools::Toolbox;
use super::tools::handle::HandleLayer;
use super::{PlotHost, colours};
use crate::app::session::Session;
use crate::app::theme;
use crate::app::words::Explain;
use crate::base::text::significant;
use crate::base::units::{Dimension, Units};
use crate::figure::ticks::with_powers_of_ten;
use crate::geometry::Region;
use crate::plots::{Exportable, Scene};
use crate::scenario::editing;
use crate::worker::{PaintRequest, PaintedMaps, Painter, RequestRepaint};

/// Larger frames are painted at this many pixels a side, and stretched.
const MOST_PIXELS: f32 = 2000.0;

pub(super) struct MapView {
    painter: Painter,
    /// The newest pictures, with a texture for each.
    shown: Option<(PaintedMaps, Vec<Option<TextureHandle>>)>,
    camera: Camera,
    pub tools: Toolbox,
    pub inspector: WeightInspector,
    /// The home region in the last frame, and whether a handle was held then.
    last_home: Option<(Region, bool)>,
    /// The load and the domain that the camera was set for.
    subject: (u64, &'static str),
}

impl MapView {
    pub fn new(request_repaint: RequestRepaint) -> Self {
        let (camera, tools, inspector, last_home) = Default::default();
        let painter = Painter::start(request_repaint);
        Self { painter, shown: None, camera, tools, inspector, last_home, subject: (0, "") }
    }

    /// `scene` with the density and the field that are on the map.
    ///
    /// The painter has already evaluated the functional for those, so the window need not.
    pub fn as_painted(&self, scene: &Scene) -> Scene {
        let mut shown = scene.clone();
        if !scene.solution.is_one_dimensional() && scene.field() != Default::default() {
            let painted = self.shown.as_ref().map(|(painted, _)| &painted.scene);
            shown.choices.field = painted.map(Scene::field).unwrap_or_default();
            shown.solution = painted.map_or(shown.solution, |painted| painted.solution.clone());
        }
        shown
    }

    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene, plot_host: &mut PlotHost) {
        let kind = scene.solution.state.problem.model.domain.kind;
        let last = std::mem::replace(&mut self.subject, (session.loads, kind.label));
        if last != self.subject {
            (self.camera, self.last_home) = Default::default();
            // A tool may have asked for the new domain.
            self.tools.reset(kind.holds_drops() && (last.0 == session.loads || last.1.is_empty()));
            if last.0 != session.loads && editing::is_empty_cell(&session.scenario) {
                self.tools.take_pen();
            }
        }
        if let Some(painted) = self.painter.poll() {
            let textures = painted.maps.iter().map(|map| colours::upload(ui.ctx(), map)).collect();
            self.shown = Some((painted, textures));
            ui.ctx().request_repaint();
        }
        // The camera follows the picture, which may be a moment behind.
        let home = self.shown.as_ref().map_or(scene, |(painted, _)| &painted.scene).home();
        let home = self.steady(home, ui.input(|input| input.pointer.any_down()));
        self.camera.units = scene.units();
        let mut is_held = false;
        let panels = scene.panels();
        for (index, tile) in tiles(ui.available_rect_before_wrap(), panels.len()).into_iter().enumerate() {
            let mut ui =
                plot_host.room(&mut ui.new_child(UiBuilder::new().max_rect(tile).id_salt(index)), "map");
            let keys_width = colours::KEY_WIDTH * panels[index].len().min(4) as f32;
            ui.set_max_width(ui.available_width() - keys_width - 4.0);
            if panels.len() > 1 {
                let colour = theme::colour(scene.solution.scenario.species_colour(index));
                ui.colored_label(colour, scene.solution.scenario.species_name(index));
            }
            let PlotResponse { response, transform, .. } =
                self.camera.axes(&mut ui, index, home, kind.walls() == 1);
            response.announce(egui::Role::Image, "The map");
            if let Some((painted, textures)) =
                self.shown.as_ref().filter(|(painted, _)| painted.maps.len() == panels.len())
            {
                let opacity = if session.is_current_job(painted.job) { 1.0 } else { theme::STALE + 0.2 };
                colours::paint(&ui, &transform, &painted.maps[index], textures[index].as_ref(), opacity);
            }
            is_held |= self.interact(&ui, &response, &transform, session, scene);
            plot_host.enlarge_button(&mut ui, *transform.frame(), "the map");
            self.camera.home_button(&mut ui, *transform.frame());
            let exportable =
                (index == 0).then(|| Exportable::Maps(scene.clone(), camera::visible(&transform)));
            plot_host.offer(&response, exportable, |ui| self.tools.menu(ui, session, kind));
            if index == 0 {
                // An iterate is gone in a moment, and matters more for coming quickly than for being sharp.
                let sharpness = if scene.solution.is_result() { 1.0 } else { 0.5 };
                let frame = transform.frame().size() * ui.pixels_per_point() * sharpness;
                let pixels = [frame.x, frame.y].map(|side| side.clamp(2.0, MOST_PIXELS) as usize);
                self.painter.request(PaintRequest {
                    job: session.solution().map_or(0, |solution| solution.job),
                    scene: scene.clone(),
                    region: camera::visible(&transform),
                    pixels,
                });
            }
        }
        self.last_home = Some((home, is_held));
    }

    /// The home region, which keeps its size while the pointer is down, and its place too while a handle is held.
    fn steady(&self, home: Region, is_pressed: bool) -> Region {
        let middle = |[from, to]: [f64; 2]| 0.5 * (from + to);
        match self.last_home.filter(|_| is_pressed) {
            Some((last, true)) => last,
            Some((last, false)) => [last[0].map(|y1| y1 + (middle(home[0]) - middle(last[0]))), last[1]],
            None => home,
        }
    }

    /// Tells whether a handle is held.
    fn interact(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        transform: &PlotTransform,
        session: &mut Session,
        scene: &Scene,
    ) -> bool {
        self.inspector.paint(ui, transform, &scene.solution);
        // The handles belong on the picture, which may be a moment behind.
        let painted = self.shown.as_ref().map(|(painted, _)| painted.scene.solution.clone());
        let is_alike = |old: &std::sync::Arc<crate::runs::Solution>| {
            old.scenario.same_domain_and_species(&scene.solution.scenario)
        };
        let shown =
            Scene { solution: painted.filter(is_alike).unwrap_or(scene.solution.clone()), ..scene.clone() };
        let mut layer = HandleLayer::new(ui, response, transform, false, &session.scenario);
        let used = self.tools.handles(&mut layer, session, &shown);
        if used.keeps_view {
            self.camera.hold_still(transform);
        } else if !used.has_drag {
            self.camera.steer(ui, response, transform);
        }
        let pointer = ui.input(|input| input.pointer.hover_pos()).filter(|_| response.contains_pointer());
        if let Some(point) = pointer.map(|pointer| layer.place_of(pointer)) {
            self.inspector.follow(ui, &scene.solution, point);
            let words = with_powers_of_ten(&readout(&self.as_painted(scene), point));
            colours::caption(&layer.painter, *transform.frame(), Align2::LEFT_TOP, &words);
        }
        used.has_drag
    }
}

/// The place of the pointer, and the field there.
fn readout(scene: &Scene, point: [f64; 2]) -> String {
    let (label, (unit, factor)) =
        (scene.field_label(), Units::suffix(scene.units(), Some(Dimension::Length)));
    let [y1, y2] = point.map(|y| factor * y);
    let value = |species: usize| {
        let value = scene.surface(scene.field(), species).map(|surface| surface.at(&[point])[0]);
        value
            .filter(|value| !value.is_nan())
            .map_or("none".to_owned(), |value| significant(label.factor * value, 4))
    };
    let values: Vec<String> = scene.shown_species().map(value).collect();
    format!("y₁ {y1:.2}{unit}  y₂ {y2:.2}{unit}  {} {}", label.text, values.join(", "))
}
