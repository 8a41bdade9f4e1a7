//! The tools beside the picture, and the things on it that have handles.
//!
//! A new thing needs a file with a function that draws its handles, a call in [`Toolbox::handles`], and an entry in
//! [`TOOLS`] if the pointer can place it.

mod catalogue;
mod cut;
mod drawing;
mod drops;
pub(super) mod handle;
mod interface;
mod map_lengths;
mod mass_window;
mod patches;
mod probes;
mod sliding;
mod solids;
mod walls;
mod wells;

use egui::{Align2, Area, Button, CursorIcon, Frame, Id, Rect, RichText, Role, Ui, vec2};

use self::catalogue::{TOOLS, Tool, ToolAction};
use self::handle::HandleLayer;
use crate::app::session::Session;
use crate::app::shown_unit::ShownUnit;
use crate::app::words::Explain;
use crate::geometry::DomainKind;
use crate::plots::{Cut, Scene};
use crate::scenario::editing;
use crate::scenario::solid::SolidShape;

/// The room of one tool in the strip.
const SLOT: egui::Vec2 = vec2(30.0, 29.0);

pub(super) struct Toolbox {
    /// The place in [`TOOLS`] of the one in hand.
    chosen: usize,
    /// A line that was drawn, or else the upright where the pointer last was.
    pub cut: Option<Cut>,
    /// The points that the pointer has been dragged through, with a tool in hand.
    trace: Vec<[f64; 2]>,
    brush_radius: f64,
    pen: drawing::Pen,
    solid_editor: solids::SolidEditor,
    /// Where the menu of the picture was opened.
    menu_point: [f64; 2],
}

impl Default for Toolbox {
    fn default() -> Self {
        Self {
            chosen: 0,
            cut: None,
            trace: Vec::new(),
            brush_radius: 2.5,
            pen: Default::default(),
            solid_editor: Default::default(),
            menu_point: [0.0; 2],
        }
    }
}

/// What the tools have made of the pointer, as far as the view must know.
#[derive(Clone, Copy, Default)]
pub(super) struct ToolUse {
    /// Whether a handle or a tool has the drag. The view then holds still.
    pub has_drag: bool,
    /// Whether the view should stay as it is after the drag too.
    pub keeps_view: bool,
}

fn offered(kind: &DomainKind) -> impl Iterator<Item = (usize, &'static Tool)> {
    TOOLS.iter().enumerate().filter(|(_, tool)| (tool.applies)(kind))
}

/// The width of the strip of tools, which takes further columns if it has little `height`.
pub(super) fn width(kind: &DomainKind, height: f32) -> f32 {
    2.0 + SLOT.x * offered(kind).count().div_ceil((height / SLOT.y).max(1.0) as usize) as f32
}

impl Toolbox {
    /// Goes back to the tool that moves, and tells whether another was in hand.
    pub fn put_away(&mut self) -> bool {
        self.trace.clear();
        self.pen.corners.clear();
        std::mem::take(&mut self.chosen) != 0
    }

    /// Forgets all that belongs to the last picture. The tool stays in hand, if it `stays`.
    pub fn reset(&mut self, stays: bool) {
        *self = Self { chosen: if stays { self.chosen } else { 0 }, ..Self::default() };
    }

    /// Takes up the tool that draws a wall freehand.
    pub fn take_pen(&mut self) {
        let is_pen = |tool: &Tool| matches!(tool.action, ToolAction::Solid(SolidShape::Stroke));
        self.chosen = TOOLS.iter().position(is_pen).unwrap_or(0);
    }

    pub fn strip(&mut self, ui: &mut Ui, kind: &DomainKind) {
        if !(TOOLS[self.chosen].applies)(kind) {
            self.chosen = 0;
        }
        ui.spacing_mut().button_padding.x = 0.0;
        let room = ui.max_rect();
        let rows = (room.height() / SLOT.y).max(1.0) as usize;
        for (slot, (index, tool)) in offered(kind).enumerate() {
            let corner = room.min + SLOT * vec2((slot / rows) as f32, (slot % rows) as f32);
            let button = Button::new(RichText::new(tool.sign).size(16.0)).selected(index == self.chosen);
            let button = ui.put(Rect::from_min_size(corner, SLOT - vec2(3.0, 3.0)), button);
            button.announce(Role::Button, tool.name);
            if button.explain(format!("{}. {}", tool.name, tool.meaning)).clicked() {
                self.chosen = index;
                self.pen.corners.clear();
            }
        }
    }

    /// Floats at the top of the `picture`: how to use the tool in hand, and its size, or what it needs first.
    pub fn hint(&mut self, ui: &Ui, picture: Rect, session: &mut Session) {
        let tool = &TOOLS[self.chosen];
        if !(tool.paints_fluid() || matches!(tool.action, ToolAction::Solid(_)))
            || session.error().is_some()
            || session.awaits_restart()
        {
            return;
        }
        let area = Area::new(Id::unique("tool hint"))
            .pivot(Align2::CENTER_TOP)
            .fixed_pos(picture.center_top() + vec2(0.0, 30.0));
        area.show(ui.ctx(), |ui| {
            Frame::popup(ui.style()).show(ui, |ui| {
                ui.set_max_width((picture.width() - 80.0).clamp(180.0, 440.0));
                if let ToolAction::Solid(shape) = tool.action {
                    if editing::takes_solids(&session.scenario) {
                        ui.label(tool.meaning);
                        self.pen.options(ui, session, shape);
                    } else if !drawing::offer_cell(ui, session) {
                        self.chosen = 0;
                    }
                    return;
                }
                if !editing::takes_drops(&session.scenario) {
                    if !drops::offer_closed_domain(ui, session) {
                        self.chosen = 0;
                    }
                    return;
                }
                let waits = session.trajectory().is_some() && !session.is_running();
                ui.label(format!("{}{}", tool.meaning, if waits { " Then press Run." } else { "" }));
                if matches!(tool.action, ToolAction::Brush(_)) {
                    let unit = ShownUnit::length(session.scenario.shown_units());
                    let slider = unit.slider(&mut self.brush_radius, 1.5..=10.0).max_decimals(1);
                    ui.add(slider.text("Radius of the brush"));
                }
            });
        });
    }

    /// The entries of the picture's menu, which place something where it was opened.
    pub fn menu(&self, ui: &mut Ui, session: &mut Session, kind: &DomainKind) {
        solids::SolidEditor::menu(ui, session);
        for tool in TOOLS.iter().filter(|tool| (tool.applies)(kind) && session.lesson.is_none()) {
            if let ToolAction::Place(place) = tool.action
                && ui.button(format!("{} here", tool.name)).clicked()
            {
                place(&mut session.scenario, self.menu_point);
            }
        }
    }

    /// Uses the tool in hand, and draws every handle.
    pub fn handles(&mut self, layer: &mut HandleLayer<'_>, session: &mut Session, scene: &Scene) -> ToolUse {
        let is_drawing = self.use_tool(layer, session, scene);
        if !layer.is_planar {
            cut::handles(layer, &mut self.cut, scene.cut());
            mass_window::handles(layer, session);
        }
        // A lesson has its own controls, and only lends those of the grid and the angle.
        let lends = |key: &str| {
            session.step_of_lesson().is_none_or(|step| step.controls.iter().any(|own| own.key == key))
        };
        let (lends_angle, lends_all) = (lends("wall.contact_angle"), session.lesson.is_none());
        if lends_all && !layer.is_planar {
            drops::handles(layer, session, scene);
            patches::handles(layer, &mut session.scenario, scene);
            sliding::handles(layer, &mut session.scenario, scene);
            if self.chosen == 0 {
                self.solid_editor.handles(layer, session);
            }
        }
        let scenario = &mut session.scenario;
        if lends_angle {
            interface::handle(layer, scenario, scene);
        }
        if lends_all {
            walls::handles(layer, scenario, scene);
            wells::handles(layer, scenario);
            probes::handles(layer, scenario, scene);
        }
        let keeps_view =
            scene.choices.grid_lines && map_lengths::handles(layer, &scene.solution.state, scenario);
        ToolUse { has_drag: layer.is_held || is_drawing, keeps_view }
    }

    /// Tells whether the tool has the drag.
    fn use_tool(&mut self, layer: &HandleLayer<'_>, session: &mut Session, scene: &Scene) -> bool {
        let (plot, ui) = (layer.plot, layer.ui);
        let point_of = |pointer: egui::Pos2| layer.point_at(layer.place_of(pointer));
        let pointed = plot.interact_pointer_pos().map(point_of);
        if plot.secondary_clicked() {
            self.menu_point = pointed.unwrap_or(self.menu_point);
        }
        let action = match &TOOLS[self.chosen] {
            _ if !layer.is_planar && ui.input(|input| input.modifiers.shift) => ToolAction::DrawCut,
            tool if tool.paints_fluid() && !editing::takes_drops(&session.scenario) => ToolAction::Pan,
            Tool { action: ToolAction::Solid(_), .. }
                if !editing::takes_solids(&session.scenario) || layer.is_planar =>
            {
                ToolAction::Pan
            }
            tool => tool.action,
        };
        // A tool that cannot be used here yet must not drag the picture away instead.
        if matches!(action, ToolAction::Pan) && self.chosen != 0 && !layer.is_planar {
            return plot.dragged();
        }
        if matches!(action, ToolAction::Pan)
            && session.lesson.is_none()
            && !layer.is_planar
            && self.solid_editor.select_and_move(layer, session)
        {
            return true;
        }
        self.pen.show_corners(layer, session);
        if plot.hovered() && !matches!(action, ToolAction::Pan) {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        }
        if plot.drag_started_by(egui::PointerButton::Primary)
            && !matches!(action, ToolAction::Pan | ToolAction::Place(_))
        {
            self.trace = ui.input(|input| input.pointer.press_origin()).map(point_of).into_iter().collect();
        }
        let is_drawing = !self.trace.is_empty();
        if let Some(point) =
            pointed.filter(|point| plot.clicked() || (is_drawing && self.trace.last() != Some(point)))
        {
            self.trace.push(point);
        }
        let is_done = !self.trace.is_empty() && !plot.dragged();
        // Until the pointer is pressed, a tool shows what a click would do.
        let hovered: Vec<[f64; 2]> = plot.hover_pos().map(point_of).into_iter().collect();
        let trace = if self.trace.is_empty() { &hovered } else { &self.trace };
        let mut line = None::<([f64; 2], [f64; 2])>;
        match action {
            _ if trace.is_empty() => {}
            ToolAction::Place(place) if is_done => place(&mut session.scenario, trace[0]),
            ToolAction::DrawCut if is_drawing => line = Some((trace[0], trace[trace.len() - 1])),
            ToolAction::Drop(phase) => drops::draw(layer, session, drops::dragged_out(trace, phase), is_done),
            ToolAction::Brush(phase) => {
                drops::draw(layer, session, drops::stroke(trace, self.brush_radius, phase), is_done)
            }
            ToolAction::Solid(shape) => self.pen.draw(layer, session, shape, trace, is_done),
            ToolAction::Patch(change) => {
                patches::draw(layer, &mut session.scenario, scene, trace, change, is_done)
            }
            _ => {}
        }
        if !layer.is_planar {
            cut::follow(layer, &mut self.cut, line);
        }
        if is_done {
            self.trace.clear();
            if line.is_some() || matches!(action, ToolAction::Place(_)) {
                self.chosen = 0;
            }
        }
        // A double click with a tool in hand must not send the view home.
        is_drawing || is_done && !matches!(action, ToolAction::Pan)
    }
}
