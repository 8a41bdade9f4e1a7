//! The time that a frame takes while the worker is busy.

use std::time::Instant;

use egui::{Context, Event, RawInput, Rect, pos2};

use super::App;
use crate::base::Result;
use crate::scenario::Scenario;

const FRAMES: u16 = 240;

/// The milliseconds of many frames, in ascending order. Each runs from the input to the triangles, at 1920 × 1080, with the pointer moving over the map of a contact line that
/// Picard's iteration keeps the worker on.
pub(crate) fn frame_times() -> Result<Vec<f64>> {
    let context = Context::default();
    let mut app =
        App::new(&context, Scenario::preset("contact-line")?.with("solver.method", "picard")?.into());
    let frame = |index: u16| {
        let events = vec![Event::PointerMoved(pos2(700.0 + f32::from(index), 600.0))];
        let screen_rect = Some(Rect::from_min_max(pos2(0.0, 0.0), pos2(1920.0, 1080.0)));
        let input = RawInput { screen_rect, events, ..RawInput::default() };
        let started = Instant::now();
        let mut output = context.run_ui(input, |ui| app.show(ui));
        std::hint::black_box(context.tessellate(std::mem::take(&mut output.shapes), output.pixels_per_point));
        output.textures_delta.clear();
        let seconds = started.elapsed().as_secs_f64();
        std::thread::sleep(std::time::Duration::from_secs_f64((1.0 / 60.0 - seconds).max(0.0)));
        1e3 * seconds
    };
    // The first frames fill the atlas of the fonts.
    let mut times: Vec<f64> = (0..FRAMES).map(frame).skip(40).collect();
    times.sort_by(f64::total_cmp);
    Ok(times)
}
