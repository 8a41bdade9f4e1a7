//! Figures that belong to no one density, in rows and columns.

use egui::{Label, Rect, RichText, TextureHandle, Ui, UiBuilder, vec2};

use super::camera::Camera;
use super::cells::Cells;
use super::{Easel, colours};
use crate::figure::{Figure, Sheet};
use crate::plots::Exhibit;

#[derive(Default)]
pub(in crate::app) struct SheetView {
    camera: Camera,
    cells: Cells,
    /// Alive until the frame has been drawn.
    textures: Vec<Option<TextureHandle>>,
}

impl SheetView {
    pub fn ui(&mut self, ui: &mut Ui, sheet: &Sheet, easel: &mut Easel) {
        let (room, [columns, rows]) = (ui.available_rect_before_wrap(), sheet.arrangement());
        // A single row would be drawn out of all proportion.
        let size = vec2(
            room.width() / columns as f32,
            (room.height() / rows as f32).min(1.15 * room.width() / columns as f32),
        );
        self.textures.clear();
        easel.main = easel.exhibits.len();
        easel.exhibits.push((Exhibit::Sheet(sheet.clone()), !easel.stale));
        for (index, figure) in sheet.figures.iter().enumerate() {
            let tile = Rect::from_min_size(
                room.min + size * vec2((index % columns) as f32, (index / columns) as f32),
                size - vec2(8.0, 4.0),
            );
            let keys = if let Figure::Map(map) = figure { f32::from(map.cells.is_none()) } else { 0.0 };
            let ui = &mut ui.new_child(
                UiBuilder::new()
                    .max_rect(tile.with_max_x(tile.right() - keys * colours::KEY_WIDTH))
                    .id_salt(index),
            );
            let response = match figure {
                Figure::Chart(chart) => {
                    easel.chart(ui, &sheet.title, chart.clone());
                    continue;
                }
                Figure::Map(map) if map.cells.is_some() => self.cells.ui(ui, map, None).0,
                Figure::Map(map) => {
                    ui.add(Label::new(RichText::new(&map.title).strong()).truncate());
                    let (axes, texture) =
                        (self.camera.axes(ui, index, map.region, false), colours::upload(ui.ctx(), map));
                    colours::paint(ui, &axes.transform, map, texture.as_ref(), 1.0);
                    self.camera.steer(ui, &axes.response, &axes.transform);
                    self.textures.push(texture);
                    axes.response
                }
            };
            easel.offer(&response, Some(Exhibit::Sheet(Sheet::of(&sheet.title, [figure.clone()]))), |_| {});
        }
    }
}
