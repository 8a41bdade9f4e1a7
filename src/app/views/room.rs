//! Ways to divide the room of a view.

use egui::{Rect, Ui, vec2};

/// Gives `add` a strip of the given height, which it cannot outgrow.
pub(super) fn strip<R>(ui: &mut Ui, height: f32, add: impl FnOnce(&mut Ui) -> R) -> R {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height.max(0.0)), egui::Sense::hover());
    add(&mut ui.new_child(egui::UiBuilder::new().max_rect(rect)))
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
