//! Figures that belong to no one density, in rows and columns.

use egui::{Label, Rect, RichText, TextureHandle, Ui, UiBuilder, vec2};

use super::camera::Camera;
use super::cells::CellMapView;
use super::{PlotHost, colours};
use crate::figure::{Figure, FigurePage};
use crate::plots::Exportable;

#[derive(Default)]
pub(in crate::app) struct FigurePageView {
    camera: Camera,
    cells: CellMapView,
    /// The textures must live until the frame has been drawn.
    textures: Vec<Option<TextureHandle>>,
}

impl FigurePageView {
    pub fn ui(&mut self, ui: &mut Ui, page: &FigurePage, plot_host: &mut PlotHost) {
        let room = ui.available_rect_before_wrap();
        let [columns, rows] = page.arrangement();
        // A single row would be drawn out of all proportion.
        let size = vec2(
            room.width() / columns as f32,
            (room.height() / rows as f32).min(1.15 * room.width() / columns as f32),
        );
        self.textures.clear();
        plot_host.main = plot_host.exportables.len();
        plot_host.exportables.push((Exportable::Sheet(page.clone()), !plot_host.stale));
        for (index, figure) in page.figures.iter().enumerate() {
            let corner = room.min + size * vec2((index % columns) as f32, (index / columns) as f32);
            let tile = Rect::from_min_size(corner, size - vec2(8.0, 4.0));
            let ui = &mut ui.new_child(UiBuilder::new().max_rect(tile).id_salt(index));
            let map = match figure {
                Figure::Chart(chart) => {
                    plot_host.chart(ui, &page.title, chart.clone());
                    continue;
                }
                Figure::Map(map) => map,
            };
            let ui = &mut plot_host.room(ui, "map");
            let response = if map.cells.is_some() {
                self.cells.ui(ui, map, None).0
            } else {
                ui.set_max_width(ui.available_width() - colours::KEY_WIDTH);
                ui.add(Label::new(RichText::new(&map.title).strong()).truncate());
                let axes = self.camera.axes(ui, index, map.region, false);
                let texture = colours::upload(ui.ctx(), map);
                colours::paint(ui, &axes.transform, map, texture.as_ref(), 1.0);
                self.camera.steer(ui, &axes.response, &axes.transform);
                self.textures.push(texture);
                axes.response
            };
            plot_host.enlarge_button(ui, response.rect, &map.title);
            let sheet = Exportable::Sheet(FigurePage::of(&page.title, [figure.clone()]));
            plot_host.offer(&response, Some(sheet), |_| {});
        }
    }
}
