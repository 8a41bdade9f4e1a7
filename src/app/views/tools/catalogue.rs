//! The tools of the strip: their names, their signs and what they do with the pointer.

use super::{probes, wells};
use crate::geometry::DomainKind;
use crate::scenario::Scenario;
use crate::scenario::solid::SolidShape;
use crate::scenario::tables::Phase;

/// What a tool does with the pointer.
#[derive(Clone, Copy)]
pub(super) enum ToolAction {
    Pan,
    DrawCut,
    /// A click puts something into the scenario at that point.
    Place(fn(&mut Scenario, [f64; 2])),
    /// A click places a drop of this phase, and a drag gives it its radius too.
    Drop(Phase),
    Brush(Phase),
    /// A drag along a wall paints a patch that is stronger by this much.
    Patch(f64),
    Solid(SolidShape),
}

pub(super) struct Tool {
    pub name: &'static str,
    pub sign: &'static str,
    pub meaning: &'static str,
    pub action: ToolAction,
    pub applies: fn(&DomainKind) -> bool,
}

impl Tool {
    /// Whether it needs a closed domain and a fluid that condenses.
    pub fn paints_fluid(&self) -> bool {
        matches!(self.action, ToolAction::Drop(_) | ToolAction::Brush(_))
    }
}

fn takes_patches(kind: &DomainKind) -> bool {
    kind.has_wall_potential() && !kind.is_one_dimensional()
}

pub(super) const TOOLS: [Tool; 15] = [
    Tool {
        name: "Move",
        sign: "✋",
        meaning: "Drag a handle to change what it holds, a solid to move it, or else the picture. Right-click a handle to type its numbers.",
        action: ToolAction::Pan,
        applies: |_| true,
    },
    Tool {
        name: "Draw a solid freehand",
        sign: "〰",
        meaning: "Drag to draw a wall.",
        action: ToolAction::Solid(SolidShape::Stroke),
        applies: |_| true,
    },
    Tool {
        name: "Place a drop",
        sign: "💧",
        meaning: "Click to place a drop, or drag from its centre to its edge.",
        action: ToolAction::Drop(Phase::Liquid),
        applies: |_| true,
    },
    Tool {
        name: "Place a bubble",
        sign: "○",
        meaning: "Click to place a bubble, or drag from its centre to its edge.",
        action: ToolAction::Drop(Phase::Vapour),
        applies: DomainKind::holds_drops,
    },
    Tool {
        name: "Add liquid",
        sign: "✏",
        meaning: "Drag to paint liquid.",
        action: ToolAction::Brush(Phase::Liquid),
        applies: DomainKind::holds_drops,
    },
    Tool {
        name: "Remove liquid",
        sign: "🗑",
        meaning: "Drag to wipe liquid away.",
        action: ToolAction::Brush(Phase::Vapour),
        applies: DomainKind::holds_drops,
    },
    Tool {
        name: "Draw a rectangle",
        sign: "■",
        meaning: "Drag from one corner to the other.",
        action: ToolAction::Solid(SolidShape::Rectangle),
        applies: DomainKind::is_cell,
    },
    Tool {
        name: "Draw a circle",
        sign: "●",
        meaning: "Drag from its centre to its edge.",
        action: ToolAction::Solid(SolidShape::Circle),
        applies: DomainKind::is_cell,
    },
    Tool {
        name: "Draw a polygon",
        sign: "▲",
        meaning: "Click each corner. To finish, click the first again or press Enter.",
        action: ToolAction::Solid(SolidShape::Polygon),
        applies: DomainKind::is_cell,
    },
    Tool {
        name: "Paint a stronger wall",
        sign: "⊞",
        meaning: "Drag along a wall to paint a patch that the liquid wets better.",
        action: ToolAction::Patch(0.3),
        applies: takes_patches,
    },
    Tool {
        name: "Paint a weaker wall",
        sign: "⊟",
        meaning: "Drag along a wall to paint a patch that the liquid wets less.",
        action: ToolAction::Patch(-0.3),
        applies: takes_patches,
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
        applies: DomainKind::takes_wells,
    },
    Tool {
        name: "Place a bump",
        sign: "∩",
        meaning: "Click to add a bump, which pushes the fluid away.",
        action: ToolAction::Place(|scenario, centre| wells::place(scenario, centre, -2.0)),
        applies: DomainKind::takes_wells,
    },
];

#[cfg(test)]
mod tests {
    #[test]
    fn every_sign_has_a_glyph() {
        let mut harness = egui_kittest::Harness::new_ui(|ui| crate::app::theme::install(ui.ctx()));
        harness.run_steps(3);
        for tool in &super::TOOLS {
            let font = egui::FontId::proportional(16.0);
            assert!(harness.ctx.fonts_mut(|fonts| fonts.has_glyphs(&font, tool.sign)), "{}", tool.name);
        }
    }
}
