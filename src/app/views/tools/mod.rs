//! The tools beside the picture, and the things on it that have handles.
//!
//! A new thing needs a file with a function that draws its handles, a call in [`Toolbox::handles`], and an entry in
//! [`TOOLS`] if a click can place it.

mod cut;
pub(super) mod handle;
mod interface;
mod map_lengths;
mod mass_window;
mod probes;
mod walls;
mod wells;

use egui::{Button, CursorIcon, RichText, Role, Ui, WidgetInfo, vec2};
use handle::HandleLayer;

use crate::app::session::Session;
use crate::app::words::Explain;
use crate::geometry::DomainKind;
use crate::plots::{Cut, Scene};
use crate::scenario::Scenario;

/// The width of the strip of tools.
pub(super) const WIDTH: f32 = 32.0;

/// What a tool does with the pointer.
#[derive(Clone, Copy)]
enum ToolAction {
    Pan,
    DrawCut,
    /// A click puts something into the scenario at that point.
    Place(fn(&mut Scenario, [f64; 2])),
}

struct Tool {
    name: &'static str,
    sign: &'static str,
    meaning: &'static str,
    action: ToolAction,
    applies: fn(&DomainKind) -> bool,
}

const TOOLS: [Tool; 5] = [
    Tool {
        name: "Move",
        sign: "✋",
        meaning: "Drag a handle to change what it holds, or the picture to move it. Right-click a handle to type its numbers.",
        action: ToolAction::Pan,
        applies: |_| true,
    },
    Tool {
        name: "Draw a line",
        sign: "📏",
        meaning: "Drag on the map to take the profile along any line. Shift and a drag do the same.",
        action: ToolAction::DrawCut,
        applies: |kind| !kind.is_one_dimensional(),
    },
    Tool {
        name: "Place a probe",
        sign: "📍",
        meaning: "Click to read the density at a point.",
        action: ToolAction::Place(probes::place),
        applies: |_| true,
    },
    Tool {
        name: "Place a well",
        sign: "∪",
        meaning: "Click to add a well, which draws the fluid in.",
        action: ToolAction::Place(|scenario, centre| wells::place(scenario, centre, 2.0)),
        applies: wells::are_possible,
    },
    Tool {
        name: "Place a bump",
        sign: "∩",
        meaning: "Click to add a bump, which pushes the fluid away.",
        action: ToolAction::Place(|scenario, centre| wells::place(scenario, centre, -2.0)),
        applies: wells::are_possible,
    },
];

#[derive(Default)]
pub(super) struct Toolbox {
    /// The place in [`TOOLS`] of the one in hand.
    chosen: usize,
    /// A line that was drawn, or else the upright where the pointer last was.
    pub cut: Option<Cut>,
    /// Where the line that is being drawn began.
    cut_start: Option<[f64; 2]>,
    /// Where the menu of the picture was opened.
    menu_point: [f64; 2],
}

/// What the tools have made of the pointer, as far as the view must know.
#[derive(Clone, Copy, Default)]
pub(super) struct ToolUse {
    /// Whether a handle or a tool has the drag. The view then holds still.
    pub has_drag: bool,
    /// Whether the view should stay as it is after the drag too.
    pub keeps_view: bool,
}

impl Toolbox {
    /// Goes back to the tool that moves, and tells whether another was in hand.
    pub fn drop_tool(&mut self) -> bool {
        std::mem::take(&mut self.chosen) != 0
    }

    pub fn strip(&mut self, ui: &mut Ui, kind: &DomainKind) {
        if !(TOOLS[self.chosen].applies)(kind) {
            self.chosen = 0;
        }
        ui.spacing_mut().button_padding.x = 0.0;
        for (index, tool) in TOOLS.iter().enumerate().filter(|(_, tool)| (tool.applies)(kind)) {
            let button = Button::new(RichText::new(tool.sign).size(16.0)).selected(index == self.chosen);
            let button = ui.add_sized(vec2(WIDTH - 5.0, 26.0), button);
            button.widget_info(|| WidgetInfo::labeled(Role::Button, true, tool.name));
            if button.explain(format!("{}. {}", tool.name, tool.meaning)).clicked() {
                self.chosen = index;
            }
        }
    }

    /// The entries of the picture's menu, which place something where it was opened.
    pub fn menu(&self, ui: &mut Ui, session: &mut Session, kind: &DomainKind) {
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
        let is_drawing = self.use_tool(layer, &mut session.scenario);
        if !layer.is_planar {
            cut::handles(layer, &mut self.cut, scene.cut());
            mass_window::handles(layer, session);
        }
        // A lesson has its own controls, and only lends those of the grid and the angle.
        let lends = |key: &str| {
            session.step_of_lesson().is_none_or(|step| step.controls.iter().any(|own| own.key == key))
        };
        let (lends_angle, lends_all) = (lends("wall.contact_angle"), session.lesson.is_none());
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

    /// Tells whether a line is being drawn.
    fn use_tool(&mut self, layer: &HandleLayer<'_>, scenario: &mut Scenario) -> bool {
        let (plot, ui) = (layer.plot, layer.ui);
        let pointed = plot.interact_pointer_pos().map(|pointer| layer.point_at(layer.place_of(pointer)));
        if plot.secondary_clicked() {
            self.menu_point = pointed.unwrap_or(self.menu_point);
        }
        let is_shifted = !layer.is_planar && ui.input(|input| input.modifiers.shift);
        let action = if is_shifted { ToolAction::DrawCut } else { TOOLS[self.chosen].action };
        if plot.hovered() && !matches!(action, ToolAction::Pan) {
            ui.ctx().set_cursor_icon(CursorIcon::Crosshair);
        }
        match (action, pointed) {
            (ToolAction::Place(place), Some(point)) if plot.clicked() => {
                place(scenario, point);
                self.chosen = 0;
            }
            (ToolAction::DrawCut, _) if plot.drag_started() => {
                let origin = ui.input(|input| input.pointer.press_origin());
                self.cut_start = origin.map(|origin| layer.point_at(layer.place_of(origin)));
            }
            _ => {}
        }
        if !layer.is_planar {
            cut::follow(layer, &mut self.cut, self.cut_start.zip(pointed));
        }
        let is_drawing = self.cut_start.is_some();
        if is_drawing && plot.drag_stopped() {
            (self.cut_start, self.chosen) = (None, 0);
        }
        is_drawing
    }
}
