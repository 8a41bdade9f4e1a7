//! The histogram beside the functional's prediction, with their difference and the statistical error.

use egui::{Color32, ColorImage, Rect, RichText, TextureHandle, TextureOptions, Ui, UiBuilder, pos2};
use egui_plot::{FilledArea, Points};

use super::camera::{self, Camera};
use super::colour_bar::{self, ColourBar};
use super::{curves, map, plot, strip, walls};
use crate::analysis::colour_scale::{ColourScale, diverging, sequential};
use crate::analysis::comparison::Comparison;
use crate::app::session::Session;
use crate::base::algebra::max_abs;
use crate::worker::View;

#[derive(Default)]
pub(super) struct Sampling {
    species: usize,
    camera: Camera,
    /// Alive until the frame has been drawn.
    textures: Vec<TextureHandle>,
}

impl Sampling {
    pub fn ui(&mut self, ui: &mut Ui, session: &Session, view: &View, comparison: &Comparison) {
        if view.state.setting.model.domain.kind.is_planar() {
            strip(ui, 0.6 * ui.available_height(), |ui| profiles(ui, session, view, comparison));
            strip(ui, ui.available_height(), |ui| differences(ui, session, view, comparison));
        } else {
            self.maps(ui, view, comparison);
        }
    }

    fn maps(&mut self, ui: &mut Ui, view: &View, comparison: &Comparison) {
        self.species = self.species.min(comparison.species.len() - 1);
        if comparison.species.len() > 1 {
            ui.horizontal_wrapped(|ui| {
                for species in 0..comparison.species.len() {
                    ui.selectable_value(&mut self.species, species, view.scenario.species_name(species));
                }
            });
        }
        let (compared, bins) = (&comparison.species[self.species], comparison.bins);
        let differences = compared.differences();
        let density = max_abs(&compared.predicted);
        let panels: [(&str, &[f64], f64, bool); 4] = [
            ("DFT, averaged over the bins", &compared.predicted, density, false),
            ("Sampling", &compared.sampled, density, false),
            ("Sampling − DFT", &differences, max_abs(&differences), true),
            ("Statistical error", &compared.error, max_abs(&compared.error), false),
        ];
        self.textures.clear();
        let tiles = map::tiles(ui.available_rect_before_wrap(), panels.len());
        for (index, (tile, (title, values, peak, signed))) in tiles.into_iter().zip(panels).enumerate() {
            let room = tile.with_max_x(tile.right() - colour_bar::WIDTH - 10.0);
            let mut ui = ui.new_child(UiBuilder::new().max_rect(room).id_salt(index));
            ui.label(RichText::new(title).strong());
            let axes = self.camera.axes(&mut ui, index, bins.region, false);
            if index > 0 && comparison.sweeps == 0 {
                let (centre, font) = (axes.transform.frame().center(), egui::FontId::proportional(13.0));
                ui.painter().text(
                    centre,
                    egui::Align2::CENTER_CENTER,
                    "burning in…",
                    font,
                    ui.visuals().weak_text_color(),
                );
                continue;
            }
            let (scale, painter) = (ColourScale::linear(peak), ui.painter_at(*axes.transform.frame()));
            let place = |value: f64| {
                if signed { 0.5 + 0.5 * scale.place(value.abs()).copysign(value) } else { scale.place(value) }
            };
            let colour = if signed { diverging } else { sequential };
            let rgb: Vec<u8> = values
                .chunks(bins.counts[0])
                .rev()
                .flatten()
                .flat_map(|value| colour(place(*value)))
                .collect();
            let texture = ui.ctx().load_texture(
                title,
                ColorImage::from_rgb(bins.counts, &rgb),
                TextureOptions::NEAREST,
            );
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            painter.image(
                texture.id(),
                camera::rect_on_screen(&axes.transform, bins.region),
                whole,
                Color32::WHITE,
            );
            self.textures.push(texture);
            walls::hatch(&ui, &painter, &axes.transform, &view.state.setting.model);

            let mut ticks = scale.ticks();
            if signed {
                ticks = ticks.into_iter().step_by(2).flat_map(|tick| [-tick, tick]).skip(1).collect();
            }
            let ticks = ticks.into_iter().map(|tick| (tick, place(tick))).collect();
            let bar = ColourBar {
                title: curves::density_label(&view.state),
                colour: &colour,
                ticks,
                contours: Vec::new(),
            };
            bar.paint(&ui, *axes.transform.frame(), 0);
            self.camera.steer(&ui, &axes.response, &axes.transform);
        }
    }
}

fn centres(comparison: &Comparison) -> Vec<f64> {
    (0..comparison.bins.counts[1])
        .map(|cell| comparison.bins.ends(1, cell)[0] + 0.5 * comparison.bins.width(1))
        .collect()
}

fn profiles(ui: &mut Ui, session: &Session, view: &View, comparison: &Comparison) {
    let (heights, label) = (centres(comparison), curves::density_label(&view.state));
    let ink = ui.visuals().strong_text_color();
    curves::across(
        ui,
        session,
        view,
        "Density: DFT as lines, sampling as points with error bars",
        label,
        |plot| {
            curves::densities(plot, session, view, 0.0);
            for (index, species) in comparison.species.iter().enumerate().filter(|_| comparison.sweeps > 0) {
                let colour = curves::species_colour(session, index).lerp_to_gamma(ink, 0.55);
                let points: Vec<[f64; 2]> =
                    heights.iter().zip(&species.sampled).map(|(y2, n)| [*y2, *n]).collect();
                for ([y2, n], error) in points.iter().zip(&species.error) {
                    plot.line(
                        plot::line("", colour, [[*y2, n - error], [*y2, n + error]])
                            .width(1.0)
                            .allow_hover(false),
                    );
                }
                plot.points(
                    Points::new(format!("{}, sampled", view.scenario.species_name(index)), points)
                        .color(colour)
                        .radius(2.0),
                );
            }
        },
    );
}

fn differences(ui: &mut Ui, session: &Session, view: &View, comparison: &Comparison) {
    let (heights, label) = (centres(comparison), curves::density_label(&view.state));
    curves::across(ui, session, view, "Sampling − DFT, with a band of two standard errors", label, |plot| {
        for (index, species) in comparison.species.iter().enumerate().filter(|_| comparison.sweeps > 0) {
            let colour = curves::species_colour(session, index);
            let [below, above] = [-2.0, 2.0]
                .map(|times| species.error.iter().map(|error| times * error).collect::<Vec<f64>>());
            plot.add(
                FilledArea::new("", &heights, &below, &above)
                    .fill_color(colour.gamma_multiply(0.3))
                    .allow_hover(false),
            );
            let points = heights.iter().zip(species.differences()).map(|(y2, difference)| [*y2, difference]);
            plot.line(plot::line(&view.scenario.species_name(index), colour, points).width(1.3));
        }
    });
}
