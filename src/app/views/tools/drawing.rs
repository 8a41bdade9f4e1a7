//! Drawing a new solid: a rectangle, a circle, a polygon corner by corner, or a stroke of the pen.

use egui::{Color32, Key, Slider, Stroke, Ui};

use super::handle::{HandleLayer, tidy};
use crate::app::session::Session;
use crate::app::shown_unit::ShownUnit;
use crate::app::words::Explain;
use crate::geometry::polygon::{self, Point, Side};
use crate::scenario::solid::{SolidShape, SolidTable};

/// With snapping, points go by this many parts of a diameter.
const SNAP: f64 = 2.0;

/// A click this many points from a corner is a click on it.
const REACH: f32 = 9.0;

/// A drag of less than this many diameters is a click, which draws a solid of the usual size.
const CLICK: f64 = 0.4;
const USUAL: f64 = 2.0;

/// A stroke keeps within this distance of the pointer's way.
const FIDELITY: f64 = 0.15;

/// What new solids are made of, and the polygon that is being drawn.
pub(super) struct Pen {
    degrees: f64,
    strength: f64,
    width: f64,
    pub corners: Vec<Point>,
}

impl Default for Pen {
    fn default() -> Self {
        Self { degrees: 50.0, strength: 0.5, width: SolidTable::default().width(), corners: Vec::new() }
    }
}

pub(super) fn snapped(session: &Session, point: Point) -> Point {
    point.map(|y| tidy(y, if session.snaps { SNAP } else { 100.0 }))
}

/// Says what solids need, with a button that provides it. Tells whether the tool stays in hand.
pub(super) fn offer_cell(ui: &mut Ui, session: &mut Session) -> bool {
    let (reason, label) = if session.scenario.domain_kind().is_ok_and(|kind| kind.is_cell()) {
        ("Among solids, a fluid with momentum needs a viscosity.", "Use the overdamped model")
    } else {
        ("Solids are drawn in a cell, which repeats in both directions.", "Use a periodic cell")
    };
    ui.label(format!("{reason} Undo comes back here."));
    let buttons = ui.horizontal_wrapped(|ui| {
        if ui.button(label).explain("The fluid stays the same.").clicked() {
            session.make_room_for_solids();
        }
        !ui.button("Not now").clicked()
    });
    buttons.inner
}

/// The points of `path` that keep it within [`FIDELITY`], by Douglas's and Peucker's method.
fn simplified(path: &[Point]) -> Vec<Point> {
    let chord = Side { from: path[0], to: path[path.len() - 1] };
    let miss = |k: &usize| polygon::distance(chord.nearest(path[*k]), path[*k]);
    let worst = (1..path.len() - 1).max_by(|a, b| miss(a).total_cmp(&miss(b)));
    match worst.filter(|worst| miss(worst) > FIDELITY) {
        Some(worst) => [simplified(&path[..=worst]), simplified(&path[worst..]).split_off(1)].concat(),
        None => vec![chord.from, chord.to],
    }
}

/// Draws the outline of `solid`, shifted `by` whole periods.
pub(super) fn outline(layer: &HandleLayer<'_>, solid: &SolidTable, by: Point, colour: Color32) {
    for ring in solid.outline() {
        let closed: Vec<Point> =
            ring.iter().chain(ring.first()).map(|[y1, y2]| [y1 + by[0], y2 + by[1]]).collect();
        layer.guide(&closed, colour);
    }
}

impl Pen {
    /// The controls for what the next solid will be.
    pub fn options(&mut self, ui: &mut Ui, session: &mut Session, shape: SolidShape) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().slider_width = 64.0;
            if has_liquid(session) {
                let label = ui.label("θ");
                ui.add(Slider::new(&mut self.degrees, 20.0..=160.0).step_by(1.0).suffix("°"))
                    .labelled_by(label.id)
                    .explain("Young's angle on the next solid. The liquid wets it below 90°.");
            } else {
                let label = ui.label("Strength");
                ui.add(Slider::new(&mut self.strength, 0.0..=1.2).step_by(0.01))
                    .labelled_by(label.id)
                    .explain("How strongly the next solid attracts.");
            }
            if shape == SolidShape::Stroke {
                let label = ui.label("Width");
                let unit = ShownUnit::length(session.scenario.shown_units());
                ui.add(unit.slider(&mut self.width, 1.0..=6.0).max_decimals(1)).labelled_by(label.id);
            }
            ui.checkbox(&mut session.snaps, "Snap").explain("Corners and moves go by half diameters.");
        });
    }

    fn blank(&self, session: &Session, shape: SolidShape) -> SolidTable {
        let (contact_angle, strength) =
            if has_liquid(session) { (Some(self.degrees), None) } else { (None, Some(self.strength)) };
        SolidTable { shape: Some(shape), contact_angle, strength, ..SolidTable::default() }
    }

    /// Shows the solid that `trace` draws, and adds it if the pointer `is_done`.
    pub fn draw(
        &mut self,
        layer: &HandleLayer<'_>,
        session: &mut Session,
        shape: SolidShape,
        trace: &[Point],
        is_done: bool,
    ) {
        let [first, last] = [trace[0], trace[trace.len() - 1]].map(|point| snapped(session, point));
        let blank = self.blank(session, shape);
        let is_click = trace.iter().all(|point| polygon::distance(*point, trace[0]) < CLICK);
        let solid = match shape {
            SolidShape::Polygon => return self.add_corner(layer, session, last, is_done),
            SolidShape::Circle => {
                let dragged = snapped(session, [polygon::distance(first, last); 2])[0].max(0.5);
                let radius = if is_click { USUAL } else { dragged };
                SolidTable { centre: Some(first), radius: Some(radius), ..blank }
            }
            SolidShape::Rectangle if is_click => SolidTable {
                from: Some(first.map(|y| tidy(y - USUAL, 100.0))),
                to: Some(first.map(|y| tidy(y + USUAL, 100.0))),
                ..blank
            },
            SolidShape::Rectangle => SolidTable { from: Some(first), to: Some(last), ..blank },
            SolidShape::Stroke => {
                let path = if is_click { vec![first] } else { simplified(trace) };
                let points = path.into_iter().map(|point| snapped(session, point)).collect();
                SolidTable { points, width: Some(self.width), ..blank }
            }
        };
        let ink = if layer.plot.dragged() { Color32::YELLOW } else { Color32::from_white_alpha(120) };
        outline(layer, &solid, [0.0; 2], ink);
        if is_done {
            session.add_solid(solid);
            layer.ui.ctx().request_repaint();
        }
    }

    /// Shows the side to `point`, in red if it would cross another. If it `is_clicked`, adds that corner or closes the polygon.
    fn add_corner(&mut self, layer: &HandleLayer<'_>, session: &mut Session, point: Point, is_clicked: bool) {
        let is_on = |corner: Option<&Point>| {
            corner.is_some_and(|corner| layer.on_screen(*corner).distance(layer.on_screen(point)) < REACH)
        };
        let closes = is_on(self.corners.first()) || is_on(self.corners.last());
        let is_possible = if closes {
            self.corners.len() < 3 || session.is_possible(&self.polygon(session))
        } else {
            !polygon::path_crosses(&self.corners, point)
        };
        if let Some(last) = self.corners.last() {
            let ink = if is_possible { Color32::YELLOW } else { Color32::RED };
            layer.guide(&[*last, if closes { self.corners[0] } else { point }], ink);
        }
        if is_clicked && closes {
            self.finish(session);
        } else if is_clicked && is_possible {
            self.corners.push(point);
        }
    }

    fn polygon(&self, session: &Session) -> SolidTable {
        SolidTable { points: self.corners.clone(), ..self.blank(session, SolidShape::Polygon) }
    }

    fn finish(&mut self, session: &mut Session) {
        if session.is_possible(&self.polygon(session)) {
            session.add_solid(self.polygon(session));
            self.corners.clear();
        }
    }

    /// Draws the corners so far. Enter closes the polygon, and Backspace takes back a corner.
    pub fn show_corners(&mut self, layer: &HandleLayer<'_>, session: &mut Session) {
        let Some(first) = self.corners.first() else { return };
        layer.guide(&self.corners, Color32::YELLOW);
        layer.painter.circle(layer.on_screen(*first), 5.0, Color32::YELLOW, Stroke::new(1.0, Color32::BLACK));
        if layer.ui.input(|input| input.key_pressed(Key::Enter)) {
            self.finish(session);
        } else if layer.ui.input(|input| input.key_pressed(Key::Backspace)) {
            self.corners.pop();
        }
    }
}

fn has_liquid(session: &Session) -> bool {
    session.solution().is_some_and(|solution| solution.state.problem.model.coexistence.is_some())
}
