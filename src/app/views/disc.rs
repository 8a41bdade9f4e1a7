//! The disc of a radial domain, with a radius to drag.

use egui::{Color32, CursorIcon, TextureHandle, Ui};
use egui_plot::PlotResponse;

use super::camera::{self, Camera};
use super::tools::handle::{Handle, HandleLayer, HandleShape};
use super::{PlotHost, colours};
use crate::app::session::Session;
use crate::app::theme;
use crate::app::words::Explain;
use crate::figure::{ColourMap, Label};
use crate::geometry::Region;
use crate::plots::picture::circle;
use crate::plots::{Exportable, Scene, maps};
use crate::scenario::{Scenario, editing};

/// A larger frame is painted at this many pixels a side, and stretched.
const MOST_PIXELS: f32 = 480.0;

#[derive(Default)]
pub(super) struct DiscView {
    camera: Camera,
    /// The last picture, with the scene and the pixels that it was painted for.
    shown: Option<(Scene, [usize; 2], ColourMap, Option<TextureHandle>)>,
    /// The region that was in view when the radius was taken hold of.
    held: Option<Region>,
    /// The load that the camera was set for.
    load: u64,
}

impl DiscView {
    pub fn ui(&mut self, ui: &mut Ui, session: &mut Session, scene: &Scene, plot_host: &mut PlotHost) {
        if std::mem::replace(&mut self.load, session.loads) != session.loads {
            self.camera = Camera::default();
        }
        let mut scene = scene.clone();
        scene.choices.side_by_side = false;
        let mut ui = plot_host.room(ui, "disc");
        let keys_width = colours::KEY_WIDTH * scene.panels()[0].len().min(4) as f32;
        ui.set_max_width(ui.available_width() - keys_width - 4.0);
        self.camera.units = scene.units();
        let home = self.held.unwrap_or(scene.disc_region());
        let PlotResponse { response, transform, .. } =
            self.camera.labelled_axes(&mut ui, 0, home, false, ["x", "y"].map(Label::length));
        response.announce(egui::Role::Image, "The disc");
        let (region, frame) = (camera::visible(&transform), transform.frame().size() * ui.pixels_per_point());
        let pixels = [frame.x, frame.y].map(|side| side.clamp(2.0, MOST_PIXELS) as usize);
        self.shown.take_if(|(old, old_pixels, map, _)| {
            !old.paints_like(&scene) || *old_pixels != pixels || map.region != region
        });
        let (.., map, texture) = self.shown.get_or_insert_with(|| {
            let map = maps::maps(&scene, region, pixels).remove(0);
            let texture = colours::upload(ui.ctx(), &map);
            (scene.clone(), pixels, map, texture)
        });
        let opacity = if plot_host.stale { theme::STALE + 0.2 } else { 1.0 };
        colours::paint(&ui, &transform, map, texture.as_ref(), opacity);
        let mut layer = HandleLayer::new(&ui, &response, &transform, false, &session.scenario);
        // A run keeps its domain, and a lesson has controls of its own.
        if scene.trajectory.is_none() && session.lesson.is_none() {
            radius_handle(&mut layer, &mut session.scenario, &scene);
        }
        self.held = layer.is_held.then_some(home);
        if self.held.is_none() {
            self.camera.steer(&ui, &response, &transform);
        }
        plot_host.enlarge_button(&mut ui, *transform.frame(), "the disc");
        plot_host.offer(&response, Some(Exportable::Maps(scene, region)), |_| {});
    }
}

/// The handle on the wall, or on the surface of a nucleus, whose size is set through the density around it.
fn radius_handle(layer: &mut HandleLayer<'_>, scenario: &mut Scenario, scene: &Scene) {
    let model = &scene.solution.state.problem.model;
    let is_nucleus = model.domain.kind.is_nucleus();
    let centre = is_nucleus.then_some(scene.solution.state.problem.resolution.centre);
    let shown = scenario.domain.radius.or(scene.disc_radius()).or(centre);
    let is_current = scenario.domain_kind() == Ok(model.domain.kind) && (!is_nucleus || model.species() == 1);
    let Some(radius) = shown.filter(|_| is_current) else { return };
    let meaning = if is_nucleus {
        "Drag to choose the size of the nucleus. The density around it follows."
    } else {
        "Drag to change the radius."
    };
    let handle = Handle {
        name: "Radius handle",
        meaning,
        place: [radius, 0.0],
        shape: HandleShape::Disc("↔"),
        cursor: CursorIcon::ResizeHorizontal,
    };
    let Some(grip) = layer.handle(&handle) else { return };
    let wanted = grip.dragged_to.map(|[x, y]| ((20.0 * f64::hypot(x, y)).round() / 20.0).max(0.05));
    if let Some(radius) = wanted.or(grip.response.hovered().then_some(radius)) {
        layer.guide(&circle([0.0; 2], radius, 97), Color32::WHITE);
    }
    match (&mut scenario.domain.radius, wanted) {
        (Some(radius), wanted) => {
            *radius = wanted.unwrap_or(*radius);
            grip.menu(|menu| _ = menu.number("domain.radius", radius));
        }
        (None, Some(wanted)) => editing::size_nucleus(scenario, model, wanted),
        (None, None) => {}
    }
}
