//! The histogram beside the functional's prediction, with their difference and the statistical error.

use egui::{RichText, TextureHandle, Ui, UiBuilder};

use super::camera::{self, Camera};
use super::room::{strip, tiles};
use super::{PlotHost, colours};
use crate::plots::{DisplayOptions, Exportable, Scene, sampling};

#[derive(Default)]
pub(super) struct SamplingView {
    camera: Camera,
    /// The textures must live until the frame has been drawn.
    textures: Vec<Option<TextureHandle>>,
}

impl SamplingView {
    pub fn ui(&mut self, ui: &mut Ui, scene: &Scene, choices: &mut DisplayOptions, plot_host: &mut PlotHost) {
        if scene.solution.is_one_dimensional() {
            for (plot, share) in sampling::PROFILES.iter().zip([0.6, 1.0]) {
                strip(ui, share * ui.available_height(), |ui| plot_host.plot(ui, scene, plot, true));
            }
            return;
        }
        if scene.solution.species() > 1 {
            ui.horizontal_wrapped(|ui| {
                for species in 0..scene.solution.species() {
                    let name = scene.solution.scenario.species_name(species);
                    ui.selectable_value(&mut choices.species, species, name);
                }
            });
        }
        self.camera.units = scene.units();
        let maps = sampling::sampling_maps(scene, None);
        self.textures = maps.iter().map(|map| colours::upload(ui.ctx(), map)).collect();
        for (index, (tile, map)) in
            tiles(ui.available_rect_before_wrap(), maps.len()).into_iter().zip(&maps).enumerate()
        {
            let mut ui =
                plot_host.room(&mut ui.new_child(UiBuilder::new().max_rect(tile).id_salt(index)), "map");
            ui.set_max_width(ui.available_width() - colours::KEY_WIDTH - 10.0);
            ui.label(RichText::new(&map.title).strong());
            let axes = self.camera.axes(&mut ui, index, map.region, false);
            colours::paint(&ui, &axes.transform, map, self.textures[index].as_ref(), 1.0);
            self.camera.steer(&ui, &axes.response, &axes.transform);
            plot_host.enlarge_button(&mut ui, axes.response.rect, &map.title);
            let exportable = (index == 0)
                .then(|| Exportable::SamplingMaps(scene.clone(), Some(camera::visible(&axes.transform))));
            plot_host.offer(&axes.response, exportable, |_| {});
        }
    }
}
