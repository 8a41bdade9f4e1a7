//! The density of a 2D problem: colours, contours and walls.

use std::sync::Arc;

use egui::{
    Align2, Color32, ColorImage, Painter, Rect, Shape, Stroke, TextureHandle, TextureOptions, Ui, UiBuilder,
    pos2, vec2,
};
use egui_plot::PlotTransform;

use super::camera::{self, Camera};
use super::colour_bar::{self, ColourBar};
use super::{curves, motion, walls, wells};
use crate::analysis::colour_scale::sequential;
use crate::analysis::picture::{Picture, Subject, overlay};
use crate::app::session::Session;
use crate::app::theme;
use crate::geometry::Extent;
use crate::worker::{self, Canvas, Motion, Painted, Sitting, View, Wake};

/// Larger frames are painted at this many pixels a side, and stretched.
const MOST_PIXELS: f32 = 2000.0;

pub(super) struct Map {
    painter: worker::Painter,
    /// The newest pictures, with a texture for each.
    shown: Option<(Painted, Vec<Option<TextureHandle>>)>,
    camera: Camera,
    side_by_side: bool,
    /// The y₁ at which the pointer last was.
    pointed: Option<f64>,
    /// The load and the domain that the camera was set for.
    scene: (u64, &'static str),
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

impl Map {
    pub fn new(wake: Wake) -> Self {
        let (painter, camera) = (worker::Painter::start(wake), Camera::default());
        Self { painter, shown: None, camera, side_by_side: false, pointed: None, scene: (0, "") }
    }

    /// The y₁ of the line whose profile is plotted: under the pointer, or at first through the peak.
    pub fn section(&self, view: &View) -> f64 {
        let (grid, [left, right]) = (view.state.setting.grid(0), view.state.home()[0]);
        if view.frame.is_some() {
            // The peak would jump about.
            return self.pointed.unwrap_or(0.5 * (left + right));
        }
        let peak = || {
            let densest = grid.points().zip(view.state.of(0)).max_by(|a, b| a.1.total_cmp(b.1));
            densest
                .map_or(0.0, |(point, _)| point[0])
                .clamp(left + 0.1 * (right - left), right - 0.1 * (right - left))
        };
        self.pointed.unwrap_or_else(peak)
    }

    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, view: &Arc<View>, motion: Option<Motion>) {
        let model = &view.state.setting.model;
        let scene = (session.loads, model.domain.kind.name);
        if std::mem::replace(&mut self.scene, scene) != scene {
            (self.camera, self.pointed) = (Camera::default(), None);
        }
        self.receive(ui);
        let subjects = self.subjects(ui, session, model.species());
        for (index, tile) in tiles(ui.available_rect_before_wrap(), subjects.len()).into_iter().enumerate() {
            let bars =
                if let Subject::Overlay(colours) = &subjects[index] { colours.len().min(4) } else { 1 };
            let room = tile.with_max_x(tile.right() - colour_bar::WIDTH * bars as f32 - 4.0);
            let mut ui = ui.new_child(UiBuilder::new().max_rect(room).id_salt(index));
            if subjects.len() > 1 {
                ui.colored_label(curves::species_colour(session, index), view.scenario.species_name(index));
            }
            let transform = self.tile(&mut ui, session, view, index, &subjects[index]);
            if index == 0 {
                // An iterate is gone in a moment, and matters more for coming quickly than for being sharp.
                let sharpness = if view.summary.is_some() || view.frame.is_some() { 1.0 } else { 0.5 };
                let frame = transform.frame().size() * ui.pixels_per_point() * sharpness;
                let pixels = [frame.x, frame.y].map(|side| side.clamp(2.0, MOST_PIXELS) as usize);
                let region = camera::visible(&transform);
                self.painter.request(Sitting {
                    view: view.clone(),
                    subjects: subjects.clone(),
                    region,
                    pixels,
                    motion: motion.clone(),
                });
            }
        }
    }

    fn receive(&mut self, ui: &Ui) {
        let Some(painted) = self.painter.poll() else { return };
        let upload = |Canvas { picture, .. }: &Canvas| {
            ui.ctx().load_texture(
                "density",
                ColorImage::from_rgb(picture.pixels, &picture.rgb),
                TextureOptions::LINEAR,
            )
        };
        let textures = painted.canvases.iter().map(|canvas| canvas.as_ref().map(upload)).collect();
        self.shown = Some((painted, textures));
    }

    /// What to show, with the switch for it if there is a choice.
    fn subjects(&mut self, ui: &mut Ui, session: &Session, species: usize) -> Vec<Subject> {
        if species > 1 {
            ui.horizontal_wrapped(|ui| {
                ui.selectable_value(&mut self.side_by_side, false, "Overlaid");
                ui.selectable_value(&mut self.side_by_side, true, "Side by side");
                for index in (0..species.min(session.scenario.species.len())).filter(|_| !self.side_by_side) {
                    ui.colored_label(
                        curves::species_colour(session, index),
                        format!("  ● {}", session.scenario.species_name(index)),
                    );
                }
            });
        }
        if species == 1 || self.side_by_side {
            return (0..species).map(Subject::Species).collect();
        }
        vec![Subject::Overlay((0..species).map(|index| session.scenario.species_colour(index)).collect())]
    }

    fn tile(
        &mut self,
        ui: &mut Ui,
        session: &mut Session,
        view: &View,
        index: usize,
        subject: &Subject,
    ) -> PlotTransform {
        let model = &view.state.setting.model;
        // The camera follows the picture, which may be a moment behind.
        let home = self.shown.as_ref().map_or(view, |(painted, _)| &painted.sitting.view).state.home();
        let axes = self.camera.axes(ui, index, home, model.domain.kind.across == Extent::HalfLine);
        let (response, transform) = (axes.response, axes.transform);
        let painter = ui.painter_at(*transform.frame());
        let alike = |other: &Subject| std::mem::discriminant(other) == std::mem::discriminant(subject);
        if let Some((painted, textures)) =
            self.shown.as_ref().filter(|(painted, _)| painted.sitting.subjects.get(index).is_some_and(alike))
            && let (Some(canvas @ Canvas { picture, .. }), Some(texture)) =
                (&painted.canvases[index], &textures[index])
        {
            let mut painter = painter.clone();
            painter.multiply_opacity(if session.is_current(&painted.sitting.view) {
                1.0
            } else {
                theme::STALE + 0.2
            });
            draw(&painter, &transform, picture, texture, subject);
            motion::draw(&painter, &transform, canvas, subject);
            key(ui, *transform.frame(), picture, subject, curves::density_label(&view.state));
        }
        walls::hatch(ui, &painter, &transform, model);

        if let Some(pointer) = response.hover_pos() {
            let point = transform.value_from_position(pointer);
            if self.pointed.replace(point.x) != Some(point.x) {
                ui.ctx().request_repaint();
            }
            readout(&painter, view, [point.x, point.y]);
        }
        let x = transform.position_from_point_x(self.section(view));
        let ends = [pos2(x, transform.frame().top()), pos2(x, transform.frame().bottom())];
        painter.extend(Shape::dashed_line(&ends, Stroke::new(1.0, Color32::from_white_alpha(90)), 3.0, 5.0));
        motion::window(ui, &painter, response.id, &transform, session);
        wells::ui(ui, &painter, &response, &transform, &mut session.scenario);
        self.camera.steer(ui, &response, &transform);
        transform
    }
}

fn draw(
    painter: &Painter,
    transform: &PlotTransform,
    picture: &Picture,
    texture: &TextureHandle,
    subject: &Subject,
) {
    // The outermost samples lie on the edge of the region, half a pixel inside the texture.
    let inset = vec2(0.5, 0.5) / texture.size_vec2();
    let uv = Rect::from_min_max(inset.to_pos2(), pos2(1.0, 1.0) - inset);
    painter.image(texture.id(), camera::rect_on_screen(transform, picture.region), uv, Color32::WHITE);
    for contour in &picture.contours {
        let colour = match subject {
            Subject::Overlay(colours) if contour.species < colours.len() => {
                theme::colour(colours[contour.species]).lerp_to_gamma(Color32::WHITE, 0.45)
            }
            _ => Color32::from_white_alpha(215),
        };
        for line in &contour.lines {
            painter.line(
                line.iter().map(|point| camera::on_screen(transform, *point)).collect(),
                Stroke::new(1.1, colour),
            );
        }
    }
}

/// A colour bar for each species shown, for the first four at most.
fn key(ui: &Ui, frame: Rect, picture: &Picture, subject: &Subject, title: &str) {
    for (slot, scale) in picture.scales.iter().enumerate().take(4) {
        let (species, colour): (usize, &dyn Fn(f64) -> [u8; 3]) = match subject {
            Subject::Species(species) => (*species, &sequential),
            Subject::Overlay(colours) => {
                (slot, &move |place| overlay(&colours[slot.min(colours.len() - 1)..], std::iter::once(place)))
            }
        };
        let own = picture.contours.iter().filter(|contour| contour.species == species);
        let contours = own.map(|contour| scale.place(contour.density)).collect();
        ColourBar { title, colour, ticks: colour_bar::ticks(scale), contours }.paint(ui, frame, slot);
    }
}

/// The place of the pointer and the densities there, in the corner of the map.
fn readout(painter: &Painter, view: &View, point: [f64; 2]) {
    let densities: Vec<String> =
        view.state.densities_at(point).iter().map(|density| format!("{density:.4}")).collect();
    caption(
        painter,
        Align2::LEFT_TOP,
        format!("y₁ {:.2}  y₂ {:.2}  n {}", point[0], point[1], densities.join(", ")),
    );
}

/// Words in a corner of the map, on a dark ground.
pub(super) fn caption(painter: &Painter, corner: Align2, text: String) {
    let text = painter.layout_no_wrap(text, egui::FontId::monospace(11.5), Color32::WHITE);
    let rect = corner.align_size_within_rect(text.size(), painter.clip_rect().shrink(9.0));
    painter.rect_filled(rect.expand(4.0), 3.0, Color32::from_black_alpha(150));
    painter.galley(rect.min, text, Color32::WHITE);
}
