//! What shows movement: trails, arrows and the window in which mass is counted.

use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Painter, Rect, Role, Sense, Shape, Stroke, Ui, WidgetInfo, vec2,
};
use egui_plot::{HLine, PlotTransform, Span};

use super::{camera, curves, plot};
use crate::analysis::arrows::{self, Current};
use crate::analysis::picture::Subject;
use crate::app::session::Session;
use crate::app::theme;
use crate::base::algebra::max_abs;
use crate::base::text::shortest;
use crate::worker::{Canvas, Film, Motion, View};

const TRAILS: usize = 6;
/// Anything slower is the noise of a fluid at rest.
const STILL: f64 = 1e-6;
const WINDOW_COLOUR: Color32 = Color32::from_rgb(255, 150, 90);

pub(super) struct Options {
    trails: bool,
    arrows: Option<Current>,
}

impl Default for Options {
    fn default() -> Self {
        Self { trails: true, arrows: Some(Current::Flux) }
    }
}

impl Options {
    pub fn ui(&mut self, ui: &mut Ui, planar: bool) {
        ui.separator();
        ui.checkbox(&mut self.trails, "Trails").on_hover_text("Show where the fluid was, fading with age.");
        ui.separator();
        if !planar {
            ui.selectable_value(&mut self.arrows, None, "No arrows");
        }
        ui.selectable_value(&mut self.arrows, Some(Current::Flux), "Flux").on_hover_text("j = n v");
        ui.selectable_value(&mut self.arrows, Some(Current::Velocity), "Velocity").on_hover_text("v = j/n");
    }

    pub fn request(&self, film: &Film, time: f64) -> Motion {
        let spacing = film.end / 12.0;
        let marks =
            (0..(time / spacing).ceil() as usize).rev().take(if self.trails { TRAILS } else { 0 }).rev();
        let trails = marks.map(|mark| film.shots[film.around(mark as f64 * spacing).0[0]].clone()).collect();
        let peak = film.shots.iter().max_by(|a, b| a.reading.contrast.total_cmp(&b.reading.contrast));
        Motion { reference: peak.unwrap_or(&film.shots[0]).clone(), trails, arrows: self.arrows }
    }
}

/// The opacity of the trail that is `age` places older than the newest.
fn fade(age: usize) -> f32 {
    0.6 * 0.72f32.powi(age as i32)
}

pub(super) fn draw(painter: &Painter, transform: &PlotTransform, canvas: &Canvas, subject: &Subject) {
    let ink = |species: usize| match subject {
        Subject::Overlay(colours) if species < colours.len() => {
            theme::colour(colours[species]).lerp_to_gamma(Color32::WHITE, 0.6)
        }
        _ => Color32::WHITE,
    };
    for (age, contours) in canvas.trails.iter().rev().enumerate() {
        for (contour, line) in
            contours.iter().flat_map(|contour| contour.lines.iter().map(move |line| (contour, line)))
        {
            let points = line.iter().map(|point| camera::on_screen(transform, *point)).collect();
            painter.line(points, Stroke::new(1.0, ink(contour.species).gamma_multiply(fade(age))));
        }
    }
    let longest =
        canvas.arrows.iter().map(|arrow| arrow.vector[0].hypot(arrow.vector[1])).fold(0.0, f64::max);
    if longest < STILL {
        return;
    }
    let scale = 1.1 * arrows::spacing(camera::visible(transform)) * transform.dpos_dvalue_x() / longest;
    for arrow in &canvas.arrows {
        let vector = vec2((scale * arrow.vector[0]) as f32, (-scale * arrow.vector[1]) as f32);
        if vector.length() > 2.0 {
            painter.arrow(
                camera::on_screen(transform, arrow.place) - 0.5 * vector,
                vector,
                Stroke::new(1.1, ink(arrow.species).gamma_multiply(0.85)),
            );
        }
    }
    super::map::caption(painter, Align2::RIGHT_TOP, format!("longest arrow {}", shortest(longest, 2)));
}

/// The window of the mass balance, with a handle to move it and two to size it.
pub(super) fn window(ui: &Ui, painter: &Painter, id: Id, transform: &PlotTransform, session: &mut Session) {
    let Some(film) = session.film() else { return };
    let mut window = session.scenario.measure.window.unwrap_or(film.window);
    for (name, ends) in [("Lower corner", [0, 0]), ("Upper corner", [1, 1]), ("Handle", [0, 1])] {
        let corner = [0, 1].map(|d| window[d][ends[d]]);
        let (centre, moves) = (camera::on_screen(transform, corner), ends[0] != ends[1]);
        if !transform.frame().contains(centre) {
            continue;
        }
        let handle =
            ui.interact(Rect::from_center_size(centre, vec2(16.0, 16.0)), id.with(name), Sense::drag());
        handle.widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("{name} of the window")));
        if let Some(pointer) = handle.interact_pointer_pos().filter(|_| handle.dragged()) {
            let point = transform.value_from_position(transform.frame().clamp(pointer));
            for (d, place) in [point.x, point.y].map(|y| (10.0 * y).round() / 10.0).into_iter().enumerate() {
                window[d] = match (moves, ends[d]) {
                    (true, _) => window[d].map(|end| (100.0 * (end + place - corner[d])).round() / 100.0),
                    (false, 0) => [place.min(window[d][1] - 0.2), window[d][1]],
                    (false, _) => [window[d][0], place.max(window[d][0] + 0.2)],
                };
            }
            session.scenario.measure.window = Some(window);
        }
        let size = if handle.hovered() || handle.dragged() { 5.5 } else { 4.0 };
        painter.rect_filled(
            Rect::from_center_size(centre, vec2(2.0, 2.0) * size),
            if moves { size } else { 0.0 },
            WINDOW_COLOUR,
        );
        let (cursor, verb) =
            if moves { (CursorIcon::Move, "move") } else { (CursorIcon::ResizeNeSw, "resize") };
        handle
            .on_hover_cursor(cursor)
            .on_hover_text(format!("Drag to {verb} the window in which mass is counted."));
    }
    let rect = camera::rect_on_screen(transform, window);
    let outline =
        [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom(), rect.left_top()];
    painter.extend(Shape::dashed_line(
        &outline.map(|point| painter.clip_rect().expand(4.0).clamp(point)),
        Stroke::new(1.2, WINDOW_COLOUR),
        5.0,
        3.0,
    ));
    painter.text(
        rect.left_top() + vec2(8.0, -3.0),
        Align2::LEFT_BOTTOM,
        "window",
        FontId::proportional(11.5),
        WINDOW_COLOUR,
    );
}

/// A planar density, over its trails.
pub(super) fn profile(ui: &mut Ui, session: &Session, view: &View, motion: &Motion) {
    let peak =
        session.film().iter().flat_map(|film| &film.shots).map(|shot| shot.reading.peak).fold(0.0, f64::max);
    curves::across(ui, session, view, "Density", curves::density_label(&view.state), |plot| {
        plot.hline(HLine::new("", peak).color(Color32::from_black_alpha(1)).allow_hover(false));
        if let Some([_, [from, to]]) = session.film().map(|film| film.window) {
            plot.span(
                Span::new("", from..=to)
                    .fill(WINDOW_COLOUR.gamma_multiply(0.07))
                    .border_color(WINDOW_COLOUR.gamma_multiply(0.5)),
            );
        }
        for (age, shot) in motion.trails.iter().rev().enumerate() {
            for species in 0..view.state.setting.model.species() {
                let (axis, field) = (&view.state.setting.grid(species).across, shot.frame.state.of(species));
                let points = plot::abscissae(plot, view.state.home()[1], axis.ends())
                    .into_iter()
                    .map(|y2| [y2, axis.value_at(field, y2)]);
                plot.line(
                    plot::line(
                        "",
                        curves::species_colour(session, species).gamma_multiply(fade(age)),
                        points,
                    )
                    .width(1.0)
                    .allow_hover(false),
                );
            }
        }
        curves::densities(plot, session, view, 0.0);
    });
}

/// The flux or the velocity of a planar density.
pub(super) fn current(ui: &mut Ui, session: &Session, view: &View, motion: &Motion) {
    let (Some(frame), current) = (&view.frame, motion.arrows.unwrap_or(Current::Flux)) else { return };
    let (title, label) = if current == Current::Flux {
        ("Flux, away from the wall", "j₂")
    } else {
        ("Velocity, away from the wall", "v₂")
    };
    curves::across(ui, session, view, title, label, |plot| {
        for species in 0..view.state.setting.model.species() {
            let heights =
                plot::abscissae(plot, view.state.home()[1], view.state.setting.grid(species).across.ends());
            let [_, values] = arrows::components(frame, current, species, &[0.0], &heights);
            let scale = f64::from(max_abs(values.as_slice()) > STILL);
            let points = heights.iter().zip(&values).map(|(y2, value)| [*y2, scale * value]);
            plot.line(plot::line(
                &view.scenario.species_name(species),
                curves::species_colour(session, species),
                points,
            ));
        }
    });
}
