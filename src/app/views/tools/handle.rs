//! Handles: the one way in which anything that is drawn is selected, dragged, typed and removed.

use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Key, Painter, PointerButton, Pos2, Rect, Response, Role, Sense,
    Stroke, Ui, vec2,
};
use egui_plot::PlotTransform;

use crate::app::form::ControlLabel;
use crate::app::shown_unit::ShownUnit;
use crate::app::views::camera;
use crate::app::words::Explain;
use crate::base::units::Units;
use crate::geometry::Region;
use crate::scenario::{Scenario, dimension_of};

pub(in crate::app::views) enum HandleShape {
    /// A dark disc with a sign in it, which moves something.
    Disc(&'static str),
    /// A square, which sizes something.
    Square(Color32),
    /// A small dot, from which a drag pulls something new.
    Dot,
    /// A triangle that points down at a scale.
    Triangle(Color32),
    /// A coloured label.
    Label(String, Color32),
}

pub(in crate::app::views) struct Handle<'a> {
    /// It tells this handle from the others, and is what a screen reader says.
    pub name: &'a str,
    pub meaning: &'a str,
    /// On the axes of the plot.
    pub place: [f64; 2],
    pub shape: HandleShape,
    pub cursor: CursorIcon,
}

/// What the user has done to a handle in this frame.
pub(in crate::app::views) struct Grip {
    pub response: Response,
    /// Where it has been dragged to, which may lie outside the plot.
    pub dragged_to: Option<[f64; 2]>,
    /// Whether it is under the pointer, held or selected.
    pub is_active: bool,
    is_selected: bool,
    units: Option<Units>,
}

impl Grip {
    /// Gives it a menu with its `numbers`.
    pub fn menu(&self, numbers: impl FnOnce(&mut HandleMenu<'_>)) {
        // A click on a number must leave the menu open, to type in.
        let menu = egui::Popup::context_menu(&self.response);
        menu.close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside)
            .show(|ui| numbers(&mut HandleMenu { ui, units: self.units }));
    }

    /// Gives it a menu with its `numbers` and an entry to `remove` it. Tells whether that or the Delete key was used.
    pub fn is_removed(&self, remove: &str, numbers: impl FnOnce(&mut HandleMenu<'_>)) -> bool {
        let context = &self.response.ctx;
        let has_keys = self.is_selected && !context.text_edit_focused();
        let mut is_removed = has_keys
            && context.input(|input| input.key_pressed(Key::Delete) || input.key_pressed(Key::Backspace));
        self.menu(|menu| {
            numbers(menu);
            if menu.ui.button(remove).clicked() {
                is_removed = true;
                menu.ui.close();
            }
        });
        if is_removed {
            context.data_mut(|data| data.remove::<Id>(selection()));
            context.request_repaint();
        }
        is_removed
    }
}

/// Where the id of the selected handle is kept.
fn selection() -> Id {
    Id::unique("selected handle")
}

/// The menu of a handle, whose numbers are shown and typed in the units on screen.
pub(in crate::app::views) struct HandleMenu<'a> {
    ui: &'a mut Ui,
    units: Option<Units>,
}

impl HandleMenu<'_> {
    /// The number of a key of the scenario. Tells whether it was changed.
    pub fn number<'a>(&mut self, field: impl Into<ControlLabel<'a>>, value: &mut f64) -> bool {
        let field = field.into();
        self.row(field.label, &ShownUnit::new(self.units, dimension_of(field.key)), value)
    }

    /// The coordinates of a point. On a profile it has only y₂.
    pub fn point(&mut self, point: &mut [f64; 2], is_planar: bool) {
        for (value, label) in point.iter_mut().zip(["y₁", "y₂"]).skip(is_planar.into()) {
            self.row(label, &ShownUnit::length(self.units), value);
        }
    }

    fn row(&mut self, label: &str, unit: &ShownUnit, value: &mut f64) -> bool {
        let row = self.ui.horizontal(|ui| {
            let label = ui.label(label);
            ui.add(unit.number_box(value, 0.02)).labelled_by(label.id).changed()
        });
        row.inner
    }
}

/// `value` to the nearest `1 / parts`, so that a drag leaves tidy numbers.
pub(super) fn tidy(value: f64, parts: f64) -> f64 {
    (parts * value).round() / parts
}

/// A plot, and the handles on it.
pub(in crate::app::views) struct HandleLayer<'a> {
    pub ui: &'a Ui,
    pub plot: &'a Response,
    pub transform: &'a PlotTransform,
    pub painter: Painter,
    /// Whether the plot is a profile, whose horizontal axis is y₂.
    pub is_planar: bool,
    /// The real units that numbers are shown in, if any.
    pub units: Option<Units>,
    /// Whether any handle is being dragged. The view then holds still.
    pub is_held: bool,
    /// Whether a handle was selected as this frame began, and so has the Delete key.
    pub had_selection: bool,
}

impl<'a> HandleLayer<'a> {
    pub fn new(
        ui: &'a Ui,
        plot: &'a Response,
        transform: &'a PlotTransform,
        is_planar: bool,
        scenario: &Scenario,
    ) -> Self {
        if plot.clicked() || plot.drag_started() {
            ui.data_mut(|data| data.remove::<Id>(selection()));
        }
        Self {
            ui,
            plot,
            transform,
            painter: ui.painter_at(*transform.frame()),
            is_planar,
            units: scenario.shown_units(),
            is_held: false,
            had_selection: ui.data(|data| data.get_temp::<Id>(selection())).is_some(),
        }
    }

    pub fn visible(&self) -> Region {
        camera::visible(self.transform)
    }

    pub fn on_screen(&self, place: [f64; 2]) -> Pos2 {
        camera::on_screen(self.transform, place)
    }

    pub fn place_of(&self, pointer: Pos2) -> [f64; 2] {
        let place = self.transform.value_from_position(pointer);
        [place.x, place.y]
    }

    /// The place at a `share` of the view in one direction.
    pub fn at_share(&self, direction: usize, share: f64) -> f64 {
        let [from, to] = self.visible()[direction];
        from + share * (to - from)
    }

    /// Where the point (y₁, y₂) is shown. On a profile that is at a `share` of the plot's height.
    pub fn place_of_point(&self, point: [f64; 2], share: f64) -> [f64; 2] {
        if self.is_planar { [point[1], self.at_share(1, share)] } else { point }
    }

    /// The point (y₁, y₂) in view that is nearest to `place`, to a hundredth.
    pub fn point_at(&self, place: [f64; 2]) -> [f64; 2] {
        let visible = self.visible();
        let [x, y] = [0, 1].map(|d| tidy(place[d].max(visible[d][0]).min(visible[d][1]), 100.0));
        if self.is_planar { [0.0, x] } else { [x, y] }
    }

    /// A line that shows on any ground.
    pub fn guide(&self, places: &[[f64; 2]], colour: Color32) {
        let points: Vec<Pos2> = places.iter().map(|place| self.on_screen(*place)).collect();
        self.painter.line(points.clone(), Stroke::new(3.6, Color32::from_black_alpha(110)));
        self.painter.line(points, Stroke::new(1.6, colour));
    }

    /// Whether the handle of this name is being dragged.
    pub fn is_dragging(&self, name: &str) -> bool {
        self.ui.ctx().is_being_dragged(self.plot.id.with(name))
    }

    /// Draws a handle, unless it is out of view.
    pub fn handle(&mut self, handle: &Handle<'_>) -> Option<Grip> {
        let (ui, id, frame) = (self.ui, self.plot.id.with(handle.name), *self.transform.frame());
        let centre = self.on_screen(handle.place);
        if !frame.expand(1.0).contains(centre) && !ui.ctx().is_being_dragged(id) {
            return None;
        }
        let label = match &handle.shape {
            HandleShape::Label(words, _) => {
                Some(self.painter.layout_no_wrap(words.clone(), FontId::proportional(12.5), Color32::BLACK))
            }
            _ => None,
        };
        let width = label.as_ref().map_or(0.0, |label| label.size().x) + 20.0;
        let area = Rect::from_center_size(centre, vec2(width, frame.height().min(20.0)));
        let response = ui.interact(area, id, Sense::CLICK | Sense::DRAG);
        response.announce(Role::Button, handle.name);
        let mut is_selected = ui.data(|data| data.get_temp(selection())) == Some(id);
        if response.clicked() || response.drag_started() {
            ui.data_mut(|data| data.insert_temp(selection(), id));
            is_selected = true;
        } else if is_selected && !response.contains_pointer() && ui.input(|input| input.pointer.any_pressed())
        {
            ui.data_mut(|data| data.remove::<Id>(selection()));
        }
        let is_dragged = response.dragged_by(PointerButton::Primary);
        let dragged_to =
            response.interact_pointer_pos().filter(|_| is_dragged).map(|pointer| self.place_of(pointer));
        self.is_held |= is_dragged;
        let is_active = is_selected || is_dragged || response.hovered();
        let (painter, size) = (&self.painter, if is_active { 1.25 } else { 1.0 });
        let outline = Stroke::new(1.5, if is_selected { Color32::YELLOW } else { Color32::WHITE });
        match (&handle.shape, label) {
            (HandleShape::Disc(sign), _) => {
                painter.circle(centre, 7.5 * size, Color32::from_black_alpha(190), outline);
                painter.text(centre, Align2::CENTER_CENTER, sign, FontId::monospace(12.0), Color32::WHITE);
            }
            (HandleShape::Square(colour), _) => {
                let square = Rect::from_center_size(centre, vec2(9.0, 9.0) * size);
                painter.rect(square, 1.0, *colour, (1.0, Color32::BLACK), egui::StrokeKind::Outside);
            }
            (HandleShape::Dot, _) => {
                painter.circle(centre, 3.5 * size, Color32::from_black_alpha(190), outline);
            }
            (HandleShape::Triangle(colour), _) => {
                let corners =
                    [vec2(0.0, 5.0), vec2(-5.0, -4.0), vec2(5.0, -4.0)].map(|corner| centre + size * corner);
                let outline = if is_selected { outline } else { Stroke::NONE };
                painter.add(egui::Shape::convex_polygon(corners.into(), *colour, outline));
            }
            (HandleShape::Label(_, colour), label) => {
                painter.rect_filled(area.expand(2.0 * (size - 1.0)), 10.0, *colour);
                label
                    .into_iter()
                    .for_each(|label| painter.galley(centre - 0.5 * label.size(), label, Color32::BLACK));
            }
        }
        if is_dragged {
            ui.ctx().set_cursor_icon(handle.cursor);
            ui.ctx().request_repaint();
        }
        let response = response.on_hover_cursor(handle.cursor).explain(handle.meaning);
        Some(Grip { response, dragged_to, is_active, is_selected, units: self.units })
    }
}
