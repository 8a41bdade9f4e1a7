//! The pictures of the gallery. They stand one under the other in `assets/thumbnails.png`, which lists their names.
//!
//! `cargo test --lib draw_the_thumbnails -- --ignored` solves each preset and lesson, and draws the file anew.
//! `add_missing_thumbnails` draws only the new ones.

use egui::{Color32, ColorImage, Context, Painter, Rect, TextureHandle, TextureOptions, Vec2, pos2, vec2};

/// The size of one, in points. The file has two pixels to the point.
pub(super) const SIZE: Vec2 = vec2(160.0, 96.0);
const FILE: &[u8] = include_bytes!("../../../assets/thumbnails.png");

pub(super) struct Thumbnails(Vec<(String, TextureHandle)>);

/// The pictures in the file, each with its name.
fn decode() -> Option<Vec<(String, ColorImage)>> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(FILE)).read_info().ok()?;
    let mut pixels = vec![0; reader.output_buffer_size()?];
    reader.next_frame(&mut pixels).ok()?;
    let names = reader.info().utf8_text.first()?.get_text().ok()?;
    let size = [2 * SIZE.x as usize, 2 * SIZE.y as usize];
    let pictures = pixels.chunks_exact(3 * size[0] * size[1]).map(|rgb| ColorImage::from_rgb(size, rgb));
    Some(names.lines().map(str::to_owned).zip(pictures).collect())
}

impl Thumbnails {
    pub fn load(context: &Context) -> Self {
        let upload = |(name, picture): (String, ColorImage)| {
            let texture = context.load_texture(&name, picture, TextureOptions::LINEAR);
            (name, texture)
        };
        Self(decode().unwrap_or_default().into_iter().map(upload).collect())
    }

    pub fn paint(&self, painter: &Painter, name: &str, rect: Rect) {
        if let Some((_, texture)) = self.0.iter().find(|(own, _)| own == name) {
            let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
            painter.image(texture.id(), rect, whole, Color32::WHITE);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::app::lesson;
    use crate::base::Cancel;
    use crate::discrete::SilentObserver;
    use crate::figure::{Figure, Zoom};
    use crate::files::{raster, svg};
    use crate::lessons::LessonTab;
    use crate::observables::field::FieldKind;
    use crate::plots::maps;
    use crate::plots::{Scene, profiles};
    use crate::runs::result::RunResult;
    use crate::runs::sweep::{Sweep, quantity};
    use crate::scenario::Scenario;
    use crate::solve::Workspace;

    /// The name of each thumbnail, its scenario, its field, and whether it shows the grid.
    fn subjects() -> Vec<(String, Scenario, FieldKind, bool)> {
        let presets = Scenario::preset_names().map(|name| {
            (name.to_owned(), Scenario::preset(name).unwrap(), FieldKind::Density, name.ends_with("grid"))
        });
        let lessons = lesson::course().map(|(lesson, _)| {
            let step = &lesson.steps[0];
            (lesson.title.clone(), step.answered.clone(), step.field, step.show == LessonTab::Grid)
        });
        presets.chain(lessons).collect()
    }

    fn figure(scenario: &Scenario, field: FieldKind, grid_lines: bool) -> Figure {
        let mut workspace = Workspace::default();
        if scenario.sweep.is_some() {
            let sweep = Sweep::run(&scenario.clone().into(), &mut workspace, &Cancel::default(), &mut |_| {})
                .unwrap();
            return Figure::Chart(crate::plots::sweep::chart(&sweep, quantity::chosen(scenario).unwrap()));
        }
        let result =
            RunResult::compute(scenario, None, true, &mut workspace, &mut SilentObserver(Cancel::default()));
        let mut scene = Scene::of(&result.unwrap());
        scene = scene.at(0.45 * scene.solution.time());
        (scene.choices.field, scene.choices.grid_lines) = (field, grid_lines);
        if scene.solution.is_one_dimensional() {
            return Figure::Chart((profiles::PROFILE.chart)(&scene, &Zoom::default()).unwrap());
        }
        let [[left, right], [bottom, top]] = scene.home();
        let half = 0.5 * (top - bottom) * f64::from(SIZE.x / SIZE.y);
        let region = [[0.5 * (left + right) - half, 0.5 * (left + right) + half], [bottom, top]];
        Figure::Map(maps::maps(&scene, region, [320, 192]).remove(0))
    }

    #[test]
    fn every_preset_and_lesson_has_a_thumbnail() {
        let names: Vec<String> = decode().unwrap().into_iter().map(|(name, _)| name).collect();
        for (name, ..) in subjects() {
            assert!(names.contains(&name), "{name}");
        }
    }

    #[test]
    #[ignore = "solves every preset, and rewrites assets/thumbnails.png"]
    fn draw_the_thumbnails() {
        draw(&[]);
    }

    #[test]
    #[ignore = "solves the presets that have no picture, and rewrites assets/thumbnails.png"]
    fn add_missing_thumbnails() {
        draw(&decode().unwrap());
    }

    fn draw(kept: &[(String, ColorImage)]) {
        let subjects = subjects();
        let mut pixels = Vec::new();
        for (name, scenario, field, grid_lines) in &subjects {
            if let Some((_, picture)) = kept.iter().find(|(own, _)| own == name) {
                pixels.extend(picture.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]));
                continue;
            }
            let drawing =
                svg::draw_bare(&figure(scenario, *field, *grid_lines), [SIZE.x.into(), SIZE.y.into()]);
            pixels.extend(
                raster::render(&drawing, 2.0).unwrap().data().chunks(4).flat_map(|rgba| rgba[..3].to_vec()),
            );
        }
        let file =
            std::fs::File::create(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/thumbnails.png")).unwrap();
        let mut encoder =
            png::Encoder::new(file, 2 * SIZE.x as u32, 2 * SIZE.y as u32 * subjects.len() as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::High);
        let names: Vec<&str> = subjects.iter().map(|(name, ..)| name.as_str()).collect();
        encoder.add_itxt_chunk("Names".to_owned(), names.join("\n")).unwrap();
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    }
}
