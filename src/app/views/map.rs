//! The maps of a 2D problem, and all that can be done on them.

use egui::{Align2, Rect, TextureHandle, Ui, UiBuilder, vec2};
use egui_plot::{PlotResponse, PlotTransform};

use super::camera::{self, Camera};
use super::cut::CutTool;
use super::inspector::WeightInspector;
use super::map_lengths::{self, DragPhase};
use super::{PlotHost, colours, motion, wells};
use crate::app::session::Session;
use crate::app::theme;
use crate::base::text::significant;
use crate::plots::{Exportable, Scene};
use crate::worker::{PaintRequest, PaintedMaps, Painter, RequestRepaint};

/// Larger frames are painted at this many pixels a side, and stretched.
const MOST_PIXELS: f32 = 2000.0;

pub(super) struct MapView {
    painter: Painter,
    /// The newest pictures, with a texture for each.
    shown: Option<(PaintedMaps, Vec<Option<TextureHandle>>)>,
    camera: Camera,
    pub cut_tool: CutTool,
    pub inspector: WeightInspector,
    /// Where the menu was opened.
    clicked_at: egui::Pos2,
    /// The load and the domain that the camera was set for.
    subject: (u64, &'static str),
}

/// Cuts the room into `count` tiles, as square as may be.
pub(super) fn tiles(room: Rect, count: usize) -> Vec<Rect> {
    let size =
        |columns: usize| vec2(room.width() / columns as f32, room.height() / count.div_ceil(columns) as f32);
    let merit = |columns: &usize| (size(*columns).x - 90.0).min(size(*columns).y - 50.0) as i32;
    let columns = (1..=count).max_by_key(merit).unwrap_or(1);
    let corner =
        |index: usize| room.min + size(columns) * vec2((index % columns) as f32, (index / columns) as f32);
    (0..count).map(|index| Rect::from_min_size(corner(index), size(columns))).collect()
}

impl MapView {
    pub fn new(request_repaint: RequestRepaint) -> Self {
        let (camera, cut_tool, inspector, clicked_at) = Default::default();
        Self {
            painter: Painter::start(request_repaint),
            shown: None,
            camera,
            cut_tool,
            inspector,
            clicked_at,
            subject: (0, ""),
        }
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
        if std::mem::replace(&mut self.subject, (session.loads, kind.name)) != (session.loads, kind.name) {
            (self.camera, self.cut_tool) = Default::default();
        }
        if let Some(painted) = self.painter.poll() {
            let textures = painted.maps.iter().map(|map| colours::upload(ui.ctx(), map)).collect();
            self.shown = Some((painted, textures));
            ui.ctx().request_repaint();
        }
        // The camera follows the picture, which may be a moment behind.
        let home = self.shown.as_ref().map_or(scene, |(painted, _)| &painted.scene).home();
        let panels = scene.panels();
        for (index, tile) in tiles(ui.available_rect_before_wrap(), panels.len()).into_iter().enumerate() {
            let room =
                tile.with_max_x(tile.right() - colours::KEY_WIDTH * panels[index].len().min(4) as f32 - 4.0);
            let mut ui = ui.new_child(UiBuilder::new().max_rect(room).id_salt(index));
            if panels.len() > 1 {
                ui.colored_label(
                    theme::colour(scene.solution.scenario.species_colour(index)),
                    scene.solution.scenario.species_name(index),
                );
            }
            let PlotResponse { response, transform, .. } =
                self.camera.axes(&mut ui, index, home, kind.walls() == 1);
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "The map"));
            if let Some((painted, textures)) =
                self.shown.as_ref().filter(|(painted, _)| painted.maps.len() == panels.len())
            {
                let opacity = if session.is_current_job(painted.job) { 1.0 } else { theme::STALE + 0.2 };
                colours::paint(&ui, &transform, &painted.maps[index], textures[index].as_ref(), opacity);
            }
            self.interact(&ui, &response, &transform, session, scene);
            let exportable =
                (index == 0).then(|| Exportable::Maps(scene.clone(), camera::visible(&transform)));
            self.clicked_at = response
                .interact_pointer_pos()
                .filter(|_| response.secondary_clicked())
                .unwrap_or(self.clicked_at);
            plot_host.offer(&response, exportable, |ui| {
                wells::menu(ui, self.clicked_at, &transform, &mut session.scenario)
            });
            if index == 0 {
                // An iterate is gone in a moment, and matters more for coming quickly than for being sharp.
                let frame = transform.frame().size()
                    * ui.pixels_per_point()
                    * if scene.solution.is_result() { 1.0 } else { 0.5 };
                let pixels = [frame.x, frame.y].map(|side| side.clamp(2.0, MOST_PIXELS) as usize);
                self.painter.request(PaintRequest {
                    job: session.solution().map_or(0, |solution| solution.job),
                    scene: scene.clone(),
                    region: camera::visible(&transform),
                    pixels,
                });
            }
        }
    }

    fn interact(
        &mut self,
        ui: &Ui,
        response: &egui::Response,
        transform: &PlotTransform,
        session: &mut Session,
        scene: &Scene,
    ) {
        let painter = ui.painter_at(*transform.frame());
        if !self.cut_tool.follow(ui, response, transform) {
            self.camera.steer(ui, response, transform);
        }
        self.cut_tool.paint(ui, response, transform, scene.cut());
        self.inspector.paint(ui, transform, &scene.solution);
        motion::window(ui, &painter, response.id, transform, session);
        wells::ui(ui, &painter, response, transform, &mut session.scenario);
        if scene.choices.grid_lines
            && map_lengths::ui(ui, response.id, transform, &scene.solution.state, &mut session.scenario)
                == DragPhase::Taken
        {
            self.camera.hold_still(transform);
        }
        if let Some(point) = response.hover_pos().map(|pointer| transform.value_from_position(pointer)) {
            self.inspector.follow(ui, &scene.solution, [point.x, point.y]);
            colours::caption(
                &painter,
                Align2::LEFT_TOP,
                readout(&self.as_painted(scene), [point.x, point.y]),
            );
        }
    }
}

/// The place of the pointer, and the field there.
fn readout(scene: &Scene, point: [f64; 2]) -> String {
    let value = |species: usize| {
        let value = scene.surface(scene.field(), species).map(|surface| surface.at(&[point])[0]);
        value.filter(|value| !value.is_nan()).map_or("none".to_owned(), |value| significant(value, 4))
    };
    let values: Vec<String> = scene.shown_species().map(value).collect();
    format!(
        "y₁ {:.2}  y₂ {:.2}  {} {}",
        point[0],
        point[1],
        scene.field().symbol(&scene.solution),
        values.join(", ")
    )
}
