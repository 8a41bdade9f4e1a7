//! The line on the map along which the profile is taken.

use egui::{Color32, CursorIcon, Shape, Stroke};

use super::handle::{Handle, HandleLayer, HandleShape};
use crate::plots::Cut;

/// Makes `cut` the line that is being `drawn`, or without a line the upright under the pointer.
pub(super) fn follow(layer: &HandleLayer<'_>, cut: &mut Option<Cut>, drawn: Option<([f64; 2], [f64; 2])>) {
    let before = *cut;
    if let Some(ends) = drawn {
        *cut = Some(Cut::Line(ends.into())).filter(|line| line.length() > 0.0).or(before);
    } else if !matches!(before, Some(Cut::Line(_)))
        && let Some(pointer) = layer.plot.hover_pos()
    {
        *cut = Some(Cut::Upright(layer.place_of(pointer)[0]));
    }
    if *cut != before {
        layer.ui.ctx().request_repaint();
    }
}

/// Draws the cut, which is `shown` until the user has chosen one. A line has handles on its ends and in its middle.
pub(super) fn handles(layer: &mut HandleLayer<'_>, cut: &mut Option<Cut>, shown: Cut) {
    let mut ends = match cut.unwrap_or(shown) {
        // The scene still has the line that was just removed.
        Cut::Line(_) if cut.is_none() => return,
        Cut::Line(ends) => ends,
        Cut::Upright(y1) => {
            let ends = layer.visible()[1].map(|y2| layer.on_screen([y1, y2]));
            let pen = Stroke::new(1.0, Color32::from_white_alpha(90));
            return layer.painter.extend(Shape::dashed_line(&ends, pen, 3.0, 5.0));
        }
    };
    layer.guide(&ends, Color32::WHITE);
    let middle = [0, 1].map(|d| 0.5 * (ends[0][d] + ends[1][d]));
    let parts = [
        ("Start of the line", ends[0], 0..1),
        ("End of the line", ends[1], 1..2),
        ("Middle of the line", middle, 0..2),
    ];
    for (name, place, moved) in parts {
        // Distances count from the start.
        let shape = match moved.len() {
            1 => HandleShape::Disc(if moved.start == 0 { "0" } else { "" }),
            _ => HandleShape::Square(Color32::WHITE),
        };
        let meaning = "Drag to move the line of the profile. Delete removes it.";
        let Some(grip) = layer.handle(&Handle { name, meaning, place, shape, cursor: CursorIcon::Move })
        else {
            continue;
        };
        let mut point = grip.dragged_to.map_or(place, |place| layer.point_at(place));
        if grip.is_removed("Remove the line", |menu| menu.point(&mut point, false)) {
            return *cut = None;
        }
        for end in &mut ends[moved] {
            *end = [0, 1].map(|d| end[d] + (point[d] - place[d]));
        }
    }
    *cut = Some(Cut::Line(ends)).filter(|line| line.length() > 0.0).or(*cut);
}
