//! The histogram beside the functional's prediction, with their difference and the statistical error.

use egui::{RichText, TextureHandle, Ui, UiBuilder};

use super::camera::{self, Camera};
use super::{Easel, colours, map, strip};
use crate::plots::{Choices, Exhibit, Scene, sampling};

#[derive(Default)]
pub(super) struct Sampling {
    camera: Camera,
    /// Alive until the frame has been drawn.
    textures: Vec<Option<TextureHandle>>,
}

impl Sampling {
    pub fn ui(&mut self, ui: &mut Ui, scene: &Scene, choices: &mut Choices, easel: &mut Easel) {
        if scene.view.is_one_dimensional() {
            for (plot, share) in sampling::PROFILES.iter().zip([0.6, 1.0]) {
                strip(ui, share * ui.available_height(), |ui| easel.plot(ui, scene, plot, true));
            }
            return;
        }
        if scene.view.species() > 1 {
            ui.horizontal_wrapped(|ui| {
                for species in 0..scene.view.species() {
                    ui.selectable_value(
                        &mut choices.species,
                        species,
                        scene.view.scenario.species_name(species),
                    );
                }
            });
        }
        let maps = scene.sampling_maps(None);
        self.textures = maps.iter().map(|map| colours::upload(ui.ctx(), map)).collect();
        for (index, (tile, map)) in
            map::tiles(ui.available_rect_before_wrap(), maps.len()).into_iter().zip(&maps).enumerate()
        {
            let room = tile.with_max_x(tile.right() - colours::KEY_WIDTH - 10.0);
            let mut ui = ui.new_child(UiBuilder::new().max_rect(room).id_salt(index));
            ui.label(RichText::new(&map.title).strong());
            let axes = self.camera.axes(&mut ui, index, map.region, false);
            colours::paint(&ui, &axes.transform, map, self.textures[index].as_ref(), 1.0);
            self.camera.steer(&ui, &axes.response, &axes.transform);
            let exhibit = (index == 0)
                .then(|| Exhibit::SamplingMaps(scene.clone(), Some(camera::visible(&axes.transform))));
            easel.offer(&axes.response, exhibit, |_| {});
        }
    }
}
