//! SVG as pixels: PNG, and GIF for a run.

use std::io::{self, Write};
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{self, fontdb};

/// The window's fonts, so that a picture looks the same on every machine.
static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    for font in [epaint_default_fonts::UBUNTU_LIGHT, epaint_default_fonts::HACK_REGULAR] {
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(font)));
    }
    Arc::new(fonts)
});

/// The built-in fonts with those of the machine after them, for scripts that ours lack.
static ALL_FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::clone(&FONTS);
    fonts.load_system_fonts();
    Arc::new(fonts)
});

/// Whether a text has letters beyond Latin, Greek, Cyrillic and the signs of mathematics.
fn needs_system_fonts(text: &str) -> bool {
    text.chars().any(|letter| !matches!(letter, '\0'..='\u{4ff}' | '\u{2000}'..='\u{22ff}'))
}

/// The pixels of a drawing, `scale` to the point.
pub(crate) fn render(svg: &str, scale: f32) -> io::Result<Pixmap> {
    let fonts = if needs_system_fonts(svg) { &ALL_FONTS } else { &FONTS };
    let options = usvg::Options { fontdb: Arc::clone(fonts), ..usvg::Options::default() };
    let tree = usvg::Tree::from_str(svg, &options).map_err(io::Error::other)?;
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (scale * side).round() as u32);
    let mut pixels = Pixmap::new(width, height).ok_or_else(|| io::Error::other("the picture has no area"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
    Ok(pixels)
}

pub(super) fn write_png(mut out: impl Write, [width, height]: [usize; 2], rgba: &[u8]) -> io::Result<()> {
    // The encoder would turn a failed write into mere text, and so it writes to memory.
    let mut bytes: Vec<u8> = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(rgba)?;
    writer.finish()?;
    out.write_all(&bytes)
}

/// An endless loop of `count` drawings of one size. `done` hears how many are, and may call the rest off.
pub(super) fn write_gif(
    out: impl Write,
    size: [f64; 2],
    count: usize,
    frames_per_second: f64,
    drawing: impl Fn(usize) -> String + Sync,
    done: impl Fn(usize) -> io::Result<()>,
) -> io::Result<()> {
    let [width, height] = size.map(|side| side.round() as u16);
    let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;
    // A GIF counts in hundredths of a second, and viewers slow down anything shorter than two.
    let delay = (100.0 / frames_per_second).round().clamp(2.0, 6000.0) as u16;
    let frame = |index: &usize| {
        let mut frame =
            gif::Frame::from_rgba_speed(width, height, render(&drawing(*index), 1.0)?.data_mut(), 8);
        // The loop rests on its last frame.
        frame.delay = if index + 1 == count { delay.max(120) } else { delay };
        frame.make_lzw_pre_encoded();
        Ok(frame)
    };
    for batch in (0..count).collect::<Vec<usize>>().chunks(rayon::current_num_threads()) {
        done(batch[0])?;
        for frame in batch.par_iter().map(frame).collect::<io::Result<Vec<gif::Frame<'_>>>>()? {
            encoder.write_lzw_pre_encoded_frame(&frame).map_err(io::Error::other)?;
        }
    }
    encoder.into_inner().map_err(io::Error::other)?.flush()
}
