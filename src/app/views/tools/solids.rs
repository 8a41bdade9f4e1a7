//! Selecting a solid and moving it, and the handles of the selected one.

use egui::{Color32, CursorIcon, Key, Modifiers, PointerButton, Ui};

use super::drawing::{outline, snapped};
use super::handle::{Grip, Handle, HandleLayer, HandleShape};
use crate::app::session::Session;
use crate::geometry::polygon::{self, Point, Side};
use crate::geometry::shifts_into;
use crate::scenario::solid::{SolidShape, SolidTable};

/// A shape with more corners than this gets no handle on each.
const MOST_CORNERS: usize = 80;

/// A side that is shorter than this on screen has no handle to add a corner.
const SHORTEST_SIDE: f32 = 44.0;

/// The handle that resizes a shape stands this many points off its bounds.
const OFFSET: f64 = 16.0;

#[derive(Default)]
pub(super) struct SolidEditor {
    /// The whole periods by which the selected solid was shifted where it was clicked.
    shift: Point,
    /// During a drag: the solid as it was, and where the pointer took it.
    taken: Option<(SolidTable, Point)>,
}

/// The topmost solid at `point`, and the shift of its image there.
fn solid_at(session: &Session, point: Point) -> Option<(usize, Point)> {
    let size = session.scenario.domain.size?;
    session.scenario.solids.iter().enumerate().rev().find_map(|(index, solid)| {
        let mut shifts = shifts_into(solid.bounds(), point.map(|y| [y, y]), size)
            .take(100)
            .filter(|_| session.is_possible(solid));
        let shift =
            shifts.find(|by| polygon::contains(&solid.outline(), [point[0] - by[0], point[1] - by[1]]))?;
        Some((index, shift))
    })
}

impl SolidEditor {
    /// Lets the pointer select and drag the solids themselves. Tells whether it has the drag.
    pub fn select_and_move(&mut self, layer: &HandleLayer<'_>, session: &mut Session) -> bool {
        let plot = layer.plot;
        let origin = layer.ui.input(|input| input.pointer.press_origin());
        let pressed = origin.or(plot.interact_pointer_pos()).map(|pointer| layer.place_of(pointer));
        let starts = plot.drag_started_by(PointerButton::Primary);
        if let Some(point) = pressed.filter(|_| starts || plot.clicked() || plot.secondary_clicked()) {
            let found = solid_at(session, point);
            session.selected_solid = found.map(|(index, _)| index);
            self.shift = found.map_or([0.0; 2], |(_, by)| by);
            self.taken =
                found.filter(|_| starts).map(|(index, _)| (session.scenario.solids[index].clone(), point));
        } else if plot.hover_pos().is_some_and(|pointer| solid_at(session, layer.place_of(pointer)).is_some())
        {
            layer.ui.ctx().set_cursor_icon(CursorIcon::Move);
        }
        let (Some(index), Some((taken, origin)), Some(pointer)) =
            (session.selected_solid, &self.taken, plot.interact_pointer_pos().filter(|_| plot.dragged()))
        else {
            return false;
        };
        // The first of its points lands on the grid.
        let anchor = taken.anchors().next().copied().unwrap_or_default();
        let point = layer.point_at(layer.place_of(pointer));
        let wanted = snapped(session, [0, 1].map(|d| anchor[d] + point[d] - origin[d]));
        session.change_solid(index, taken.moved([0, 1].map(|d| wanted[d] - anchor[d])));
        true
    }

    /// The entries of the picture's menu for the selected solid.
    pub fn menu(ui: &mut Ui, session: &mut Session) {
        let Some(index) = session.selected_solid.filter(|index| *index < session.scenario.solids.len())
        else {
            return;
        };
        if ui.button("Duplicate this solid").clicked() {
            session.duplicate_solid(index);
        }
        if ui.button("Remove this solid").clicked() {
            session.remove_solid(index);
        }
        ui.separator();
    }

    pub fn handles(&mut self, layer: &mut HandleLayer<'_>, session: &mut Session) {
        let Some(index) = session.selected_solid else { return };
        let possible = session.scenario.solids.get(index).filter(|solid| session.is_possible(solid));
        let Some(solid) = possible.map(SolidTable::unscaled) else { return };
        if !layer.ui.input(|input| input.pointer.any_down()) {
            self.taken = None;
        }
        let size = session.scenario.domain.size.unwrap_or_default();
        if !shifts_into(solid.bounds(), layer.visible(), size).take(1000).any(|by| by == self.shift) {
            self.shift = [0.0; 2];
        }
        outline(layer, &solid, self.shift, Color32::YELLOW);
        let mut grips = SolidGrips { layer, session, editor: self, solid: &solid, edited: None };
        match solid.shape {
            Some(SolidShape::Circle) => grips.circle(),
            _ => grips.corners(),
        }
        if let Some(edited) = grips.edited {
            session.change_solid(index, edited);
        } else if !layer.ui.ctx().text_edit_focused() {
            if !layer.had_selection && layer.ui.input(|input| input.key_pressed(Key::Delete)) {
                session.remove_solid(index);
            } else if layer.ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::D)) {
                session.duplicate_solid(index);
            }
        }
    }
}

/// The handles of one solid in one frame, and what they have made of it.
struct SolidGrips<'a, 'b> {
    layer: &'a mut HandleLayer<'b>,
    session: &'a Session,
    editor: &'a mut SolidEditor,
    solid: &'a SolidTable,
    edited: Option<SolidTable>,
}

impl SolidGrips<'_, '_> {
    /// A handle at a `point` of the solid. While it is dragged, this also gives the solid as it was taken, and the point
    /// that the handle has come to.
    fn grip(
        &mut self,
        name: &str,
        meaning: &str,
        point: Point,
        shape: HandleShape,
    ) -> Option<(Grip, Option<(SolidTable, Point)>)> {
        let shift = self.editor.shift;
        let place = [0, 1].map(|d| point[d] + shift[d]);
        let grip =
            self.layer.handle(&Handle { name, meaning, place, shape, cursor: CursorIcon::Crosshair })?;

        let dragged = grip.dragged_to.map(|place| {
            let (taken, _) = self.editor.taken.get_or_insert_with(|| (self.solid.clone(), point));
            (taken.clone(), snapped(self.session, [0, 1].map(|d| self.layer.point_at(place)[d] - shift[d])))
        });
        Some((grip, dragged))
    }

    fn circle(&mut self) {
        let (Some(mut centre), Some(mut radius)) = (self.solid.centre, self.solid.radius) else { return };
        let meaning = "Drag to change the radius. Right-click to type its numbers.";
        let (edge, shape) = ([centre[0] + radius, centre[1]], HandleShape::Square(Color32::WHITE));
        let Some((grip, dragged)) = self.grip("Edge of the solid", meaning, edge, shape) else { return };
        if let Some((_, point)) = dragged {
            radius = snapped(self.session, [polygon::distance(centre, point); 2])[0].max(0.3);
        }
        grip.menu(|menu| {
            menu.point(&mut centre, false);
            menu.number("solid.radius", &mut radius);
        });
        self.edited = Some(SolidTable { centre: Some(centre), radius: Some(radius), ..self.solid.clone() })
            .filter(|edited| edited != self.solid);
    }

    fn corners(&mut self) {
        let corners = self.solid.corners();
        if corners.len() <= MOST_CORNERS {
            let is_open = self.solid.shape == Some(SolidShape::Stroke);
            for (place, side) in
                polygon::sides(&corners).enumerate().take(corners.len() - usize::from(is_open))
            {
                self.new_corner(place, side);
            }
            for place in 0..corners.len() {
                self.corner(place, &corners);
            }
        }
        if self.solid.shape != Some(SolidShape::Rectangle) {
            self.size();
        }
    }

    /// The handle in the middle of the `side` after the corner at `place`, which pulls a new corner out of it.
    fn new_corner(&mut self, place: usize, side: Side) {
        let is_long =
            self.layer.on_screen(side.from).distance(self.layer.on_screen(side.to)) >= SHORTEST_SIDE;
        let name = format!("Side {} of the solid", place + 1);
        if (is_long || self.layer.is_dragging(&name))
            && let Some((_, Some((taken, point)))) =
                self.grip(&name, "Drag to add a corner.", side.at(0.5), HandleShape::Dot)
        {
            let mut corners = taken.corners();
            corners.insert((place + 1).min(corners.len()), point);
            self.edited = Some(taken.with_corners(corners));
        }
    }

    fn corner(&mut self, place: usize, corners: &[Point]) {
        let meaning = "Drag this corner. Right-click to type its place, or to remove it.";
        let (name, shape) =
            (format!("Corner {} of the solid", place + 1), HandleShape::Square(Color32::WHITE));
        let Some((grip, dragged)) = self.grip(&name, meaning, corners[place], shape) else { return };
        let mut point = dragged.map_or(corners[place], |(_, point)| point);
        let is_removed = grip.is_removed("Remove this corner", |menu| menu.point(&mut point, false));
        let mut edited = corners.to_vec();
        if is_removed {
            edited.remove(place);
            self.edited = Some(self.solid.with_corners(edited));
        } else if point != corners[place] && self.solid.shape == Some(SolidShape::Rectangle) {
            // The corners of a rectangle take their coordinates from its two given ones in this pattern.
            let mut ends = [corners[0], corners[2]];
            for (d, end) in [[0, 0], [1, 0], [1, 1], [0, 1]][place].into_iter().enumerate() {
                ends[end][d] = point[d];
            }
            self.edited = Some(SolidTable { from: Some(ends[0]), to: Some(ends[1]), ..self.solid.clone() });
        } else if point != corners[place] {
            edited[place] = point;
            self.edited = Some(self.solid.with_corners(edited));
        }
    }

    /// The handle beyond the upper right of a polygon or a stroke, which stretches it.
    fn size(&mut self) {
        let offset = OFFSET / self.layer.transform.dpos_dvalue_x();
        let (inner, outer) = (polygon::bounds(self.solid.anchors()), self.solid.bounds());
        let meaning = "Drag to resize this solid.";
        let (corner, shape) = (outer.map(|[_, to]| to + offset), HandleShape::Disc("↗"));
        let Some((grip, dragged)) = self.grip("Size of the solid", meaning, corner, shape) else { return };
        if let Some((taken, point)) = dragged {
            let corner = [0, 1].map(|d| point[d] - offset - (outer[d][1] - inner[d][1]));
            self.edited = Some(taken.stretched(snapped(self.session, corner)));
        }
        if let Some(mut width) = self.solid.width {
            grip.menu(|menu| {
                if menu.number("solid.width", &mut width) {
                    self.edited = Some(SolidTable { width: Some(width), ..self.solid.clone() });
                }
            });
        }
    }
}
